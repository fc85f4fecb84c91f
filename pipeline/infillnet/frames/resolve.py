"""From the columns given to complete frames: shorthand, defaults, and checks across columns."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cache

import numpy as np

from infillnet.frames.catalogues import ASPECT_BRINGS, CATALOGUES
from infillnet.frames.columns import BY_NAME, FRAME_COLUMNS, MASONRY_PROPERTIES, PHYSICAL, Column, Formula
from infillnet.support.arrays import Array, Values
from infillnet.support.errors import InputError
from infillnet.tables.parse import Parsed, check_limits, parse
from infillnet.tables.row_warnings import Flag
from infillnet.tables.table import Problems, Table

ASPECT_TOLERANCE = 0.005  # an aspect typed with two decimals does not contradict the lengths
MAX_STEEL_RATIO = 0.12


@dataclass
class Frames:
    values: dict[str, Array]
    problems: Problems
    echo: dict[str, Array]
    origins: dict[str, str]
    """For each column that was filled in on some row: 'default', or the shorthand that brought it."""
    misspelt: dict[str, str]

    def misspellings(self) -> list[Flag]:
        messages = (f"the column {header!r} is not used; is {name!r} meant?" for header, name in self.misspelt.items())
        return [Flag("misspelt_column", message, np.ones(len(self.problems.bad), dtype=bool)) for message in messages]


@cache
def brought_by(shorthand: str) -> dict[str, Array]:
    """For each column that a catalogue fills: its value in every entry, then NaN for 'no entry'."""
    entries = CATALOGUES[shorthand].values()
    names = dict.fromkeys(name for entry in entries for name in entry)
    return {name: np.array([*(entry.get(name, np.nan) for entry in entries), np.nan]) for name in names}


class _Filler:
    def __init__(self, parsed: Parsed) -> None:
        self.values = parsed.values
        self.origins: dict[str, str] = {}

    def fill(self, name: str, offered: Array, origin: str) -> None:
        given = self.values.get(name)
        if given is None:
            self.values[name] = offered
        elif (used := np.isnan(given) & ~np.isnan(offered)).any():
            self.values[name] = np.where(used, offered, given)
        else:
            return
        self.origins[name] = f"{self.origins[name]} or {origin}" if name in self.origins else origin


def _expand_aspect(parsed: Parsed, filler: _Filler) -> None:
    values, aspect = parsed.values, parsed.values["aspect"]
    if "bay_length_mm" in values:
        length, height = values["bay_length_mm"], values.get("storey_height_mm")
        if height is not None:
            parsed.problems.add(
                abs(length / height - aspect) > ASPECT_TOLERANCE,
                lambda row: (
                    f"aspect is {aspect[row]:g}, which contradicts bay_length_mm / storey_height_mm = "
                    f"{length[row]:g} / {height[row]:g} = {length[row] / height[row]:.3g}; give two of the three"
                ),
            )
        filler.fill("storey_height_mm", length / aspect, "aspect")
    filler.fill("storey_height_mm", aspect * 0 + ASPECT_BRINGS["storey_height_mm"], "aspect")
    filler.fill("bay_length_mm", aspect * values["storey_height_mm"], "aspect")
    check_limits((BY_NAME["bay_length_mm"], BY_NAME["storey_height_mm"]), parsed)


def _expand_shorthand(parsed: Parsed, filler: _Filler) -> None:
    values = parsed.values
    # A class name is itself a statement of strength: its fctk must not stay beside another fck.
    stated_fck = values.get("concrete_fck_mpa")
    for shorthand in CATALOGUES:
        if shorthand not in values:
            continue
        entry = np.where(np.isnan(values[shorthand]), -1, values[shorthand]).astype(int)
        brought = {name: column[entry] for name, column in brought_by(shorthand).items()}
        if shorthand == "concrete" and stated_fck is not None:
            brought["concrete_fctk_mpa"][abs(stated_fck - brought["concrete_fck_mpa"]) > 0] = np.nan
        for name, offered in brought.items():
            filler.fill(name, offered, shorthand)
    if "aspect" in values:
        _expand_aspect(parsed, filler)


def _shorthand_for(name: str) -> str:
    if name in ("bay_length_mm", "storey_height_mm"):
        return "aspect"
    return next((shorthand for shorthand in CATALOGUES if name in brought_by(shorthand)), "")


def _require_columns(absent: list[str], parsed: Parsed, source: str, with_shorthand: bool) -> None:
    if not absent:
        return
    meant = {name: header for header, name in parsed.misspelt.items()}

    def describe(name: str) -> str:
        if name in meant:
            return f"{name} (is {meant[name]!r} meant? Check its spelling and its unit)"
        shorthand = _shorthand_for(name) if with_shorthand else ""
        if shorthand in meant:
            return f"{name} (or {shorthand}: is {meant[shorthand]!r} meant?)"
        return f"{name} (or {shorthand})" if shorthand else name

    where = f"{source}: " if source else ""
    raise InputError(f"{where}missing column{'s' * (len(absent) > 1)}: {', '.join(map(describe, absent))}")


def _require_cells(columns: Collection[Column], parsed: Parsed, bare: Array | None = None) -> None:
    empty = np.isnan([parsed.values[column.name] for column in columns])
    if not empty.any():
        return
    for column, rows in zip(columns, empty, strict=True):
        for name in (column.name, _shorthand_for(column.name)):
            rows &= ~parsed.rejected.get(name, np.False_)
        if bare is not None and column.name in MASONRY_PROPERTIES:
            rows &= ~bare

    def describe(row: int) -> str:
        first, *others = (column for column, rows in zip(columns, empty, strict=True) if rows[row])
        if not others:
            return f"{first.name} is empty; allowed: {first.allowed}"
        return f"{', '.join(column.name for column in (first, *others))} are empty, and need values"

    parsed.problems.add(np.logical_or.reduce(empty), describe)


def _check_geometry(f: Values, problems: Problems) -> None:
    def below(name: str, limit: Array, what: str) -> None:
        problems.add(
            f[name] >= limit, lambda row: f"{name} is {f[name][row]:g}; allowed: less than {what} ({limit[row]:g})"
        )

    below("column_depth_mm", f["bay_length_mm"], "bay_length_mm")
    below("beam_depth_mm", np.minimum(f["storey_height_mm"], f["ground_storey_height_mm"]), "the storey height")
    below("cover_mm", np.minimum(f["column_depth_mm"], f["beam_depth_mm"]) / 2, "half the smaller member depth")
    for member in ("column", "beam"):
        most = MAX_STEEL_RATIO * f[f"{member}_depth_mm"] * f[f"{member}_width_mm"]
        below(f"{member}_steel_mm2", most, f"{MAX_STEEL_RATIO:.0%} of the section")


def resolve_frames(table: Table, needed: Collection[str], known: tuple[Column, ...] = FRAME_COLUMNS) -> Frames:
    """Every physical column for every row. Only the `needed` ones must have a value."""
    parsed = parse(table, known)
    values, filler = parsed.values, _Filler(parsed)
    _expand_shorthand(parsed, filler)
    nothing = np.full(len(table), np.nan)
    bare = values.get("infill_thickness_mm", nothing) == 0
    any_bare = bare.any()
    required = [column for column in PHYSICAL if column.name in needed and column.default is None]
    unneeded = MASONRY_PROPERTIES if any_bare and bare.all() else ()
    absent = [column.name for column in required if column.name not in values and column.name not in unneeded]
    _require_columns(absent, parsed, table.source, with_shorthand=True)

    for column in PHYSICAL:
        if isinstance(column.default, Formula):
            filler.fill(column.name, column.default.compute(values), "default")
        elif column.default is not None:
            filler.fill(column.name, np.full(len(table), float(column.default)), "default")
        else:
            values.setdefault(column.name, nothing)
    _require_cells(required, parsed, bare)
    if any_bare:
        values |= {name: np.where(bare, np.nan, values[name]) for name in MASONRY_PROPERTIES}
    _check_geometry(values, parsed.problems)
    origins = {name: origin for name, origin in filler.origins.items() if name in needed}
    physical = {name: cells for name, cells in values.items() if name not in (*CATALOGUES, "aspect")}
    return Frames(physical, parsed.problems, parsed.echo, origins, parsed.misspelt)


def resolve_own(table: Table, columns: tuple[Column, ...], may_be_empty: bool = False) -> Frames:
    """Columns of the user's own, all of them required."""
    parsed = parse(table, columns)
    absent = [column.name for column in columns if column.name not in parsed.values]
    _require_columns(absent, parsed, table.source, with_shorthand=False)
    if not may_be_empty:
        _require_cells(columns, parsed)
    return Frames(parsed.values, parsed.problems, parsed.echo, {}, parsed.misspelt)


def describe_origins(origins: dict[str, str]) -> list[str]:
    """One line for each source of values that the user did not type."""
    grouped: dict[str, list[str]] = {}
    for name, origin in origins.items():
        text = f"{name} = {BY_NAME[name].default_text}" if origin == "default" else name
        grouped.setdefault(origin, []).append(text)
    return [f"from {origin}: {', '.join(names)}" for origin, names in grouped.items()]
