"""Bars and stirrups as drawings write them: `8d16`, `4d20 + 4d12`, `d8/150`."""

import math
import re

from infillnet.tables.cells import Unreadable, tidy
from infillnet.tables.column import Notation

_THICKEST_BAR_MM = 60  # so that a section, such as 2x300, is not taken for bars
_WIDEST_STIRRUPS_CM = 50  # Ø8/15 and Ø6/40 are how drawings in centimetres write it
_LEGS_OF_A_HOOP = 2

_DIAMETER_SIGNS = "d\N{LATIN SMALL LETTER O WITH STROKE}\N{DIAMETER SIGN}\N{EMPTY SET}\N{GREEK SMALL LETTER PHI}"
_GARBLED_SIGNS = "öř"  # Φ and Ø, where a file has too few words to show its code page
_DIAMETER_SIGN = f"[{_DIAMETER_SIGNS}{_GARBLED_SIGNS}]"
_TIMES = rf"\s*(?:[x*]?\s*{_DIAMETER_SIGN}|[x*])"
_SIZE = r"\d+(?:[.,]\d+)?"
_BARS = re.compile(rf"(?P<count>\d+){_TIMES}\s*(?P<diameter>{_SIZE})")
_STIRRUPS = re.compile(
    rf"(?:(?P<legs>\d+){_TIMES}|{_DIAMETER_SIGN})?\s*(?P<diameter>{_SIZE})"
    rf"\s*[/@]\s*(?P<spacing>{_SIZE})\s*(?P<unit>mm|cm)?"
)


def bars_mm2(count: float, diameter_mm: float) -> float:
    return count * math.pi / 4 * diameter_mm**2


def stirrups_mm2_per_m(legs: float, diameter_mm: float, spacing_mm: float) -> float:
    return bars_mm2(legs, diameter_mm) * 1000 / spacing_mm


def _number(size: str) -> float:
    return float(size.replace(",", "."))


def _diameter_mm(found: re.Match[str]) -> float:
    diameter_mm = _number(found["diameter"])
    if diameter_mm > _THICKEST_BAR_MM:
        raise Unreadable(f"but no bar is {diameter_mm:g} mm thick; write bars as in 8x16, and stirrups as in 6@200")
    return diameter_mm


def _read_bars(text: str) -> float | None:
    groups = [_BARS.fullmatch(part.strip()) for part in text.split("+")]
    if not all(groups):
        return None
    return sum(bars_mm2(float(group["count"]), _diameter_mm(group)) for group in groups if group)


def _spacing_mm(found: re.Match[str]) -> float:
    spacing = _number(found["spacing"])
    if spacing < 1:
        raise Unreadable("whose spacing is too small; write it as in d8/150 or d8/15cm")
    if spacing <= _WIDEST_STIRRUPS_CM and not found["unit"]:
        raise Unreadable(f"whose spacing could be in centimetres or millimetres; write {found[0]}cm or {found[0]}mm")
    return spacing * (10 if found["unit"] == "cm" else 1)


def _read_stirrups(text: str) -> float | None:
    found = _STIRRUPS.fullmatch(text)
    if not found:
        return None
    spacing_mm = _spacing_mm(found)
    legs = float(found["legs"]) if found["legs"] else _LEGS_OF_A_HOOP
    if found["legs"] and legs == _LEGS_OF_A_HOOP:
        # Some offices count legs and others hoops, which differ by a factor of two here.
        raise Unreadable("which could mean two legs or two hoops; write d8/150 for two legs, 4d8/150 for four")
    return stirrups_mm2_per_m(legs, _diameter_mm(found), spacing_mm)


def noted_spacing_mm(cell: object) -> float:
    """The spacing that a cell such as `d8/150` gives. NaN for an area, and for what cannot be read."""
    found = _STIRRUPS.fullmatch(tidy(cell)) if isinstance(cell, str) else None
    try:
        return _spacing_mm(found) if found else math.nan
    except Unreadable:
        return math.nan


NOTATION_BY_UNIT = {"mm2": Notation(_read_bars), "mm2/m": Notation(_read_stirrups)}
