"""The pushover's cost, its scaling over workers, its network's speed, and its bare portals."""

import tempfile
import time
from contextlib import chdir

import pandas as pd

import infillnet
from benchmarks.common import best_seconds, report
from infillnet.datasets.cluster import Workers
from infillnet.mechanics import sway
from infillnet.runs.stages import run_stages
from infillnet.structure.loads import dead_load
from infillnet.structure.members import beam_of, column_of
from infillnet.support.progress import SILENT
from tests.helpers import random_frames, random_pushover_frames, resolved

ANALYSES = 2000


def generation_seconds(workers):
    start, changes = time.perf_counter(), {"seed": 3, "space": {"samples": ANALYSES}}
    pipeline = run_stages("pushover", None, "generate", changes, Workers(workers), False, SILENT)
    return time.perf_counter() - start, pd.read_parquet(pipeline.dataset.folder)


def cost_and_scaling():
    runs = []
    for workers in (1, 2):
        with tempfile.TemporaryDirectory() as folder, chdir(folder):
            runs.append(generation_seconds(workers))
    (one, rows), (two, again) = runs
    assert rows.equals(again)
    stopped, each = rows.capacity_kn.notna().mean(), one / ANALYSES
    report("reach a stop rule", f"{stopped:.1%}", "97 %", stopped >= 0.97)
    report("one analysis on one worker", f"{each:.3f} s", "0.3 s", each <= 0.3)
    report("two workers", f"{one / two:.2f} times as fast as one", "1.8 times", one / two >= 1.8)
    frames = random_pushover_frames(500_000, seed=22)
    network = best_seconds(lambda: infillnet.predict(frames, "pushover")) / len(frames)
    ratio = two / ANALYSES / network
    report(
        "the network in bulk, both on two cores",
        f"{ratio:,.0f} times faster, {1e6 * network:.1f} us",
        "10,000",
        ratio >= 1e4,
    )


def bare_portals():
    frames = random_frames(200, seed=23).assign(bays=1, storeys=1, infill_thickness_mm=0)
    values, rows = resolved(frames), infillnet.analyze(frames, "pushover")
    load, height = dead_load(values, values["bay_length_mm"] / 2, 0), values["storey_height_mm"]
    mechanism = sway.portal_shear(column_of(values), beam_of(values), load, height)
    for name, lost in (("first order", 0), ("less P-delta", 2 * load * rows.displacement_mm / height)):
        ratio = 1000 * rows.capacity_kn / (mechanism - lost)
        figure = f"{ratio.min():.2f} to {ratio.max():.2f}, {ratio.between(0.9, 1.1).mean():.1%} within"
        report(f"bare portals over the hand mechanism, {name}", figure, "0.9 to 1.1", ratio.between(0.9, 1.1).all())


if __name__ == "__main__":
    cost_and_scaling()
    bare_portals()
