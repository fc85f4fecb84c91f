"""What a push under mass times height tells of how a structure will sway."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from infillnet.mechanics.n2 import Oscillator
from infillnet.mechanics.sections import plastic_moment
from infillnet.methods.pushover.analysis.curves import Curves
from infillnet.methods.pushover.case import PushoverCase
from infillnet.methods.pushover.members.moments import at_moments, at_steps, first_moments
from infillnet.support.arrays import Array

DRIFTS_PERCENT = (0.05, 0.1, 0.2, 0.35, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0, 3.9)
"""The largest storey drifts at which the curve is read."""


def _second_share(of_storeys: Array) -> Array:
    """The second largest value over the largest; 0 for one storey."""
    in_order = np.sort(np.vstack([of_storeys, np.zeros_like(of_storeys[:1])]), axis=0)
    return in_order[-2] / in_order[-1]


@dataclass(frozen=True)
class Outline:
    """Of the structures of a case, each pushed its weaker way. Arrays end in the axis [structure]."""

    case: PushoverCase
    masses_t: Array
    """Indexed [floor, structure]."""
    curves: Curves
    other_peak_kn: Array
    """That of the stronger way."""

    @cached_property
    def _levels_mm(self) -> Array:
        return np.cumsum(self.case.structure.storey_heights_mm, axis=0)

    @cached_property
    def _shapes(self) -> Array:
        return self._levels_mm / self._levels_mm[-1]

    @cached_property
    def oscillator(self) -> Oscillator:
        return self.curves.oscillator(self.masses_t.T, self._shapes.T)

    @property
    def yield_m_per_s2(self) -> Array:
        return np.asarray(self.oscillator.yield_force / self.oscillator.mass)

    def period_of_secant_s(self, roof_mm: Array, shear_kn: Array) -> Array:
        return 2 * np.pi * np.sqrt(self.oscillator.mass * roof_mm / 1000 / shear_kn)

    @cached_property
    def roof_at_peak_mm(self) -> Array:
        return at_steps(self.curves.roof, self.curves.peak)

    @cached_property
    def secant_period_s(self) -> Array:
        """Of the secant to the peak."""
        return self.period_of_secant_s(self.roof_at_peak_mm, self.curves.peak_kn)

    @property
    def elastic_period_s(self) -> Array:
        return self.period_of_secant_s(self.curves.roof[:, 1], self.curves.shear[:, 1])

    @cached_property
    def at_drifts(self) -> tuple[Array, Array]:
        """The roof in mm and the load over the peak at each of `DRIFTS_PERCENT`. Beyond its end a push has no load."""
        curves = self.curves
        largest = np.maximum.accumulate(curves.drifts.max(axis=0), axis=-1)
        moments = first_moments(np.reshape(DRIFTS_PERCENT, (-1, 1, 1)) / 100 - largest)
        loads = np.where(np.isfinite(moments), at_moments(curves.shear, moments) / curves.peak_kn, 0.0)
        return at_moments(curves.farthest, moments), np.maximum(loads, 0.0)

    def _by_hand(self) -> dict[str, Array]:
        """How near each storey is to its strength at the peak, and what gives its loops their shape."""
        structure = self.case.structure
        columns = structure.columns
        moments_nmm = plastic_moment(columns, structure.column_loads_n)
        of_columns_nmm = moments_nmm.sum(axis=1)
        of_beams_nmm = np.where(structure.is_gap, 0.0, structure.beam_moments_nmm).sum(axis=1)
        walls_kn = self.case.wall_strengths_kn
        strengths_kn = walls_kn + (2 * moments_nmm / structure.clear_heights_mm).sum(axis=1) / 1000
        forces = np.cumsum((self.masses_t * self._shapes)[::-1], axis=0)[::-1]
        unloaded_nmm = plastic_moment(columns, np.zeros_like(moments_nmm)).sum(axis=1)
        return {
            "use": self.curves.peak_kn * forces / forces[0] / strengths_kn,
            "wall_share": walls_kn / strengths_kn,
            "beam_share": of_beams_nmm / (of_beams_nmm + of_columns_nmm),
            "bar_share": unloaded_nmm / (unloaded_nmm + of_columns_nmm),  # the rest is gravity, which leaves no loop
            "axial_ratio": (structure.column_loads_n / (columns.fc * columns.depth * columns.width)).max(axis=1),
        }

    def _of_storeys(self) -> dict[str, Array]:
        """Where the drift gathers, and how the storeys stand that may take it over."""
        at_peak = abs(at_steps(self.curves.drifts, self.curves.peak))
        at_end = abs(self.curves.drifts[..., -1])
        failing = at_end.argmax(axis=0)
        of_each_storey = self._by_hand() | {"drift_share": at_peak / at_peak.max(axis=0)}
        uses = of_each_storey["use"]
        upper = slice(len(uses) // 2, None)  # which the higher modes load most
        columns = {
            "drift_at_peak_percent": 100 * at_peak.max(axis=0),
            "second_drift_share_at_peak": _second_share(at_peak),
            "second_drift_share_at_end": _second_share(at_end),
            "failing_level_share": at_steps(self._shapes.T, failing),
            "largest_use": uses.max(axis=0),
            "second_use_share": _second_share(uses),
            "upper_use_share": uses[upper].max(axis=0) / uses.max(axis=0),
            "upper_drift_share": of_each_storey["drift_share"][upper].max(axis=0),
        }
        for name, values in of_each_storey.items():
            columns[f"ground_{name}"] = values[0]
            columns[f"failing_{name}"] = at_steps(values.T, failing)
            columns[f"top_{name}"] = values[-1]
        return columns

    @cached_property
    def columns(self) -> dict[str, Array]:
        """What a network sees of each structure. Stored models rest on what these mean."""
        oscillator = self.oscillator
        period_s = np.asarray(oscillator.period)
        height_mm = self._levels_mm[-1]
        columns = {
            "t_star_s": period_s,
            "elastic_period_share": self.elastic_period_s / period_s,
            "secant_period_share": self.secant_period_s / period_s,
            "roof_drift_at_peak_percent": 100 * self.roof_at_peak_mm / height_mm,
            "participation": np.asarray(oscillator.participation),
            "mass_share": oscillator.mass * oscillator.participation / self.masses_t.sum(axis=0),
            "weaker_way_share": self.curves.peak_kn / self.other_peak_kn,
            **self._of_storeys(),
        }
        for drift, roof_mm, load in zip(DRIFTS_PERCENT, *self.at_drifts, strict=True):
            columns[f"load_at_{drift:g}_percent"] = load
            columns[f"spread_at_{drift:g}_percent"] = 100 * roof_mm / height_mm / drift
        return columns
