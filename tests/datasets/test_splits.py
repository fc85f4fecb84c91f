import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from infillnet import InputError
from infillnet.config.config import load_config
from infillnet.datasets.row_keys import RowKeys, row_hashes
from infillnet.datasets.splitting.splits import NOT_TEST, TEST, UNDECIDED, SplitSettings, split_rows
from infillnet.structure.schema import Schema

GROUPED = Schema(("x",), (), "table/1", own_columns=True, group="study")


def parts_of(split):
    return [
        part for part in (split.test, split.validation, split.calibration, *(split.folds or [split.train])) if len(part)
    ]


@given(st.integers(0, 2**31), st.sampled_from([0, 10_000]))
def test_equal_inputs_and_groups_never_straddle_a_split(seed, cross_validate_below):
    random = np.random.default_rng(seed)
    rows = {"x": random.integers(0, 3000, 300).astype(float), "study": random.integers(0, 90, 300)}
    split = split_rows(
        RowKeys.of(rows, GROUPED), SplitSettings(cross_validate_below=cross_validate_below), seed, may_use_folds=True
    )
    parts = parts_of(split)
    assert len(parts) == (6 if cross_validate_below else 4)
    assert sorted(np.concatenate(parts)) == list(range(300))
    for cells in rows.values():
        assert sum(len(set(cells[part])) for part in parts) == len(set(cells))


@given(st.integers(0, 2**31), st.integers(30, 299), st.sampled_from([0, 200, 10_000]))
def test_no_row_changes_sides_as_rows_are_added(seed, first_count, cross_validate_below):
    rows = {"x": np.arange(300.0), "study": np.random.default_rng(seed).integers(0, 150, 300)}
    settings = SplitSettings(cross_validate_below=cross_validate_below)
    first = split_rows(RowKeys.of({n: c[:first_count] for n, c in rows.items()}, GROUPED), settings, seed, True)
    known = np.append(np.where(first.roles == TEST, TEST, NOT_TEST), np.full(300 - first_count, UNDECIDED))
    grown = split_rows(RowKeys.of(rows, GROUPED), settings, seed, True, known)
    assert grown.test[grown.test < first_count].tolist() == first.test.tolist()
    assert sorted(np.concatenate(parts_of(grown))) == list(range(300))
    assert sum(len(set(rows["study"][part])) for part in parts_of(grown)) == len(set(rows["study"]))
    assert 0.08 < len(grown.test) / 300 < 0.22
    again = split_rows(RowKeys.of(rows, GROUPED), settings, seed, True, np.where(grown.roles == TEST, TEST, NOT_TEST))
    assert [part.tolist() for part in parts_of(again)] == [part.tolist() for part in parts_of(grown)]


def test_each_role_gets_its_share_also_where_only_the_test_rows_are_given():
    keys = RowKeys.of({"x": np.arange(1000.0)}, Schema(("x",), (), "table/1"))
    settings = SplitSettings(test=0.2, validation=0.1, calibration=0.3)
    for known in (None, np.repeat([TEST, NOT_TEST], [200, 800])):
        split = split_rows(keys, settings, 1, False, known)
        assert [len(part) for part in parts_of(split)] == [200, 100, 300, 400]


def test_a_group_whose_rows_lie_on_both_sides_is_refused():
    keys = RowKeys.of({"x": np.arange(50.0), "study": np.arange(50) // 2}, GROUPED)
    with pytest.raises(InputError, match="1 rows have another role in the split"):
        split_rows(keys, SplitSettings(), 1, False, np.repeat([TEST, NOT_TEST], [5, 45]))


def test_both_thesis_configs_hold_out_the_same_quarter():
    rows, schema = {"x": np.arange(2592.0)}, Schema(("x",), (), "table/1")
    configs = [load_config(name).sections for name in ("thesis", "thesis-published")]
    tuned, published = (
        split_rows(RowKeys.of(rows, schema), config.split, config.seed, False).test for config in configs
    )
    assert configs[0].space == configs[1].space
    assert len(tuned) == 648 and tuned.tolist() == published.tolist()
    assert tuned.tolist() != split_rows(RowKeys.of(rows, schema), configs[0].split, 2, False).test.tolist()


def test_too_few_groups_are_refused():
    with pytest.raises(InputError, match="has 2 groups in 'study'"):
        split_rows(
            RowKeys.of({"x": np.arange(50.0), "study": np.arange(50) % 2}, GROUPED),
            SplitSettings(),
            1,
            may_use_folds=True,
        )


def test_a_row_keeps_its_hash_through_text_and_any_column_order():
    rows = {"a": np.array([1 / 3, 0.0, 1.0, 2.0]), "b": np.array([np.nan, 5.0, 2.0, 1.0])}
    again = {"b": rows["b"], "a": np.array([0.333333333333333, -0.0, 1.0, 2.0])}
    assert row_hashes(rows, ["a", "b"]).tolist() == row_hashes(again, ["b", "a"]).tolist()
    assert len(set(row_hashes(rows, ["a", "b"]).tolist())) == 4
