import io
import json

import pandas as pd
import pytest

from tests.helpers import BLOCK, EXAMPLES, IRREGULAR, infillnet, reference

STEEL = (
    "bay_length_m,storey_height_m,infill_thickness_m,masonry_e_mpa,frame_e_gpa,column_inertia_cm4,beam_inertia_cm4\n"
)


def test_a_steel_frame_gives_haupts_printed_widths():
    (row,) = json.loads(infillnet("struts", "-", "--format", "json", input=STEEL + "5,3,0.3,6650,210,3690,3690").stdout)
    (example,) = reference("haupt")["other_widths"]
    for name in ("pubal", "stafford_smith_contact", "wang_displacement"):
        assert row[f"width_{name}_mm"] / 1000 == pytest.approx(example["printed"][name], abs=0.005)
    assert row["width_haupt_mm"] == pytest.approx(420, abs=5)
    assert row["area_mm2"] == pytest.approx(490 * 300, rel=1e-3)
    assert row["axial_stiffness_kn_per_mm"] == pytest.approx(6.65 * 490 * 300 / 5831, rel=1e-3)
    assert row["de_risi_peak_kn"] is None and "de_risi needs masonry_ftk_mpa" in row["warnings"]
    assert not any("tms" in name or "schmidt" in name for name in row)


def test_an_opening_reduces_area_and_backbone_once_and_the_result_reads_back():
    def struts(*arguments, **options):
        return infillnet("struts", *arguments, "--opening", "mondal_jain", "--format", "csv", **options).stdout

    text = struts(EXAMPLES / "frames.csv", "--opening-ratio", 0.2)
    solid, holed = (pd.read_csv(io.StringIO(each)) for each in (struts(EXAMPLES / "frames.csv"), text))
    assert solid.de_risi_peak_kn[0] == pytest.approx(0.19 * 250 * 4.2)
    for name, factor in {
        "area_mm2": 0.48,
        "bertoldi_peak_kn": 0.48,
        "width_holmes_mm": 1,
        "de_risi_peak_mm": 1,
    }.items():
        assert holed[name].tolist() == pytest.approx((factor * solid[name]).tolist())
    assert solid.warnings.isna().all() and solid.widths_outside_limits.str.startswith("holmes, dawe_seah, haupt").all()
    assert holed.warnings.str.contains("mondal_jain comes from one source only").all()
    assert struts("-", input=text) == text


def test_only_the_chosen_width_is_warned_of():
    shown = infillnet("struts", EXAMPLES / "frames.csv", "--width", "dawe_seah").stdout
    assert "dawe_seah is for steel frames" in shown and "unconfirmed: the width dawe_seah" in shown
    assert "holmes is for" not in shown


def test_a_missing_member_is_named():
    refusal = infillnet("struts", "-", input=STEEL + "5,3,0.3,6650,210,3690,", expect=2).stderr
    assert "row 2: give beam_inertia_mm4" in refusal


def test_a_frame_with_lists_gives_a_row_for_each_wall():
    def struts(frame):
        return pd.DataFrame(json.loads(infillnet("struts", "-", "--format", "json", input=json.dumps([frame])).stdout))

    rows = struts(IRREGULAR)
    assert rows[["panel_storey", "panel_bay"]].values.tolist() == [[1, 1], [1, 3], [2, 1], [2, 3], [3, 1], [3, 3]]
    alone = struts(
        BLOCK | {"bay_length_mm": 5000, "column_depth_mm": 350, "infill_thickness_mm": 240, "opening_ratio": 0.2}
    )
    assert rows.axial_stiffness_kn_per_mm[2] == pytest.approx(alone.axial_stiffness_kn_per_mm[0])
