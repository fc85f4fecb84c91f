"""The damping of a time history, which a user may choose."""

from infillnet.support.errors import InputError

DAMPING_PERCENT = 5.0
_MOST_DAMPING_PERCENT = 30


def damping_ratio_of(percent: object, name: str = "damping_percent") -> float:
    """A value between 0 and 0.5 is refused, since it is most likely a ratio."""
    if isinstance(percent, bool) or not isinstance(percent, int | float):
        raise InputError(f"{name} is {percent!r}; allowed: a number, in percent")
    if not (percent == 0 or 0.5 <= percent <= _MOST_DAMPING_PERCENT):
        raise InputError(f"{name} is {percent:g}; allowed: 0, or 0.5 to {_MOST_DAMPING_PERCENT}. Write 5 for 5 %")
    return percent / 100
