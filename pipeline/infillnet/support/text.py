"""Numbers, lists and text for people."""

import math
import re
from collections.abc import Sequence
from typing import Any

_MOST_LISTED = 12
_PLURALS = {"is": "are", "was": "were", "has": "have"}


def figure_text(value: Any, digits: int = 3) -> str:
    """A value to so many significant digits, with an exponent only where a reader would expect one."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, float):
        return str(value)
    if value == 0 or math.isinf(value):
        return f"{value + 0.0:g}"  # the sum drops the sign of -0.0
    if not 1e-5 <= abs(value) < 1e7:
        return f"{value:.{digits - 1}e}"
    exponent = math.floor(math.log10(abs(float(f"{value:.{digits}g}"))))  # as rounded, since 0.9999 becomes 1.00
    decimals = max(digits - 1 - exponent, 0)
    return f"{value:.{decimals}f}"


def listed(noun: str, items: Sequence[object]) -> str:
    """A noun with the first few items, as in 'row 3' or 'rows 3, 4, 9'."""
    shown = ", ".join(map(str, items[:_MOST_LISTED]))
    more = f" and {len(items) - _MOST_LISTED:,} more" if len(items) > _MOST_LISTED else ""
    plural = "s" if noun and len(items) > 1 else ""
    return f"{noun}{plural} {shown}{more}".lstrip()


def counted(count: int, noun: str) -> str:
    """As in '1 column' or '3 columns'."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def joined_by_and(words: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def said_of(noun: str, items: Sequence[object], predicate: str) -> str:
    """A sentence about one item or several. The predicate is written for one, with `is`, `was` or `has`."""
    if len(items) > 1:
        predicate = re.sub(r"\b(is|was|has)\b", lambda verb: _PLURALS[verb[0]], predicate)
    return f"{listed(noun, items)} {predicate}"


def well_formed(content: Any) -> Any:
    """Data from JSON with each half of a broken emoji replaced, since no file or answer could hold it."""
    if isinstance(content, str):
        return content.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    if isinstance(content, dict):
        return {well_formed(key): well_formed(value) for key, value in content.items()}
    return list(map(well_formed, content)) if isinstance(content, list) else content
