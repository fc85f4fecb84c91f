"""From the columns given to complete frames: shorthand, defaults, and checks across columns."""

from collections.abc import Collection
from functools import cache

import numpy as np

from infillnet.frames.catalogues import ASPECT_BRINGS, CATALOGUES
from infillnet.frames.columns import BY_NAME, FRAME_COLUMNS, MASONRY_PROPERTIES, PHYSICAL
from infillnet.support.arrays import Array, Values
from infillnet.tables.column import Column, Formula
from infillnet.tables.parse import Parsed, check_limits, parse
from infillnet.tables.problems import Problems
from infillnet.tables.resolved import FROM_DEFAULT, ResolvedRows, refuse_absent_columns, require_cells
from infillnet.tables.table import Table

ASPECT_TOLERANCE = 0.005  # an aspect typed with two decimals does not contradict the lengths
MAX_STEEL_RATIO = 0.12


@cache
def brought_by(shorthand: str) -> dict[str, Array]:
    """For each column that a catalogue fills: its value in every entry, then NaN for 'no entry'."""
    entries = CATALOGUES[shorthand].values()
    names = dict.fromkeys(name for entry in entries for name in entry)
    return {name: np.array([*(entry.get(name, np.nan) for entry in entries), np.nan]) for name in names}


_SHORTHAND_FOR = {
    **{name: shorthand for shorthand in CATALOGUES for name in brought_by(shorthand)},
    "bay_length_mm": "aspect",
    "storey_height_mm": "aspect",
}


class _Filler:
    """Fills empty cells, and remembers where their values came from."""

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
    filler.fill("storey_height_mm", np.where(np.isfinite(aspect), ASPECT_BRINGS["storey_height_mm"], np.nan), "aspect")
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


def _check_geometry(frames: Values, problems: Problems) -> None:
    def below(name: str, limit: Array, what: str) -> None:
        problems.add(
            frames[name] >= limit,
            lambda row: f"{name} is {frames[name][row]:g}; allowed: less than {what} ({limit[row]:g})",
        )

    below("column_depth_mm", frames["bay_length_mm"], "bay_length_mm")
    below(
        "beam_depth_mm", np.minimum(frames["storey_height_mm"], frames["ground_storey_height_mm"]), "the storey height"
    )
    below(
        "cover_mm", np.minimum(frames["column_depth_mm"], frames["beam_depth_mm"]) / 2, "half the smaller member depth"
    )
    for member in ("column", "beam"):
        most = MAX_STEEL_RATIO * frames[f"{member}_depth_mm"] * frames[f"{member}_width_mm"]
        below(f"{member}_steel_mm2", most, f"{MAX_STEEL_RATIO:.0%} of the section")


def resolve_frames(table: Table, needed: Collection[str], known: tuple[Column, ...] = FRAME_COLUMNS) -> ResolvedRows:
    """Complete frames: every physical column for every row. Only the `needed` ones must have a value."""
    parsed = parse(table, known)
    values, filler = parsed.values, _Filler(parsed)
    _expand_shorthand(parsed, filler)
    nothing = np.full(len(table), np.nan)
    bare = values.get("infill_thickness_mm", nothing) == 0
    any_bare = bare.any()
    required = [column for column in PHYSICAL if column.name in needed and column.default is None]
    unneeded = MASONRY_PROPERTIES if any_bare and bare.all() else ()
    absent = [column.name for column in required if column.name not in values and column.name not in unneeded]
    refuse_absent_columns(absent, parsed, table.source, _SHORTHAND_FOR)

    for column in PHYSICAL:
        if isinstance(column.default, Formula):
            filler.fill(column.name, column.default.compute(values), FROM_DEFAULT)
        elif column.default is not None:
            filler.fill(column.name, np.full(len(table), float(column.default)), FROM_DEFAULT)
        else:
            values.setdefault(column.name, nothing)
    require_cells(required, parsed, _SHORTHAND_FOR, excused=dict.fromkeys(MASONRY_PROPERTIES, bare))
    if any_bare:
        values |= {name: np.where(bare, np.nan, values[name]) for name in MASONRY_PROPERTIES}
    _check_geometry(values, parsed.problems)
    origins = {BY_NAME[name]: origin for name, origin in filler.origins.items() if name in needed}
    physical = {name: cells for name, cells in values.items() if name not in (*CATALOGUES, "aspect")}
    return ResolvedRows(physical, parsed.problems, parsed.echo, parsed.misspelt, origins)
