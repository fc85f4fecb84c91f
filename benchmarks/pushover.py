"""The speed of the pushover's network against the analysis and OpenSees, and the analysis of bare portals."""

import tempfile
import time
from contextlib import chdir
from functools import partial

import numpy as np

import infillnet
from benchmarks.common import best_seconds, report
from benchmarks.solver import METHOD, by_opensees
from infillnet.calculate.models import method_of
from infillnet.calculate.prediction import prediction_in_bulk, prediction_of
from infillnet.mechanics.sections import plastic_moment
from infillnet.processes.helper_processes import helped
from infillnet.processes.threads import core_count, map_on_cores
from infillnet.processes.workers import Workers
from infillnet.runs.stages import run_stages
from infillnet.structure.frame_table import frames_in
from infillnet.structure.regular import beam_of, column_of, dead_load
from infillnet.support.progress import SILENT
from infillnet.surrogate import storage
from tests.helpers import random_frames, random_irregular_frames, random_pushover_frames, resolved, resolved_rows

ANALYSES = 10_000
BULK = 400_000
FRAMES_FOR_OPENSEES = 300


def generation_seconds():
    start, changes = time.perf_counter(), {"seed": 3, "space": {"samples": ANALYSES}}
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        pipeline = run_stages("pushover", None, "generate", changes, Workers(), False, SILENT)
        return time.perf_counter() - start, frames_in(pipeline.dataset.read(pipeline.source.method.schema))


def report_speed(what, analysis_s, network_s):
    ratio = analysis_s / network_s
    figure = f"{ratio:,.0f} times faster, {1e6 * network_s:.1f} against {1e6 * analysis_s:.0f} us"
    print(f"       the network in bulk, {what}, both on two cores: {figure}", flush=True)


def sampled_space():
    """The same frames and buildings for both. The network's time includes its domain, intervals and warnings."""
    analysis_s, frames = generation_seconds()
    model = storage.load(storage.model_folder("pushover"))
    method = method_of(model)
    parts = [frames[np.arange(BULK // 8) % ANALYSES]] * 8
    seconds = best_seconds(
        lambda: map_on_cores(partial(helped, partial(prediction_in_bulk, exceeds={}), method, model), parts)
    )
    pushes = len(parts) * len(method.load_cases(parts[0]).to_calculate())
    report_speed("each push of the sampled space", analysis_s / ANALYSES, seconds / pushes)
    plain_s = best_seconds(
        lambda: map_on_cores(partial(helped, partial(prediction_of, exceeds={}), method, model), parts)
    )
    report("the compiled activation", f"{seconds / plain_s:.2f} times the time without it", "less", seconds < plain_s)


def tables(what, frames):
    """From a DataFrame to a DataFrame. A frame that is not symmetric takes two pushes."""
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        start = time.perf_counter()
        infillnet.analyze(frames.head(ANALYSES), "pushover")
        analysis_s = (time.perf_counter() - start) / ANALYSES
    network_s = best_seconds(lambda: infillnet.predict(frames, "pushover", outside="warn")) / len(frames)
    report_speed(what, analysis_s, network_s)
    pushes = METHOD.load_cases(resolved_rows(frames.head(FRAMES_FOR_OPENSEES).to_dict("records"))).to_calculate()
    opensees_s = by_opensees(pushes)[1] / FRAMES_FOR_OPENSEES / core_count()
    ratio = opensees_s / network_s
    figure = f"{ratio:,.0f} times faster than its {1e3 * opensees_s:.0f} ms"
    report(f"the same against OpenSees on {core_count()} cores", figure, "5,000 times", ratio >= 5000)


def bare_portals():
    """By hand, the hinges lie at the faces of the joint, in the column or in the beam."""
    frames = random_frames(200, seed=23).assign(bays=1, storeys=1, infill_thickness_mm=0)
    values, rows = resolved(frames), infillnet.analyze(frames, "pushover")
    length, height = values["bay_length_mm"], values["storey_height_mm"]
    load = dead_load(values, length / 2, 0)
    column = plastic_moment(column_of(values), load)
    beam = plastic_moment(beam_of(values)) * length / (length - values["column_depth_mm"])
    mechanism = np.minimum(4 * column / (height - values["beam_depth_mm"] / 2), 2 * (column + beam) / height)
    ratio = 1000 * rows.capacity_kn / (mechanism - 2 * load * rows.displacement_mm / height)
    figure = f"{ratio.min():.2f} to {ratio.max():.2f}, {ratio.between(0.9, 1.1).mean():.1%} within"
    report("bare portals over the hand mechanism less P-delta", figure, "0.9 to 1.1", ratio.between(0.9, 1.1).all())


if __name__ == "__main__":
    sampled_space()
    tables("regular frames", random_pushover_frames(BULK, seed=22))
    tables("frames with lists", random_irregular_frames(BULK, seed=22))
    bare_portals()
