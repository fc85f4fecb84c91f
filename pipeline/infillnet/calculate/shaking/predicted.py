"""The network's answers for structures under spectra."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from infillnet.calculate.shaking.network import DriftNetwork, Estimate
from infillnet.calculate.shaking.subjects import Subjects, first_rows
from infillnet.methods.drift.demands import demand_columns
from infillnet.methods.drift.results import ESTIMATES
from infillnet.methods.drift.structures import Structures
from infillnet.motions.spectra import Spectra
from infillnet.support.arrays import Array, mask_of
from infillnet.surrogate.domain import OUTSIDE
from infillnet.tables.row_warnings import RowWarning

_MOST_FRAMES_AT_ONCE = 1000
_MOST_ROWS_AT_ONCE = 20_000  # so that memory does not grow with the table


def _parts(subjects: Subjects, spectra: int) -> Iterator[tuple[Array, Structures]]:
    """Structures of one shape, with their rows among the subjects."""
    order = subjects.frames.largest_first
    size = int(np.clip(_MOST_ROWS_AT_ONCE // spectra, 1, _MOST_FRAMES_AT_ONCE))
    for start in range(0, len(order), size):
        frames = order[start : start + size]
        for structures in subjects.part(frames).by_shape():
            yield frames[structures.rows], structures


def _of_one_shape(network: DriftNetwork, structures: Structures, spectra: Spectra) -> tuple[Estimate, list[RowWarning]]:
    """Both are indexed [spectrum, structure]."""
    all_of_them = np.arange(len(structures.rows))[None]
    with np.errstate(all="ignore"):  # where a push has failed
        demands = demand_columns(structures.outline, spectra, all_of_them)
        estimate = network.estimate(structures.outline, demands, all_of_them)
        unlearned = network.unlearned(structures.outline, spectra, demands, all_of_them)
    shape = estimate.beta.shape
    has_failed = np.broadcast_to(structures.failures != "", shape)
    warnings = [warning._replace(rows=warning.rows.reshape(shape) & ~has_failed) for warning in unlearned]
    warnings.append(RowWarning(OUTSIDE, "the structure has no push for the network to see", has_failed))
    return Estimate(*(np.where(has_failed, np.nan, values) for values in estimate)), warnings


def predicted(
    network: DriftNetwork, subjects: Sequence[Subjects], spectra: Spectra
) -> tuple[dict[str, Array], list[RowWarning]]:
    """The estimates, also those outside the domain, and why rows lie outside it."""
    starts = first_rows(subjects, len(spectra))
    results = {name: np.empty(starts[-1]) for name in ESTIMATES}
    outside: dict[str, list[Array]] = defaultdict(list)
    for own, first in zip(subjects, starts, strict=False):
        rows = first + np.arange(len(own.frames) * len(spectra)).reshape(-1, len(spectra)).T  # [spectrum, frame]
        for reason in network.unlearned_settings(own.settings, own.damping_percent):
            outside[reason].append(rows.ravel())
        for warning in network.unlearned_frames(own.frames):
            outside[warning.message].append(rows[:, warning.rows].ravel())
        for frames, structures in _parts(own, len(spectra)):
            estimate, warnings = _of_one_shape(network, structures, spectra)
            for name, values in zip(ESTIMATES, estimate, strict=True):
                results[name][rows[:, frames]] = values
            for warning in warnings:
                outside[warning.message].append(rows[:, frames][warning.rows])
    masks = {message: mask_of(np.concatenate(parts), starts[-1]) for message, parts in outside.items()}
    return results, [RowWarning(OUTSIDE, message, mask) for message, mask in masks.items() if mask.any()]
