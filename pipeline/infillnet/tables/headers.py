"""Which known column a header stands for, and in which unit."""

import re
from dataclasses import dataclass
from functools import lru_cache

from infillnet.support.errors import InputError
from infillnet.tables.column import Column
from infillnet.tables.units import factors, is_plain, squash, unit_names


@dataclass(frozen=True)
class Match:
    """The known column that a header stands for, and the factor from the header's unit to the column's."""

    column: Column
    factor: float


def _key(header: str) -> str:
    return squash(header).replace("stories", "storeys").replace("story", "storey")


def _stem(column: Column) -> str:
    """A column's name without its unit."""
    return _key(column.name).removesuffix(squash(column.unit) if column.unit != "ratio" else "")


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


def is_known(header: str, known: tuple[Column, ...]) -> bool:
    """Whether this cell could be a header, perhaps with its unit in the row below."""
    return _key(header) in _spellings(known) or _key(header) in _stems(known)


@lru_cache(maxsize=4096)
def match(header: str, unit_below: str, known: tuple[Column, ...]) -> Match | None:
    """The column for a header and the cell of the units row below it, or None for a column of the user's own."""
    key = _key(header)
    found = next((Match(column, 1.0) for column in known if column.name == header), None)
    found = found or _spellings(known).get(key)
    column = found.column if found else _stems(known).get(key)
    if column is None:
        bracketed = re.fullmatch(r"(.+?)\s*[\[(](.*)[\])]", header)
        if bracketed and is_known(bracketed[1], known):
            return match(bracketed[1], bracketed[2], known)
        return None
    if is_plain(unit_below) or not column.unit:
        return found
    factor = factors(column.unit).get(squash(unit_below))
    if factor is None and found and key.endswith(squash(unit_below)):
        return found  # the cell only repeats the header's last word, as `m` does under `mm2_per_m`
    if factor is None:
        raise InputError(f"column {header!r} has the unit {unit_below!r}; allowed: {unit_names(column.unit)}")
    if found and column.unit != "ratio" and factor != found.factor:
        raise InputError(f"column {header!r} names one unit but is marked {unit_below!r}; keep only one of them")
    return Match(column, factor)


@lru_cache(maxsize=4096)
def resembles(header: str, known: tuple[Column, ...]) -> Column | None:
    """The known column that an unknown header is probably meant to be."""
    from difflib import get_close_matches

    key, stems = _key(header), _stems(known)
    if key in stems:
        return stems[key]
    spellings = {spelling: found.column for spelling, found in _spellings(known).items()} | stems
    close = get_close_matches(key, [s for s in spellings if abs(len(s) - len(key)) <= 3], n=1, cutoff=0.82)
    if close:
        return spellings[close[0]]
    return next((c for stem, c in stems.items() if c.unit and len(stem) > 4 and key.startswith(stem)), None)
