"""What a column of a user's own results holds: numbers, perhaps with a unit in each cell, or categories."""

import contextlib
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from infillnet.support.arrays import Array
from infillnet.support.errors import InputError
from infillnet.tables.cells import NumberWithUnit, Unreadable, read_cell, tidy
from infillnet.tables.column import Column
from infillnet.tables.problems import Problems
from infillnet.tables.units import factors, is_unit, squash, unit_names

MAX_CHOICES = 50
_FEW = 10  # different texts; more of them need repeats to be categories
_MOST_DIFFERENT_SHARE = 0.75  # of the rows
_LONGEST_CODE = 2  # letters after its number, as in 2A or 1st

_DIGITS = r"[+\-\N{MINUS SIGN}]?[.,]?\d[\d.,']*(?: \d{3}[\d.,]*)*(?:[eE][+-]?\d+)?"
_UNIT_SIGN = r"[^\W\d_]|[%°‰€$£]"
_UNIT = rf"(?:{_UNIT_SIGN})(?:{_UNIT_SIGN}|[/·*^.\-\N{{MINUS SIGN}}]|[1-4](?![\d.,])){{0,11}}(?: [^\W\d_]{{1,3}}2?)?"
_WITH_UNIT = re.compile(rf"(?P<digits>{_DIGITS})(?P<gap>\s*)(?P<unit>{_UNIT})")
_BAND = re.compile(rf"(?:[<>≤≥]=?\s*|{_DIGITS}\s*(?:[-\N{{EN DASH}}/:]|to)\s*){_DIGITS}\s*(?:\+|{_UNIT})?|\d+\+")
_BARS = re.compile(r"\d+\s*[x*]?\s*[dø⌀∅φ]\s*\d+(?:\s*\+.*)?|(?:\d*\s*[dø⌀∅φ]\s*\d+\s*/|\w*\d\s*@)\s*\d+\s*(?:[cm]m)?")
_DATE_OR_TIME = re.compile(r"\d{1,4}([-./])\w{1,3}\1\d{2,4}(?:[ t].*)?|(?:19|20)\d\d-(?:0\d|1[0-2])|\d\d?:\d\d:\d\d.*")
_STOP_AFTER_A_WORD = re.compile(r"(?<=[^\W\d])[.,;]$")
_VAGUE_NUMBER = re.compile(
    rf"(?:ca\.?|c\.|circa|approx\.?|about|[~≈=€$£])\s*{_DIGITS}.*|{_DIGITS}\s*(?:[*?]+|(?:±|\+/?-|\(|\.\.).*)"
)


class _Form(Enum):
    EMPTY = auto()
    NUMBER = auto()
    NEAR_NUMBER = auto()
    """It stands for a number but cannot be read as one: `ca. 3`, a date, or bars without their unit."""
    BAND = auto()
    """`<0.1` or `1950-1960`: a class among its like, but a bad cell among numbers."""
    CODE = auto()
    """A whole number with a letter, as in `2A`."""
    WORD = auto()


class _Cell(NamedTuple):
    form: _Form
    unit: str = ""


def texts_of(cells: Array) -> list[str]:
    """Empty for None and for NaN, which alone differs from itself."""
    return ["" if cell is None or cell != cell else str(cell).strip() for cell in cells.tolist()]


def _key(text: str) -> str:
    """Case, spaces and a stop after a word play no part, nor do the decimals that a whole number may get in a sheet."""
    text = _STOP_AFTER_A_WORD.sub("", text)
    return re.sub(r"\s|(?<=\d)[.,]0+$" if text.rstrip("0.,").isdecimal() else r"\s", "", text.casefold())


def usual_spellings(texts: Iterable[str]) -> dict[str, str]:
    """For each text, the last of those that differ from it only in case, spaces or a final stop."""
    texts = sorted(texts, key=lambda text: not _STOP_AFTER_A_WORD.search(text))  # those without one come last
    keys = {text: _key(text) for text in set(texts)}
    last = {keys[text]: text for text in texts}
    return {text: last[key] for text, key in keys.items()}


def _with_unit(found: re.Match[str]) -> _Cell:
    unit = found["unit"]
    is_joined_to_a_count = found["digits"].isdecimal() and not found["gap"]
    is_short = len(unit) <= _LONGEST_CODE and unit.isalpha()
    is_a_capital = len(unit) == 1 and unit.isupper()  # 2N and 2S stand beside 2E and 2W
    is_code = is_a_capital or ((is_short or re.search(r"\d", unit)) and not is_unit(unit))
    return _Cell(_Form.CODE if is_joined_to_a_count and is_code else _Form.NUMBER, unit)


def _cell(text: str, column: Column) -> _Cell:
    with contextlib.suppress(Unreadable):
        # `none` or `n/a` is an empty cell among numbers and a value among words, so it decides nothing.
        return _Cell(_Form.EMPTY if math.isnan(read_cell(text, column, 1.0, frozenset("."), True)) else _Form.NUMBER)
    if any(pattern.fullmatch(tidy(text)) for pattern in (_BARS, _DATE_OR_TIME, _VAGUE_NUMBER)):
        return _Cell(_Form.NEAR_NUMBER)
    if found := _WITH_UNIT.fullmatch(unicodedata.normalize("NFKC", text)):
        return _with_unit(found)
    return _Cell(_Form.BAND if _BAND.fullmatch(tidy(text)) else _Form.WORD)


def _with_codes_as_numbers(cells: Mapping[str, _Cell]) -> dict[str, _Cell]:
    """`20A` is a number beside `2.5A`, or if many codes all have that one letter."""
    units = {cell.unit for cell in cells.values() if cell.form == _Form.NUMBER}
    letters = Counter(cell.unit for cell in cells.values() if cell.form == _Form.CODE)
    if len(letters) == 1 and letters.total() > _FEW:
        units |= letters.keys()
    is_number = {text: cell.form == _Form.CODE and cell.unit in units for text, cell in cells.items()}
    return {text: _Cell(_Form.NUMBER, cell.unit) if is_number[text] else cell for text, cell in cells.items()}


def _are_plain_numbers(cells: Array) -> bool:
    if cells.dtype != object:
        return cells.dtype.kind in "iuf"
    if not set(map(type, cells.tolist())) <= {str, int, float}:
        return False
    try:
        cells.astype(float)
    except (ValueError, OverflowError):
        return False
    return True


def _unit_that_ends(name: str, like: str) -> str:
    """The unit that ends a name such as `span_m`, if it measures what `like` does."""
    words = re.split(r"[_\s]+", name)
    by_key = {squash(unit): unit for unit in unit_names(like).split(", ")}
    endings = (squash("".join(words[at:])) for at in range(1, len(words)))
    return next((by_key[ending] for ending in endings if ending in by_key), "")


class OwnCells:
    """The cells of one input or target. `column` has the unit of their header, if that names one."""

    def __init__(self, cells: Array, column: Column, row_numbers: Array, title: str) -> None:
        """`title` starts a message, as in "t.csv: the input 'span'"."""
        self._given = cells
        self._column = column
        self._row_numbers = row_numbers
        self._title = title
        self._texts = [] if _are_plain_numbers(cells) else texts_of(cells)
        for row, cell in enumerate(cells.tolist() if self._texts else ()):
            if isinstance(cell, NumberWithUnit):
                self._texts[row] += f" {cell.unit}"
        self._counts = Counter(self._texts)
        self._cells = _with_codes_as_numbers({text: _cell(text, column) for text in self._counts})

    def _of_forms(self, *forms: _Form) -> list[str]:
        return [text for text, cell in self._cells.items() if cell.form in forms]

    def _count(self, texts: Iterable[str]) -> int:
        return sum(self._counts[text] for text in texts)

    def _example(self, text: str) -> str:
        return f"{text[:60]!r} in row {self._row_numbers[self._texts.index(text)]}"

    @property
    def are_words(self) -> bool:
        """Whether words outnumber numbers, in rows and in different texts. Otherwise the words are bad cells."""
        bands = self._of_forms(_Form.BAND)
        numbers = self._of_forms(_Form.NUMBER, _Form.NEAR_NUMBER)
        words = self._of_forms(_Form.CODE, _Form.WORD)
        if len(numbers) > 1:  # a single one may be a class of its own, such as 0
            numbers += bands
        else:
            words += bands
        return self._count(words) > self._count(numbers) and len(words) >= len(numbers)

    @property
    def has_words(self) -> bool:
        """Whether any cell is neither empty nor a number."""
        return bool(self._of_forms(_Form.NEAR_NUMBER, _Form.BAND, _Form.CODE, _Form.WORD))

    @property
    def words(self) -> list[str]:
        """One spelling of each text."""
        spellings = set(usual_spellings(filter(None, texts_of(self._given))).values())
        return sorted({re.sub(r"^(\d+)[.,]0+$", r"\1", text) for text in spellings})

    def categories(self, are_declared: bool, how_to_declare: str) -> tuple[str, ...]:
        """The `words`, unless there are too many of them to learn."""
        words = self.words
        if len(words) > MAX_CHOICES:
            raise InputError(
                f"{self._title} holds {len(words)} different texts, such as {words[0][:60]!r}; "
                f"allowed: numbers, or up to {MAX_CHOICES} categories"
            )
        if not are_declared and len(words) > max(_FEW, _MOST_DIFFERENT_SHARE * len(self._given)):
            raise InputError(
                f"{self._title} holds {len(words)} different texts in {len(self._given)} rows, such as "
                f"{self._example(self._of_forms(_Form.WORD, _Form.CODE, _Form.BAND)[0])}, and a model learns nothing "
                f"from a text that it sees once; write numbers.{how_to_declare}"
            )
        return tuple(words)

    def require_numbers(self, how_to_declare: str) -> None:
        """Refuse a column of dates, bars or the like in one message, instead of one for each row."""
        near = self._of_forms(_Form.NEAR_NUMBER)
        if self._count(near) <= self._count(self._of_forms(_Form.NUMBER)):
            return
        remedy = "write plain numbers"
        if _DATE_OR_TIME.fullmatch(tidy(near[0])):
            remedy = "write a date or a time as one number, such as a year or an age in days"
        elif _BARS.fullmatch(tidy(near[0])):
            name = self._column.name
            remedy = f"bars are read as their area under the header '{name} [mm2]', and stirrups under '{name} [mm2/m]'"
        raise InputError(
            f"{self._title} has {self._example(near[0])}, which is not a number; {remedy}.{how_to_declare}"
        )

    def unit(self, problems: Problems, how_to_declare: str) -> str:
        """The unit in which to keep cells that name theirs, if any. The rows that do not fit it join `problems`."""
        numbers = self._of_forms(_Form.NUMBER)
        named = [text for text in numbers if self._cells[text].unit]
        if not named:
            return ""
        units = Counter(self._cells[text].unit for text in self._texts if self._cells[text].form == _Form.NUMBER)
        commonest = next(unit for unit, _ in units.most_common() if unit)
        of_name = _unit_that_ends(self._column.name, commonest)
        # Zero needs no unit, and a plain number beside cells that are formatted as percentages is a ratio too.
        bare = {text for text in numbers if not self._cells[text].unit and text.strip("0.,") and commonest != "ratio"}
        remedy = f"name the unit of the plain numbers in the header, as in '{self._column.name} [{commonest}]'"
        if not of_name and self._count(bare) > self._count(named):
            with_known_unit = {text for text in named if is_unit(self._cells[text].unit)}
            self._add(problems, with_known_unit, f"but most of its cells have no unit; {remedy}")
            return ""
        like = next(text for text in named if self._cells[text].unit == commonest)
        if not factors(commonest):
            raise InputError(f"{self._title} has {self._example(like)}; write the numbers without {commonest}")
        for text in named:
            if squash(self._cells[text].unit) not in factors(commonest):
                raise InputError(
                    f"{self._title} has {self._example(like)} and {self._example(text)}, whose units cannot be "
                    f"converted into each other; write all in one unit.{how_to_declare}"
                )
        if not of_name:
            self._add(problems, bare, f"but most of its cells have a unit; add one, or {remedy}")
        return of_name or commonest

    def _add(self, problems: Problems, texts: set[str], reason: str) -> None:
        rows = np.array([text in texts for text in self._texts])
        problems.add(rows, lambda row: f"{self._column.name} is {self._texts[row]!r}, {reason}")
