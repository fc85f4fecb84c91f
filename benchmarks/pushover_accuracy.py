"""The pushover's network against its analysis on fresh structures, in the results that a user sees.

Errors count the structures in its domain, since `predict` analyses the others. The analyses of the sampled space are
kept in `runs/fresh-pushover`.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

import infillnet
from benchmarks.common import report
from infillnet.calculate.models import method_of
from infillnet.calculate.prediction import prediction_of
from infillnet.evaluation.evaluation import places_of
from infillnet.evaluation.metrics import percent_errors
from infillnet.methods.load_cases import LoadCases
from infillnet.processes.workers import Workers
from infillnet.runs.stages import run_stages
from infillnet.structure.frame_table import frames_in
from infillnet.structure.schema import interval_columns
from infillnet.support.arrays import length_of, take
from infillnet.support.progress import SILENT
from infillnet.surrogate import storage
from infillnet.surrogate.features.storeys_v1.layout import Layout
from infillnet.surrogate.features.storeys_v1.sums import StoreySums
from tests.helpers import elasticities, random_irregular_frames, random_pushover_frames

FRESH = {"seed": 5, "space": {"samples": 20_000}}
MOST_MEAN_PERCENT = {"regular_frames": 0.4, "irregular_frames": 0.6, "buildings": 0.6}
LIMIT_STATES = ("damage_limitation_mm", "significant_damage_mm", "near_collapse_mm")
WITH_INTERVALS = ("capacity_kn", "displacement_mm", *LIMIT_STATES, "column_shear_kn")


def errors(predicted, true, name):
    sizes = abs(percent_errors(predicted[name], true[name]))
    return sizes[np.isfinite(sizes)]


def at_most(what, percent, most):
    report(what, f"{percent:.2f} %", f"at most {most} %", percent <= most)


def within(what, share, low, high=1.0):
    report(what, f"{share:.1%}", f"{low:.0%} to {high:.0%}", low <= share <= high)


def in_domain(title, predicted, true):
    """Only those rows of both."""
    inside = predicted["in_domain"].astype(bool)
    print(f"\n{title}: {length_of(true):,}")
    print(f"       {inside.mean():.1%} lie in the domain")
    return take(predicted, inside), take(true, inside)


def report_intervals(predicted, true, least, most=1.0):
    """That of the shear failure counts where the network and the analysis both have one."""
    for name in WITH_INTERVALS:
        low, high = (predicted[end] for end in interval_columns(name))
        is_known = np.isfinite(low) & np.isfinite(true[name])
        is_covered = (low <= true[name]) & (true[name] <= high)
        width = np.median(50 * (high / low - 1)[is_known])
        within(
            f"the interval of {name}, +-{width:.1f} % in the median, covers", is_covered[is_known].mean(), least, most
        )


def report_errors(predicted, true, most_mean_percent):
    peak = errors(predicted, true, "capacity_kn")
    at_most("peak, mean error", peak.mean(), most_mean_percent)
    at_most(f"peak, worst error ({np.sum(peak > 15)} above the target)", peak.max(), 15)
    for name in LIMIT_STATES:
        median, high = np.percentile(errors(predicted, true, name), [50, 95])
        at_most(f"{name}, median error", median, 1.2)
        at_most(f"{name}, 95th percentile", high, 12)
    is_known = np.isfinite(true["failing_storey"])
    within("failing storey right", np.mean((predicted["failing_storey"] == true["failing_storey"])[is_known]), 0.97)
    report_intervals(predicted, true, 0.93, 0.97)
    for name in ("capacity_kn", "displacement_mm", "stiffness_kn_per_mm", "period_s", "column_shear_kn"):
        figures = np.percentile(errors(predicted, true, name), [50, 95])
        print(f"       {name}: median and 95th percentile {figures.round(2).tolist()} %")
    for name in ("failure_mode", "mechanism", "shear_cause"):
        is_right = (predicted[name] == true[name]) | (pd.isna(predicted[name]) & pd.isna(true[name]))
        print(f"       {name} right: {is_right[is_known].mean():.1%}")


def has_two_weakest_storeys(frames, constants):
    """Whether the two least strengths of the storeys, by hand, lie within 3 %."""

    def of_group(group):
        strengths = np.sort(StoreySums(Layout(group), constants).hand.strengths, axis=0)
        return strengths[1] < 1.03 * strengths[0] if group.storeys > 1 else False

    return frames.each(of_group, bool)


def pushed_to_the_right(method, model, frames):
    """As a dataset's rows are."""
    method.load_cases = lambda frames: LoadCases(frames, mirrored=np.empty(0, dtype=int))
    return prediction_of(method, model, frames, {})[0]


def sampled_space(model_name):
    pipeline = run_stages("pushover", Path("runs/fresh-pushover"), "generate", FRESH, Workers(), True, SILENT)
    rows = pipeline.source.read(pipeline.dataset).rows
    model = storage.load(storage.model_folder(model_name))
    method = method_of(model)
    frames = frames_in(rows)
    predicted = pushed_to_the_right(method, model, frames)
    true = method.present(frames, rows)[0]
    within("structures in the domain", predicted["in_domain"].mean(), 0.98)
    is_area = frames.largest["stirrups_mm2_per_m"] > 0
    is_area &= frames.largest["stirrup_spacing_mm"] == 0
    within("those whose stirrups are only an area", predicted["in_domain"][is_area].mean(), 0.98)
    outside = take(predicted, ~predicted["in_domain"]), take(true, ~predicted["in_domain"])
    print(f"       outside it, the peak's mean error would be {errors(*outside, 'capacity_kn').mean():.1f} %")
    places = places_of(model.domain, frames)
    for kind, most in MOST_MEAN_PERCENT.items():
        report_errors(*in_domain(kind, take(predicted, places[kind]), take(true, places[kind])), most)
    hard_places = {
        "corners": places["corners"],
        "two storeys within 3 % in strength": has_two_weakest_storeys(frames, model.encoding.constants),
        "two storeys within 3 % in their last drift": rows["second_largest_drift_share"] > 0.97,
    }
    for title, own in hard_places.items():
        report_intervals(*in_domain(title, take(predicted, own), take(true, own)), 0.9)


def frames_pushed_both_ways(model_name):
    """From a user's table, drawn without the package's sampler."""
    frames = random_irregular_frames(4000, seed=31)
    tables = (infillnet.predict(frames, model_name, outside="warn"), infillnet.analyze(frames, "pushover"))
    predicted, true = ({name: cells.to_numpy() for name, cells in table.items()} for table in tables)
    report_errors(*in_domain("frames with lists, in their weaker way", predicted, true), 0.6)


def gradients(model_name):
    """A tiny step for the network. The analysis needs a large one, since it solves only to a tolerance."""
    frames = random_pushover_frames(500, seed=32)
    frames = frames[infillnet.predict(frames, model_name).in_domain]
    print(f"\ngradients, as per cent of a result for each per cent of an input: {len(frames)} frames")
    for name in ("column_depth_mm", "column_steel_mm2", "infill_thickness_mm", "concrete_fck_mpa"):
        ours = elasticities(lambda rows: infillnet.predict(rows, model_name, outside="warn"), frames, name, 1e-7)
        true = elasticities(lambda rows: infillnet.analyze(rows, "pushover"), frames, name, 0.02)
        for result in ("capacity_kn", "near_collapse_mm"):
            size = true[result].abs().median()
            error = (ours[result] - true[result]).abs().median()
            print(f"       {result} by {name}: {size:.3f} in the median, and off by {error:.3f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--model", default="pushover")
    chosen = parser.parse_args().model
    sampled_space(chosen)
    frames_pushed_both_ways(chosen)
    gradients(chosen)
