"""Data that grows costs only its new rows, and no row changes sides."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import infillnet
from infillnet import InputError
from infillnet.datasets.growth import samples_within, steps_to
from infillnet.datasets.row_keys import row_hashes
from infillnet.surrogate import storage
from tests.formats.test_version_1 import V1
from tests.helpers import IRREGULAR, resolved
from tests.helpers import infillnet as command
from tests.runs.own_analyses import PROCESS, beam_config, beam_results, calls, generate, table_config, write_beam

INPUTS = ["span_m", "load_kn"]


def assert_keeps_its_sides(before, after):
    both = before.merge(after, on=INPUTS)
    assert len(both) == len(before)
    assert (both.split_x == "test").tolist() == (both.split_y == "test").tolist()
    assert (after.split == "test").mean() == pytest.approx(0.15, abs=0.04)


def test_more_samples_cost_only_the_new_rows_and_give_the_rows_of_one_long_run():
    write_beam()
    first, _ = generate(beam_config(21, noisy=True))  # so that no row runs again as a check
    second, said = generate(beam_config(50, noisy=True))
    assert len(calls()) == 50 and "21 rows are kept" in said
    assert_keeps_its_sides(first, second)
    shutil.rmtree("runs")
    pd.testing.assert_frame_equal(generate(beam_config(50))[0][INPUTS], second[INPUTS])


def test_fewer_samples_are_refused_since_they_would_lose_analyses():
    write_beam()
    generate(beam_config(12))
    with pytest.raises(InputError, match="samples was 12 and is now 8"):
        generate(beam_config(8))
    assert len(pd.read_parquet("runs/custom/dataset")) == 12


@given(st.lists(st.integers(1, 500), min_size=1, max_size=5), st.integers(1, 60))
def test_growing_never_moves_a_finished_shard(additions, rows_per_shard):
    steps, total, ends_of_shards = [], 0, []
    for added in additions:
        steps, total = steps_to(total + added, steps, total, lambda _: rows_per_shard), total + added
        ends = sorted({samples_within(steps, shards) for shards in range(1, total + 1)})
        assert ends[: len(ends_of_shards)] == ends_of_shards and ends[-1] == total
        ends_of_shards = ends


def test_appended_frames_are_calculated_once_and_the_samples_can_still_grow():
    def with_extra_rows(samples):
        config = beam_config(samples, noisy=True)
        return config | {"space": config["space"] | {"frames": "extra.csv"}}

    write_beam()
    first, _ = generate(beam_config(20, noisy=True))
    Path("extra.csv").write_text("span_m,load_kn\n3,20\n9,40\n")
    second, said = generate(with_extra_rows(20))
    assert second.moment_knm.tolist()[20:] == [15, 90] and "1 of the appended frames lie outside [space]" in said
    Path("extra.csv").write_text("span_m,load_kn\n4,20\n9,40\n")
    third, said = generate(with_extra_rows(30))
    assert len(third) == len(calls()) == 33 and "no longer listed, stay in the dataset" in said
    assert_keeps_its_sides(first, third)


@pytest.mark.slow
def test_a_frame_with_lists_can_be_appended_to_regular_ones():
    mirrored = IRREGULAR | {
        "bay_length_mm": [4200, 3000, 5000],
        "column_depth_mm": [[350, 400, 400, 450], 350, 300],
        "infill_thickness_mm": [[120, 0, 240]],
        "opening_ratio": [0, [0, 0, 0.2], 0.1],
    }
    pd.DataFrame([IRREGULAR, mirrored]).to_json("extra.json", orient="records")
    columns = {name: value if isinstance(value, int | float) else 300 for name, value in IRREGULAR.items()}
    columns |= {"bays": 1, "storeys": 1, "opening_ratio": 0, "bay_length_mm": {"min": 3000, "max": 5000}}
    rows, _ = generate({"method": "pushover", "space": {"samples": 5, "columns": columns, "frames": "extra.json"}})
    # The dataset's push is to the right, and `analyze` gives the weaker way.
    weaker = infillnet.analyze([IRREGULAR], "pushover").capacity_kn[0]
    assert rows.capacity_kn[5:].min() == pytest.approx(weaker, rel=1e-5) and rows.capacity_kn[5:].nunique() == 2


def test_a_longer_table_keeps_the_split_in_any_order_and_with_a_new_category():
    config = table_config(inputs=[*INPUTS, "support"])
    beam_results(60).assign(support="pinned").to_csv("own.csv", index=False)
    first, _ = generate(config)
    longer = beam_results(140).assign(support=["pinned"] * 100 + ["fixed"] * 40)
    longer.sample(frac=1, random_state=1).to_csv("own.csv", index=False)
    assert_keeps_its_sides(first, generate(config)[0])


def test_a_table_whose_results_changed_needs_force_and_keeps_its_sides_even_then():
    beam_results(60).to_csv("own.csv", index=False)
    first, _ = generate(table_config())
    beam_results(80).assign(moment_knm=1.0).to_csv("own.csv", index=False)
    with pytest.raises(InputError, match="have changed since"):
        generate(table_config())
    assert_keeps_its_sides(first, generate(table_config(), force=True)[0])


@pytest.mark.slow
def test_a_model_is_trained_again_on_the_grown_data_in_a_new_mlflow_run():
    run_ids = set()
    for count in (30, 60):
        beam_results(count).to_csv("own.csv", index=False)
        run = infillnet.run(table_config() | PROCESS)
        assert len(storage.seen_rows(run.model)) + run.metrics["rows"]["test"] == count
        run_ids.add(json.loads((run.folder / "run.json").read_text())["mlflow_run_id"])
    assert len(run_ids) == 2


def test_a_run_of_the_first_release_grows_and_keeps_its_split():
    shutil.copytree(V1 / "run", "run")
    command("generate", V1 / "strut.toml", "--out", "run", "--samples", 100, "--csv", "rows.csv")
    rows = resolved(pd.read_parquet("run/dataset").select_dtypes("number").to_dict("list"))
    hashes = row_hashes(rows, storage.load(V1 / "run/model").schema.inputs)
    was_seen = pd.Series(hashes[:40]).isin(storage.seen_rows(V1 / "run/model"))
    assert len(hashes) == 100 and (pd.read_csv("rows.csv").split[:40] != "test").tolist() == was_seen.tolist()


def test_a_column_of_the_table_supplies_the_split():
    roles = ["test"] * 7 + ["train"] * 23
    beam_results(30).assign(part=roles).to_csv("own.csv", index=False)
    assert generate(table_config() | {"split": {"column": "part"}})[0].split.tolist() == roles


def test_an_exported_split_can_be_supplied_to_another_run():
    beam_results(40).to_csv("own.csv", index=False)
    exported, _ = generate(table_config())
    shutil.move("export.csv", "roles.csv")
    shutil.rmtree("runs")
    assert generate(table_config() | {"seed": 9, "split": {"file": "roles.csv"}})[0].split.equals(exported.split)


@pytest.mark.parametrize(
    ("roles", "message"),
    [(["test"] + ["train"] * 30, "two roles to rows with the same inputs"), (["holdout"] * 31, "allowed: train")],
)
def test_a_bad_split_is_refused(roles, message):
    pd.concat([beam_results(30), beam_results(1)]).assign(part=roles).to_csv("own.csv", index=False)
    with pytest.raises(InputError, match=message):
        generate(table_config() | {"split": {"column": "part"}})


def test_samples_go_to_a_solver_elsewhere_and_come_back_as_a_table():
    space = "[space]\nsamples = 20\n[space.columns]\nspan_m = {min = 2, max = 8}\nload_kn = {min = 10, max = 100}\n"
    table = '[table]\npath = "own.csv"\ninputs = ["span_m", "load_kn"]\ntargets = ["moment_knm"]\n'
    Path("beam.toml").write_text(table + space)
    command("sample", "beam.toml", "-o", "first.csv")
    command("sample", "beam.toml", "-o", "more.csv", "--samples", 32, "--after", 20)
    assert "exists" in command("sample", "beam.toml", "-o", "first.csv", expect=2).stderr
    rows = pd.concat([pd.read_csv("first.csv"), pd.read_csv("more.csv")])
    assert rows["sample"].tolist() == list(range(1, 33))
    assert sorted((32 * (rows.span_m - 2) / 6).astype(int)) == list(range(32))  # as one Sobol sequence has them
    rows.assign(moment_knm=rows.span_m * rows.load_kn / 4).to_csv("own.csv", index=False)
    assert "32 rows" in command("generate", "beam.toml").stdout
