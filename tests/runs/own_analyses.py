"""Configs and functions that stand for a researcher's own analyses."""

from pathlib import Path
from textwrap import dedent

import numpy as np
import pandas as pd
from scipy.stats import lognorm

from infillnet.processes.workers import Workers
from infillnet.runs.stages import run_stages
from infillnet.support.progress import RecordedProgress

BEAM_SPACE = {"span_m": {"min": 2, "max": 8}, "load_kn": {"min": 10, "max": 100}}
PROCESS = {"training": {"learner": "gaussian_process"}, "evaluation": {"baselines": [], "size_curve": False}}


def write_beam(before="", returned='row["load_kn"] * row["span_m"] / 4'):
    """A simulator of the moment under a central load, which logs each call in `calls.txt`."""
    code = f"""
        import os, subprocess, sys, time

        def simulate(row):
            with open({str(Path("calls.txt").resolve())!r}, "a") as log:
                print(row, file=log)
            {before}
            return {{"moment_knm": {returned}}}
    """
    Path("beam.py").write_text(dedent(code))


def calls():
    return Path("calls.txt").read_text().splitlines()


def beam_config(samples, **simulator):
    simulator = {"function": "beam.py:simulate", "targets": ["moment_knm"]} | simulator
    return {"simulator": simulator, "space": {"samples": samples, "columns": BEAM_SPACE}}


def generate(config, force=False, workers=None, simulator=None):
    """The rows of `runs/custom` with their split, and all that the command would say."""
    progress, export = RecordedProgress(), Path("export.csv")
    workers = workers or Workers()
    run_stages(config, None, "generate", {}, workers, force, progress, export=export, simulator=simulator)
    return pd.read_csv(export), "\n".join(progress.messages)


def beam_results(count, seed=0):
    """The same beam as a table. A longer one starts with the rows of a shorter one."""
    span, load = np.random.default_rng(seed).uniform([2, 10], [8, 100], (count, 2)).round(3).T
    return pd.DataFrame({"span_m": span, "load_kn": load, "moment_knm": load * span / 4})


def table_config(**keys):
    return {"table": {"path": "own.csv", "inputs": ["span_m", "load_kn"], "targets": ["moment_knm"]} | keys}


def trained(config, simulator=None, folder=None):
    """The folder of a config's model, without a report."""
    return run_stages(
        config, folder, "train", {}, Workers(), False, RecordedProgress(), simulator=simulator
    ).model_folder


def noisy_beams(count, seed):
    """Moments whose scatter grows from 0.05 to 0.4 with the span, and the true distribution of each."""
    rows = beam_results(count, seed)
    truth = lognorm(0.05 + 0.35 * (rows.span_m - 2) / 6, scale=rows.moment_knm)
    return rows.assign(moment_knm=truth.rvs(random_state=np.random.default_rng([seed, 1]))), truth


def damaged_beams(count, seed=0):
    """A beam cracks at 40 kNm. Above 110 it breaks, and then has no deflection. Below 40 its crack has no width."""
    rows = beam_results(count, seed)
    state = np.select([rows.moment_knm > 110, rows.moment_knm > 40], ["broken", "cracked"], "none")
    return rows.drop(columns="moment_knm").assign(
        state=state,
        deflection_mm=(rows.moment_knm * rows.span_m / 50).where(state != "broken"),
        crack_mm=np.maximum(rows.moment_knm - 40, 0) / 100,
    )


def beams_with_two_limits(count, seed=0):
    rows = beam_results(count, seed).drop(columns="moment_knm")
    return rows.assign(shear_kn=60 + 40 * np.sin(rows.load_kn / 30), bending_kn=400 / rows.span_m + rows.load_kn / 9)
