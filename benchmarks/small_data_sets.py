"""The data sets of `small_data`. Each has its inputs in columns of numbers, and its result in the column `result`."""

import tomllib
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from infillnet.processes.workers import Workers
from infillnet.runs.stages import run_stages
from infillnet.structure.frame_table import frames_in, with_largest
from infillnet.support.arrays import take
from infillnet.support.progress import SILENT
from tests.helpers import ROOT

ROWS = 2000
OTHER_STRUT = {"strengths": "measured", "backbone": "panagiotakos_fardis", "opening": "al_chaar"}


class DataSet(NamedTuple):
    rows: pd.DataFrame
    most_of_best_peer: float
    is_of_frames: bool = False
    start_from: str | None = None


def borehole():
    """The flow of water through a borehole (Harper and Gupta 1983), a usual test of surrogates."""
    ranges = {"rw": (0.05, 0.15), "r": (100, 50_000), "Tu": (63_070, 115_600), "Hu": (990, 1110)}
    ranges |= {"Tl": (63.1, 116), "Hl": (700, 820), "L": (1120, 1680), "Kw": (9855, 12_045)}
    random = np.random.default_rng(41)
    x = pd.DataFrame({name: random.uniform(*ends, ROWS) for name, ends in ranges.items()})
    log_radii = np.log(x.r / x.rw)
    resistance = log_radii * (1 + 2 * x.L * x.Tu / (log_radii * x.rw**2 * x.Kw) + x.Tu / x.Tl)
    return DataSet(x.assign(result=2 * np.pi * x.Tu * (x.Hu - x.Hl) / resistance), 1.1)


def periods(path):
    """Rows with the same inputs would straddle the split, so the first of each stays."""
    rows = pd.read_excel(path).rename(columns={"VI": "result"})
    return DataSet(rows.drop_duplicates(list(rows.columns[:-1])), 1.1)


def _regular_pushovers(config, folder):
    pipeline = run_stages(config, folder, "generate", {}, Workers(), False, SILENT)
    rows, inputs = pipeline.source.read(pipeline.dataset).rows, pipeline.source.method.schema.inputs
    rows = with_largest(take(rows, ~frames_in(rows).is_irregular))
    return pd.DataFrame({name: rows[name] for name in inputs}).assign(result=rows["capacity_kn"]).head(ROWS)


def _shipped_config():
    """Without the stirrups' spacing, on which no peak depends."""
    config = tomllib.loads((ROOT / "configs/pushover.toml").read_text())
    del config["space"]["columns"]["stirrup_spacing_mm"]
    return config


def pushovers(folder):
    """The regular frames of the shipped space. No model that learned them takes part."""
    config = _shipped_config()
    config["space"]["samples"] = 4 * ROWS
    return DataSet(_regular_pushovers(config, Path(folder, "pushovers")), 1 / 2, is_of_frames=True)


def other_strut(folder):
    """Fresh frames, whose struts follow another backbone and a strength that the shipped model does not know."""
    config = _shipped_config() | {"seed": 4, "settings": OTHER_STRUT}
    space = config["space"]
    space["columns"]["masonry_ftk_mpa"] = {"min": 0.15, "max": 0.6, "scale": "log"}
    space["columns"]["masonry_fvk_mpa"] = {"min": 1, "max": 1.001, "times": ["masonry_ftk_mpa"]}
    space |= {"samples": ROWS + 100, "variety": {"proportioned": 0.3}}
    return DataSet(_regular_pushovers(config, Path(folder, "other-strut")), 1 / 3, True, start_from="pushover")
