"""Which known column a header stands for, and in which unit."""

import re
from dataclasses import dataclass
from functools import cached_property, lru_cache

from infillnet.support.errors import InputError
from infillnet.tables.column import Column, Known
from infillnet.tables.units import factors, is_plain, squash, unit_names

_BRACKETED = re.compile(r"(.+?)\s*[\[(](.*)[\])]", re.DOTALL)
_MOST_LETTERS_MISSED = 3
_LEAST_LIKENESS = 0.82  # by difflib's ratio
_SHORTEST_TELLING_STEM = 5
_OWN_PREFIX = "own_"
_MARKED_AS_OWN = re.compile(r"own[\W_]", re.IGNORECASE)


@dataclass(frozen=True)
class Match:
    """The known column that a header stands for, and the factor from the header's unit to the column's."""

    column: Column
    factor: float
    unit_is_assumed: bool = False


def name_and_unit(header: str) -> tuple[str, str]:
    """The parts of `span [m]`. A header without brackets has no unit."""
    bracketed = _BRACKETED.fullmatch(header)
    return (bracketed[1], bracketed[2].strip()) if bracketed else (header, "")


def is_marked_as_own(header: str) -> bool:
    """Whether the user has said by a header's prefix that its column is none of ours."""
    return _MARKED_AS_OWN.match(header) is not None


def how_to_keep(header: str) -> str:
    """The sentence that ends the refusal of a header."""
    return f"If it is a column of your own, name it {_OWN_PREFIX + header!r}"


def stem_of(column: Column) -> str:
    """A column's name without its unit, if it ends with that."""
    if column.has_unit:
        for gap in re.finditer(r"[_\s\[(]+", column.name):
            if gap.start() and squash(column.name[gap.end() :]) == squash(column.unit):
                return column.name[: gap.start()]
    return column.name


class _Vocabulary:
    """All that the known columns may be called, by keys in which case, punctuation and spelling play no part."""

    def __init__(self, known: Known) -> None:
        self._known = known
        self._usual_spellings = dict(pair for column in known for pair in column.jargon.spellings)

    def key(self, header: str) -> str:
        key = squash(header)
        for other, usual in self._usual_spellings.items():
            key = key.replace(other, usual)
        return key

    def stem(self, column: Column) -> str:
        """The key of a column's name without its unit, if it ends with that."""
        return self.key(stem_of(column))

    @cached_property
    def stems(self) -> dict[str, Column]:
        return {self.stem(column): column for column in self._known}

    @cached_property
    def names(self) -> dict[str, Match]:
        """Every name in every unit."""
        names: dict[str, Match] = {}
        for column in self._known:
            stem = self.stem(column)
            names |= {self.key(alias): Match(column, 1.0) for alias in column.aliases}
            for unit, factor in factors(column.unit).items():
                names[stem + unit] = Match(column, factor)
                names[f"{stem}in{unit}"] = Match(column, factor)
                if factor == 1:
                    names[self.key(column.name) + unit] = Match(column, 1.0)
        return names | {self.key(column.name): Match(column, 1.0) for column in self._known}

    @cached_property
    def labels(self) -> dict[str, Column]:
        """The labels of the manual and of the page, with and without a remark in brackets."""
        labels = {}
        for column in self._known:
            for label in filter(None, (column.label, column.short_label)):
                labels[self.key(label)] = column
                labels[self.key(name_and_unit(label)[0])] = column
        return labels

    def named(self, header: str) -> Column | None:
        """The column whose name a header is, with or without a unit."""
        key = self.key(header)
        return self.names[key].column if key in self.names else self.stems.get(key)


_vocabulary = lru_cache(maxsize=64)(_Vocabulary)


def is_exact(header: str, column: Column) -> bool:
    """Whether a header is a column's very name, with or without a unit in brackets."""
    return column.name.strip() in (header, name_and_unit(header)[0])


def _named_exactly(header: str, known: Known) -> Column | None:
    return next((column for column in known if column.name.strip() == header), None)


def _own_named_exactly(name: str, known: Known) -> Column | None:
    """Only the case of a letter may tell a user's own columns apart, as with `D [mm]` and `d [mm]`."""
    return _named_exactly(name, tuple(column for column in known if column.is_own))


@lru_cache(maxsize=4096)
def column_named(header: str, known: Known) -> Column | None:
    """The column that this cell could be the header of, perhaps with its unit in the row below."""
    vocabulary = _vocabulary(known)
    name, _ = name_and_unit(header)
    if exact := _named_exactly(header, known) or _own_named_exactly(name, known):
        return exact
    for text in (header, name):
        key = vocabulary.key(text)
        if found := vocabulary.names.get(key) or match_label(text, "", known):
            return found.column
        if key in vocabulary.stems:
            return vocabulary.stems[key]
    return vocabulary.labels.get(vocabulary.key(header))


@lru_cache(maxsize=4096)
def match(header: str, unit_below: str, known: Known) -> Match | None:
    """The column for a header and the cell of the units row below it, or None if it is named like none."""
    vocabulary = _vocabulary(known)
    name, unit_in_brackets = name_and_unit(header)
    exact = _named_exactly(header, known)
    column = exact or vocabulary.named(header)
    is_named_before_brackets = _own_named_exactly(name, known) or (not column and vocabulary.named(name))
    if name != header and not exact and is_named_before_brackets:
        return match(name, unit_in_brackets, known)
    if column is None:
        return None
    key = vocabulary.key(header)
    found = Match(exact, 1.0) if exact else vocabulary.names.get(key)
    names_a_unit = key != vocabulary.stem(column)
    if is_plain(unit_below) or not column.unit:
        is_assumed = column.is_own and column.has_unit and not names_a_unit
        return Match(column, found.factor, is_assumed) if found else None
    factor = factors(column.unit).get(squash(unit_below))
    if factor is None and found and names_a_unit and key.endswith(squash(unit_below)):
        return found  # the cell only repeats the header's last word, as `m` does under `kn_per_m`
    if factor is None:
        keep = "" if column.is_own else f". {how_to_keep(header)}"
        raise InputError(f"column {header!r} has the unit {unit_below!r}; allowed: {unit_names(column.unit)}{keep}")
    if found and names_a_unit and factor != found.factor:
        raise InputError(f"column {header!r} names one unit but is marked {unit_below!r}; keep only one of them")
    return Match(column, factor)


def match_label(header: str, unit_below: str, known: Known) -> Match | None:
    """The column whose label a header is. Only the manual shows a label without its unit."""
    vocabulary = _vocabulary(known)
    key = vocabulary.key(header) + ("" if is_plain(unit_below) else squash(unit_below))
    for label, column in vocabulary.labels.items():
        if not key.startswith(label):
            continue
        unit = key.removeprefix(label)
        for spelling in (unit, unit.removeprefix("in")):
            if spelling in factors(column.unit):
                return Match(column, factors(column.unit)[spelling])
        if not unit and (label == vocabulary.key(column.label) or not column.has_unit):
            return Match(column, 1.0, unit_is_assumed=column.has_unit)
    return None


@lru_cache(maxsize=4096)
def resembles(header: str, known: Known) -> Column | None:
    """The known column whose name is nearest to an unknown header. It is loose enough for a hint, and for no more."""
    from difflib import get_close_matches

    vocabulary = _vocabulary(known)
    key = vocabulary.key(header)
    columns = {name: found.column for name, found in vocabulary.names.items()} | vocabulary.stems
    about_as_long = [name for name in columns if abs(len(name) - len(key)) <= _MOST_LETTERS_MISSED]
    if close := get_close_matches(key, about_as_long, n=1, cutoff=_LEAST_LIKENESS):
        return columns[close[0]]
    for stem, column in vocabulary.stems.items():  # the name with a unit that is not known
        if column.unit and len(stem) >= _SHORTEST_TELLING_STEM and key.startswith(stem):
            return column
    return None
