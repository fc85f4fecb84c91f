"""`--export-opensees` and `assess --opensees`."""

import ast
import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from infillnet import InputError, assess
from infillnet.second_opinion import engine
from tests.assessment.buildings import TWINS, assessed
from tests.helpers import BLOCK, IRREGULAR, infillnet, needs_opensees, only_these_engines

EXPORT = ("analyze", "frames.json", "--method", "pushover", "--export-opensees", "scripts")
MIRRORED = IRREGULAR | {
    "bay_length_mm": [4200, 3000, 5000],
    "column_depth_mm": [[350, 400, 400, 450], 350, 300],
    "infill_thickness_mm": [[120, 0, 240]],
    "opening_ratio": [0, [0, 0, 0.2], 0.1],
}


def names():
    return sorted(path.name for path in Path("scripts").iterdir())


@needs_opensees
@pytest.mark.slow
def test_each_frames_script_runs_alone_and_prints_the_curve_of_its_weaker_way():
    Path("frames.json").write_text(json.dumps([IRREGULAR, BLOCK | {"bays": 0}, MIRRORED]))
    rows = json.loads(infillnet(*EXPORT, "--keep-going", "--format", "json").stdout)
    assert names() == ["frame-1.py", "frame-3.py"]
    assert {rows[0]["push_direction"], rows[2]["push_direction"]} == {"left", "right"}
    for number in (1, 3):
        assert "import infillnet" not in Path(f"scripts/frame-{number}.py").read_text()
        with Path("curve.csv").open("w") as curve:
            subprocess.run([sys.executable, f"scripts/frame-{number}.py"], stdout=curve, check=True)
        printed = pd.read_csv("curve.csv", comment="#")
        assert printed.base_shear_kn.max() == pytest.approx(rows[number - 1]["capacity_kn"], rel=1e-3)


def test_an_export_needs_no_opensees_and_keeps_a_script_that_was_extended(monkeypatch):
    only_these_engines(monkeypatch)
    Path("frames.json").write_text(json.dumps([BLOCK, BLOCK]))
    infillnet(*EXPORT)
    Path("frames.json").write_text(json.dumps([BLOCK | {"bays": 1}] * 2))
    infillnet(*EXPORT)
    first = Path("scripts/frame-1.py").read_text()
    second = Path("scripts/frame-2.py")
    assert "LINES_AT = [0, 4000]\n" in first

    second.write_text(second.read_text().replace("def main", "# mine\ndef main"))
    Path("frames.json").write_text(json.dumps([BLOCK, BLOCK]))
    assert "frame-2.py is not as infillnet wrote it" in infillnet(*EXPORT, expect=2).stderr
    assert "# mine" in second.read_text() and Path("scripts/frame-1.py").read_text() == first


def test_only_a_pushover_of_a_limited_table_can_be_exported():
    pd.DataFrame([BLOCK] * 2001).to_json("frames.json", orient="records")
    assert "more than 2,000 frames" in infillnet(*EXPORT, expect=2).stderr
    assert "needs --method pushover" in infillnet(*EXPORT[:2], *EXPORT[4:], expect=2).stderr
    assert not Path("scripts").exists()


def test_a_building_gives_a_script_for_each_push_in_which_its_name_stays_text():
    name = 'Škola """\nimport os  # ---- The model ----\n\\'
    Path("building.toml").write_text(
        f"name = {json.dumps(name)}\n" + TWINS + "column_depth_mm = [[500, 400, 400, 400]]"
    )
    infillnet("assess", "building.toml", "--export-opensees", "scripts")
    assert names() == [f"x-{pattern}-{way}.py" for pattern in ("first-mode", "uniform") for way in ("left", "right")]
    statements = ast.parse(Path("scripts/x-uniform-left.py").read_text()).body
    (title,) = (s.value.value for s in statements if isinstance(s, ast.Assign) and ast.unparse(s.targets[0]) == "TITLE")
    assert title.startswith(name) and "['A', 'B'], each mirrored" in title

    infillnet("assess", "building.toml", "missing.toml", "building.toml", "--export-opensees", "several")
    assert sorted(path.name for path in Path("several").glob("*-uniform-left.py")) == [
        f"building-{number}-x-uniform-left.py" for number in (1, 3)
    ]


@needs_opensees
@pytest.mark.slow
def test_the_second_opinion_shows_both_peaks_and_changes_nothing_else():
    plain = assessed()
    checked = assessed(opensees=True)
    opinion = checked.pop("second_opinion")
    governing = plain["limit_states"]["significant_damage"]
    assert checked == plain and opinion["load_pattern"] == governing["load_pattern"]
    assert opinion["opensees_peak_kn"] == pytest.approx(opinion["peak_kn"], rel=0.002)
    assert opinion["opensees_peak_kn"] != opinion["peak_kn"]  # it is no copy of ours
    assert (
        f"OpenSees gives {opinion['opensees_peak_kn']:.1f} kN"
        in infillnet("assess", "building.toml", "--opensees").stdout
    )
    rows = assess(["building.toml"], opensees=True)
    assert (rows.governing_peak_kn[0], rows.opensees_peak_kn[0]) == (opinion["peak_kn"], opinion["opensees_peak_kn"])


@needs_opensees
def test_an_opensees_that_hangs_costs_only_its_opinion(monkeypatch):
    monkeypatch.setattr(engine, "PATIENCE_S", 0.01)
    result = assessed(opensees=True)
    assert result["verdict"] == "passes" and result["second_opinion"]["opensees_peak_kn"] is None
    assert any("OpenSees was stopped" in note for note in result["notes"])


def test_without_opensees_the_second_opinion_says_what_to_install(monkeypatch):
    only_these_engines(monkeypatch)
    with pytest.raises(InputError, match="the second opinion needs OpenSees"):
        assessed(opensees=True)
