"""The examples of docs/extending.md, and what happens to older models when a method gains a result."""

import json
import os
import re
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

import infillnet
from infillnet.methods.first_failure.method import Strut
from infillnet.methods.outputs import ResultColumn, WarningRule
from infillnet.methods.pushover.method import Pushover
from infillnet.methods.registry import METHODS
from infillnet.structure.schema import Target
from tests.helpers import (
    BLOCK,
    PUSHED_EXAMPLE,
    ROOT,
    WORKED_EXAMPLE,
    WORKED_FLAGS,
    guide_example,
    infillnet_process,
)
from tests.helpers import infillnet as command

WALL_SHEAR_KN = 0.15 * 2 * 250 * 2 * (6000 - 320) / 1000


def test_a_new_method_analyses_and_has_a_sheet(wall_shear):
    shown = command("analyze", *WORKED_FLAGS, "--method", "wall_shear", "--sheet", "sheet.html").stdout
    assert f"{WALL_SHEAR_KN:.1f}" in shown and "Method wall_shear" in shown
    assert f"{WALL_SHEAR_KN:.1f}" in Path("sheet.html").read_text(encoding="utf-8")


@pytest.mark.slow
def test_a_new_method_is_learned_and_predicted(wall_shear):
    columns = {
        "bays": [1, 2],
        "storeys": 2,
        "aspect": {"min": 1, "max": 2.5},
        "section": 3,
        "masonry": "porotherm-25-38",
    }
    config = {"method": "wall_shear", "space": {"samples": 256, "columns": columns}, "tuning": {"trials": 0}}
    run = infillnet.run(config | {"training": {"steps": 500, "layers": 1}, "evaluation": {"baselines": []}})
    rows = infillnet.predict([WORKED_EXAMPLE, WORKED_EXAMPLE | {"bays": 5}], run.model, outside="analyze")
    assert rows.wall_shear_kn.tolist() == pytest.approx([WALL_SHEAR_KN, 2.5 * WALL_SHEAR_KN], rel=0.02)
    assert rows.computed_by.tolist() == ["network", "analysis"]
    assert rows.wall_shear_low_kn[0] < rows.wall_shear_kn[0] < rows.wall_shear_high_kn[0]


def copy_with_the_guides_input(folder):
    """A copy of the project, in which each file of the guide's diff has the new lines after the given one."""
    shutil.copytree(ROOT / "pipeline", folder / "pipeline")
    diff = re.search(r"```diff\n(.*?)```", (ROOT / "docs/extending.md").read_text(), re.DOTALL)[1]
    for change in diff.split("--- ")[1:]:
        name, before, *added = change.splitlines(keepends=True)
        path = folder / "pipeline/infillnet" / name.strip()
        start, line, rest = path.read_text().rpartition("\n" + before[1:])
        assert line, f"{name} no longer has the guide's line"
        path.write_text(start + line + "".join(new[1:] for new in added) + rest)
    return os.environ | {"PYTHONPATH": str(folder / "pipeline")}


@pytest.mark.slow
def test_a_new_input_takes_lists_and_is_mirrored_with_its_frame(tmp_path):
    """Point loads on the roof's joints are what `column_load_kn` is."""
    loads = [0, [0, 0, 300], [0, 0, [900, 0, 0, 0]], [0, 0, [0, 0, 0, 900]]]
    Path("frames.json").write_text(json.dumps([BLOCK | {"joint_load_kn": load} for load in loads]))
    arguments = ("analyze", "frames.json", "--method", "pushover", "--format", "json")
    unloaded, on_roof, left, right = json.loads(
        infillnet_process(*arguments, env=copy_with_the_guides_input(tmp_path)).stdout
    )
    expected = infillnet.analyze([BLOCK, BLOCK | {"column_load_kn": 300}], "pushover").capacity_kn.tolist()
    assert [unloaded["capacity_kn"], on_roof["capacity_kn"]] == pytest.approx(expected, rel=1e-6)
    assert left["capacity_kn"] == pytest.approx(right["capacity_kn"]) != pytest.approx(unloaded["capacity_kn"])
    assert {left["push_direction"], right["push_direction"]} == {"left", "right"}


def test_a_new_column_from_known_quantities_is_shown_by_an_old_model(monkeypatch):
    class WithSecant(Pushover):
        @property
        def result_columns(self):
            return [*super().result_columns, eval(guide_example(1), {"ResultColumn": ResultColumn})]

    monkeypatch.setitem(METHODS, "pushover", WithSecant)
    rows = infillnet.Model(ROOT / "models/pushover").predict(PUSHED_EXAMPLE)
    assert rows.columns[rows.columns.get_loc("solver_status") + 1] == "secant_stiffness_kn_per_mm"
    assert rows.secant_stiffness_kn_per_mm[0] == rows.capacity_kn[0] / rows.displacement_mm[0]


def test_a_model_shows_only_what_its_own_schema_has(monkeypatch):
    class WithWork(Strut):
        schema = replace(Strut.schema, targets=(*Strut.schema.targets, Target("work_j")))

        def analyze(self, frames):
            computed = super().analyze(frames)
            return computed | {"work_j": computed["capacity_kn"] * computed["displacement_mm"] / 2}

        @property
        def result_columns(self):
            return [*super().result_columns, ResultColumn.as_computed("work_j")]

        @property
        def warning_rules(self):
            return [WarningRule("much_work", "", ("work_j",), lambda _, computed: computed["work_j"] > 1)]

    before = infillnet.predict(WORKED_EXAMPLE)
    monkeypatch.setitem(METHODS, "strut", WithWork)
    model = infillnet.Model(ROOT / "models/strut")
    assert model.predict(WORKED_EXAMPLE).equals(before)
    mixed = model.predict([WORKED_EXAMPLE, WORKED_EXAMPLE | {"bays": 9}], outside="analyze")
    assert mixed.work_j.notna().tolist() == mixed.warnings.str.contains("much_work").tolist() == [False, True]
