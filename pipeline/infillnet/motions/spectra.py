"""Response spectra at 5 % damping, on one grid of periods."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from infillnet.motions.record import Record
from infillnet.support.arrays import Array, Real

DAMPING = 0.05
PERIODS_S = np.geomspace(0.01, 10, 241)
"""Beyond its ends, a spectrum counts as constant. Records are filtered there, and tell nothing."""
_LOG_STEP = np.log(PERIODS_S[1] / PERIODS_S[0])


def _places(periods_s: Real) -> Array:
    """Among `PERIODS_S`, counted on beyond its ends."""
    return np.log(np.maximum(periods_s, np.finfo(float).tiny) / PERIODS_S[0]) / _LOG_STEP


def _between(values: Array, places: Array) -> Array:
    """From values by [spectrum, place] to those by [spectrum, ...]. They run straight on beyond their ends."""
    before = np.clip(np.nan_to_num(places), 0, values.shape[1] - 2).astype(int)
    spectra = np.arange(len(values)).reshape(-1, *[1] * (places.ndim - 1))
    low = values[spectra, before]
    return low + (places - before) * (values[spectra, before + 1] - low)


@dataclass(frozen=True, eq=False)
class Spectra:
    """Some spectra, in m/s2. Periods and results are indexed [spectrum, ...], and an axis of length 1 serves all."""

    logs: Array
    """Indexed [spectrum, period of `PERIODS_S`]."""
    peaks: Array
    """The ground's own acceleration."""

    @classmethod
    def of_records(cls, records: Sequence[Record]) -> "Spectra":
        from infillnet.motions.oscillators import spectral_accelerations  # a bad file is refused without Numba

        ordinates = [spectral_accelerations(record, PERIODS_S, DAMPING) for record in records]
        return cls(np.log(ordinates), np.array([record.peak_m_per_s2 for record in records]))

    @classmethod
    def of_formula(cls, ordinates: Callable[[Real], Real]) -> "Spectra":
        """The one spectrum that has these ordinates at any periods, such as a code's."""
        return cls(np.log([ordinates(PERIODS_S)]), np.array([ordinates(0.0)]))

    def __len__(self) -> int:
        return len(self.peaks)

    @property
    def amplifications(self) -> Array:
        """Each one's highest ordinate over the ground's own peak."""
        return np.exp(self.logs.max(axis=1)) / self.peaks

    def scaled(self, factors: Real) -> "Spectra":
        return Spectra(self.logs + np.log(np.reshape(factors, (-1, 1))), self.peaks * factors)

    def at(self, periods_s: Array) -> Array:
        return np.exp(_between(self.logs, np.clip(_places(periods_s), 0, len(PERIODS_S) - 1)))

    def mean_between(self, shortest_s: Array, longest_s: Array) -> Array:
        """The geometric mean over a range of periods, each doubling of which weighs the same."""
        padded = np.pad(self.logs, ((0, 0), (1, 1)), mode="edge")
        areas = np.cumsum(padded, axis=1) - padded / 2
        first = _places(shortest_s) + 1
        last = _places(longest_s) + 1
        return np.exp((_between(areas, last) - _between(areas, first)) / (last - first))
