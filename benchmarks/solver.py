"""The pushover's solver against OpenSees, which runs the exported scripts: agreement, speed, scaling and start.

It takes about 20 minutes on two cores, half of them to generate the large dataset.
"""

import contextlib
import importlib
import io
import multiprocessing
import os
import subprocess
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import psutil

import infillnet
from benchmarks.common import best_seconds, measured, report
from infillnet.calculate.spreading import analysed_in_parts
from infillnet.methods.pushover.method import Pushover
from infillnet.methods.pushover.quantities import IS_CRUSHED
from infillnet.methods.pushover.scripts import scripts_of
from infillnet.processes.workers import Workers
from infillnet.second_opinion.engine import Opinion
from infillnet.structure.buildings import is_building
from infillnet.support.progress import SILENT
from tests.helpers import BLOCK, COMMAND, PUSHED_FLAGS, random_irregular_frames, resolved_rows
from tests.solver.structures import sampled

STRUCTURES, SEED = 2000, 19
TABLE_ROWS, TABLE_ROWS_FOR_OPENSEES = 10_000, 300
METHOD = Pushover()


def start_opensees():
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)  # it reports each attempt that it gives up
    importlib.import_module("opensees.openseespy")


def run_script(script):
    """What a script prints, and its CPU seconds. Its process is warm, so OpenSees is not charged for starting."""
    code, printed = compile(script, "push.py", "exec"), io.StringIO()
    start = time.process_time()
    with contextlib.suppress(SystemExit), contextlib.redirect_stdout(printed):
        exec(code, {"__name__": "__main__"})
    return Opinion.read(printed.getvalue()) if printed.getvalue() else None, time.process_time() - start


def by_opensees(pushes):
    """The opinion on each push, or None where it does not stand, and the CPU seconds of all."""
    scripts = dict(scripts_of(pushes, METHOD.chosen, [""] * len(pushes)))
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn"), initializer=start_opensees) as pool:
        found = list(pool.map(run_script, [scripts[row] for row in sorted(scripts)]))
    return [opinion for opinion, _ in found], sum(seconds for _, seconds in found)


def seconds_on_one_and_two_cores(work):
    """The best of several turns each, taken in alternation, since the machine's speed wanders."""
    process, times = psutil.Process(), {1: [], 2: []}
    allowed = process.cpu_affinity()
    for cores in [1, 2] * 5:
        process.cpu_affinity(allowed[:cores])
        start = time.perf_counter()
        work()
        times[cores].append(time.perf_counter() - start)
    process.cpu_affinity(allowed)
    return min(times[1]), min(times[2])


def report_speed(what, work, count, opensees_s):
    one, two = (seconds / count for seconds in seconds_on_one_and_two_cores(work))
    figure = f"{opensees_s / one:.0f} times faster, {1e3 * one:.2f} against {1e3 * opensees_s:.0f} ms"
    report(f"{what}, one core", figure, "25 times; the aim is 100", opensees_s / one >= 25)
    report(f"{what}, two cores", f"{one / two:.2f} times as fast as one", "1.8 times", one / two >= 1.8)


def report_agreement(rows, ours, theirs):
    statuses = ours["solver_status"]
    reached = ~np.isin(statuses, ["stuck_after_peak", "not_converged", "gravity_failed"])
    report("pushes that reach near collapse", f"{reached.mean():.2%}", "99.8 %", reached.mean() >= 0.998)
    finished = np.array([bool(opinion and opinion.has_converged) for opinion in theirs])
    print(f"       OpenSees finishes {finished.mean():.2%}. {is_building(rows).sum()} of the structures are buildings.")
    fallen, crushed = np.sum(statuses == "gravity_failed"), np.sum(ours[IS_CRUSHED] == 1)
    print(f"       {fallen} do not stand, and {crushed} end with a crushed column before near collapse.")
    both = np.flatnonzero(finished & np.isfinite(ours["capacity_kn"]))
    percent = np.array([100 * (ours["capacity_kn"][row] / theirs[row].peak_kn - 1) for row in both])
    mean, most = abs(percent).mean(), np.percentile(abs(percent), 99)
    report("the peak, mean difference", f"{mean:.4f} %", "0.05 %", mean <= 0.05)
    report("the peak, 99th percentile", f"{most:.3f} %", "1 %", most <= 1)
    is_same = np.array([ours["failing_storey"][row] == theirs[row].failing_storey for row in both])
    report("the same failing storey", f"{is_same.mean():.2%}", "99 %", is_same.mean() >= 0.99)
    worst = np.argsort(-abs(percent))[:5]
    print("       The worst peaks:", ", ".join(f"row {both[at]}, {percent[at]:+.2f} %" for at in worst))
    print("       Another failing storey: rows", both[~is_same].tolist())


def sampled_space():
    rows = sampled(STRUCTURES, SEED)
    theirs, opensees_s = by_opensees(rows)
    report_agreement(rows, METHOD.analyze(rows), theirs)

    def work(pushes):
        METHOD.present(pushes, analysed_in_parts(METHOD, pushes, Workers(), SILENT))

    # Frames of one shape are prepared together, so a short table of many shapes costs more for each row.
    for pushes in (sampled(TABLE_ROWS, SEED), rows):
        count = len(pushes)
        report_speed(f"{count:,} sampled frames and buildings", partial(work, pushes), count, opensees_s / STRUCTURES)


def table_with_lists():
    """From a DataFrame to a DataFrame. Most of these frames take two pushes."""
    frames = random_irregular_frames(TABLE_ROWS, seed=SEED)
    _, opensees_s = by_opensees(
        METHOD.load_cases(resolved_rows(frames.head(TABLE_ROWS_FOR_OPENSEES).to_dict("records"))).to_calculate()
    )
    work = partial(infillnet.analyze, frames, "pushover")
    report_speed(f"a table of {TABLE_ROWS:,} frames", work, TABLE_ROWS, opensees_s / TABLE_ROWS_FOR_OPENSEES)


def ten_times_the_members():
    """The band of the matrix is as wide as a frame's shorter side, so a longer side should cost only its share."""

    def seconds_per_step(storeys, lines):
        frame = BLOCK | {"storeys": storeys, "bays": lines - 1, "column_depth_mm": 600, "column_width_mm": 600}
        rows = resolved_rows([frame | {"column_steel_mm2": 5000}] * 100)
        steps = len(METHOD.with_curves().analyze(rows)["curve_shear_kn"][0])
        return best_seconds(lambda: METHOD.analyze(rows)) / steps

    small = seconds_per_step(storeys=4, lines=3)
    for what, storeys, lines in (("lines", 4, 30), ("storeys", 40, 3)):
        ratio = seconds_per_step(storeys, lines) / small
        report(f"a step with ten times the {what}", f"{ratio:.1f} times the time", "at most 12", ratio <= 12)


def ten_times_the_rows(folder):
    megabytes = []
    for count in (30_000, 300_000):
        command = ["generate", "pushover", "--samples", count, "--out", count]
        seconds, samples = measured([*COMMAND, *command], folder)
        megabytes.append(max(samples))
        print(f"       generating {count:,} structures takes {seconds:.0f} s and {max(samples):.0f} MB")
    growth = megabytes[1] / megabytes[0]
    report("memory at ten times the rows", f"{growth:.2f} times as much", "no growth", growth < 1.2)


def starting(folder):
    def analyze(method):
        command = [*COMMAND, "analyze", "--method", method, *PUSHED_FLAGS]
        cache = {"NUMBA_CACHE_DIR": str(Path(folder, "compiled"))}
        return subprocess.run(command, capture_output=True, check=True, env=os.environ | cache)

    start = time.perf_counter()
    is_said = b"Compiling" in analyze("pushover").stderr
    first_s = time.perf_counter() - start
    report("the first use", f"{first_s:.0f} s", "under a minute, and says so", first_s < 60 and is_said)
    pushover_s, strut_s = (best_seconds(partial(analyze, method), repeats=5) for method in ("pushover", "strut"))
    figure = f"{pushover_s / strut_s:.2f} times the strut method's, {pushover_s:.2f} against {strut_s:.2f} s"
    report("a cold analysis of one frame", figure, "at most 3 times", pushover_s <= 3 * strut_s)


if __name__ == "__main__":
    sampled_space()
    table_with_lists()
    ten_times_the_members()
    with tempfile.TemporaryDirectory() as scratch:
        starting(scratch)
        ten_times_the_rows(scratch)
