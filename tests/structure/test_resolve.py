import numpy as np
import pandas as pd
import pytest

import infillnet
from infillnet import InputError
from tests.helpers import PUSHED_EXAMPLE, WORKED_EXAMPLE, random_frames, resolved


def test_shorthand_and_defaults():
    frame = {name: cells[0] for name, cells in resolved(WORKED_EXAMPLE).items()}
    expected = {"bay_length_mm": 6000, "storey_height_mm": 3000, "column_depth_mm": 320, "steel_fyk_mpa": 550}
    expected |= {"concrete_fctk_mpa": 2.0, "concrete_e_mpa": 9500 * 38 ** (1 / 3), "infill_thickness_mm": 250}
    assert {name: frame[name] for name in expected} == pytest.approx(expected)
    assert resolved(WORKED_EXAMPLE | {"concrete": "c35/45"})["concrete_fctk_mpa"] == pytest.approx(0.21 * 35 ** (2 / 3))


def test_an_explicit_column_wins_over_a_shorthand():
    frames = resolved(WORKED_EXAMPLE | {"steel_fyk_mpa": [400, None], "storey_height_mm": [2500, None]})
    assert frames["steel_fyk_mpa"].tolist() == [400, 550]
    assert frames["bay_length_mm"].tolist() == [5000, 6000]


def test_another_strength_does_not_keep_the_tensile_strength_of_its_class():
    assert resolved(WORKED_EXAMPLE | {"concrete_fck_mpa": 8})["concrete_fctk_mpa"] == pytest.approx(0.21 * 4)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"column_width_mm": -250}, "row 1: column_width_mm is -250; allowed: 50 to 3000 mm"),
        ({"storey_height_mm": 3}, r"storey_height_mm is 3 \(did you mean metres\?"),
        ({"masonry": "porotherm-25"}, "masonry is 'porotherm-25'.*did you mean 'porotherm-25-38'.*allowed: ytong"),
        ({"bay_length_mm": 900, "aspect": None, "storey_height_mm": 3000, "column_depth_mm": 950}, "less than bay_len"),
        ({"bay_length_mm": 5000, "storey_height_mm": 3000}, "aspect is 2, which contradicts"),
        ({"bay_length_m": 6, "bay_length_mm": 5000}, "bay_length_mm is given twice"),
        ({"bays": 2.5}, "allowed: a whole number from 1 to 30"),
        ({"bays": 10**9}, "allowed: a whole number from 1 to 30"),
        ({"storeys": 41}, "allowed: a whole number from 1 to 40"),
        ({"bays": True}, "not a number"),
        ({"cover_mm": np.inf}, "cover_mm is inf"),
        ({"column_steel_mm2": "9" * 400 + "x16"}, "column_steel_mm2 is inf"),
        ({"bays": None}, "bays is empty"),
    ],
)
def test_a_bad_value_is_named_with_what_is_allowed(change, message):
    with pytest.raises(InputError, match=message):
        infillnet.analyze(WORKED_EXAMPLE | change)


def test_a_missing_column_is_named_with_the_header_that_resembles_it():
    frames = random_frames(2, seed=1).rename(columns={"bay_length_mm": "bay_lenght_mm"}).drop(columns="steel_fyk_mpa")
    with pytest.raises(InputError, match=r"bay_length_mm \(is 'bay_lenght_mm' meant.*steel_fyk_mpa \(or section\)"):
        infillnet.analyze(frames)


def test_unknown_columns_pass_through_and_a_misspelt_one_is_refused():
    assert infillnet.analyze(WORKED_EXAMPLE | {"id": "007", "note": "east"}).id[0] == "007"
    with pytest.raises(InputError, match=r"'flor_load_kn_per_m'.* looks like floor_load_kn_per_m"):
        infillnet.analyze(WORKED_EXAMPLE | {"flor_load_kn_per_m": 20})


def test_all_bad_rows_are_reported_together_or_left_in_place():
    frames = [WORKED_EXAMPLE | {"bays": 0}, WORKED_EXAMPLE, WORKED_EXAMPLE | {"section": 9}]
    with pytest.raises(InputError, match=r"(?s)2 rows have problems.*row 1: bays is 0.*row 3: section is '9'"):
        infillnet.analyze(frames)
    for calculate in (infillnet.analyze, infillnet.predict):
        results = calculate(frames, keep_going=True)
        assert results.capacity_kn.isna().tolist() == [True, False, True]
        assert results.capacity_kn[1] == pytest.approx(272.7, rel=0.005)
        assert results.warnings[2].startswith("bad_row: section is '9'") and "empty" not in results.warnings[2]


def test_a_dataframe_keeps_its_index_and_types_and_is_not_changed():
    frames = random_frames(20, seed=2).assign(tag=pd.Categorical(list("ab") * 10), capacity_kn=1.0)
    frames.index = list("xy") * 10
    before = frames.copy()
    results = infillnet.analyze(frames)
    pd.testing.assert_frame_equal(frames, before)
    pd.testing.assert_frame_equal(results.iloc[:, : frames.shape[1] - 1], before.drop(columns="capacity_kn"))
    assert (results.input_capacity_kn == 1).all() and (results.capacity_kn > 1).all()


def test_filled_in_values_are_reported_once():
    notes = " ".join(infillnet.analyze([WORKED_EXAMPLE] * 3).attrs["notes"])
    assert notes.count("cover_mm = 30") == 1 and "from section: column_depth_mm" in notes


@pytest.mark.parametrize("name", ["infill_thickness_mm", "stirrups_mm2_per_m"])
def test_a_word_that_may_mean_zero_is_not_replaced_by_the_catalogue_in_silence(name):
    frames = [PUSHED_EXAMPLE | {name: cell} for cell in ("none", "-", "", None, 0, 200)]
    refused = infillnet.predict(frames, "pushover", keep_going=True).warnings.str.contains("not clear")
    assert refused.tolist() == [True, True, False, False, False, False]


def test_bars_need_no_diameter_sign_but_a_section_is_no_bars():
    plain, signed = (
        infillnet.analyze(WORKED_EXAMPLE | {"column_steel_mm2": bars, "stirrups_mm2_per_m": stirrups})
        for bars, stirrups in (("4x20 + 4*8", "4x6@200"), ("4d20 + 4d8", "4d6/200"))
    )
    assert plain.capacity_kn[0] == signed.capacity_kn[0] and plain.column_steel_mm2[0] == "4x20 + 4*8"
    with pytest.raises(infillnet.InputError, match="no bar is 300 mm thick"):
        infillnet.analyze(WORKED_EXAMPLE | {"column_steel_mm2": "2x300"})
