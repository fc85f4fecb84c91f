"""The fragility of a stock of different buildings, from file to file, against the time that its analyses would take."""

import json
import tempfile
from pathlib import Path

import pandas as pd

from benchmarks.common import measured, report
from tests.assessment.random_buildings import random_building
from tests.helpers import COMMAND

BUILDINGS, SAMPLES, ANALYSED = 1000, 200, 50
UNCERTAIN = {"masonry_fk_mpa": 0.3, "concrete_fck_mpa": 0.15, "steel_fyk_mpa": 0.07, "floor_masses_t": 0.1}


def as_toml(building):
    tables = [("[site]", building["site"]), ("[building]", building["building"])]
    tables += [("[[frames]]", frame) for frame in building["frames"]]
    return "\n".join(
        line for head, keys in tables for line in (head, *(f"{key} = {json.dumps(own)}" for key, own in keys.items()))
    )


def write_stock(folder):
    for number in range(BUILDINGS):
        Path(folder, f"{number}.toml").write_text(as_toml(random_building(34, number)))
    stock = pd.DataFrame({"based_on": [f"{number}.toml" for number in range(BUILDINGS)]})
    stock.head(ANALYSED).to_csv(Path(folder, "few.csv"), index=False)
    stock["uncertain.samples"] = SAMPLES
    for name, cov in UNCERTAIN.items():
        stock[f"uncertain.{name}.distribution"], stock[f"uncertain.{name}.cov"] = "lognormal", cov
    stock.to_csv(Path(folder, "stock.csv"), index=False)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        write_stock(scratch)
        few_s, _ = measured([*COMMAND, "assess", "few.csv", "--opensees", "-o", "few-results.csv"], scratch)
        ours_s, megabytes = measured([*COMMAND, "assess", "stock.csv", "-o", "results.csv"], scratch)
        results = pd.read_csv(Path(scratch, "results.csv"))
    print(f"{results.error.isna().sum()} buildings were assessed: {results.computed_by.value_counts().to_dict()}")
    analyses_s = few_s / ANALYSED * BUILDINGS * SAMPLES
    figure = f"{analyses_s / ours_s:,.0f} times faster, {ours_s:.0f} s against {analyses_s / 3600:.0f} h"
    report(f"{BUILDINGS:,} buildings of {SAMPLES} samples", figure, "1,000 times", analyses_s / ours_s >= 1000)
    report("its memory, all processes", f"{max(megabytes):.0f} MB", "under 1 GB", max(megabytes) < 1000)
