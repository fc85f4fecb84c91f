"""Time and memory at the usual size and at ten times that: a table, a stock, a dataset and a simulator's run."""

import shutil
import sys
import tempfile
from pathlib import Path

import pandas as pd
import tomlkit

from benchmarks.common import measured, report
from tests.assessment.random_buildings import random_building
from tests.helpers import COMMAND, FAULTS, random_frames

GROWTH = 10
MOST_TIME_RATIO = 11
MOST_MEMORY_RATIO = 2
BUILDINGS = 300  # enough for helper processes, whose fixed memory would otherwise count as growth


def table(folder, rows):
    random_frames(rows, seed=1).round(3).to_csv(folder / "frames.csv", index=False)
    return ["predict", "frames.csv", "-o", "results.csv"]


def stock(folder, rows):
    for number in range(rows):
        (folder / f"{number}.toml").write_text(tomlkit.dumps(random_building(34, number)))
    pd.DataFrame({"based_on": [f"{number}.toml" for number in range(rows)]}).to_csv(folder / "stock.csv", index=False)
    return ["assess", "stock.csv", "-o", "results.csv"]


def dataset(_, rows):
    return ["generate", "strut", "--samples", rows]


def simulators_run(folder, rows):
    shutil.copytree(FAULTS / "simulators/helper-folder", folder, dirs_exist_ok=True)
    return ["generate", "t.toml", "--samples", rows]


def seconds_and_megabytes(prepare, rows):
    with tempfile.TemporaryDirectory() as folder:
        seconds, megabytes = measured([*COMMAND, *prepare(Path(folder), rows)], folder)
    return seconds, max(megabytes)


def training_megabytes(config, rows):
    """Of a whole run with few steps. Training holds all rows, so its memory must grow with them."""
    overrides = {"space": {"samples": rows}, "training": {"steps": 200}, "evaluation": {"baselines": []}}
    program = f"import infillnet; infillnet.run({config!r}, overrides={overrides})"
    with tempfile.TemporaryDirectory() as folder:
        _, megabytes = measured([sys.executable, "-c", program], folder)
    return max(megabytes)


if __name__ == "__main__":
    for prepare, rows in {table: 100_000, stock: BUILDINGS, dataset: 500_000, simulators_run: 200}.items():
        usual_s, usual_mb = seconds_and_megabytes(prepare, rows)
        large_s, large_mb = seconds_and_megabytes(prepare, GROWTH * rows)
        report(
            f"{prepare.__name__}, {rows:,} and {GROWTH * rows:,} rows",
            f"{usual_s:.1f} and {large_s:.1f} s, {usual_mb:.0f} and {large_mb:.0f} MB",
            f"at most {MOST_TIME_RATIO} times the time, and {MOST_MEMORY_RATIO} times the memory",
            large_s <= MOST_TIME_RATIO * usual_s and large_mb <= MOST_MEMORY_RATIO * usual_mb,
        )
    for config, rows in {"strut": 100_000, "pushover": 5000}.items():
        usual_mb = training_megabytes(config, rows)
        large_mb = training_megabytes(config, GROWTH * rows)
        row_kb = 1000 * (large_mb - usual_mb) / ((GROWTH - 1) * rows)
        print(f"       training {config}: {usual_mb:.0f} and {large_mb:.0f} MB, or {row_kb:.1f} kB for each row")
