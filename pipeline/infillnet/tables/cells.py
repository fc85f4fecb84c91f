"""The meaning of one cell: a number in either decimal style, bars, stirrups, a flag or a choice."""

import math
import numbers
import re
import unicodedata
from collections.abc import Iterable
from typing import Any, Self

import numpy as np

from infillnet.support.errors import suggestion
from infillnet.tables.column import Column
from infillnet.tables.units import factors, squash

_WORDS_FOR_NOTHING = frozenset(("na", "n/a", "none", "-", "\N{EN DASH}", "\N{EM DASH}"))
_EMPTY = _WORDS_FOR_NOTHING | {"", "nan", "null", "\\n"}
_TRUE = frozenset(("true", "yes", "y", "t", "x", "1", "wahr", "ja", "vrai", "oui", "vero", "si", "verdadero"))
_FALSE = frozenset(("false", "no", "n", "f", "0", "falsch", "nein", "faux", "non", "falso"))
_DIAMETER = "[\N{LATIN SMALL LETTER O WITH STROKE}d\N{DIAMETER SIGN}\N{EMPTY SET}\N{GREEK SMALL LETTER PHI}öř]"
_SIZE = r"\d+(?:[.,]\d+)?"
_TIMES_DIAMETER = rf"\s*(?:[x*]?\s*{_DIAMETER}|[x*])"
_BARS = re.compile(rf"(\d+){_TIMES_DIAMETER}\s*({_SIZE})")
_STIRRUPS = re.compile(rf"(?:(\d+){_TIMES_DIAMETER}|{_DIAMETER})?\s*({_SIZE})\s*[/@]\s*({_SIZE})\s*(mm|cm)?")
_THICKEST_BAR_MM = 60  # so that a section, such as 2x300, is not taken for bars
_NUMBER_AND_UNIT = re.compile(r"([+-]?[\d.,][\d.,' ]*(?:e[+-]?\d+)?)\s*(.*)")
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_CLOSEST_STIRRUPS_MM = 31  # Ø8/15 and Ø8/30 are how drawings in centimetres write it

_WIDEST_STIRRUPS_CM = 50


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
    point, group = re.escape(mark), re.escape("," if mark == "." else ".")
    return re.compile(
        rf"^\s*[+-]?(?:(?![1-9]\d{{0,2}}{point}\d{{3}}\s*$)\d*{point}\d+(?:[eE][+-]?\d+)?"
        rf"|\d{{1,3}}(?:{group}\d{{3}})+{point}\d+|\d{{1,3}}(?:{group}\d{{3}}){{2,}})\s*$",
        re.MULTILINE,
    )


def decimal_marks(texts: Iterable[str]) -> frozenset[str]:
    """The decimal marks that these columns, each joined by line breaks, are seen to use."""
    seen: set[str] = set()
    for text in filter(None, texts):
        seen.update(mark for mark in ".," if mark not in seen and mark in text and _shows(mark).search(text))
    return frozenset(seen)


def _tidy(text: str) -> str:
    """A cell's text in lower case, with typographic signs made plain."""
    text = unicodedata.normalize("NFKC", text).casefold()
    for odd, plain in (("\N{MINUS SIGN}", "-"), ("\N{RIGHT SINGLE QUOTATION MARK}", "'"), ("\u200b", "")):
        text = text.replace(odd, plain)
    return text.replace("\N{MULTIPLICATION SIGN}", "x").strip().lstrip("'")


def _digits(text: str, marks: frozenset[str], point_is_usual: bool) -> float:
    """The number that digits with separators stand for, given the decimal marks that the file uses."""
    if re.fullmatch(r"[+-]?\d{1,3}(?:[' ]\d{3})+(?:[.,]\d+)?", text):
        return float(re.sub("[' ]", "", text).replace(",", "."))
    if _EITHER_WAY.fullmatch(text):
        written = text[-4]
        if written == "." and point_is_usual and "," not in marks:
            return float(text)
        whole, decimal = float(text.replace(written, "")), float(text.replace(",", "."))
        if len(marks) != 1:
            raise Unreadable(
                f"which could mean {whole:g} or {decimal:g}, and no other number settles it; write {whole:g} or {text}0"
            )
        return decimal if written in marks else whole
    for mark, group in (".,", ",."):
        if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+(?:[{mark}]\d+)?", text):
            return float(text.replace(group, "").replace(",", "."))
    return float(text.replace(",", "."))


def _bar_area_mm2(diameter: str) -> float:
    diameter_mm = float(diameter.replace(",", "."))
    if diameter_mm > _THICKEST_BAR_MM:
        raise Unreadable(f"but no bar is {diameter_mm:g} mm thick; write bars as in 8x16, and stirrups as in 6@200")
    return math.pi / 4 * diameter_mm**2


def _reinforcement(text: str, column: Column) -> float | None:
    """The area that a notation for bars or stirrups stands for, or None if the text is not one."""
    if column.unit == "mm2":
        groups = [_BARS.fullmatch(part.strip()) for part in text.split("+")]
        if all(groups):
            return sum(int(group[1]) * _bar_area_mm2(group[2]) for group in groups if group)
    if column.unit == "mm2/m" and (found := _STIRRUPS.fullmatch(text)):
        spacing_mm = float(found[3].replace(",", ".")) * (10 if found[4] == "cm" else 1)
        if spacing_mm == 0 or (spacing_mm < _CLOSEST_STIRRUPS_MM and not found[4]):
            raise Unreadable("whose spacing is too small for millimetres; write it as in d8/150 or d8/15cm")
        if found[1] and int(found[1]) == 2:
            # Some offices count legs and others hoops, which differ by a factor of two here.
            raise Unreadable("which could mean two legs or two hoops; write d8/150 for two legs, 4d8/150 for four")
        return int(found[1] or 2) * _bar_area_mm2(found[2]) * 1000 / spacing_mm
    return None


def doubtful_spacing(cell: str) -> str:
    """A warning for stirrups whose spacing is read in millimetres, but is as likely to be in centimetres."""
    for found in _STIRRUPS.finditer(_tidy(cell)):
        if (
            not found[4]
            and _CLOSEST_STIRRUPS_MM <= (spacing := float(found[3].replace(",", "."))) <= _WIDEST_STIRRUPS_CM
        ):
            return (
                f"the stirrups' spacing of {spacing:g} was read as {spacing:g} mm, but could mean {spacing:g} cm, "
                f"which is a tenth of the steel; write d{found[2]}/{spacing:g}mm or d{found[2]}/{spacing:g}cm"
            )
    return ""


def holds_word_for_nothing(cell: str) -> bool:
    """Whether a text, or an entry of its list, is a word or a dash that is read as empty, such as `none`."""
    return any(entry.strip(" \"'") in _WORDS_FOR_NOTHING for entry in re.split(r"[][;,]", _tidy(cell)))


def _choice(text: str, column: Column) -> float:
    """The position of a text among the column's choices."""
    names = [name.strip().casefold() for name in column.choices]
    text = re.sub(r"^(\d+)[.,]0+$", r"\1", text)
    if text in names:
        return names.index(text)
    squashed = [squash(name.replace("/", "")) for name in names]
    if squashed.count(key := squash(text.replace("/", ""))) == 1 and not key.isdigit():
        return squashed.index(key)
    raise Unreadable(f"which is not known{suggestion(text, names)}; allowed: {column.allowed}")


def read_cell(cell: Any, column: Column, factor: float, marks: frozenset[str], point_is_usual: bool) -> float:
    """The cell's value in the column's own unit, or NaN if it is empty."""
    if cell is None or (isinstance(cell, float) and math.isnan(cell)):
        return math.nan
    if isinstance(cell, NumberWithUnit):
        factor = factors(column.unit).get(squash(cell.unit), factor)
    is_flag = isinstance(cell, bool | np.bool_)
    if column.kind in ("number", "count") and isinstance(cell, numbers.Real) and not is_flag:
        try:
            return float(cell) * factor
        except OverflowError:
            return math.inf
    text = _tidy(str(cell))
    if text in _EMPTY and not any(text == name.casefold() for name in column.choices):
        return math.nan
    if column.kind == "choice":
        return _choice(text, column)
    if column.kind == "flag":
        text = re.sub(r"[.,]0+$", "", text)
        if text not in _TRUE | _FALSE:
            raise Unreadable(f"which is not known; allowed: {column.allowed}")
        return float(text in _TRUE)
    if (area := _reinforcement(text, column)) is not None:
        return area
    if found := _NUMBER_AND_UNIT.fullmatch(text):
        scale = factors(column.unit).get(squash(found[2])) if found[2] else factor
        try:
            if scale is not None:
                return _digits(found[1].strip(), marks, point_is_usual) * scale
        except Unreadable:
            raise
        except ValueError:
            pass
    if text.startswith("="):
        raise Unreadable("a formula without a saved value; open the file in a spreadsheet and save it again")
    raise Unreadable(f"which is not a number; allowed: {column.allowed}")
