"""The pushover's network against its analysis on fresh structures, in the results that a user sees.

The analyses are kept in `runs/fresh-pushover`.
"""

import argparse
from pathlib import Path

import numpy as np

from benchmarks.common import report
from infillnet.calculate.models import method_of
from infillnet.evaluation.metrics import percent_errors, places_of
from infillnet.processes.workers import Workers
from infillnet.runs.stages import run_stages
from infillnet.structure.frame_table import frames_in
from infillnet.support.arrays import take
from infillnet.support.progress import SILENT
from infillnet.surrogate import storage

FRESH = {"seed": 3, "space": {"samples": 6000}}
MOST_MEAN_PERCENT = {"regular_frames": 0.8, "irregular_frames": 1.2, "buildings": 1.2}
MOST_MEDIAN_PERCENT = {"displacement_mm": 5, "damage_limitation_mm": 2.5}
MOST_MEDIAN_PERCENT |= {"significant_damage_mm": 2.5, "near_collapse_mm": 2.5}
INTERVALS = {"capacity": "kn", "displacement": "mm"}


def errors(predicted, true, name):
    sizes = abs(percent_errors(predicted[name], true[name]))
    return sizes[np.isfinite(sizes)]


def coverage(predicted, true, stem):
    unit = INTERVALS[stem]
    low, value, high = predicted[f"{stem}_low_{unit}"], true[f"{stem}_{unit}"], predicted[f"{stem}_high_{unit}"]
    return np.mean(((low <= value) & (value <= high))[predicted["in_domain"]])


def at_most(what, percent, most):
    report(what, f"{percent:.2f} %", f"at most {most} %", percent <= most)


def within(what, share, low, high=1.0):
    report(what, f"{share:.1%}", f"{low:.0%} to {high:.0%}", low <= share <= high)


def one_kind(kind, predicted, true):
    print(f"\n{kind}: {len(true['capacity_kn'])} pushes, {np.mean(~predicted['in_domain']):.1%} flagged by the guard")
    peak = errors(predicted, true, "capacity_kn")
    at_most("peak, mean error", peak.mean(), MOST_MEAN_PERCENT[kind])
    at_most("peak, 95th percentile", np.percentile(peak, 95), 4)
    for name, most in MOST_MEDIAN_PERCENT.items():
        at_most(f"{name}, median error", np.median(errors(predicted, true, name)), most)
    is_known = ~np.isnan(true["failing_storey"])
    within("failing storey right", np.mean((predicted["failing_storey"] == true["failing_storey"])[is_known]), 0.94)
    for stem in INTERVALS:
        within(f"interval of the {stem} covers", coverage(predicted, true, stem), 0.93, 0.97)
    for name in (*MOST_MEDIAN_PERCENT, "capacity_kn", "stiffness_kn_per_mm", "period_s", "column_shear_kn"):
        figures = np.percentile(errors(predicted, true, name), [50, 95, 100])
        print(f"       {name}: median, 95th percentile and worst error {figures.round(2).tolist()} %")
    for name in ("critical_storey", "failure_mode", "mechanism", "shear_cause"):
        print(f"       {name} right: {np.mean((predicted[name] == true[name])[is_known]):.1%}")


def main(model_name):
    pipeline = run_stages("pushover", Path("runs/fresh-pushover"), "generate", FRESH, Workers(), False, SILENT)
    rows = pipeline.dataset.read(pipeline.source.method.schema)
    is_solved = ~np.isnan(rows["capacity_kn"])
    within("pushes that reach their peak", is_solved.mean(), 0.99)
    within("pushes that reach near collapse", np.mean(is_solved & (rows["solver_status"] != "stuck_after_peak")), 0.98)
    model = storage.load(storage.model_folder(model_name))
    method = method_of(model)
    rows = method.learnable(take(rows, is_solved))
    frames = frames_in(rows)
    estimates, intervals, _ = model.predict(frames)
    predicted = method.present(frames, estimates)[0] | intervals
    true = method.present(frames, rows)[0]
    places = places_of(model.domain, frames)
    for kind in MOST_MEAN_PERCENT:
        one_kind(kind, take(predicted, places[kind]), take(true, places[kind]))
    in_corners = take(predicted, places["corners"]), take(true, places["corners"])
    print(f"\ncorners: {places['corners'].sum()} pushes, mean error {errors(*in_corners, 'capacity_kn').mean():.2f} %")
    for stem in INTERVALS:
        within(f"interval of the {stem} covers", coverage(*in_corners, stem), 0.9)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--model", default="pushover")
    main(parser.parse_args().model)
