"""The step and the count of points that titles and comments state."""

import re
from collections.abc import Iterator, Sequence

from infillnet.motions.reading.lines import Line
from infillnet.motions.reading.rows import NUMBER, number_of
from infillnet.motions.reading.times import is_same_step
from infillnet.support.errors import InputError

_SECONDS = r"(?P<{}>ms|msec|s|sec|secs|seconds?|hz)(?![a-z])"
_NAMED_VALUE = (
    rf"[\s_(\[]*+(?:{_SECONDS.format('before')})?[\s)\]]*+(?:[:=;]|, ?|of|is)?\s*+"
    rf"(?P<value>{NUMBER})(?![\d/]|\.\d)[\s(\[]*(?:{_SECONDS.format('after')})?"
)
_STEP = re.compile(
    rf"(?<![a-z])(?:dt|δt|delta[ _]?t|time[ _]?step|sampl\w+[ _](?:interval|period)){_NAMED_VALUE}", re.I
)
_RATE = re.compile(rf"(?<![a-z])sampl\w+[ _](?:rate|freq(?:uency)?){_NAMED_VALUE}", re.I)
_COUNT = re.compile(
    r"(?<![a-z])(?:npts|ndata|number of (?:data )?(?:points|samples))\s*[:=]\s*(\d{1,12})(?![.,]?\d)", re.I
)


def _steps_s(text: str) -> Iterator[float]:
    for pattern, usual_unit in ((_STEP, "s"), (_RATE, "hz")):
        for found in pattern.finditer(text):
            value = number_of(found["value"])
            unit = (found["after"] or found["before"] or usual_unit).lower()
            if unit == "hz":
                yield 1 / value if value else 0.0
            else:
                yield value / 1000 if unit.startswith("m") else value


def step_stated_in(lines: Sequence[Line], source: str) -> float | None:
    """The step in seconds, from a text such as `dt = 0.01` or `sampling rate: 200 Hz`."""
    stated = [(line, step_s) for line in lines for step_s in _steps_s(line.text)]
    if not stated:
        return None
    first_line, first_step_s = stated[0]
    for line, step_s in stated:
        if not is_same_step(step_s, first_step_s):
            raise InputError(
                f"{source}: line {first_line.number} states a step of {first_step_s:g} s, and line {line.number} "
                f"one of {step_s:g} s; keep only that of the numbers"
            )
    return first_step_s


def count_stated_in(lines: Sequence[Line]) -> int | None:
    return next((int(found[1]) for line in lines if (found := _COUNT.search(line.text))), None)
