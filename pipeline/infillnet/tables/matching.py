"""All headers of a table against the known columns, with what the user should know about the outcome."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

from infillnet.support.text import listed, said_of
from infillnet.tables import headers
from infillnet.tables.column import Column, Known
from infillnet.tables.headers import Match
from infillnet.tables.table import Table
from infillnet.tables.units import is_plain, squash

# Nobody expects these to enter a calculation.
_IDENTIFIERS = re.compile(r"|id|name|no|nr|number|label|case|index|unnamed[01]|description|(note|comment|remark)s?")


@dataclass(frozen=True)
class Matching:
    """What the headers of a table stand for."""

    found: dict[str, Match]
    """By header."""
    notes: tuple[str, ...]


def stated_unit(header: str, units: Mapping[str, str]) -> str:
    """The unit that a header has in brackets or in the row of units, if any."""
    unit = headers.name_and_unit(header)[1] or units.get(header, "")
    return "" if is_plain(unit) else unit


def _is_outranked(name: str, column: Column, names: tuple[str, ...]) -> bool:
    """The header that is a column's very name comes first, and then those that only add a unit in brackets."""
    if column.name.strip() in names:
        return name != column.name.strip()
    return not headers.is_exact(name, column) and any(headers.is_exact(other, column) for other in names)


def _by_name(names: tuple[str, ...], units: Mapping[str, str], known: Known) -> dict[str, Match]:
    """Several headers may stand for one of our columns, and must then agree. For a user's own, the exact one wins."""
    own = [column for column in known if column.is_own]
    found = {}
    for name in names:
        original = re.sub(r"\.\d+$", "", name)
        is_repeat = original in names and not any(headers.is_exact(name, column) for column in own)
        spelling = original if is_repeat else name
        column = headers.column_named(spelling, known)
        if column and column.is_own and _is_outranked(name, column, names):
            continue
        if match := headers.match(spelling, units.get(name, ""), known):
            found[name] = match
    return found


def _notes_on_own(found: Mapping[str, Match]) -> Iterator[str]:
    for header, match in found.items():
        if match.column.is_own and match.factor == 1 and not headers.is_exact(header, match.column):
            yield f"the column {header!r} is read as {match.column.name!r}"


def _notes_on_unused(unused: list[str], units: Mapping[str, str], known: Known) -> Iterator[str]:
    in_jargon = {word for column in known for word in column.jargon.identifiers}
    named = [repr(name) for name in unused if not (squash(name) in in_jargon or _IDENTIFIERS.fullmatch(squash(name)))]
    if named:
        yield said_of("the column", named, "is not used, and only carried over to the results")
    with_units = [f"{name} [{units[name]}]" for name in unused if not is_plain(units.get(name, ""))]
    if with_units:
        yield f"the results have no row of units, and so do not show those of {listed('', with_units)}"


@lru_cache(maxsize=256)
def _matching(names: tuple[str, ...], units_below: tuple[tuple[str, str], ...], known: Known) -> Matching:
    units = dict(units_below)
    found = _by_name(names, units, known)
    notes = list(_notes_on_own(found))
    named = {match.column for match in found.values()}
    for name in names:
        # Beside the column itself, a header such as `Thickness` means something else.
        match = None if name in found else headers.match_label(name, units.get(name, ""), known)
        if match and match.column not in named:
            found[name] = match
            unit = f", in {match.column.unit}" if match.unit_is_assumed else ""
            notes.append(f"the column {name!r} is read as {match.column.name}{unit}")
    notes += _notes_on_unused([name for name in names if name not in found], units, known)
    return Matching(found, tuple(notes))


def matching(table: Table, known: Known) -> Matching:
    """Match a table's headers. The parts of one file share the outcome."""
    return _matching(tuple(table.columns), tuple(table.units.items()), known)
