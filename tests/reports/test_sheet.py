import json
import re
from pathlib import Path

import pytest

from infillnet.methods.pushover.method import Pushover
from tests.helpers import EXAMPLES, INFILLED, IRREGULAR, PORTAL, PUSHED_FLAGS, WORKED_FLAGS, infillnet, random_frames
from tests.reports.checker import checked_lines


def test_every_line_works_out_from_its_printed_numbers():
    random_frames(4, seed=8).assign(column_load_kn=50, id="<script>x</script>").to_csv("frames.csv", index=False)
    infillnet("analyze", "frames.csv", "--sheet", "sheet.html")
    page = Path("sheet.html").read_text(encoding="utf-8")
    assert checked_lines(page) >= 4 * 26 and "<script" not in page and page.count("<svg") == 4
    number = r'<td class="n" data-label="{}">([\d.]+)</td>\s*'
    limits = re.findall("".join(map(number.format, ("resistance, kN", "demand", "limit, kN"))), page)
    assert len(limits) >= 4 * 8
    for resistance, demand, limit in limits:
        assert float(resistance) / float(demand) == pytest.approx(float(limit), rel=1e-3)


def test_the_sheet_of_the_worked_example_shows_its_forces_and_the_governing_mode():
    infillnet("analyze", *WORKED_FLAGS, "--method", "thesis", "--sheet", "sheet.html")
    page = Path("sheet.html").read_text(encoding="utf-8")
    assert re.search(r'class="governs"><td>column shear<.*\n.*292\.1\d</td><td>governs', page)
    assert "-0.7177" in page and "default: 9500*(fck + 8)^(1/3)" in page and page.count('class="strut"') == 4
    assert "All storeys and bays share one section" in page
    assert "C30/37" in page and "porotherm-25-38" in page and "column shear in storey 1, at the strut of bay 2" in page


@pytest.mark.slow
def test_a_pushover_has_a_sheet_and_its_curve_as_data_and_as_a_picture():
    files = ["--sheet", "sheet.html", "--curve", "curve.csv", "--curve", "curve.png"]
    shown = infillnet("analyze", EXAMPLES / "frames.csv", "--method", "pushover", *files).stdout
    assert shown.startswith("Warning") and "column_shear_first" in shown.splitlines()[0]
    assert Path("sheet.html").read_text(encoding="utf-8").count("data:image/png") == 3
    assert Path("curve.png").read_bytes().startswith(b"\x89PNG")
    assert Path("curve.csv").read_text().startswith("frame,displacement_mm,base_shear_kn\n1,0.0,0.0\n")


def test_the_sheet_of_a_frame_with_lists_shows_them_and_draws_only_its_walls(monkeypatch):
    analyses = []
    analyze = Pushover.analyze
    monkeypatch.setattr(Pushover, "analyze", lambda *arguments: analyses.append(1) or analyze(*arguments))
    Path("frame.json").write_text(json.dumps([IRREGULAR]))
    infillnet("analyze", "frame.json", "--method", "pushover", "--sheet", "sheet.html")
    page = Path("sheet.html").read_text(encoding="utf-8")
    assert page.count('class="strut"') == 6 and "[5000; 3000; 4200]" in page and "near_collapse_mm" in page
    assert "A list runs over the storeys" in page and "share one section" not in page
    assert len(analyses) == 1 and checked_lines(page) >= 7


def test_the_member_that_reaches_each_limit_state_can_be_followed():
    wall = INFILLED | {"infill_thickness_mm": 300, "masonry_fk_mpa": 6, "column_load_kn": 500, "column_steel_mm2": 400}
    frames = [
        PORTAL | {"stirrups_mm2_per_m": "d10/100", "seismic_detailing": True},
        PORTAL | {"stirrups_mm2_per_m": "d6/250", "column_steel_mm2": 3000},
        wall | {"stirrups_mm2_per_m": 200},
        PORTAL | {"bay_length_mm": 1600, "storeys": 3, "beam_steel_mm2": 300, "column_steel_mm2": 3000},
    ]
    Path("frames.json").write_text(json.dumps(frames))
    infillnet("analyze", "frames.json", "--method", "pushover", "--sheet", "sheet.html")
    page = Path("sheet.html").read_text(encoding="utf-8")
    for cause in ("the foot of storey 1, column", "shear in storey 1", "axial failure of", "end of storey", "drift of"):
        assert cause in page
    ratios = [float(ratio) for ratio in re.findall(r"ratio = ([\d.]+)", page)]
    assert checked_lines(page) > 60 and ratios == pytest.approx([1] * 10, abs=0.005)


def test_the_load_that_a_warning_points_to_stands_before_it():
    flags = [*PUSHED_FLAGS, "--stirrups-mm2-per-m", 200, "--method", "pushover", "--format", "json"]
    (row,) = json.loads(infillnet("analyze", *flags, "--sheet", "sheet.html").stdout)
    page = Path("sheet.html").read_text(encoding="utf-8")
    assert page.index(f"{row['column_shear_kn']:.1f} kN") < page.index('class="caution"')
    assert row["shear_place"] in page and page.count('class="flagged"') == 1
