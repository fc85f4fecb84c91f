"""The unit that titles, comments and the names of columns state."""

import re
from collections.abc import Iterator, Sequence

from infillnet.motions.reading.lines import Line, quoted
from infillnet.motions.reading.units import UNITS, size_m_per_s2
from infillnet.support.errors import InputError
from infillnet.tables.units import factors, is_unit, squash

ACCELERATION = r"(?<![a-z])(?:acc(?:n|el[a-zé]*|él[a-zé]*)?|acel[a-zçãó]*|beschleunigung|ivme)(?![a-z])"
"""A pattern for the word, as it is shortened and translated."""
IN_BRACKETS = r"[(\[{]([^()\[\]{}]*)[)\]}]"
_WORD = r"""([^\s,;|()\[\]{}"]+(?: ?s[- ]?\^?-2| ?/ ?[^\s,;|()\[\]{}"]+)?)"""
_AFTER_UNITS = re.compile(rf"(?<![a-z])units?\b[\s:=,;]*(?:(?:of|are|is|in)\s+(?!/))*(?:{IN_BRACKETS}|{_WORD})", re.I)
_AFTER_ACCELERATION = re.compile(rf"{ACCELERATION}[\s._:/-]*(?:(?:values |data )?in[ _](?!/|s2|per))?{_WORD}", re.I)
# An ending `_g` is a unit only after that word: `a_g` is the ground's acceleration, in any unit.
_AS_ENDING = re.compile(rf"(?:{ACCELERATION}\w*?_(?=g\b)|_(?!g\b))(g|gal|(?:[cm]?m|in|ft)_?(?:per_?|p)?s_?2)\b", re.I)
_LENGTH_PER_SECOND_SQUARED = re.compile(r"(?<![a-z])(?:[cm]?m|in|ft) ?/ ?s(?:ec)?(?:\^?2|\*\*2|/s(?:ec)?)(?!\w)", re.I)
_LIKE_A_UNIT = re.compile(r"(?<![a-z])(?:m|milli|μ|u|micro)?-?g(?:al)?(?![a-z])|/\s*s(?:ec)?(?![a-z])|^counts?$", re.I)
_ABOUT_ANOTHER_VALUE = re.compile(r"(?<![a-z])(?:pg[avd]|peak|max(?:imum)?|sa|arias|vs\d*|range|depth)(?![a-z])", re.I)
_BESIDE_UNITS = re.compile(r"units?:?|time(?:_m?s)?", re.I)
_A_VALUE = re.compile(r"(?<![\w^*.-])-?\d*[.,]\d|[:=]\s*-?\d")
_FACTOR = re.compile(r"(?<![a-z])[x*\N{MULTIPLICATION SIGN}/]\s*10|10\s*(?:\^|\*\*)|\b1e[+-]?\d", re.I)


def _candidates(text: str, names_columns: bool) -> Iterator[str]:
    """The parts of a line that stand where the accelerations' unit would."""
    about_units = _AFTER_UNITS.findall(text)
    for in_brackets, word in about_units:
        yield in_brackets or word.rstrip(".")
    # `PGA = 0.35 g` gives the unit of that one value, and the numbers below may have another.
    if _ABOUT_ANOTHER_VALUE.search(text):
        return
    names_acceleration = re.search(ACCELERATION, text, re.I)
    is_about_numbers = not _A_VALUE.search(re.sub(IN_BRACKETS, "", text))
    spelt_out = []
    if is_about_numbers and (names_columns or names_acceleration or about_units):
        spelt_out = re.findall(IN_BRACKETS, text)
        spelt_out += _LENGTH_PER_SECOND_SQUARED.findall(re.sub(IN_BRACKETS, "", text))
    yield from spelt_out
    if not any(map(size_m_per_s2, spelt_out)):  # in `acc_g [m/s2]`, the g stands for the ground
        yield from _AS_ENDING.findall(text) or [word.rstrip(".") for word in _AFTER_ACCELERATION.findall(text)]
    cells = re.findall(r'[^\s,;|#%"]+|%g', text)
    if (names_columns or about_units) and all(is_unit(cell) or _BESIDE_UNITS.fullmatch(cell) for cell in cells):
        yield from cells


def _units_in(line: Line, names_columns: bool, source: str) -> Iterator[str]:
    for text in _candidates(line.text, names_columns):
        is_known = size_m_per_s2(text) is not None
        if is_known and not (names_columns and _FACTOR.search(line.text)):
            yield text.strip()
            continue
        is_length = squash(text) in factors("mm") and squash(text) != "in"
        if is_known or is_length or (_LIKE_A_UNIT.search(text) and not re.search(r"_[a-z]|\.[a-z]", text, re.I)):
            raise InputError(
                f"{source}: {line.shown} names {quoted(text)}, which is no plain unit of acceleration; "
                f"allowed, without a factor: {UNITS}"
            )


def unit_stated_in(lines: Sequence[Line], source: str, names: Sequence[Line] = ()) -> str | None:
    """The accelerations' unit. `names` are those of the lines that may name the columns."""
    stated = [(line, unit) for line in lines for unit in _units_in(line, line in names, source)]
    if not stated:
        return None
    first_line, first_unit = stated[0]
    for line, unit in stated:
        if size_m_per_s2(unit) != size_m_per_s2(first_unit):
            raise InputError(
                f"{source}: line {first_line.number} names the unit {first_unit}, and line {line.number} names {unit}; "
                "keep only that of the numbers"
            )
    return first_unit
