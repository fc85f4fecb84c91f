"""Which known column a header stands for, and in which unit."""

import re
from dataclasses import dataclass
from functools import lru_cache

from infillnet.support.errors import InputError
from infillnet.tables.column import Column
from infillnet.tables.units import factors, is_plain, squash, unit_names

_BRACKETED = re.compile(r"(.+?)\s*[\[(](.*)[\])]")


@dataclass(frozen=True)
class Match:
    """The known column that a header stands for, and the factor from the header's unit to the column's."""

    column: Column
    factor: float
    unit_is_assumed: bool = False


def _key(header: str) -> str:
    return squash(header).replace("stories", "storeys").replace("story", "storey")


def name_and_unit(header: str) -> tuple[str, str]:
    """The parts of `span [m]`. A header without brackets has no unit."""
    bracketed = _BRACKETED.fullmatch(header)
    return (bracketed[1], bracketed[2].strip()) if bracketed else (header, "")


def _stem(column: Column) -> str:
    """A column's name without its unit, if it ends with that."""
    words = re.split(r"[_\s\[(]+", column.name)
    ends_with_unit = any(squash("".join(words[at:])) == squash(column.unit) for at in range(1, len(words)))
    return _key(column.name).removesuffix(squash(column.unit) if ends_with_unit and column.unit != "ratio" else "")


@lru_cache(maxsize=64)
def _spellings(known: tuple[Column, ...]) -> dict[str, Match]:
    """Every header that is accepted for the known columns, in every unit."""
    spellings = {}
    for column in known:
        for unit, factor in factors(column.unit).items():
            for joint in ("", "in"):
                spellings[_stem(column) + joint + unit] = Match(column, factor)
            if factor == 1:
                spellings[_key(column.name) + unit] = Match(column, 1.0)
    return spellings | {_key(column.name): Match(column, 1.0) for column in known}


@lru_cache(maxsize=64)
def _stems(known: tuple[Column, ...]) -> dict[str, Column]:
    return {_stem(column): column for column in known}


@lru_cache(maxsize=64)
def _labels(known: tuple[Column, ...]) -> dict[str, Column]:
    """The labels of the manual and of the page, with and without a remark in brackets."""
    labels = ((label, column) for column in known for label in (column.label, column.short_label) if label)
    return {_key(text): column for label, column in labels for text in (label, name_and_unit(label)[0])}


def _is_spelt(header: str, known: tuple[Column, ...]) -> bool:
    return _key(header) in _spellings(known) or _key(header) in _stems(known)


def is_exact(header: str, column: Column) -> bool:
    """Whether a header is a column's very name, with or without a unit in brackets."""
    return column.name.strip() in (header, name_and_unit(header)[0])


def _named_exactly(header: str, known: tuple[Column, ...]) -> Column | None:
    return next((column for column in known if column.name.strip() == header), None)


def _own_named_exactly(name: str, known: tuple[Column, ...]) -> Column | None:
    """Only the case of a letter may tell a user's own columns apart, as with `D [mm]` and `d [mm]`."""
    return _named_exactly(name, tuple(column for column in known if column.is_own))


@lru_cache(maxsize=4096)
def column_named(header: str, known: tuple[Column, ...]) -> Column | None:
    """The column that this cell could be the header of, perhaps with its unit in the row below."""
    name = name_and_unit(header)[0]
    if exact := _named_exactly(header, known) or _own_named_exactly(name, known):
        return exact
    for text in (header, name):
        found = _spellings(known).get(_key(text)) or match_label(text, "", known)
        if column := found.column if found else _stems(known).get(_key(text)):
            return column
    return _labels(known).get(_key(header))


@lru_cache(maxsize=4096)
def match(header: str, unit_below: str, known: tuple[Column, ...]) -> Match | None:
    """The column for a header and the cell of the units row below it, or None if it is named like none."""
    key, exact, (name, unit) = _key(header), _named_exactly(header, known), name_and_unit(header)
    if not exact and name != header and _own_named_exactly(name, known):
        return match(name, unit, known)
    found = Match(exact, 1.0) if exact else _spellings(known).get(key)
    column = found.column if found else _stems(known).get(key)
    if column is None:
        return match(name, unit, known) if name != header and _is_spelt(name, known) else None
    names_a_unit = key != _stem(column)
    if is_plain(unit_below) or not column.unit:
        is_assumed = column.is_own and column.unit not in ("", "ratio") and not names_a_unit
        return found and Match(column, found.factor, is_assumed)
    factor = factors(column.unit).get(squash(unit_below))
    if factor is None and found and names_a_unit and key.endswith(squash(unit_below)):
        return found  # the cell only repeats the header's last word, as `m` does under `mm2_per_m`
    if factor is None:
        raise InputError(f"column {header!r} has the unit {unit_below!r}; allowed: {unit_names(column.unit)}")
    if found and names_a_unit and factor != found.factor:
        raise InputError(f"column {header!r} names one unit but is marked {unit_below!r}; keep only one of them")
    return Match(column, factor)


def match_label(header: str, unit_below: str, known: tuple[Column, ...]) -> Match | None:
    """The column whose label a header is. Only the manual shows a label without its unit."""
    key = _key(header) + ("" if is_plain(unit_below) else squash(unit_below))
    for label, column in _labels(known).items():
        if key.startswith(label):
            unit, units = key.removeprefix(label), factors(column.unit)
            if factor := units.get(unit) or units.get(unit.removeprefix("in")):
                return Match(column, factor)
            has_a_unit = column.unit not in ("", "ratio")
            if not unit and (label == _key(column.label) or not has_a_unit):
                return Match(column, 1.0, unit_is_assumed=has_a_unit)
    return None


def _called_otherwise(key: str, known: tuple[Column, ...]) -> Column | None:
    for column in known:
        for words in map(_key, filter(None, (column.short_label, *column.other_words))):
            if key.startswith(words) and key.removeprefix(words) in ("", "s", *factors(column.unit)):
                return column
    return None


@lru_cache(maxsize=4096)
def resembles(header: str, known: tuple[Column, ...]) -> Column | None:
    """The known column that an unknown header is probably meant to be."""
    from difflib import get_close_matches

    key, stems = _key(header), _stems(known)
    if column := stems.get(key) or _called_otherwise(_key(name_and_unit(header)[0]), known):
        return column
    spellings = {spelling: found.column for spelling, found in _spellings(known).items()} | stems
    close = get_close_matches(key, [s for s in spellings if abs(len(s) - len(key)) <= 3], n=1, cutoff=0.82)
    if close:
        return spellings[close[0]]
    return next((c for stem, c in stems.items() if c.unit and len(stem) > 4 and key.startswith(stem)), None)
