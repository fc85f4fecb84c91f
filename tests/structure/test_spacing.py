"""The stirrups' spacing: from their notation or its own column, to the analysis and to a model."""

from pathlib import Path

import pandas as pd
import pytest

import infillnet
from infillnet import InputError
from tests.helpers import BLOCK, PUSHED_EXAMPLE, resolved_rows
from tests.helpers import infillnet as command

STIRRUPS, SPACING = "stirrups_mm2_per_m", "stirrup_spacing_mm"
EARLIER_MODEL = Path(__file__).parents[1] / "formats/v1-opensees/run"
SQUAT = BLOCK | {"infill_thickness_mm": 0, "column_steel_mm2": 2400}


def spacings(**cells):
    return resolved_rows([BLOCK | cells]).frame(0).as_entered(SPACING)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({STIRRUPS: "d6/250"}, 250),
        ({STIRRUPS: "4Ø8/15cm"}, 150),
        ({STIRRUPS: 300}, 0),
        ({STIRRUPS: 300, SPACING: "0.2 m"}, 200),
        ({STIRRUPS: "d6/250", SPACING: 250}, 250),
        ({STIRRUPS: "d6/100; 300; 6@200"}, [100, 0, 200]),
        ({STIRRUPS: ["d6/100", 300, 300], SPACING: [0, 150, 200]}, [100, 150, 200]),
        ({STIRRUPS: [["d6/100", "d6/200", 300, 300]]}, [[100, 200, 0, 0]]),
        ({STIRRUPS: "d6/250", "column_depth_mm": [400, 300, 300]}, 250),
    ],
)
def test_the_notation_gives_the_spacing(cells, expected):
    assert spacings(**cells) == expected


@pytest.mark.parametrize("stirrups", ["d6/250", ["d6/100", "d6/250", 300]])
def test_two_spacings_that_differ_are_refused(stirrups):
    with pytest.raises(InputError, match="stirrup_spacing_mm is 100, but stirrups_mm2_per_m gives a spacing of 250"):
        infillnet.analyze([BLOCK | {STIRRUPS: stirrups, SPACING: 100}], "pushover")


def test_a_spacing_that_may_be_in_centimetres_is_refused():
    with pytest.raises(InputError, match=SPACING):
        infillnet.analyze([BLOCK | {"Stirrup spacing": 25}], "pushover")


def test_wide_stirrups_count_less_and_a_bare_area_fully():
    """The depth d is 270 mm."""
    cells = [{STIRRUPS: 400, SPACING: spacing} for spacing in (0, 200, 236.25, 270)] + [{STIRRUPS: 200}]
    bare, close, half, none, halved = infillnet.analyze([SQUAT | own for own in cells], "pushover").near_collapse_mm
    assert bare == close > half > none and half == pytest.approx(halved)


def test_the_shipped_network_has_learned_the_spacing():
    frames = [SQUAT | {STIRRUPS: 400, SPACING: spacing} for spacing in (0, 100, 300)]
    frames.append(frames[1] | {"seismic_detailing": True})
    rows, true = infillnet.predict(frames, "pushover"), infillnet.analyze(frames, "pushover")
    assert set(rows.computed_by) == {"network"} and true.near_collapse_mm[2] < 0.6 * true.near_collapse_mm[0]
    assert rows.near_collapse_mm.tolist() == pytest.approx(true.near_collapse_mm.tolist(), rel=0.1)


def test_a_frame_whose_spacing_matters_lies_outside_a_model_that_did_not_learn_it():
    frames = [PUSHED_EXAMPLE | {STIRRUPS: stirrups} for stirrups in ("d8/150", "d12/330")]
    frames.append(frames[0] | {"seismic_detailing": True})
    rows = infillnet.predict(frames, EARLIER_MODEL)
    assert rows.warnings.str.contains("spacing changes its results").tolist() == [False, True, True]
    assert rows.near_collapse_mm[1] == infillnet.analyze(frames[1], "pushover").near_collapse_mm[0]


def test_a_dataset_holds_the_spacing_only_if_its_space_does():
    columns = "\n".join(f"{name} = {value}" for name, value in SQUAT.items())
    config = f'method = "pushover"\n[space]\nsampling = "factorial"\nframes = "more.csv"\n[space.columns]\n{columns}\n'
    Path("config.toml").write_text(config + f"{SPACING} = [100, 200]")
    pd.DataFrame([SQUAT | {STIRRUPS: 400, SPACING: 300}]).to_csv("more.csv", index=False)
    assert "without their spacing" not in command("generate", "config.toml", "--out", "spaced").stderr
    rows = pd.read_parquet("spaced/dataset")
    wide = infillnet.analyze(SQUAT | {STIRRUPS: 400, SPACING: 300}, "pushover")
    assert rows[SPACING].tolist() == [100, 200, 300]
    assert rows.shear_along_column_kn[2] == pytest.approx(wide.column_shear_kn[0])

    Path("config.toml").write_text(config)
    assert "without their spacing" in command("generate", "config.toml", "--out", "run").stderr
    rows = pd.read_parquet("run/dataset")
    by_area = infillnet.analyze(SQUAT | {STIRRUPS: 400}, "pushover")
    assert SPACING not in rows and rows.shear_along_column_kn[1] == pytest.approx(by_area.column_shear_kn[0])
