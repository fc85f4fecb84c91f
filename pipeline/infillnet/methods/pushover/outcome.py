"""What a finished push says: its peak, stiffness, period, limit states, and the first shear failure of a column."""

from dataclasses import dataclass, field

import numpy as np

from infillnet.methods.pushover import quantities
from infillnet.methods.pushover.case import PushoverCase
from infillnet.methods.pushover.column_shear import shear_utilisations
from infillnet.methods.pushover.history import History, Status, fallen_steps
from infillnet.structure.curve import Curve
from infillnet.support.arrays import Array


@dataclass(frozen=True)
class Outcome:
    """The results of one push."""

    status: Status
    numbers: dict[str, float]
    """Empty unless the push reached its peak: the largest load of a failed run is no peak."""
    curve: Curve
    """As far as the push came."""
    storey_drifts: dict[str, list[float]] = field(default_factory=dict)


def _where_first_reached(level: float, rising: Array, values: Array) -> float:
    """The value at the moment at which `rising` first reaches `level`, interpolated between two steps."""
    step = int(np.argmax(rising >= level))
    return float(np.interp(level, rising[step - 1 : step + 1], values[step - 1 : step + 1]))


def _from_rest(by_step: Array) -> Array:
    """The values with a step at zero load in front, which a history lacks."""
    return np.concatenate([np.zeros_like(by_step[:1]), by_step])


class _Summary:
    """Reads the numbers off a history. Its own arrays start at zero load, and are in kN and mm."""

    def __init__(self, case: PushoverCase, history: History) -> None:
        self.case, self.structure, self.history = case, case.structure, history
        self.shear = _from_rest(history.base_shear / 1000)
        floors = _from_rest(history.floor_displacement)
        self.drifts = np.diff(floors, prepend=0.0, axis=1) / self.structure.storey_heights_mm
        self.roof = floors[:, -1]
        self.farthest = np.maximum.accumulate(self.roof)
        """What an earthquake must move the roof by to get to each step, though the roof may spring back."""
        fallen = fallen_steps(self.shear, case.assumptions.peak_passed_share)
        self.peak = int(self.shear[: int(fallen.argmax()) if fallen.any() else None].argmax())

    def _rayleigh_period_s(self) -> float:
        """The first period, by Rayleigh's quotient on the first step."""
        displacement_m = self.history.floor_displacement[0] / 1000
        work_knm = self.shear[1] * self.structure.floor_forces @ displacement_m
        return float(2 * np.pi * np.sqrt(self.structure.floor_masses_t @ displacement_m**2 / work_knm))

    def up_to_peak(self) -> dict[str, float]:
        shear, roof, percent_at_peak = self.shear, self.roof, 100 * self.drifts[self.peak]
        numbers = {
            "capacity_kn": shear[self.peak],
            "displacement_mm": roof[self.peak],
            "stiffness_kn_per_mm": shear[1] / roof[1],
            "period_s": self._rayleigh_period_s(),
            "storey_drift_percent": percent_at_peak.max(),
            "critical_storey": percent_at_peak.argmax() + 1,
            **dict(zip(quantities.STOREY_DRIFTS, percent_at_peak, strict=False)),
        }
        for name, share in quantities.RISING_POINTS.items():
            numbers[name] = _where_first_reached(share * shear[self.peak], shear, roof)
        return numbers

    def _shear_failure(self, by_column: Array, names: quantities.ShearNames, roof: Array) -> dict[str, float]:
        """How near any column comes to failing, and where the first one does. `by_column` starts at zero load."""
        worst = by_column.max(axis=(1, 2))
        numbers = {names.utilisation_to_peak: worst[: self.peak + 1].max(), names.utilisation: worst.max()}
        if worst.max() >= 1:
            step = int(np.argmax(worst >= 1))
            storey, line = np.unravel_index(by_column[step].argmax(), by_column[step].shape)
            numbers |= {names.storey: storey + 1, names.column: line + 1}
            numbers[names.load_kn] = _where_first_reached(1.0, worst, self.shear)
            numbers[names.roof_mm] = _where_first_reached(1.0, worst, roof)
        return numbers

    def shear_failures(self, thrust_share: float) -> dict[str, float]:
        if not np.any(self.structure.stirrups_mm2_per_m > 0):
            return {}
        found = shear_utilisations(self.case, self.history, self.drifts[1:], thrust_share)
        by_cause = {cause: _from_rest(utilisation) for cause, utilisation in found.items()}
        numbers = self._shear_failure(np.maximum(*by_cause.values()), quantities.ANY_SHEAR, self.roof)
        for cause, utilisation in by_cause.items():
            numbers |= self._shear_failure(utilisation, quantities.SHEAR[cause], self.farthest)
        return numbers

    def limit_states(self) -> dict[str, float]:
        """The roof displacement at which the first storey reaches each limit, and that storey.

        A limit that the push did not reach lies at its end: the frame has lost all its strength there, or the
        displacement is a lower bound.
        """
        numbers = {}
        for state, limits in self.case.limit_drifts.items():
            shares = self.drifts / limits
            level = min(shares.max(), 1.0)
            step = int(np.argmax(shares.max(axis=1) >= level))
            numbers[quantities.ROOF_AT[state]] = _where_first_reached(level, shares.max(axis=1), self.farthest)
            numbers[quantities.STOREY_AT[state]] = shares[step].argmax() + 1
        return numbers

    def curve_shape(self) -> dict[str, float]:
        """The area under the curve up to the peak, and the loads from there to near collapse, relative to the peak."""
        peak, rising = self.shear[self.peak], slice(self.peak + 1)
        area = np.trapezoid(self.shear[rising], self.farthest[rising])
        numbers = {quantities.FULLNESS: area / (peak * self.farthest[self.peak])}
        shares = (self.drifts / self.case.limit_drifts["near_collapse"]).max(axis=1)
        last = max(_where_first_reached(min(shares.max(), 1.0), shares, np.arange(len(shares))), self.peak)
        steps = np.append(np.arange(self.peak, last), last)
        roofs, loads = (np.interp(steps, np.arange(len(shares)), along) for along in (self.farthest, self.shear))
        for name, share in quantities.FALLING_POINTS.items():
            roof = roofs[0] + share * (roofs[-1] - roofs[0])
            # Where the roof springs back, the load drops at one displacement. The curve ends at the foot of that drop.
            numbers[name] = (loads[-1] if share == 1 else np.interp(roof, roofs, loads)) / peak
        return numbers

    def mechanism(self) -> dict[str, float]:
        """The storey with the largest drift at the end, and what tells the kinds of mechanism apart."""
        columns, drifts = self.structure.columns, self.drifts[-1]
        tension = -self.history.column_compression / (columns.steel_area * columns.fy)
        tilts = -np.diff(self.history.last_uplift[drifts.argmax()]) / self.structure.bay_lengths_mm
        return {
            "failing_storey": drifts.argmax() + 1,
            quantities.LAST_DRIFT: 100 * drifts.max(),
            quantities.SECOND_DRIFT_SHARE: np.sort(np.append(drifts, 0.0))[-2] / drifts.max(),
            quantities.COLUMN_TENSION: tension.max(),
            quantities.TILT_SHARE: tilts[~self.structure.is_gap].mean() / drifts.max(),
        }


def summarise(case: PushoverCase, history: History, thrust_share: float) -> Outcome:
    status, no_curve = history.status, Curve(np.empty(0), np.empty(0))
    if not len(history.base_shear):
        return Outcome(status, {}, no_curve)
    if history.base_shear[0] <= 0 or history.floor_displacement[0, -1] <= 0:  # P-delta alone pushes the frame over
        return Outcome(Status.GRAVITY_FAILED, {}, no_curve)
    summary = _Summary(case, history)
    curve = Curve(summary.roof, summary.shear)
    if status == Status.NOT_CONVERGED:
        return Outcome(status, {}, curve)
    if status == Status.DRIFT_LIMIT and summary.peak == len(summary.shear) - 1:
        status = Status.NO_PEAK
    numbers = summary.up_to_peak() | summary.shear_failures(thrust_share)
    if case.assumptions.goes_to_near_collapse:
        numbers |= summary.limit_states() | summary.curve_shape() | summary.mechanism()
    at_peak, last = (100 * summary.drifts[[summary.peak, -1]]).tolist()
    drifts = {quantities.DRIFTS_AT_PEAK: at_peak, quantities.LAST_DRIFTS: last}
    return Outcome(status, {name: float(value) for name, value in numbers.items()}, curve, drifts)
