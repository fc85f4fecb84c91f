"""The even step of a column of times, which may be printed with few digits."""

import math
from collections.abc import Sequence

import numpy as np

from infillnet.motions.reading.lines import Line
from infillnet.support.arrays import Array
from infillnet.support.errors import InputError

_SAME_STEP = 0.002  # so that 0.00333 is a three-hundredth
_MOST_DIGITS = 9
_LONGEST_OVER_SHORTEST = 1.501  # rounding gives steps of 2 and 3 last digits; those of 1 and 2 may be missing rows
_HARMLESS_SHARE_OF_STEP = 0.02  # times that were summed in single precision stray a little


def is_same_step(one_s: float, other_s: float) -> bool:
    return math.isclose(one_s, other_s, rel_tol=_SAME_STEP)


def _last_digit(values: Array) -> float:
    """The largest power of ten, up to 1, of which all values are multiples."""
    for decimals in range(_MOST_DIGITS):
        scaled = values * 10**decimals
        if np.allclose(scaled, np.round(scaled), rtol=1e-13, atol=1e-6):
            return 10.0**-decimals
    return 0.0


def _rounding(times: Array) -> float:
    """The last printed digit of the largest time, whether decimals or significant digits were counted."""
    magnitudes = 10 ** np.floor(np.log10(np.maximum(np.abs(times), 1e-12)))
    return max(_last_digit(times), _last_digit(times / magnitudes) * float(magnitudes.max()))


def _refuse_jumps(times: Array, lines: Sequence[Line], source: str) -> None:
    steps = np.diff(times)
    if steps.min() <= 0:
        row = int(np.argmax(steps <= 0)) + 1
        raise InputError(
            f"{source}: the time does not rise on line {lines[row].number}, where {times[row]:.10g} follows "
            f"{times[row - 1]:.10g}. The first of two columns must be the time: remove a repeated row, "
            "or print the times with more digits"
        )
    if steps.max() > _LONGEST_OVER_SHORTEST * steps.min():
        usual = np.quantile(steps, 0.5, method="lower")
        is_longest = np.isclose(steps, steps.max())
        is_shortest = np.isclose(steps, steps.min())
        is_odd = is_longest if is_longest.sum() <= is_shortest.sum() else is_shortest
        row = int(is_odd.argmax()) + 1
        raise InputError(
            f"{source}: the time step is uneven on line {lines[row].number}, where {times[row]:.10g} follows "
            f"{times[row - 1]:.10g}, while the usual step is {usual:g}. Add a missing row, "
            "print the times with more digits, or resample the record at an even step"
        )


def even_step_s(times: Array, time_unit_s: float, lines: Sequence[Line], source: str) -> float:
    """The step of at least two times, each of which stands on one of the lines."""
    _refuse_jumps(times, lines, source)
    intervals = len(times) - 1
    step = float(times[-1] - times[0]) / intervals
    rounding = _rounding(times)
    even_times = times[0] + step * np.arange(len(times))
    strays = np.abs(times - even_times)
    if strays.max() > min(rounding, step / 2) + _HARMLESS_SHARE_OF_STEP * step:
        row = int(strays.argmax())
        raise InputError(
            f"{source}: the time step is uneven, since line {lines[row].number} has {times[row]:.10g} where even steps "
            f"would give {even_times[row]:.10g}; resample the record at an even step"
        )
    step_s = step * time_unit_s
    is_rounded = strays.max() > 1e-6 * step
    if is_rounded and step_s < 1:
        # Instruments sample at a whole number of hertz, which is more exact than rounded times.
        sampled_s = 1 / round(1 / step_s)
        if abs(sampled_s - step_s) * intervals <= rounding * time_unit_s:
            return sampled_s
    return float(f"{step_s:.12g}")
