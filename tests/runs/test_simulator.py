"""A user's function in the place of a method."""

import ast
import json
import re
from pathlib import Path

import mlflow
import pandas as pd
import psutil
import pytest

import infillnet
from infillnet import InputError
from infillnet.methods.simulator.repeats import MOST_ROWS
from infillnet.processes.workers import Workers
from tests.helpers import EXAMPLES, INFILLED, errors, needs_opensees, wait_until
from tests.helpers import infillnet as command
from tests.runs.own_analyses import PROCESS, beam_config, calls, generate, write_beam


def test_each_row_gets_the_functions_result_with_any_number_of_workers():
    write_beam()
    rows, _ = generate(beam_config(16), workers=Workers(2))
    assert rows.moment_knm.tolist() == pytest.approx((rows.load_kn * rows.span_m / 4).tolist(), rel=1e-5)
    made = calls()
    assert len(set(made)) == 16 < len(made) <= 16 + MOST_ROWS and rows.span_m.between(2, 8).all()
    generate(beam_config(16), workers=Workers(1))
    assert calls() == made


def test_own_inputs_arrive_as_the_config_wrote_them():
    write_beam()
    columns = {"span_m": 2.5, "load_kn": [10, 20], "support": ["pinned", "fixed"], "cracked": [True, False]}
    generate(beam_config(1) | {"space": {"sampling": "factorial", "columns": columns}})
    assert repr({"span_m": 2.5, "load_kn": 10, "support": "pinned", "cracked": True}) in calls()
    assert len(set(calls())) == 8


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        ("raise ValueError('singular')", r"ValueError: singular \(beam.py, line 7\)"),
        ("sys.exit(3)", "SystemExit: 3"),
        ("os._exit(3)", "it crashed twice"),
        ("return None", "it returned nothing"),
        ("return {'moment': 1}", "it returned no moment_knm, only: moment"),
        ("return {'moment_knm': float('nan')}", "not a finite number"),
        ("open('mesh.txt')", "a row's folder holds only what simulator.files lists"),
    ],
)
def test_a_failed_row_keeps_its_reason_and_the_others_go_on(fault, reason):
    write_beam(f"if row['span_m'] > 7.25: {fault}")
    rows, said = generate(beam_config(8))
    (failure,) = rows.failure[rows.span_m > 7.25]  # eight Sobol points have one in each eighth
    assert re.search(reason, failure) and "failed on 1 of 8 rows" in said
    assert rows.moment_knm.notna().tolist() == rows.split.notna().tolist() == (rows.span_m <= 7.25).tolist()


@pytest.mark.slow
def test_a_row_that_hangs_is_stopped_with_the_solver_that_it_started():
    solver = "subprocess.Popen([sys.executable, '-c', 'import time; time.sleep(600)'])"
    tell_its_id = f"open({str(Path('pid').resolve())!r}, 'w').write(str(solver.pid))"
    write_beam(f"if row['span_m'] > 7.25: solver = {solver}; {tell_its_id}; solver.wait()")
    rows, _ = generate(beam_config(8, timeout_s=3))
    assert "took longer than simulator.timeout_s = 3" in rows.failure[rows.span_m > 7.25].item()
    pid = int(Path("pid").read_text())
    wait_until(lambda: not psutil.pid_exists(pid) or psutil.Process(pid).status() == psutil.STATUS_ZOMBIE, 20)


def test_a_simulator_that_always_fails_is_refused_and_runs_once_it_is_mended():
    write_beam(returned="row['lod_kn']")
    with pytest.raises(InputError, match=r"failed on every row(.|\n)*6: KeyError: 'lod_kn'"):
        generate(beam_config(6))
    write_beam()
    assert generate(beam_config(6))[0].moment_knm.notna().all()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"function": "beam.py"}, "allowed: 'file.py:name'"),
        ({"function": "absent.py:simulate"}, "cannot read the simulator's file"),
        ({"function": "beam.py:simulat"}, "cannot be loaded: AttributeError"),
        ({"function": "no_such.module:f"}, "is not installed"),
        ({"targets": ["span_m"]}, "both an input and a target"),
        ({"files": ["mesh.txt"]}, "there is no mesh.txt"),
    ],
)
def test_a_bad_simulator_is_refused_before_anything_is_written(change, message):
    write_beam()
    with pytest.raises(InputError, match=message):
        generate(beam_config(6, **change))
    assert not Path("runs").exists()


@pytest.mark.parametrize("changed", ["beam.py", "factors.py", "factor.txt"])
def test_a_change_of_the_code_or_of_what_it_uses_is_noticed_and_a_comment_is_not(changed):
    write_beam("import factors", "row['load_kn'] * factors.FACTOR * float(open('factor.txt').read()) * 1.0")
    Path("factors.py").write_text("FACTOR = 1.0\n")
    Path("factor.txt").write_text("1.0")
    config = beam_config(6, files=["factor.txt"])
    before, _ = generate(config)
    Path("beam.py").write_text("# a remark\n" + Path("beam.py").read_text())
    assert "up to date" in generate(config)[1]

    Path(changed).write_text(Path(changed).read_text().replace("1.0", "2.0"))
    with pytest.raises(InputError, match="the simulator's code has changed") as refusal:
        generate(config)
    editions = json.loads(re.search(r"same_results = (\[.*?\])", str(refusal.value))[1])
    assert "up to date" in generate(beam_config(6, files=["factor.txt"], same_results=editions))[1]
    assert generate(config, force=True)[0].moment_knm.tolist() == pytest.approx((2 * before.moment_knm).tolist(), 1e-5)


def test_a_function_that_is_passed_in_python_is_known_by_its_code_and_its_values():
    def beam_with(divisor):
        return lambda row: {"moment_knm": row["load_kn"] * row["span_m"] / divisor}

    config = beam_config(6, function=None)
    rows, _ = generate(config, simulator=beam_with(8))
    assert rows.moment_knm.tolist() == pytest.approx((rows.load_kn * rows.span_m / 8).tolist(), rel=1e-5)
    assert "up to date" in generate(config, simulator=beam_with(8))[1]
    with pytest.raises(InputError, match="the simulator's code has changed"):
        generate(config, simulator=beam_with(4))


def test_frames_arrive_with_their_shorthand_and_defaults_resolved():
    write_beam(returned="row['concrete_fck_mpa'] * row['bays']")
    columns = {name: value for name, value in INFILLED.items() if name != "concrete_fck_mpa"}
    columns |= {"concrete": "C25/30", "bays": {"min": 1, "max": 3}, "bay_length_mm": {"min": 3000, "max": 6000}}
    rows, _ = generate(beam_config(6, inputs="frame") | {"space": {"samples": 6, "columns": columns}})
    frame = ast.literal_eval(calls()[0])
    assert rows.moment_knm.tolist() == (25 * rows.bays).tolist()
    assert type(frame["bays"]) is int and frame["open_ground_storey"] is False and frame["concrete_e_mpa"] > 25_000


@pytest.mark.slow
def test_its_model_predicts_without_the_code_and_runs_it_only_when_the_config_is_given():
    write_beam()
    config = beam_config(40, noisy=True) | PROCESS  # so that no row runs again as a check
    run, asked = infillnet.run(config, "runs/beam"), {"span_m": [5, 12], "load_kn": 40}
    code = Path("beam.py").read_text()
    Path("beam.py").unlink()
    rows = infillnet.predict(asked, run.model)
    assert rows.moment_knm[0] == pytest.approx(50, rel=0.002) and rows.in_domain.tolist() == [True, False]
    with pytest.raises(InputError, match="config"):
        infillnet.predict(asked, run.model, outside="analyze")
    assert len(calls()) == 40

    Path("beam.py").write_text(code)
    rows = infillnet.predict(asked, run.model, outside="analyze", config=config)
    assert rows.moment_knm[1] == 120 and len(calls()) == 41
    write_beam(returned="1.0")
    with pytest.raises(InputError, match="is not the one that the model learned"):
        infillnet.predict(asked, run.model, outside="analyze", config=config)

    client = mlflow.MlflowClient(f"sqlite:///{Path('runs/mlflow.db').resolve()}")
    assert client.get_run(json.loads(Path("runs/beam/run.json").read_text())["mlflow_run_id"]).info.run_name == "beam"


@needs_opensees
@pytest.mark.slow
def test_the_example_that_init_writes_trains_and_its_model_agrees_with_its_script():
    command("init")
    assert Path("simulator.py").read_text() == (EXAMPLES / "simulator.py").read_text()
    command("generate", "simulator.toml", "--samples", 48)
    command("train", "simulator.toml")
    command("sample", "simulator.toml", "--samples", 64, "--after", 48, "-o", "fresh.csv")
    command("analyze", "fresh.csv", "--config", "simulator.toml", "-o", "true.csv")
    assert errors(infillnet.predict("fresh.csv", "runs/simulator"), pd.read_csv("true.csv"), "capacity_kn").mean() < 5
