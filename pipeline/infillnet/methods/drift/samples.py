"""The rows of a dataset: each structure under its own simulated record. Importing this loads Numba."""

import numpy as np

from infillnet.methods.drift.demands import STRENGTH_RATIO, demand_columns, strength_ratios
from infillnet.methods.drift.histories import Shaker
from infillnet.methods.drift.results import results_of
from infillnet.methods.drift.structures import Structures
from infillnet.methods.pushover.settings import Settings
from infillnet.motions.simulation import Earthquake, simulated
from infillnet.motions.spectra import Spectra
from infillnet.structure.frame_table import FrameTable
from infillnet.support.arrays import Array, Values, concatenate, take


def _of_one_shape(structures: Structures, inputs: Values, damping_ratio: float) -> dict[str, Array]:
    records = [simulated(Earthquake(*own)) for own in zip(*(inputs[name] for name in Earthquake._fields), strict=True)]
    spectra = Spectra.of_records(records)
    each_its_own = np.arange(len(records))[:, None]
    with np.errstate(all="ignore"):  # where a push has failed
        factors = inputs[STRENGTH_RATIO] / strength_ratios(structures.outline, spectra, each_its_own)[:, 0]
        demands = demand_columns(structures.outline, spectra.scaled(factors), each_its_own)
        seen = structures.outline.columns | {name: values[:, 0] for name, values in demands.items()}
    del seen[STRENGTH_RATIO]  # it is an input
    results = []
    for number, (record, factor, failure) in enumerate(zip(records, factors, structures.failures, strict=True)):
        shaker = Shaker(structures, number, damping_ratio)
        results.append(results_of(failure or shaker.history(shaker.excitation(record.scaled(factor)))))
    return concatenate(results) | seen


def analysed(frames: FrameTable, settings: Settings, damping_ratio: float) -> dict[str, Array]:
    """Each row's results, and all that a network sees of it. There must be at least one row."""
    shapes = Structures.of(frames, settings)
    parts = [_of_one_shape(own, take(frames.largest, own.rows), damping_ratio) for own in shapes]
    return take(concatenate(parts), np.argsort(np.concatenate([own.rows for own in shapes])))
