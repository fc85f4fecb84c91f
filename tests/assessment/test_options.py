"""Options, and single keys, that cannot change what they are meant to."""

import json
import shutil
from pathlib import Path

import pytest

import infillnet
from infillnet import InputError
from infillnet.assessment.entered.building_files import BuildingFiles
from infillnet.assessment.entered.changes import is_same_building
from tests.assessment.buildings import block
from tests.helpers import FAULTS

MEDIUM = "hollow-clay-medium"
STRONG = "hollow-clay-strong"
OPEN = {"*": {"open_ground_storey": True}}
OPEN_BY_LIST = dict.fromkeys("AC", {"infill_thickness_mm": [0, 240, 240, 240]})  # noqa: RUF024
NO_MIDDLE_BAY = {"A": {"masonry": [[MEDIUM, "no-wall", MEDIUM, MEDIUM]]}}
OWN_SPECTRUM = {"soil_factor": 1.2, "corner_periods_s": [0.15, 0.5, 2.0]}


def inline(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {inline(own)}" for key, own in value.items()) + "}"
    return f"[{', '.join(map(inline, value))}]" if isinstance(value, list) else json.dumps(value)


def write(name, content):
    Path(name).write_text("\n".join(f"{key} = {inline(value)}" for key, value in content.items()))


def change_of(frames, tables):
    entries = [{"name": name} | keys for name, keys in frames.items()]
    return {"based_on": "base.toml"} | ({"frames": entries} if entries else {}) | tables


def option(base, frames, **tables):
    write("base.toml", base)
    write("option.toml", change_of(frames, tables))
    return BuildingFiles().read(Path("option.toml"))


def row(base, frames, **tables):
    write("base.toml", base)
    return BuildingFiles().completed(change_of(frames, tables), Path(), "row 2", is_row=True)


@pytest.mark.parametrize(
    ("file", "missing"), [("option-thickness", "name its masonry"), ("option-fill", "add open_ground_storey = false")]
)
def test_an_option_that_builds_no_wall_names_the_missing_key(file, missing):
    shutil.copytree(FAULTS / "buildings", "buildings")
    with pytest.raises(InputError, match=f"{file}.toml: .*{missing}"):
        infillnet.assess(f"buildings/{file}.toml")
    Path("stock.csv").write_text(f"based_on,agr_m_per_s2\nbuildings/{file}.toml,2\n")
    assert missing in infillnet.assess("stock.csv").error[0]


@pytest.mark.parametrize("entered_as", [option, row])
@pytest.mark.parametrize(
    ("base", "frames", "message"),
    [
        (OPEN, {"B": {"masonry": MEDIUM}}, "frame B inherits open_ground_storey = true"),
        (OPEN, {"A": {"infill_thickness_mm": [300, 240, 240, 240]}}, "add open_ground_storey = false"),
        (OPEN, {"A": {"opening_ratio": [0.3, 0.1, 0.1, 0.1]}}, "0.3 in storey 1, where there is no wall"),
        (OPEN, {"*": {"masonry_fk_mpa": [4, 1.5, 1.5, 1.5]}}, "4 in storey 1, where there is no wall"),
        (OPEN_BY_LIST, {"*": {"open_ground_storey": False}}, "give infill_thickness_mm and masonry too"),
        (OPEN_BY_LIST, {"A": {"masonry": [STRONG, MEDIUM, MEDIUM, MEDIUM]}}, "give infill_thickness_mm too"),
        (NO_MIDDLE_BAY, {"A": {"infill_thickness_mm": [[240, 240, 240, 240]]}}, "give masonry too"),
        ({"*": {"infill_thickness_mm": 0}}, {"*": {"masonry": STRONG}}, "give infill_thickness_mm too"),
        ({}, {"B": {"masonry_fk_mpa": 4}}, "where there is no wall"),
        ({}, {"B": {"opening_ratio": 0.2}}, "where there is no wall"),
        ({}, {"A": {"masonry_ftk_mpa": 0.6}}, "does not read masonry_ftk_mpa"),
        ({}, {"b": {"masonry": STRONG}}, "'b' is none of the inherited"),
    ],
)
def test_a_frames_key_that_cannot_work_is_refused_beside_one_that_does(entered_as, base, frames, message):
    with pytest.raises(InputError, match=message):
        entered_as(block(base), frames, site={"ground": "C"})


@pytest.mark.parametrize(
    ("base", "tables", "message"),
    [
        ({"site": OWN_SPECTRUM}, {"site": {"spectrum_type": 2}}, "give ground too"),
        ({}, {"panels": [{"name": "*", "fxk1_mpa": 0.3}]}, "but there are none"),
        ({"settings": {"strengths": "measured"}}, {"settings": {"tau_factor": 0.4}}, "tau_factor has no effect"),
        ({"building": {"x": {"width_m": 12}}}, {"building": {"width_m": 14}}, r"contradicts building\.x\.width_m"),
    ],
)
def test_another_key_that_cannot_work_is_refused(base, tables, message):
    with pytest.raises(InputError, match=message):
        infillnet.assess(option(block(**base), {}, **tables))


@pytest.mark.parametrize(
    ("base", "frames", "outcome"),
    [
        (OPEN, {"*": {"masonry": MEDIUM, "open_ground_storey": False}}, {"B": {"masonry": MEDIUM}}),
        (OPEN, {"B": {"masonry": MEDIUM, "open_ground_storey": True}}, OPEN | {"B": {"masonry": MEDIUM}}),
        (OPEN, {"*": {"opening_ratio": 0.2}}, {"*": {"opening_ratio": 0.2, "open_ground_storey": True}}),
        ({"A": {"infill_thickness_mm": 200}}, {"A": {"masonry": "no-wall"}}, {"A": {"masonry": "no-wall"}}),
        ({"B": {"infill_thickness_mm": "0 mm"}}, {"B": {"masonry": MEDIUM}}, {"B": {"masonry": MEDIUM}}),
        ({"B": {"infill_thickness_mm": [0] * 4}}, {"B": {"masonry": MEDIUM}}, {"B": {"masonry": MEDIUM}}),
    ],
)
def test_an_option_that_can_work_gives_its_walls(base, frames, outcome):
    assert is_same_building(option(block(base), frames), block(outcome))


def test_a_row_may_name_the_masonry_above_an_open_storey_but_an_option_must_say_so():
    frames = {"A": {"masonry": STRONG}}
    assert is_same_building(row(block(OPEN), frames), block(OPEN | frames))
    with pytest.raises(InputError, match="true to keep it open"):
        option(block(OPEN), frames)


@pytest.mark.parametrize(
    ("frames", "tables"),
    [
        ({"*": {"column_depth_mm": "35 cm"}}, {}),
        ({"A": {"infill_thickness_mm": 240}}, {}),
        ({"B": {"open_ground_storey": True}}, {}),
        ({"B": {}}, {}),
        ({}, {"site": OWN_SPECTRUM}),
        ({}, {"building": {"mass_centre_m": 5.5}}),
        ({}, {"masonry": {"brick": {"infill_thickness_mm": 250, "masonry_fk_mpa": 6}}}),
    ],
)
def test_an_option_must_change_something_but_a_row_need_not(frames, tables):
    with pytest.raises(InputError, match=r"option\.toml changes nothing"):
        option(block(), frames, **tables)
    assert is_same_building(row(block(), frames, **tables), block())


def test_a_file_may_only_rename():
    assert option(block(), {}, name="Next door") == block() | {"name": "Next door"}


def test_a_list_of_heights_replaces_an_inherited_ground_storey():
    heights = {"storey_height_mm": [4000, 3000, 3000, 3000]}
    changed = option(block(building={"ground_storey_height_mm": 3500}), {}, building=heights)
    assert is_same_building(changed, block(building=heights))


def test_a_scatter_alone_keeps_the_inherited_distribution():
    scatter = {"distribution": "normal", "cov": 0.1}
    changed = row(block(uncertain={"concrete_fck_mpa": scatter}), {}, uncertain={"concrete_fck_mpa": {"cov": 0.2}})
    assert changed["uncertain"] == {"concrete_fck_mpa": scatter | {"cov": 0.2}}


def test_one_line_of_frames_takes_no_mass_beside_it():
    with pytest.raises(InputError, match="one line of frames resists no twist"):
        infillnet.assess(block({"*": {"position_m": 0}}, building={"width_m": 11, "mass_centre_m": 4}))
