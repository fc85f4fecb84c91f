"""What a finished push says: its peak, stiffness, period, and the first shear failure of a column."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from infillnet.mechanics.sections import shear_resistance, yield_drift
from infillnet.methods.pushover.problem import Structure
from infillnet.support.arrays import Array

PEAK_PASSED_SHARE = 0.8
DRIFT_LIMIT = 0.04
CURVE_SHARES = (0.25, 0.5, 0.75, 0.9)
CURVE_POINTS = tuple(f"displacement_at_{100 * share:.0f}_percent_mm" for share in CURVE_SHARES)


class Status(StrEnum):
    PEAK_PASSED = "peak_passed"
    DRIFT_LIMIT = "drift_limit"
    NO_PEAK = "no_peak"
    NOT_CONVERGED = "not_converged"
    GRAVITY_FAILED = "gravity_failed"
    TIMED_OUT = "timed_out"
    CRASHED = "crashed"

    @property
    def reached_stop_rule(self) -> bool:
        return self in (Status.PEAK_PASSED, Status.DRIFT_LIMIT, Status.NO_PEAK)


@dataclass(frozen=True)
class History:
    """Arrays are indexed [step, storey, position from the left]."""

    status: Status
    base_shear: Array
    floor_displacement: Array
    column_compression: Array
    column_shear: Array
    strut_compression: Array

    @classmethod
    def failed(cls, status: Status) -> "History":
        return cls(status, *[np.empty(0)] * 5)


@dataclass(frozen=True)
class Outcome:
    status: Status
    numbers: dict[str, float]
    """Empty unless a stop rule was reached: the largest load of a failed run is no peak."""
    displacement_mm: Array
    base_shear_kn: Array
    storey_drifts_percent: Array
    """Indexed [step, storey]. Like the two above, it starts at zero load."""


def shear_utilisation(structure: Structure, history: History, drifts: Array, thrust_share: float) -> Array:
    """At each step, the largest shear over resistance of any column: along its height, or where a strut bears."""
    column = structure.column
    clear_height = (structure.heights - structure.beam.depth)[:, None]
    ductility = np.abs(drifts)[:, :, None] / yield_drift(column, clear_height)

    def resistance(shear_span: Array | float) -> Array:
        return shear_resistance(column, structure.stirrups_mm2_per_m, history.column_compression, shear_span, ductility)

    cos = (structure.bay / np.hypot(structure.bay, structure.heights))[:, None]
    thrust = np.pad(np.maximum(history.strut_compression, 0) * cos, ((0, 0), (0, 0), (1, 1)))
    # The panel to the right bears on a column's top, the one to the left on its foot.
    bearing = thrust_share * np.maximum(thrust[..., 1:], thrust[..., :-1])
    own = np.abs(history.column_shear)
    return np.maximum(own / resistance(clear_height / 2), (own + bearing) / resistance(0.0)).max(axis=(1, 2))


def _where_first_reached(level: float, rising: Array, values: Array) -> float:
    step = int(np.argmax(rising >= level))
    return float(np.interp(level, rising[step - 1 : step + 1], values[step - 1 : step + 1]))


def _rayleigh_period_s(structure: Structure, history: History) -> float:
    displacement_m = history.floor_displacement[0] / 1000
    work_knm = history.base_shear[0] / 1000 * structure.floor_forces @ displacement_m
    return float(2 * np.pi * np.sqrt(structure.floor_masses_t @ displacement_m**2 / work_knm))


def summarise(structure: Structure, history: History, thrust_share: float) -> Outcome:
    if not history.status.reached_stop_rule:
        return Outcome(history.status, {}, np.empty(0), np.empty(0), np.empty(0))
    if history.base_shear[0] <= 0:  # P-delta alone pushes the frame over
        return summarise(structure, History.failed(Status.GRAVITY_FAILED), thrust_share)
    drifts = np.diff(history.floor_displacement, prepend=0.0, axis=1) / structure.heights
    shear = np.append(0.0, history.base_shear / 1000)
    roof = np.append(0.0, history.floor_displacement[:, -1])
    percent = np.vstack([np.zeros(structure.storeys), 100 * drifts])
    peak = int(shear.argmax())
    numbers = {
        "capacity_kn": shear[peak],
        "displacement_mm": roof[peak],
        "stiffness_kn_per_mm": shear[1] / roof[1],
        "period_s": _rayleigh_period_s(structure, history),
        "storey_drift_percent": percent[peak].max(),
        "critical_storey": percent[peak].argmax() + 1,
        **{f"storey_{storey}_drift_percent": drift for storey, drift in enumerate(percent[peak], 1)},
    }
    for name, share in zip(CURVE_POINTS, CURVE_SHARES, strict=True):
        numbers[name] = _where_first_reached(share * shear[peak], shear, roof)
    if structure.stirrups_mm2_per_m > 0:
        utilisation = np.append(0.0, shear_utilisation(structure, history, drifts, thrust_share))
        numbers["shear_utilisation_to_peak"] = utilisation[: peak + 1].max()
        numbers["shear_utilisation"] = utilisation.max()
        if utilisation.max() >= 1:
            numbers["column_shear_kn"] = _where_first_reached(1.0, utilisation, shear)
            numbers["column_shear_mm"] = _where_first_reached(1.0, utilisation, roof)
    status = Status.NO_PEAK if peak == len(shear) - 1 else history.status
    return Outcome(status, {name: float(value) for name, value in numbers.items()}, roof, shear, percent)
