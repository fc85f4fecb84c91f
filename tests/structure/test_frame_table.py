"""Frames keep every member's value, however their table is cut, joined, mirrored, sent or stored."""

import json
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import infillnet
from infillnet.datasets.shards import Shards, shard_bytes
from infillnet.methods.pushover.method import Pushover
from infillnet.structure import frame_table
from infillnet.structure.frame_table import FrameTable, as_column, frames_in
from infillnet.structure.stored import groups_of_nested_lists, nested_lists, rows_with_frames, stored_columns
from tests.helpers import BLOCK, random_pushover_frames, resolved_rows

DEPTH, LENGTH = "column_depth_mm", "bay_length_mm"


def random_frame(random):
    """Its depths by storey and line and its lengths by bay, which are all alike in half of the frames."""
    storeys, bays = random.integers(1, 4, 2).tolist()
    depths = random.choice([300, 350, 400][: random.choice([1, 3])], (storeys, bays + 1))
    lengths = random.choice([4000, 5000][: random.choice([1, 2])], bays)
    return BLOCK | {"storeys": storeys, "bays": bays, DEPTH: depths.tolist(), LENGTH: lengths.tolist()}


RANDOM = np.random.default_rng(20)
ENTERED = [random_frame(RANDOM) for _ in range(30)]
TABLE = resolved_rows(ENTERED)
ROWS = st.lists(st.integers(0, len(ENTERED) - 1), max_size=12)


def assert_holds(table, rows, mirrored=False):
    across = slice(None, None, -1 if mirrored else 1)
    found = {
        int(row): (group[DEPTH][..., place].tolist(), group[LENGTH][0, :, place].tolist())
        for group in table.groups
        for place, row in enumerate(group.rows)
    }
    entered = [ENTERED[row] for row in rows]
    expected = [([storey[across] for storey in frame[DEPTH]], frame[LENGTH][across]) for frame in entered]
    assert found == dict(enumerate(expected))
    assert table.largest[DEPTH].tolist() == [np.max(frame[DEPTH]) for frame in entered]
    assert table.is_irregular.tolist() == [np.ptp(frame[DEPTH]) + np.ptp(frame[LENGTH]) > 0 for frame in entered]


@settings(max_examples=30)
@given(ROWS, ROWS)
def test_parts_of_a_table_hold_their_own_members(first, second):
    parts = [TABLE[np.array(rows, dtype=int)] for rows in (first, second)]
    assert_holds(parts[0], first)
    assert_holds(parts[1].mirrored(), second, mirrored=True)
    assert_holds(pickle.loads(pickle.dumps(FrameTable.joined(parts))), first + second)


def test_a_frame_is_asymmetric_if_a_list_differs_from_its_reverse():
    expected = [f[LENGTH] != f[LENGTH][::-1] or any(own != own[::-1] for own in f[DEPTH]) for f in ENTERED]
    assert TABLE.is_asymmetric.tolist() == expected and 5 < sum(expected) < 25


def test_shards_with_and_without_lists_give_the_members_back(tmp_path):
    shards = Shards(tmp_path)
    parts = [np.flatnonzero(~TABLE.is_irregular), np.arange(len(ENTERED))]
    for number, rows in enumerate(parts):
        shards.write(number, shard_bytes(as_column(resolved_rows([ENTERED[row] for row in rows]))))
    assert_holds(frames_in(shards.read(Pushover().schema)), np.concatenate(parts))


def test_a_manifest_gives_the_members_back():
    stored = stored_columns(as_column(TABLE), nested_lists)
    assert stored[f"{DEPTH}[]"].tolist() == [frame[DEPTH] if np.ptp(frame[DEPTH]) else None for frame in ENTERED]
    stored[f"{DEPTH}[]"] = json.loads(json.dumps(stored[f"{DEPTH}[]"].tolist()))
    assert_holds(frames_in(rows_with_frames(stored, groups_of_nested_lists)), range(len(ENTERED)))


@pytest.mark.parametrize("calculate", [infillnet.analyze, infillnet.predict])
def test_checks_features_guards_and_results_share_one_grouping(monkeypatch, calculate):
    frames = random_pushover_frames(10, seed=3)
    calculate(frames, "pushover")  # loads the model, which has probe rows
    sizes = []
    rows_by_shape = frame_table.rows_by_shape

    def counted(columns):
        sizes.append(len(columns["bays"]))
        return rows_by_shape(columns)

    monkeypatch.setattr(frame_table, "rows_by_shape", counted)
    calculate(frames, "pushover")
    assert sizes == [10]
