"""A column that is plainly meant is read or refused, and the user's own pass through."""

import io
import json
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import infillnet
from infillnet import InputError
from infillnet.methods.result_columns import result_names
from infillnet.structure.columns import FRAME_COLUMNS, PHYSICAL
from infillnet.structure.reading.resolve import resolve_frames
from infillnet.tables.matching import matching
from infillnet.tables.table import from_records
from tests.helpers import FAULTS
from tests.helpers import infillnet as command

FRAMES = FAULTS / "frames"
(CLEAN,) = pd.read_csv(FRAMES / "clean.csv").to_dict("records")
HEADERS = tomllib.loads(Path(__file__).with_name("headers.toml").read_text(encoding="utf-8"))


def cells_in(listing):
    return [entry.strip().split("=") for entry in listing.split(";")]


def peak(frame):
    return infillnet.predict([frame], "pushover").capacity_kn[0]


def outcome(header, cell):
    """The column that a header is read as, or its refusal; nothing if it passes through."""
    frame = {name: value for name, value in CLEAN.items() if name != "floor_load_kn_per_m"}
    table = from_records([frame | {header: cell}])
    try:
        found = matching(table, FRAME_COLUMNS).found
        if header in found:
            return f"like {found[header].column.name}"
        resolve_frames(table, ())
    except InputError as error:
        return str(error)
    return ""


def test_ordinary_columns_pass():
    ordinary = [pair for listing in HEADERS["ordinary"].values() for pair in cells_in(listing)]
    ordinary += [(name, 1) for name in result_names()]
    assert [header for header, cell in ordinary if outcome(header, cell)] == []


@pytest.mark.parametrize("name", HEADERS["meant"])
def test_a_column_that_is_plainly_meant_is_read_or_refused(name):
    meant = cells_in(HEADERS["meant"][name])
    assert [header for header, cell in meant if f"like {name}" not in outcome(header, cell)] == []


def test_any_one_slip_in_a_name_is_caught():
    random = np.random.default_rng(1)
    for name in [column.name for column in PHYSICAL if column.default is not None]:
        for at in random.integers(1, len(name) - 1, 8):
            dropped = name[:at] + name[at + 1 :]
            doubled = name[:at] + name[at] + name[at:]
            swapped = name[:at] + name[at + 1] + name[at] + name[at + 2 :]
            assert [slip for slip in (dropped, doubled, swapped) if not outcome(slip, 1)] == []


def test_pilotis_is_read_and_may_not_contradict_its_column():
    assert infillnet.predict(FRAMES / "pilotis.csv", "pushover").capacity_kn[0] == peak(
        CLEAN | {"open_ground_storey": True}
    )
    with pytest.raises(InputError, match="given twice: as false, and as true under 'pilotis'"):
        peak(CLEAN | {"open_ground_storey": False, "pilotis": "yes"})


def test_the_refusal_names_the_cell_the_column_and_the_way_to_keep_it():
    told = command("predict", FRAMES / "opening.csv", "--model", "pushover", "--keep-going", expect=2)
    refusal = " ".join(told.stderr.split())
    assert "opening.csv: the column 'opening', which has '0.3' in row 2" in refusal
    assert "under opening_ratio (0 to 0.9)" in refusal and "name it 'own_opening'" in refusal
    assert told.stdout == ""
    kept = infillnet.predict([CLEAN | {"own_opening": 0.3, "Own opening_ratio": 0.3}], "pushover")
    assert (kept.own_opening[0], kept.capacity_kn[0]) == (0.3, peak(CLEAN))


def test_beside_its_filled_column_another_word_is_the_users_own():
    assert peak(CLEAN | {"opening_ratio": 0.3, "opening": "window"}) == peak(CLEAN | {"opening_ratio": 0.3})
    command("predict", FRAMES / "opening.csv", "--model", "pushover", "--opening-ratio", 0.3)
    with pytest.raises(InputError, match=r"'0\.2' in row 2"):
        infillnet.predict([CLEAN | {"opening_ratio": 0.3}, CLEAN | {"opening": 0.2}], "pushover")


@pytest.mark.parametrize(
    ("header", "remedy"),
    [
        ("column_depth_2", "a list under column_depth_mm"),
        ("Upper column depth [mm]", "a list under column_depth_mm"),
        ("frames.column_depth_mm", "give it under column_depth_mm"),
        ("colum_depth_mm", "give it under column_depth_mm"),
    ],
)
def test_a_second_value_for_a_column_is_refused_even_beside_it(header, remedy):
    with pytest.raises(InputError, match=remedy):
        peak(CLEAN | {"column_depth_mm": 400, header: 300})


def test_what_cannot_change_the_result_passes():
    assert peak(CLEAN | {"opening": None, "soft storey": " ", "fvk": 0.3}) == peak(CLEAN)
    with pytest.raises(InputError, match="like masonry_fvk_mpa"):
        infillnet.predict(CLEAN | {"fvk": 0.3}, "strut")


@pytest.mark.parametrize("extra", [{"soft_storey": True}, {"options": {"open_ground_storey": True}}])
def test_json_and_python_follow_the_same_rule(extra):
    Path("frames.json").write_text(json.dumps([CLEAN | extra]))
    for frames in ("frames.json", [CLEAN | extra], pd.DataFrame([CLEAN | extra])):
        with pytest.raises(InputError, match=r"(like|give it as) open_ground_storey"):
            infillnet.predict(frames, "pushover")


@pytest.mark.parametrize("first", [("struts",), ("predict",), ("predict", "--model", "pushover")])
def test_the_results_of_any_command_can_be_fed_to_another(first):
    results = pd.read_csv(io.StringIO(command(*first, FRAMES / "clean.csv", "--format", "csv").stdout))
    results = results.drop(columns="method", errors="ignore")  # so that the old results stay
    assert infillnet.predict(results, "pushover").capacity_kn[0] == pytest.approx(peak(CLEAN))
    command("struts", "-", input=results.to_csv(index=False))
