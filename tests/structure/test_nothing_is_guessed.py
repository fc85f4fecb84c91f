"""Words, gaps, units and values beside a shorthand are read in the one way that they can be meant, or refused."""

import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import infillnet
from infillnet import InputError
from infillnet.methods.own_results import resolve_own
from infillnet.methods.registry import method_named
from infillnet.structure.columns import own_column
from infillnet.structure.frame_table import frames_in
from infillnet.tables.cells import NumberWithUnit
from infillnet.tables.table import from_records
from tests.helpers import FAULTS
from tests.helpers import infillnet as command

FRAMES = FAULTS / "frames"
(CLEAN,) = pd.read_csv(FRAMES / "clean.csv").to_dict("records")
BARE = CLEAN | {"masonry": "no-wall"}
WITH_AN_OPEN_STOREY = CLEAN | {"masonry": "porotherm-25-38; no-wall; hollow-clay-weak"}


def peak(frame):
    return infillnet.predict([frame], "pushover").capacity_kn[0]


def printed(*arguments, frame):
    return pd.read_csv(io.StringIO(command(*arguments, "-", "--format", "csv", input=json.dumps([frame])).stdout))


def test_a_word_or_a_gap_is_no_thickness():
    refusal = r"(?s)row 2: .* is 'none'.*write 0 for a bare frame.*row 3: .* is '-'.*row 4: in storey 2, .* is empty"
    with pytest.raises(InputError, match=refusal):
        infillnet.predict(FRAMES / "thickness-none.csv", "pushover")


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("infill_thickness_mm", ["None", "\N{EN DASH}", "n/a", "NaN", "null", [250, None, 250], "250; -; 250"]),
        ("stirrups_mm2_per_m", ["none", "-", "NA", "nan", "d8/150; ; d8/150"]),
        ("column_load_kn", ["n/a", "NaN"]),
        ("opening_ratio", ["n/a", "null", "0.2; ; 0.2"]),
        ("open_ground_storey", ["n/a", "NaN"]),
        ("masonry_fk_mpa", ["none", "2; ; 2", [2, np.nan, 2]]),
        ("masonry_e_mpa", ["none", "2000; n/a; 2000"]),
        ("column_steel_mm2", ["none"]),
        ("cover_mm", ["none"]),
    ],
)
def test_a_word_that_could_mean_two_things_is_refused_once(name, words):
    rows = infillnet.predict([CLEAN | {name: word} for word in words], "pushover", keep_going=True)
    assert rows.capacity_kn.isna().all()
    assert rows.warnings.str.count(name).tolist() == [1] * len(words)


def test_none_as_the_masonry_points_to_no_wall():
    with pytest.raises(InputError, match="write no-wall"):
        peak(CLEAN | {"masonry": "none", "infill_thickness_mm": 120, "masonry_fk_mpa": 2})


@pytest.mark.parametrize(
    ("frame", "cells"),
    [
        (CLEAN, {"infill_thickness_mm": " ", "stirrups_mm2_per_m": np.nan, "opening_ratio": None}),
        (CLEAN, {"opening_ratio": "none", "open_ground_storey": "none", "column_load_kn": "None"}),
        (CLEAN, {"opening_ratio": "-", "seismic_detailing": "-", "column_load_kn": "-"}),
        (CLEAN, {"cover_mm": "n/a", "masonry_e_mpa": "-", "concrete_e_mpa": "NaN", "masonry_fvk_mpa": "none"}),
        (BARE, {"infill_thickness_mm": "-", "opening_ratio": "n/a", "masonry_fk_mpa": "none"}),
        (WITH_AN_OPEN_STOREY, {"infill_thickness_mm": "250; ; 80", "masonry_fk_mpa": "4; none; 2.02"}),
    ],
)
def test_a_word_that_can_mean_only_one_thing_is_read(frame, cells):
    assert peak(frame | cells) == pytest.approx(peak(frame))


def test_none_states_a_load_of_zero():
    assert peak(CLEAN | {"floor_load_kn_per_m": "none"}) == peak(CLEAN | {"floor_load_kn_per_m": 0})


def test_a_spacing_that_could_be_centimetres_is_refused():
    with pytest.raises(InputError, match=r"row 2: .* is 'd6/40'.*write d6/40cm or d6/40mm"):
        infillnet.predict(FRAMES / "spacing-40.csv", "pushover")
    with pytest.raises(InputError, match=r"in storey 3, .*write 8@50cm"):
        peak(CLEAN | {"stirrups_mm2_per_m": "8@150; 8@150; 8@50"})
    assert peak(CLEAN | {"stirrups_mm2_per_m": "d6/40cm"}) == peak(CLEAN | {"stirrups_mm2_per_m": "d6/400"})


@pytest.mark.parametrize(
    "cells",
    [{"Infill thickness": 25}, {"Infill thickness": "25; 25; 20"}, {"Beam depth": 60}, {"column_width": 100}],
)
def test_a_size_without_a_unit_that_looks_like_centimetres_is_refused(cells):
    with pytest.raises(InputError, match=r"could be cm or mm; name the column '.* \[cm\]'"):
        peak(CLEAN | cells)


def test_a_small_size_with_its_unit_is_read():
    thin = peak(CLEAN | {"infill_thickness_mm": 25})
    assert [peak(CLEAN | {"Infill thickness": "25 mm"}), peak(CLEAN | {"Infill thickness [mm]": 25})] == [thin, thin]


def test_a_cells_format_cannot_show_a_unit_of_another_kind():
    with pytest.raises(InputError, match="its format shows the unit kN"):
        peak(CLEAN | {"floor_load_kn_per_m": NumberWithUnit(90, "kN")})


@pytest.mark.parametrize(
    ("name", "unit", "cells", "expected"),
    [
        ("span", "m", {"span [cm]": 450}, 4.5),
        ("span", "m", {"span": "450 cm"}, 4.5),
        ("clear span", "m", {"clear\nspan [cm]": 450}, 4.5),
        ("span_m", "", {"span_m [m]": 4.5}, 4.5),
        ("span [m]", "", {"span [m]": 4.5}, 4.5),
        ("span", "m", {"span": 450}, r"without a unit in row 1.*Name it 'span \[m\]'"),
        ("span", "", {"span [cm]": 450}, "is in cm, but the model learned 'span' without a unit"),
        ("span_mm", "", {"span_mm [m]": 4.5}, "is in m, but"),
    ],
)
def test_an_own_column_needs_the_unit_that_its_model_knows(name, unit, cells, expected):
    arguments = (from_records([cells]), (own_column(name, unit=unit),))
    if isinstance(expected, str):
        with pytest.raises(InputError, match=expected):
            resolve_own(*arguments)
    else:
        assert resolve_own(*arguments).values[name].tolist() == [expected]


def test_the_modulus_follows_a_typed_strength():
    """The catalogue has 4,000 MPa at a strength of 4."""
    rows = infillnet.predict(FRAMES / "typed-strength.csv", "pushover")
    assert rows.capacity_kn[0] == peak(CLEAN | {"masonry_fk_mpa": 1, "masonry_e_mpa": 1000})
    assert "from masonry, in proportion to its strength: masonry_e_mpa" in rows.attrs["notes"]
    flagged = printed("struts", "--masonry-fk-mpa", 1, frame=CLEAN)
    typed = printed("struts", frame=CLEAN | {"masonry_fk_mpa": 1, "masonry_e_mpa": 1000})
    assert flagged.axial_stiffness_kn_per_mm[0] == typed.axial_stiffness_kn_per_mm[0]


@pytest.mark.parametrize(
    ("cells", "moduli_mpa"),
    [
        ({"masonry_fk_mpa": "1; 2; 4"}, [1000, 2000, 4000]),
        ({"masonry": "tuff", "masonry_fk_mpa": 1}, [400, 400, 400]),
        ({"masonry": "tuff; no-wall; porotherm-25-38", "masonry_fk_mpa": 3}, [1200, np.nan, 3000]),
        ({"masonry_fk_mpa": 1, "masonry_e_mpa": 700}, [700, 700, 700]),
    ],
)
def test_the_modulus_follows_panel_by_panel_and_in_own_masonry(cells, moduli_mpa):
    tuff = {"infill_thickness_mm": 300, "masonry_fk_mpa": 2, "masonry_e_mpa": 800}
    rows = method_named("pushover").with_masonry({"tuff": tuff}).resolve(from_records([CLEAN | cells]))
    found = np.broadcast_to(frames_in(rows.values).frame(0)["masonry_e_mpa"], (3, 3))
    np.testing.assert_allclose(found[:, 0], moduli_mpa)


@pytest.mark.parametrize("masonry", ["porotherm-25-38", "porotherm-25-38; no-wall; porotherm-25-38"])
def test_a_sensitivity_curve_gives_what_a_typed_strength_gives(masonry):
    frame = CLEAN | {"masonry": masonry}
    Path("frame.json").write_text(json.dumps([frame]))
    scatter = ["--uncertain", "masonry_fk_mpa=uniform:0.2", "--samples", 8]
    command("sensitivity", "frame.json", "--model", "pushover", *scatter, "--curves", "curves.csv")
    weakest = pd.read_csv("curves.csv").iloc[0]
    assert weakest.capacity_kn == pytest.approx(peak(frame | {"masonry_fk_mpa": weakest.value}), rel=1e-4)


@pytest.mark.slow
def test_sensitivity_analyses_what_the_network_has_not_learned():
    frame = CLEAN | {"masonry_fk_mpa": 0.3}
    Path("frame.json").write_text(json.dumps([frame]))
    scatter = ["--uncertain", "cover_mm=uniform:0.1", "--samples", 8]
    command("sensitivity", "frame.json", "--model", "pushover", *scatter, "--curves", "curves.csv")
    middle = pd.read_csv("curves.csv").iloc[10]
    assert middle.capacity_kn == pytest.approx(infillnet.analyze([frame], "pushover").capacity_kn[0], rel=1e-4)


@pytest.mark.parametrize(
    "frame",
    [
        BARE | {"infill_thickness_mm": 200},
        BARE | {"infill_thickness_mm": "200; 0; 0"},
        WITH_AN_OPEN_STOREY | {"infill_thickness_mm": "250; 200; 80"},
    ],
)
def test_no_wall_overrules_no_thickness(frame):
    with pytest.raises(InputError, match="infill_thickness_mm is 200 where masonry is no-wall"):
        peak(frame)


def test_one_thickness_serves_the_walls_that_a_list_of_masonry_has():
    expected = peak(WITH_AN_OPEN_STOREY | {"infill_thickness_mm": "200; 0; 200"})
    assert peak(WITH_AN_OPEN_STOREY | {"infill_thickness_mm": 200}) == expected


def test_a_taller_ground_storey_gets_its_own_struts():
    taller = CLEAN | {"bays": 1, "storeys": 2, "ground_storey_height_mm": 4000}
    alone = [printed("struts", frame=CLEAN | {"storey_height_mm": height}).area_mm2[0] for height in (4000, 3000)]
    assert printed("struts", frame=taller).area_mm2.tolist() == pytest.approx(alone)
    assert printed("struts", frame=taller | {"storeys": 1}).area_mm2.tolist() == pytest.approx(alone[:1])
    for cells, reason in (({"bays": None}, "give bays"), ({"storeys": 1, "pilotis": "yes"}, "needs a wall")):
        assert reason in command("struts", "-", input=json.dumps([taller | cells]), expect=2).stderr


def test_a_flag_beside_the_laboratory_database_is_refused():
    specimens = Path(__file__).with_name("invented_specimens.csv")
    assert "cover_mm would be ignored" in command("predict", specimens, "--cover-mm", 40, expect=2).stderr
