"""A stock of different buildings from file to file, without and with uncertain inputs."""

import tempfile
from pathlib import Path

import pandas as pd
import tomlkit

from benchmarks.common import measured, report
from tests.assessment.random_buildings import random_building
from tests.helpers import COMMAND

BUILDINGS, SAMPLES = 1000, 200
UNCERTAIN = {"masonry_fk_mpa": 0.3, "concrete_fck_mpa": 0.15, "steel_fyk_mpa": 0.07, "floor_masses_t": 0.1}


def write_stock(folder):
    for number in range(BUILDINGS):
        Path(folder, f"{number}.toml").write_text(tomlkit.dumps(random_building(34, number)))
    stock = pd.DataFrame({"based_on": [f"{number}.toml" for number in range(BUILDINGS)]})
    stock.to_csv(Path(folder, "plain.csv"), index=False)
    stock["uncertain.samples"] = SAMPLES
    for name, cov in UNCERTAIN.items():
        stock[f"uncertain.{name}.distribution"], stock[f"uncertain.{name}.cov"] = "lognormal", cov
    stock.to_csv(Path(folder, "uncertain.csv"), index=False)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        write_stock(scratch)
        seconds = {}
        for stock, workers in (("plain", 1), ("plain", 2), ("uncertain", 2)):
            command = ["assess", f"{stock}.csv", "--workers", workers, "-o", "results.csv"]
            seconds[stock, workers], megabytes = measured([*COMMAND, *command], scratch)
            assessed = pd.read_csv(Path(scratch, "results.csv")).peak_kn.notna().sum()
            print(f"       {stock}, {workers} workers: {assessed:,} curves in {seconds[stock, workers]:.0f} s")
    ratio = seconds["plain", 1] / seconds["plain", 2]
    report(f"{BUILDINGS:,} buildings on two workers", f"{ratio:.2f} times as fast as on one", "1.5 times", ratio >= 1.5)
    report(
        f"with {SAMPLES} samples each, all processes", f"{max(megabytes):.0f} MB", "under 1 GB", max(megabytes) < 1000
    )
