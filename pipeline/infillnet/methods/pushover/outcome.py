"""What a finished push says: its peak, stiffness, period, and the first shear failure of a column."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from infillnet.mechanics.sections import shear_resistance, yield_drift
from infillnet.methods.pushover.case import PushoverCase
from infillnet.structure.curve import Curve
from infillnet.structure.structure import Structure
from infillnet.support.arrays import Array

CURVE_SHARES = (0.25, 0.5, 0.75, 0.9)
"""The shares of the peak load at which a network learns the curve."""
CURVE_POINTS = tuple(f"displacement_at_{100 * share:.0f}_percent_mm" for share in CURVE_SHARES)


class Status(StrEnum):
    """How a push ended."""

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
    """What the solver recorded, in N and mm. Arrays are indexed [step, storey, position from the left]."""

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
    """The results of one push."""

    status: Status
    numbers: dict[str, float]
    """Empty unless a stop rule was reached: the largest load of a failed run is no peak."""
    curve: Curve


def shear_utilisation(structure: Structure, history: History, drifts: Array, thrust_share: float) -> Array:
    """At each step, the largest shear over resistance of any column: along its height, or where a strut bears."""
    columns, heights = structure.columns, structure.storey_heights_mm[:, None]
    clear_height = heights - structure.joint_depths_mm
    ductility = np.abs(drifts)[:, :, None] / yield_drift(columns, clear_height)

    def resistance(shear_span: Array | float) -> Array:
        compression = history.column_compression
        return shear_resistance(columns, structure.stirrups_mm2_per_m, compression, shear_span, ductility)

    cos = structure.bay_lengths_mm / np.hypot(structure.bay_lengths_mm, heights)
    thrust = np.pad(np.maximum(history.strut_compression, 0) * cos, ((0, 0), (0, 0), (1, 1)))
    # The panel to the right bears on a column's top, the one to the left on its foot.
    bearing = thrust_share * np.maximum(thrust[..., 1:], thrust[..., :-1])
    own_shear = np.abs(history.column_shear)
    along_the_column = own_shear / resistance(clear_height / 2)
    where_a_strut_bears = (own_shear + bearing) / resistance(0.0)
    return np.maximum(along_the_column, where_a_strut_bears).max(axis=(1, 2))


def _where_first_reached(level: float, rising: Array, values: Array) -> float:
    """The value at the moment at which `rising` first reaches `level`, interpolated between two steps."""
    step = int(np.argmax(rising >= level))
    return float(np.interp(level, rising[step - 1 : step + 1], values[step - 1 : step + 1]))


def _rayleigh_period_s(case: PushoverCase, history: History) -> float:
    """The first period, by Rayleigh's quotient on the first step."""
    displacement_m = history.floor_displacement[0] / 1000
    work_knm = history.base_shear[0] / 1000 * case.floor_forces @ displacement_m
    return float(2 * np.pi * np.sqrt(case.structure.floor_masses_t @ displacement_m**2 / work_knm))


def _without_result(status: Status) -> Outcome:
    return Outcome(status, {}, Curve(np.empty(0), np.empty(0)))


def summarise(case: PushoverCase, history: History, thrust_share: float) -> Outcome:
    if not history.status.reached_stop_rule:
        return _without_result(history.status)
    if history.base_shear[0] <= 0:  # P-delta alone pushes the frame over
        return _without_result(Status.GRAVITY_FAILED)
    structure = case.structure
    drifts = np.diff(history.floor_displacement, prepend=0.0, axis=1) / structure.storey_heights_mm
    shear = np.append(0.0, history.base_shear / 1000)
    roof = np.append(0.0, history.floor_displacement[:, -1])
    peak = int(shear.argmax())
    percent_at_peak = 100 * drifts[peak - 1]  # the history has no step at zero load
    numbers = {
        "capacity_kn": shear[peak],
        "displacement_mm": roof[peak],
        "stiffness_kn_per_mm": shear[1] / roof[1],
        "period_s": _rayleigh_period_s(case, history),
        "storey_drift_percent": percent_at_peak.max(),
        "critical_storey": percent_at_peak.argmax() + 1,
        **{f"storey_{storey}_drift_percent": drift for storey, drift in enumerate(percent_at_peak, 1)},
    }
    for name, share in zip(CURVE_POINTS, CURVE_SHARES, strict=True):
        numbers[name] = _where_first_reached(share * shear[peak], shear, roof)
    if np.all(structure.stirrups_mm2_per_m > 0):
        utilisation = np.append(0.0, shear_utilisation(structure, history, drifts, thrust_share))
        numbers["shear_utilisation_to_peak"] = utilisation[: peak + 1].max()
        numbers["shear_utilisation"] = utilisation.max()
        if utilisation.max() >= 1:
            numbers["column_shear_kn"] = _where_first_reached(1.0, utilisation, shear)
            numbers["column_shear_mm"] = _where_first_reached(1.0, utilisation, roof)
    status = Status.NO_PEAK if peak == len(shear) - 1 else history.status
    return Outcome(status, {name: float(value) for name, value in numbers.items()}, Curve(roof, shear))
