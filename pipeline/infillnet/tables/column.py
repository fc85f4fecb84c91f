"""What a reader knows about one column: its name, unit, limits and default."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from infillnet.support.arrays import Array, Values


@dataclass(frozen=True)
class Formula:
    """A default that follows from other columns."""

    text: str
    compute: Callable[[Values], Array]


@dataclass(frozen=True, eq=False)
class Column:
    """A known column. Its cells become floats: a flag is 0 or 1, a choice its position, an empty cell NaN."""

    name: str
    label: str = ""
    unit: str = ""
    low: float = -math.inf
    high: float = math.inf
    default: float | Formula | None = None
    kind: Literal["number", "count", "flag", "choice"] = "number"
    choices: tuple[str, ...] = ()
    zero_means: str = ""
    """Where 0 is allowed although it lies below `low`: what it stands for."""
    runs_over: tuple[str, ...] = ()
    """Where a cell may hold a list: what the list runs over, and then what a list inside it runs over."""
    short_label: str = ""
    """What the page calls it, where `label` is too long."""
    other_words: tuple[str, ...] = ()
    """What else people call it. Such a header is not read, since it may mean something else, but is asked about."""
    is_own: bool = False
    """Whether a user's table gave it its name, in which every letter and its case may matter."""

    @property
    def allowed(self) -> str:
        if self.kind == "flag":
            return "true or false"
        if self.kind == "choice":
            return ", ".join(self.choices)
        if math.isinf(self.low):
            return "any finite number"
        whole = "a whole number from " if self.kind == "count" else ""
        zero = f", or 0 for {self.zero_means}" if self.zero_means else ""
        unit = "" if self.unit in ("", "ratio") else f" {self.unit}"
        return f"{whole}{self.low:g} to {self.high:g}{unit}{zero}"

    @property
    def default_text(self) -> str:
        if self.default is None:
            return ""
        return self.default.text if isinstance(self.default, Formula) else self.show(self.default)

    def show(self, value: float) -> str:
        if self.kind == "flag":
            return "true" if value else "false"
        return self.choices[int(value)] if self.kind == "choice" else f"{value:.6g}"


Known = tuple[Column, ...]
"""The columns that a reader looks for."""
