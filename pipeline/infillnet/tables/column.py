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


@dataclass(frozen=True)
class Notation:
    """A trade's way to write a number, which a cell may hold in place of it."""

    read: Callable[[str], float | None]
    """The value of a `tidy` text in the column's unit, or None if it is not written so. It may raise `Unreadable`."""


@dataclass(frozen=True)
class Jargon:
    """The words that a trade has in its headers. Those of one known column hold for the whole table."""

    spellings: tuple[tuple[str, str], ...] = ()
    """Other spellings of a word, each with the usual one."""
    identifiers: tuple[str, ...] = ()
    """Headers that, like `id`, only name a row."""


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
    aliases: tuple[str, ...] = ()
    """Other names that can mean nothing else, and are read like its own."""
    other_words: tuple[str, ...] = ()
    """What else people call it, where `a|b` is either word. Such a header may mean something else, and is refused."""
    vague_words: tuple[str, ...] = ()
    """The same for words that are refused only above numbers, or yes and no."""
    is_own: bool = False
    """Whether a user's table gave it its name, in which every letter and its case may matter."""
    notation: Notation | None = None
    jargon: Jargon = Jargon()

    @property
    def is_numeric(self) -> bool:
        return self.kind in ("number", "count")

    @property
    def has_unit(self) -> bool:
        return self.unit not in ("", "ratio")

    @property
    def allowed(self) -> str:
        """What a cell may hold, in words."""
        if self.kind == "flag":
            return "true or false"
        if self.kind == "choice":
            return ", ".join(self.choices)
        if math.isinf(self.low):
            return "any finite number"
        whole = "a whole number from " if self.kind == "count" else ""
        zero = f", or 0 for {self.zero_means}" if self.zero_means else ""
        unit = f" {self.unit}" if self.has_unit else ""
        return f"{whole}{self.low:g} to {self.high:g}{unit}{zero}"

    @property
    def default_text(self) -> str:
        if self.default is None:
            return ""
        return self.default.text if isinstance(self.default, Formula) else self.show(self.default)

    def show(self, value: float) -> str:
        """A value as a user would type it."""
        if self.kind == "flag":
            return "true" if value else "false"
        return self.choices[int(value)] if self.kind == "choice" else f"{value:.6g}"


Known = tuple[Column, ...]
"""The columns that a reader looks for."""
