"""A frame together with columns of the user's own, from a table and from a simulator."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import infillnet
from infillnet import InputError
from infillnet.config.config import load_config
from tests.helpers import BLOCK, IRREGULAR, random_irregular_frames, random_pushover_frames
from tests.helpers import infillnet as command
from tests.runs.own_analyses import PROCESS, generate, trained

SOILS = {"rock": 1.0, "clay": 1.5}
TABLE = {"path": "own.csv", "inputs": ["frame", "period_s", "soil"], "targets": ["sway_mm"]}
SPACE = BLOCK | {
    "column_depth_mm": {"min": 300, "max": 500},
    "bay_length_mm": {"min": 3500, "max": 5500},
    "jacket_thickness_mm": {"min": 0.1, "max": 0.3, "times": ["column_depth_mm"]},
    "soil": list(SOILS),
}


def shaken(frames, seed):
    """Results that follow the shipped model's peak, and two own inputs."""
    random = np.random.default_rng(seed)
    rows = frames.assign(period_s=random.uniform(0.1, 2, len(frames)), soil=random.choice(list(SOILS), len(frames)))
    peak_kn = infillnet.predict(frames, "pushover", outside="warn").capacity_kn
    return rows.assign(sway_mm=peak_kn * rows.period_s**0.5 * rows.soil.map(SOILS) / 100)


def jacketed(row):
    return {"sway_mm": 1e4 * {"rock": 1.0, "clay": 1.5}[row["soil"]] / row["jacket_thickness_mm"]}


@pytest.mark.slow
def test_a_table_learns_its_own_inputs_beside_a_start_from_ours_and_they_keep_their_names():
    shaken(random_pushover_frames(80, 1), 1).to_csv("own.csv", index=False)
    fresh = shaken(random_pushover_frames(200, 2), 2)
    model = trained({"table": TABLE, "training": PROCESS["training"] | {"start_from": "pushover"}})
    fresh.drop(columns="sway_mm").to_csv("new.csv", index=False)
    command("predict", "new.csv", "--model", model, "-o", "out.csv")
    results = pd.read_csv("out.csv")
    assert (results.sway_mm / fresh.sway_mm - 1).abs().mean() < 0.02
    assert results.period_s.tolist() == pytest.approx(fresh.period_s.tolist()) and "input_period_s" not in results
    assert list(infillnet.predict("out.csv", model)) == list(results)  # its own results may be fed in again

    row = fresh.drop(columns="sway_mm").iloc[0].to_dict()
    assert "period_s is outside the trained range" in infillnet.predict(row | {"period_s": 5}, model).warnings[0]
    with pytest.raises(InputError, match="missing column: soil"):
        infillnet.predict({name: cell for name, cell in row.items() if name != "soil"}, model)
    with pytest.raises(InputError, match="period_s is empty"):
        infillnet.predict([row, row | {"period_s": None}], model)


@pytest.mark.slow
def test_frames_whose_members_differ_are_learned_scored_and_studied_with_an_own_input():
    rows = shaken(random_irregular_frames(60, 1), 1)
    rows.to_csv("own.csv", index=False)
    run = infillnet.run({"table": TABLE} | PROCESS)
    assert run.metrics["test"]["sway_mm"]["r2"] > 0.8
    shaken(random_irregular_frames(10, 2), 2).to_csv("new.csv", index=False)
    assert "on 10 test rows" in command("evaluate", "--model", run.model, "--data", "new.csv").stdout
    rows.drop(columns="sway_mm").head(1).to_csv("one.csv", index=False)
    assert "period_s" in command("sensitivity", "one.csv", "--model", run.model, "--samples", 16).stdout


@pytest.mark.parametrize(("frame_count", "stay_together"), [(25, True), (6, False)])
def test_the_rows_of_one_frame_stay_on_one_side_of_the_split_unless_the_frames_are_few(frame_count, stay_together):
    frames = random_pushover_frames(frame_count, 1)
    shaken(pd.concat([frames] * 6, ignore_index=True), 1).to_csv("own.csv", index=False)
    rows, _ = generate({"table": TABLE})
    assert (rows.groupby("bay_length_mm").split.nunique() == 1).all() == stay_together


@pytest.mark.slow
@pytest.mark.parametrize("variety", [None, {"irregular": 0.5}])
def test_a_simulator_gets_its_own_inputs_beside_the_frame(variety):
    simulator = {"inputs": ["frame", "jacket_thickness_mm", "soil"], "targets": ["sway_mm"]}
    space = {"samples": 50, "columns": SPACE} | ({"variety": variety} if variety else {})
    run = infillnet.run({"simulator": simulator, "space": space} | PROCESS, simulator=jacketed)
    rows = pd.read_parquet(run.dataset)
    assert set(rows.soil) == set(SOILS) and rows.jacket_thickness_mm.between(30, 150).all()
    asked = [BLOCK | {"soil": "clay", "jacket_thickness_mm": thickness} for thickness in (60, 100)]
    results = infillnet.predict([*asked, IRREGULAR | {"soil": "clay", "jacket_thickness_mm": 60}], run.model)
    assert results.sway_mm[0] == pytest.approx(250, rel=0.01)
    assert results.in_domain.tolist() == [True, False, False]  # the second jacket is a third of the column


def test_a_column_named_frame_is_the_users_own_in_a_table_without_frames():
    Path("own.csv").write_text("frame,x,y\n" + "".join(f"{'AB'[row % 2]},{row},{row + 1}\n" for row in range(9)))
    config = load_config({"table": {"path": "own.csv", "inputs": ["frame", "x"], "targets": ["y"]}})
    assert config.source.method.schema.choices == {"frame": ("A", "B")}

    shaken(random_pushover_frames(9, 1), 1).assign(frame="F1").to_csv("own.csv", index=False)
    assert load_config({"table": TABLE}).source.method.schema.beside_frames == ("period_s", "soil")


@pytest.mark.parametrize(
    ("inputs", "columns", "message"),
    [
        (["frame", "pga_g"], BLOCK, "'pga_g', which is not among space.columns"),
        (["frame", "pga_g"], BLOCK | {"pga_g": 1, "storey_hight_mm": 1}, "did you mean 'storey_height_mm'"),
        (["frame", "bays"], BLOCK, "'bays', which 'frame' holds already"),
        (["a"], {"a": 1, "b": 2}, "or add it to simulator.inputs"),
    ],
)
def test_a_simulators_inputs_must_be_those_of_its_space(inputs, columns, message):
    with pytest.raises(InputError, match=message):
        load_config({"simulator": {"inputs": inputs, "targets": ["y"]}, "space": {"samples": 5, "columns": columns}})


def test_the_samples_for_a_solver_elsewhere_hold_the_own_columns():
    table = TABLE | {"inputs": ["frame", "jacket_thickness_mm", "soil"]}
    (rows,) = load_config({"table": table, "space": {"samples": 8, "columns": SPACE}}).sampled_rows(0)
    assert set(rows["soil"]) == set(SOILS)
    assert np.all(abs(rows["jacket_thickness_mm"] / rows["column_depth_mm"] - 0.2) <= 0.1)
