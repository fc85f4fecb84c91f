"""The same dataset however it is made: any workers, a real scheduler, killed and taken up again."""

import contextlib
import io
import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from infillnet import analyze
from infillnet.methods import method
from tests.assessment.buildings import TWINS
from tests.helpers import COMMAND, free_port, infillnet, listens, random_irregular_frames, wait_until

pytestmark = pytest.mark.slow
SHARD_ROWS, SHARDS = 100, 16
WITH_SMALL_SHARDS = f"""
from infillnet.cli.main import main
from infillnet.methods import method
method.Method.rows_per_shard = lambda *_: {SHARD_ROWS}
main()
"""
BLOCKS = """
method = "pushover"
[space]
samples = 1600
[space.columns]
bays = 6
storeys = 4
aspect = { min = 1, max = 2.5 }
section = [2, 4]
concrete = "C25/30"
masonry = "hollow-clay-medium"
floor_load_kn_per_m = 0
"""


def digest(folder):
    return json.loads(Path(folder, "dataset/_manifest.json").read_text())["sha256"]


def shards(folder):
    return {path.name: path.stat().st_mtime_ns for path in Path(folder, "dataset").glob("part-*")}


@contextlib.contextmanager
def running(*command):
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    try:
        yield process
    finally:
        process.kill()
        process.wait()


def test_any_number_of_workers_gives_the_same_dataset_and_a_damaged_shard_is_made_again():
    for workers in (1, 3):
        infillnet("generate", "strut", "--samples", 70_000, "--workers", workers, "--out", workers)
    assert digest("1") == digest("3") and len(shards("1")) == 3
    before = shards("1")
    Path("1/dataset/part-000001.parquet").write_bytes(b"cut short")
    infillnet("generate", "strut", "--samples", 70_000, "--out", 1, "--csv", "all.csv")
    assert digest("1") == digest("3") and shards("1")["part-000002.parquet"] == before["part-000002.parquet"]
    exported = pd.read_csv("all.csv")
    assert exported.capacity_kn.tolist() == pytest.approx(pd.read_parquet("1/dataset").capacity_kn.tolist())
    again = analyze(exported.tail(50))
    assert again.capacity_kn.tolist() == pytest.approx(again.input_capacity_kn.tolist())


NO_PAGES = ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def dask(role, port):
    where = ["--port", port] if role == "scheduler" else [f"tcp://127.0.0.1:{port}", "--nthreads", 1, "--no-nanny"]
    return running(sys.executable, "-m", "dask", role, *where, "--host", "127.0.0.1", *NO_PAGES)


def test_a_cluster_without_workers_and_one_that_goes_away_are_named():
    port = free_port()
    command = [*COMMAND, "generate", "thesis", "--scheduler", f"tcp://127.0.0.1:{port}"]
    with dask("scheduler", port):
        wait_until(lambda: listens(port))
        generating = subprocess.Popen(command, stderr=subprocess.PIPE, text=True)
        assert any(f"dask worker tcp://127.0.0.1:{port}" in line for line in generating.stderr)
        with pytest.raises(subprocess.TimeoutExpired):
            generating.wait(2)
    last_words = generating.communicate(timeout=120)[1]
    assert generating.returncode == 2 and "finished shards are kept" in last_words and "Traceback" not in last_words


def test_killing_a_worker_and_then_the_run_loses_no_shard(monkeypatch):
    monkeypatch.setattr(method.Method, "rows_per_shard", lambda *_: SHARD_ROWS)
    Path("blocks.toml").write_text(BLOCKS)
    infillnet("generate", "blocks.toml", "--out", "local")
    port = free_port()
    generate = ["generate", "blocks.toml", "--out", "cluster", "--scheduler", f"tcp://127.0.0.1:{port}"]
    with dask("scheduler", port), dask("worker", port):
        wait_until(lambda: listens(port))
        with dask("worker", port) as doomed, running(sys.executable, "-c", WITH_SMALL_SHARDS, *generate):
            wait_until(lambda: shards("cluster"))
            doomed.kill()
            wait_until(lambda: len(shards("cluster")) >= 3)
        finished = shards("cluster")
        assert len(finished) < SHARDS
        monkeypatch.setattr("infillnet.cli.terminal._MEASURE_FOR_S", 0)  # a fast machine is done within a second
        assert "left" in infillnet(*generate).stderr or len(finished) >= SHARDS - 2  # a pace needs two shards
    assert finished.items() <= shards("cluster").items()
    assert digest("cluster") == digest("local")


def test_tables_and_stocks_are_the_same_on_a_cluster_and_on_any_number_of_threads():
    random_irregular_frames(60, seed=5).to_json("frames.json", orient="records")
    Path("building.toml").write_text(TWINS)
    pd.DataFrame({"based_on": "building.toml", "concrete_fck_mpa": range(20, 32)}).to_csv("stock.csv", index=False)
    port = free_port()
    with dask("scheduler", port), dask("worker", port):
        wait_until(lambda: listens(port))
        for command in (("analyze", "frames.json", "--method", "pushover"), ("assess", "stock.csv")):
            ways = (("--workers", 1), ("--workers", 3), ("--scheduler", f"tcp://127.0.0.1:{port}"))
            one, three, cluster = (infillnet(*command, "--format", "csv", *way) for way in ways)
            rows = pd.read_csv(io.StringIO(one.stdout))
            for other in (three, cluster):
                pd.testing.assert_frame_equal(pd.read_csv(io.StringIO(other.stdout)), rows, rtol=1e-9)
            assert ("Buildings: 12 of 12" if "assess" in command else "Calculating frames") in cluster.stderr
    assert rows.peak_kn.is_monotonic_increasing and not Path("runs").exists()
