"""What every record must meet, whether it comes from a file or from an array."""

import numbers

import numpy as np

from infillnet.mechanics.gravity import GRAVITY_M_PER_S2
from infillnet.motions.reading.limits import MAX_DURATION_S, MAX_PEAK_G, MAX_POINTS, MAX_STEP_S, MIN_STEP_S
from infillnet.motions.reading.units import UNITS, size_m_per_s2
from infillnet.support.arrays import Array
from infillnet.support.errors import InputError, OptionError
from infillnet.support.text import counted

_STEPS = f"{MIN_STEP_S:g} to {MAX_STEP_S:g} s"
_ROUNDING = 1e-6  # in single precision, 0.1 is a little more than that


def given_unit_m_per_s2(unit: object) -> float:
    """The size of the unit that a user gave."""
    size = size_m_per_s2(unit) if isinstance(unit, str) else None
    if size is None:
        raise OptionError(f"{unit!r} is no unit of acceleration; ", f"give {{unit}} one of {UNITS}")
    return size


def _is_allowed_step(time_step_s: float) -> bool:
    return MIN_STEP_S * (1 - _ROUNDING) <= time_step_s <= MAX_STEP_S * (1 + _ROUNDING)


def check_given_step(time_step_s: object) -> None:
    remedy = f"give {{time_step_s}} a number from {_STEPS}"
    if not isinstance(time_step_s, numbers.Real):
        raise OptionError(f"the time step is {time_step_s!r}; ", remedy)
    if not _is_allowed_step(float(time_step_s)):
        raise OptionError(f"the time step is {time_step_s} s; ", remedy)


def check_stated_step(time_step_s: float, source: str) -> None:
    if not _is_allowed_step(time_step_s):
        raise InputError(
            f"{source} has a time step of {time_step_s:g} s; allowed: {_STEPS}. "
            "Times are in seconds, unless the header says `time [ms]`, and a column of row numbers must be removed"
        )


def check_count(count: int, source: str) -> None:
    if not 2 <= count <= MAX_POINTS:
        raise InputError(f"{source} has {counted(count, 'point')}; allowed: 2 to {MAX_POINTS:,}")


def check_duration(count: int, time_step_s: float, source: str) -> None:
    duration_s = (count - 1) * time_step_s
    if duration_s > MAX_DURATION_S * (1 + _ROUNDING):
        raise InputError(
            f"{source} lasts {duration_s:,.10g} s, more than the limit of {MAX_DURATION_S:,g} s; "
            "check its time step, or keep only the part that shakes"
        )


def check_peak(accelerations: Array, unit: str, unit_m_per_s2: float, is_unit_given: bool, source: str) -> None:
    """Check the accelerations as they are written. `is_unit_given` says that their unit is the user's."""
    point = int(np.abs(accelerations).argmax())
    peak = float(accelerations[point])
    if peak == 0:
        raise InputError(f"{source} has only zeros; check that it holds the accelerations, with enough digits")
    peak_g = abs(peak) * (unit_m_per_s2 / GRAVITY_M_PER_S2)
    if peak_g > MAX_PEAK_G:
        cause = (
            f"{source} has {peak:g} {unit} at point {point + 1:,}, a peak of {peak_g:.4g} g. "
            f"Above {MAX_PEAK_G:g} g the unit is surely wrong; "
        )
        if is_unit_given:
            raise OptionError(cause, "give the right one with {unit}")
        raise InputError(cause + "correct it in the header")
