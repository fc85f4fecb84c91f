"""Simulators whose rows could take each other's results, rest on changed code, or fail in one region."""

import json
import re
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest

import infillnet
from infillnet import InputError
from infillnet.methods.simulator.repeats import StoredRow, run_again
from infillnet.processes.workers import Workers
from tests.helpers import FAULTS
from tests.helpers import infillnet as command
from tests.runs.own_analyses import PROCESS, beam_config, calls, generate, write_beam

ONE_WORKER = Workers(1)


def copy_fault(name):
    shutil.copytree(FAULTS / "simulators" / name, ".", dirs_exist_ok=True)


def assert_right_moments(count, *options):
    told = command("generate", "t.toml", "--csv", "out.csv", "--samples", count, *options).stderr
    rows = pd.read_csv("out.csv")
    assert rows.moment_knm.tolist() == pytest.approx((rows.load_kn * rows.span_m / 4).tolist(), rel=1e-5)
    assert len(rows) == count and "again" not in told


@pytest.mark.parametrize(
    "name", ["stale-module", "program", "folder-at-import", pytest.param("shared-output", marks=pytest.mark.slow)]
)
def test_every_row_is_right_and_the_project_is_left_as_it_was(name):
    copy_fault(name)
    before = set(Path().iterdir())
    assert_right_moments(6, "--workers", 2)
    assert set(Path().iterdir()) - before == {Path("runs"), Path("out.csv")}


@pytest.mark.slow
def test_a_changed_module_that_was_found_through_the_path_is_refused_until_the_user_decides():
    copy_fault("helper-folder")
    assert_right_moments(4)
    Path("lib/support_case.py").write_text("DIVISOR = 8")
    for samples in (4, 8):
        told = command("generate", "t.toml", "--samples", samples, expect=2).stderr
        assert "code has changed since, in lib/support_case.py" in told
    assert len(pd.read_parquet("runs/t/dataset")) == 4

    Path("lib/support_case.py").write_text("DIVISOR = 4.0")
    line = re.search(r"same_results = \[.*?\]", command("generate", "t.toml", "--samples", 8, expect=2).stderr)[0]
    Path("t.toml").write_text(Path("t.toml").read_text().replace("targets", f"{line}\ntargets"))
    assert_right_moments(8)

    Path("lib/support_case.py").write_text("DIVISOR = 8")
    command("generate", "t.toml", "--samples", 8, "--force")
    rows = pd.read_parquet("runs/t/dataset")
    assert rows.moment_knm.tolist() == pytest.approx((rows.load_kn * rows.span_m / 8).tolist())


@pytest.mark.slow
def test_shards_that_name_no_modules_grow_unless_their_results_have_changed():
    copy_fault("helper-folder")
    assert_right_moments(4)
    for shard in Path("runs/t/dataset").glob("*.parquet"):  # as an earlier release wrote them
        pq.write_table(pq.read_table(shard).replace_schema_metadata(), shard)
    Path("lib/support_case.py").write_text("DIVISOR = 8")
    assert "no longer gives the results" in command("generate", "t.toml", "--samples", 8, expect=2).stderr
    assert len(pd.read_parquet("runs/t/dataset")) == 4
    Path("lib/support_case.py").write_text("DIVISOR = 4")
    assert_right_moments(8)


def test_a_module_that_changes_while_rows_run_stops_the_run():
    copy_fault("helper-folder")
    module = Path("lib/support_case.py").resolve()
    edit = f"Path({str(module)!r}).write_text('DIVISOR = 8'); return"
    Path("model.py").write_text(Path("model.py").read_text().replace("return", edit))
    told = command("generate", "t.toml", "--workers", 1, expect=2).stderr
    assert "support_case.py has changed while rows were being calculated" in told
    assert len(pd.read_parquet("runs/t/dataset")) == 1


@pytest.mark.slow
def test_rows_that_leak_through_an_absolute_path_are_refused_each_time_and_nothing_is_lost():
    shared = str(Path("moment.out").resolve())
    write = f"log = open({shared!r}, 'a'); print(row['load_kn'] * row['span_m'] / 4, file=log, flush=True)"
    write_beam(write, f"max(map(float, open({shared!r})))")
    for _ in range(2):
        with pytest.raises(InputError, match=r"cannot be trusted.*\n  row \d had moment_knm = [\d.]+, and then"):
            infillnet.run(beam_config(8) | PROCESS)
    assert len(pd.read_parquet("runs/custom/dataset")) == 8 and not Path("runs/custom/model").exists()
    write_beam()
    assert "again" not in generate(beam_config(8), force=True)[1]


def test_noise_is_kept_and_said_unless_the_config_expects_it():
    write_beam("import random", "row['load_kn'] * random.gauss(1, 0.05)")
    rows, said = generate(beam_config(4), workers=ONE_WORKER)
    assert rows.moment_knm.notna().all() and re.search(r"is noisy.*\n  row \d had moment_knm", said)
    earlier = len(calls())
    assert "noisy" not in generate(beam_config(6, noisy=True), workers=ONE_WORKER)[1] and len(calls()) == earlier + 2


def verdict_on(stored, simulate, budget_s=60):
    """Each row's frame is its true result."""
    rows = [StoredRow(true, true, np.array([result])) for true, result in enumerate(stored, 1)]
    return run_again(lambda true: {"y": [simulate(true)], "failure": [""]}, rows, ["y"], budget_s)


def test_noise_is_hardly_ever_taken_for_a_leak_and_a_leak_shows_through_noise():
    random = np.random.default_rng(0)

    def noisy(true):
        return true * random.lognormal(0, 0.002)

    assert sum(verdict_on(map(noisy, range(1, 7)), noisy).are_wrong for _ in range(200)) <= 1
    assert verdict_on(map(noisy, [1, 2, 6, 4, 5, 6]), noisy).are_wrong
    assert verdict_on(range(1, 7), lambda true: true + 1e-9 * random.random()) == ("", False)


def test_a_slow_simulator_runs_only_one_row_again():
    asked = []
    verdict_on(range(1, 7), lambda true: asked.append(true) or true, budget_s=-1)
    assert asked == [1]


@pytest.mark.slow
def test_the_model_does_not_vouch_where_the_simulator_failed_and_knows_its_modules():
    copy_fault("failed-region")
    Path("limits.py").write_text("SPAN_M = 6")
    Path("model.py").write_text(Path("model.py").read_text().replace("> 6", "> __import__('limits').SPAN_M"))
    infillnet.run("t.toml", overrides=PROCESS | {"space": {"samples": 64}})
    (row,) = infillnet.predict("row.csv", "runs/t").itertuples()
    assert not row.in_domain and np.isnan(row.moment_knm_low)
    assert re.search(
        r"failed on (\d+) of \1 rows where span_m is at least [56]\.\d+: .* the beam buckles", row.warnings
    )
    assert infillnet.predict({"span_m": np.linspace(2, 5.8, 20), "load_kn": 50}, "runs/t").in_domain.all()
    assert json.loads(Path("runs/t/model/manifest.json").read_text())["format_version"] == 1

    Path("limits.py").write_text("SPAN_M = 9")
    with pytest.raises(InputError, match=r"the model learned other code.* in limits\.py"):
        infillnet.predict("row.csv", "runs/t", outside="analyze", config="t.toml")
