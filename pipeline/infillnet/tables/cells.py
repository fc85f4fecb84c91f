"""The meaning of one cell: a number in either decimal style or in its column's notation, a flag or a choice."""

import math
import numbers
import re
import unicodedata
from collections.abc import Iterable
from typing import Any, Self

import numpy as np

from infillnet.support.errors import suggestion
from infillnet.tables.column import Column
from infillnet.tables.units import factors, is_unit, squash, unit_names

_NONE = "none"
_DASHES = frozenset(("-", "\N{EN DASH}", "\N{EM DASH}"))
_NOT_KNOWN = frozenset(("na", "n/a", "nan", "null", "\\n"))
_WORDS_FOR_NOTHING = _DASHES | {"na", "n/a", _NONE}
_EMPTY = _DASHES | _NOT_KNOWN | {"", _NONE}
_TRUE = frozenset(("true", "yes", "y", "t", "x", "1", "wahr", "ja", "vrai", "oui", "vero", "si", "verdadero"))
_FALSE = frozenset(("false", "no", "n", "f", "0", "falsch", "nein", "faux", "non", "falso"))
_PLAIN_SIGNS = {
    "\N{MINUS SIGN}": "-",
    "\N{RIGHT SINGLE QUOTATION MARK}": "'",
    "\N{ZERO WIDTH SPACE}": "",
    "\N{MULTIPLICATION SIGN}": "x",
}
_NUMBER_AND_UNIT = re.compile(r"([+-]?[\d.,][\d.,' ]*(?:e[+-]?\d+)?)\s*(.*)")
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}(?P<mark>[.,])\d{3}")
_GROUPING_BESIDE = {".": ",", ",": "."}
"""For each decimal mark, the mark that then separates thousands."""


class NumberWithUnit(float):
    """A number whose cell format shows its unit. That of a percentage is `ratio`."""

    unit: str

    def __new__(cls, number: float, unit: str = "") -> Self:
        made = super().__new__(cls, number)
        made.unit = unit
        return made


class Unreadable(ValueError):
    """A cell without a meaning. The message completes the sentence '<column> is <cell>, ...'."""


def _shows(mark: str) -> re.Pattern[str]:
    """A pattern for a line that is a number only if `mark` is the decimal mark."""
    point = re.escape(mark)
    thousands = rf"(?:{re.escape(_GROUPING_BESIDE[mark])}\d{{3}})"
    either_way = rf"[1-9]\d{{0,2}}{point}\d{{3}}\s*$"
    decimal = rf"(?!{either_way})\d*{point}\d+(?:[eE][+-]?\d+)?"
    grouped_decimal = rf"\d{{1,3}}{thousands}+{point}\d+"
    millions = rf"\d{{1,3}}{thousands}{{2,}}"
    return re.compile(rf"^\s*[+-]?(?:{decimal}|{grouped_decimal}|{millions})\s*$", re.MULTILINE)


def decimal_marks(texts: Iterable[str]) -> frozenset[str]:
    """The decimal marks that these columns, each joined by line breaks, are seen to use."""
    seen: set[str] = set()
    for text in texts:
        seen.update(mark for mark in ".," if mark not in seen and mark in text and _shows(mark).search(text))
    return frozenset(seen)


def tidy(text: str) -> str:
    """A cell's text in lower case, with typographic signs made plain."""
    text = unicodedata.normalize("NFKC", text).casefold()
    for odd, plain in _PLAIN_SIGNS.items():
        text = text.replace(odd, plain)
    return text.strip().lstrip("'")


def _settled(text: str, mark: str, marks: frozenset[str], point_is_usual: bool) -> float:
    """The value of a text such as 3,000, by the decimal marks that its file uses."""
    whole = float(text.replace(mark, ""))
    decimal = float(text.replace(mark, "."))
    if mark == "." and point_is_usual and "," not in marks:
        return decimal
    if len(marks) != 1:
        raise Unreadable(
            f"which could mean {whole:g} or {decimal:g}, and no other number settles it; write {whole:g} or {text}0"
        )
    return decimal if mark in marks else whole


def _digits(text: str, marks: frozenset[str], point_is_usual: bool) -> float | None:
    """The number that digits with separators stand for, if any."""
    if either_way := _EITHER_WAY.fullmatch(text):
        return _settled(text, either_way["mark"], marks, point_is_usual)
    if re.fullmatch(r"[+-]?\d{1,3}(?:[' ]\d{3})+(?:[.,]\d+)?", text):
        return float(re.sub("[' ]", "", text).replace(",", "."))
    for mark, grouping in _GROUPING_BESIDE.items():
        if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}(?:[{grouping}]\d{{3}})+(?:[{mark}]\d+)?", text):
            return float(text.replace(grouping, "").replace(",", "."))
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return None


def holds_word_for_nothing(cell: str) -> bool:
    """Whether a text, or an entry of its list, is a word or a dash that is read as empty, such as `none`."""
    return any(entry.strip(" \"'") in _WORDS_FOR_NOTHING for entry in re.split(r"[][;,]", tidy(cell)))


def is_unclear(cell: str, column: Column) -> bool:
    """Whether a word that is read as an empty cell could also mean something else in this column."""
    text = tidy(cell)
    if column.zero_means:  # every word may stand for that 0
        return text != "" and text in _EMPTY
    if column.default == 0:  # a dash says that there is none, but what is not known need not be 0
        return text in _NOT_KNOWN
    return text == _NONE  # 0 is impossible here, so the other words only say that no value is given


def is_blank(cell: Any) -> bool:
    """Whether a cell holds nothing at all, not even a word for that."""
    if isinstance(cell, str):
        return not cell.strip()
    return cell is None or (isinstance(cell, float) and math.isnan(cell))


def looks_like_a_value(cell: Any, column: Column) -> bool:
    """Whether a cell holds the column's notation, or else a number, a list, yes, no or `none`, and no description."""
    text = tidy(str(cell)).lstrip("[ ")
    if column.notation:
        try:
            return column.notation.read(text.partition(";")[0].strip()) is not None
        except Unreadable:
            return True
    return text in _TRUE or text in _FALSE or text == _NONE or _NUMBER_AND_UNIT.match(text) is not None


def is_choice(cell: Any, column: Column) -> bool:
    """Whether a cell, or an entry of its list, is one of the column's choices."""
    keys = set(map(squash, column.choices))
    return any(squash(entry) in keys for entry in re.split("[;,]", str(cell)))


def _choice(text: str, column: Column) -> float:
    """The position of a text among the column's choices."""
    names = [name.strip().casefold() for name in column.choices]
    text = re.sub(r"^(\d+)[.,]0+$", r"\1", text)
    if text in names:
        return names.index(text)
    squashed = [squash(name.replace("/", "")) for name in names]
    key = squash(text.replace("/", ""))
    if squashed.count(key) == 1 and not key.isdigit():
        return squashed.index(key)
    raise Unreadable(f"which is not known{suggestion(text, names)}; allowed: {column.allowed}")


def _flag(text: str, column: Column) -> float:
    text = re.sub(r"[.,]0+$", "", text)
    if text not in _TRUE | _FALSE:
        raise Unreadable(f"which is not known; allowed: {column.allowed}")
    return float(text in _TRUE)


def _number(text: str, column: Column, factor: float, marks: frozenset[str], point_is_usual: bool) -> float:
    noted = column.notation.read(text) if column.notation else None
    if noted is not None:
        return noted
    if found := _NUMBER_AND_UNIT.fullmatch(text):
        digits, unit = found.groups()
        scale = factors(column.unit).get(squash(unit)) if unit else factor
        if scale is not None:
            number = _digits(digits.strip(), marks, point_is_usual)
            if number is not None:
                return number * scale
    if text.startswith("="):
        raise Unreadable("a formula without a saved value; open the file in a spreadsheet and save it again")
    raise Unreadable(f"which is not a number; allowed: {column.allowed}")


def _factor_of_format(cell: NumberWithUnit, column: Column, otherwise: float) -> float:
    """The factor from the unit that a cell's format shows."""
    factor = factors(column.unit).get(squash(cell.unit))
    if factor is None and column.has_unit and is_unit(cell.unit):
        raise Unreadable(f"but its format shows the unit {cell.unit}; allowed: {unit_names(column.unit)}")
    return otherwise if factor is None else factor


def names_its_unit(cell: Any) -> bool:
    """Whether a readable cell is more than a bare number."""
    if not isinstance(cell, str):
        return isinstance(cell, NumberWithUnit)
    found = _NUMBER_AND_UNIT.fullmatch(tidy(cell))
    return found is None or found[2] != ""


def read_cell(cell: Any, column: Column, factor: float, marks: frozenset[str], point_is_usual: bool) -> float:
    """The cell's value in the column's own unit, or NaN if it is empty. `factor` converts its header's unit."""
    if cell is None or (isinstance(cell, float) and math.isnan(cell)):
        return math.nan
    if isinstance(cell, NumberWithUnit):
        factor = _factor_of_format(cell, column, factor)
    if column.is_numeric and isinstance(cell, numbers.Real) and not isinstance(cell, bool | np.bool_):
        try:
            return float(cell) * factor
        except OverflowError:
            return math.inf
    text = tidy(str(cell))
    if text == _NONE and column.default == 0:
        return 0.0
    if text in _EMPTY and not any(text == name.casefold() for name in column.choices):
        return math.nan
    if column.kind == "choice":
        return _choice(text, column)
    if column.kind == "flag":
        return _flag(text, column)
    return _number(text, column, factor, marks, point_is_usual)
