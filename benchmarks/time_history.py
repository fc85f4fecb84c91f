"""The solver of time histories against OpenSees, which runs the exported scripts: agreement, speed and reliability.

    python -m benchmarks.time_history [runs against OpenSees] [runs of ours alone]

Each run is a sampled structure under one record of FEMA P695. One process works at a time.
"""

import argparse
import collections
import contextlib
import io
import math
import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple

import numpy as np

from benchmarks.common import report
from benchmarks.solver import start_opensees
from infillnet.methods.drift.demands import strength_ratios
from infillnet.methods.drift.histories import Shaker
from infillnet.methods.drift.structures import Structures
from infillnet.methods.pushover.method import Pushover
from infillnet.motions.record import Record
from infillnet.motions.spectra import Spectra
from infillnet.second_opinion.engine import TimeHistoryOpinion, require_engine
from infillnet.second_opinion.script import time_history_script_of
from infillnet.structure.limit_states import NEAR_COLLAPSE
from tests.motions.real import far_field_records
from tests.solver.structures import sampled

SEED = 23
DAMPING_RATIO = 0.05
STRENGTH_RATIOS = (0.3, 5.0)
WITHIN_PERCENT = 3


class Run(NamedTuple):
    """One of our time histories. It keeps none of the steps, which would fill the memory."""

    row: int
    shaker: Shaker
    record: Record
    factor: float
    peak_drift: float
    limit_state: str
    has_collapsed: bool
    failure: str
    seconds: float
    """Of the CPU, with the members' checks and its share of preparing and pushing the structures."""

    @property
    def is_below_near_collapse(self):
        return not self.failure and self.limit_state != NEAR_COLLAPSE

    def excitation(self, **step):
        return self.shaker.excitation(self.record.scaled(self.factor), **step)


def run_of(structures, number, record, factor, pushing_s):
    start = time.process_time()
    shaker = Shaker(structures, number, DAMPING_RATIO)
    history = shaker.history(shaker.excitation(record.scaled(factor)), with_members=True)
    limit_state = "" if history.failure else history.limit_state
    result = (history.peak_drifts.max(), limit_state, history.has_collapsed, history.failure)
    return Run(structures.rows[number], shaker, record, factor, *result, time.process_time() - start + pushing_s)


def our_runs(count):
    """One for each sampled structure whose push has a result."""
    frames = sampled(count, SEED)
    records = far_field_records()
    spectra = Spectra.of_records(records)
    random = np.random.default_rng(SEED)
    chosen = random.integers(len(records), size=count)
    wanted_ratios = np.exp(random.uniform(*np.log(STRENGTH_RATIOS), size=count))

    start = time.process_time()
    shapes = Structures.of(frames, Pushover().chosen)
    standing = [np.flatnonzero(structures.failures == "") for structures in shapes]
    pushing_s = (time.process_time() - start) / count

    runs = []
    for structures, numbers in zip(shapes, standing, strict=True):
        ratios = strength_ratios(structures.outline, spectra, numbers[None])
        for number, of_records in zip(numbers, ratios.T, strict=True):
            row = structures.rows[number]
            factor = wanted_ratios[row] / of_records[chosen[row]]
            runs.append(run_of(structures, number, records[chosen[row]], factor, pushing_s))
    return runs


def run_script(script):
    """What a script prints, and its CPU seconds. Its process is warm, so OpenSees is not charged for starting."""
    code = compile(script, "time_history.py", "exec")
    printed = io.StringIO()
    start = time.process_time()
    with contextlib.suppress(SystemExit), contextlib.redirect_stdout(printed):
        exec(code, {"__name__": "__main__"})
    seconds = time.process_time() - start
    return TimeHistoryOpinion.read(printed.getvalue()) if printed.getvalue() else None, seconds


def by_opensees(runs):
    """The opinion on each run, or None where the structure does not stand, and the CPU seconds of each."""
    scripts = [
        time_history_script_of(run.shaker.structures.frames, run.shaker.number, run.excitation(), "") for run in runs
    ]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), initializer=start_opensees) as pool:
        return list(zip(*pool.map(run_script, scripts), strict=True))


def difference_percent(run, opinion):
    return 100 * (100 * run.peak_drift / opinion.peak_drift_percent - 1)


def report_agreement(pairs):
    below = {run.row: difference_percent(run, opinion) for run, opinion in pairs if run.is_below_near_collapse}
    sizes = np.abs(list(below.values()))
    share = np.mean(sizes <= WITHIN_PERCENT)
    what = f"peak drifts within {WITHIN_PERCENT} % of OpenSees's, below near collapse"
    report(what, f"{share:.1%} of {len(below)}", "95 %", share >= 0.95)
    print(f"       The median difference is {np.median(sizes):.3f} %, and the largest {sizes.max():.2f} %.")
    worst = sorted(below, key=lambda row: -abs(below[row]))[:5]
    print("       The worst:", ", ".join(f"row {row}, {below[row]:+.2f} %" for row in worst))

    beyond = [(run, opinion) for run, opinion in pairs if run.limit_state == NEAR_COLLAPSE]
    sizes = [abs(difference_percent(run, opinion)) for run, opinion in beyond if not run.has_collapsed]
    close = sum(size <= WITHIN_PERCENT for size in sizes)
    print(f"       Of {len(sizes)} that reach near collapse and stand, {close} are as close.")
    disputed = [int(run.row) for run, opinion in pairs if run.has_collapsed != opinion.has_collapsed]
    collapses = sum(run.has_collapsed and opinion.has_collapsed for run, opinion in pairs)
    print(f"       {collapses} collapse in both. Only in one: rows {disputed}")


def against_opensees(count):
    """Runs that either does not finish are left out of the agreement and of the time."""
    runs = our_runs(count)
    opinions, seconds = by_opensees(runs)
    stuck = [at for at, opinion in enumerate(opinions) if not (opinion and opinion.has_converged)]
    both = [at for at, run in enumerate(runs) if at not in stuck and not run.failure]
    report_agreement([(runs[at], opinions[at]) for at in both])
    unfinished = ", ".join(f"row {runs[at].row}, ours at {runs[at].limit_state or 'no result'}" for at in stuck)
    print(f"       OpenSees finishes {len(runs) - len(stuck)} of {len(runs)}. Not finished: {unfinished or 'none'}")

    theirs_s = np.array([seconds[at] for at in both])
    ours_s = np.array([runs[at].seconds for at in both])
    ratio = theirs_s.sum() / ours_s.sum()
    figure = f"{ratio:.0f} times faster, {1e3 * ours_s.mean():.0f} against {1e3 * theirs_s.mean():.0f} ms"
    report("a time history with its push and its checks, one core", figure, "20 times", ratio >= 20)
    print(f"       The median run is {np.median(theirs_s / ours_s):.0f} times faster.")


def change_at_half_the_step_percent(run):
    """Infinite where the shorter step has no result."""
    history = run.shaker.history(run.excitation(longest_step_s=run.excitation().time_step / 2))
    return math.inf if history.failure else 100 * abs(history.peak_drifts.max() / run.peak_drift - 1)


def ours_alone(count):
    runs = our_runs(count)
    failures = collections.Counter(run.failure for run in runs if run.failure)
    share = 1 - failures.total() / len(runs)
    report("runs that end with a result or a collapse", f"{share:.2%} of {len(runs):,}", "99.5 %", share >= 0.995)
    collapses = sum(run.has_collapsed for run in runs)
    print(f"       {collapses} collapse. {count - len(runs)} more structures have no push, and are not shaken.")
    for failure, times in failures.items():
        print(f"       {times} times, {failure}: rows", [int(run.row) for run in runs if run.failure == failure])

    changes = [change_at_half_the_step_percent(run) for run in runs if run.is_below_near_collapse]
    median, most = np.percentile(changes, [50, 95], method="higher")
    print(f"       Half the step changes the peak drift of {len(changes):,} runs below near collapse:")
    print(f"       by {median:.2f} % at the median, and by {most:.2f} % at the 95th percentile.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("with_opensees", type=int, nargs="?", default=100, help="runs against OpenSees")
    parser.add_argument("alone", type=int, nargs="?", default=2000, help="runs of ours alone")
    sizes = parser.parse_args()
    require_engine()
    our_runs(2)  # which loads the compiled solvers, as OpenSees's process is warm too
    against_opensees(sizes.with_opensees)
    ours_alone(sizes.alone)
