"""From the columns given to complete frames: shorthand, defaults, and checks across columns."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np

from infillnet.structure.catalogues import ASPECT_BRINGS, CATALOGUES, NO_WALL, brought_by
from infillnet.structure.columns import BY_NAME, FRAME_COLUMNS, MASONRY_PROPERTIES, PHYSICAL
from infillnet.structure.frame_table import FrameTable, as_column
from infillnet.structure.own_masonry import SHIPPED_MASONRY, MasonryCatalogue
from infillnet.structure.reading.geometry import check_regular
from infillnet.structure.reading.gravity import GRAVITY_LOADS, require_gravity
from infillnet.structure.reading.irregular import OF_WALLS, TYPED_NAMES, groups_with_lists
from infillnet.structure.reading.lists import Lists, read_lists
from infillnet.support.arrays import Array, Values
from infillnet.support.text import said_of
from infillnet.tables.column import Column, Formula
from infillnet.tables.parse import Parsed, check_limits, parse
from infillnet.tables.resolved import FROM_DEFAULT, ResolvedRows, refuse_absent_columns, require_cells
from infillnet.tables.row_warnings import RowWarning
from infillnet.tables.table import Table

ASPECT_TOLERANCE = 0.005  # an aspect typed with two decimals does not contradict the lengths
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
        """Give the empty cells of a column, or all if it is absent, the offered values."""
        if name in self.values:
            is_used = np.isnan(self.values[name]) & ~np.isnan(offered)
            if not is_used.any():
                return
            offered = np.where(is_used, offered, self.values[name])
        self.values[name] = offered
        self.origins[name] = f"{self.origins[name]} or {origin}" if name in self.origins else origin


def _expand_aspect(parsed: Parsed, filler: _Filler) -> None:
    values = parsed.values
    aspect = values["aspect"]
    if "bay_length_mm" in values:
        length = values["bay_length_mm"]
        height = values.get("storey_height_mm")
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


def _expand_shorthand(parsed: Parsed, filler: _Filler, masonry: MasonryCatalogue) -> None:
    values = parsed.values
    # A class name is itself a statement of strength: its fctk must not stay beside another fck.
    stated_fck = values.get("concrete_fck_mpa")
    for shorthand in CATALOGUES:
        if shorthand not in values:
            continue
        entry = np.where(np.isnan(values[shorthand]), -1, values[shorthand]).astype(int)
        catalogue = masonry.brought if shorthand == "masonry" else brought_by(shorthand)
        brought = {name: column[entry] for name, column in catalogue.items()}
        if shorthand == "concrete" and stated_fck is not None:
            brought["concrete_fctk_mpa"][abs(stated_fck - brought["concrete_fck_mpa"]) > 0] = np.nan
        for name, offered in brought.items():
            filler.fill(name, offered, shorthand)
    if "masonry" in values:
        has_no_wall = values["masonry"] == BY_NAME["masonry"].choices.index(NO_WALL)
        values["infill_thickness_mm"] = np.where(has_no_wall, 0.0, values["infill_thickness_mm"])
    if "aspect" in values:
        _expand_aspect(parsed, filler)


def _notes_on_unused(given: Values, used: Collection[str]) -> list[str]:
    """Notes on the given columns that cannot change the result. A zero or a `false` asks for nothing."""
    unused = [c.name for c in PHYSICAL if c.name in given and c.name not in used and np.any(given[c.name] > 0)]
    notes = [said_of("", unused, "is given, but not used by this method with these settings")] if unused else []
    for shorthand in CATALOGUES:
        brought = [name for name in brought_by(shorthand) if name in used] if shorthand in given else []
        if brought and all(name in given and not np.isnan(given[name]).any() for name in brought):
            notes.append(f"{shorthand} is given, but so are all the values that it would bring, and these win")
    return notes


def _doubts_about_nothing(parsed: Parsed, frames: FrameTable) -> Iterator[RowWarning]:
    """A warning where a cell such as `none` may mean 0, but the catalogue's value took its place."""
    for column, rows in parsed.words_for_nothing.items():
        if _SHORTHAND_FOR.get(column.name) in parsed.values:
            message = (
                f"a word or a dash under {column.name} was read as an empty cell, so the value comes from "
                f"{_SHORTHAND_FOR[column.name]}; write 0 for {column.zero_means}"
            )
            yield RowWarning("ambiguous_cell", message, rows & (frames.largest[column.name] > 0))


def _fill_defaults(filler: _Filler, count: int) -> None:
    """Afterwards every physical column is there, if only as NaN."""
    nothing = np.full(count, np.nan)
    for column in PHYSICAL:
        if isinstance(column.default, Formula):
            filler.fill(column.name, column.default.compute(filler.values), FROM_DEFAULT)
        elif column.default is not None:
            filler.fill(column.name, np.full(count, float(column.default)), FROM_DEFAULT)
        else:
            filler.values.setdefault(column.name, nothing)


def _rows_with_list(lists: Sequence[tuple[str, Lists]], names: Collection[str], count: int) -> Array:
    """Which rows have a list in any of these columns."""
    has_list = np.zeros(count, dtype=bool)
    for name, given in lists:
        if name in names:
            has_list |= given.has_list
    return has_list


def resolve_frames(
    table: Table,
    needed: Collection[str],
    known: tuple[Column, ...] = FRAME_COLUMNS,
    used: Collection[str] = (),
    masonry: MasonryCatalogue = SHIPPED_MASONRY,
    asks_for_gravity: bool = False,
) -> ResolvedRows:
    """Complete frames, which `frames_in` takes from the values. Only the `needed` columns must have a value.

    If the `used` columns are named, any other gets a note.
    """
    parsed = parse(table, masonry.among(known))
    values = parsed.values
    lists = read_lists(parsed)
    notes = _notes_on_unused(values, used) if used else []
    nothing = np.full(len(table), np.nan)
    typed = {name: values.get(name, nothing) for name in TYPED_NAMES}
    filler = _Filler(parsed)
    _expand_shorthand(parsed, filler, masonry)

    is_bare = values.get("infill_thickness_mm", nothing) == 0
    any_is_bare = is_bare.any()
    required = [column for column in PHYSICAL if column.name in needed and column.default is None]
    unneeded = MASONRY_PROPERTIES if any_is_bare and is_bare.all() else ()
    absent = [column.name for column in required if column.name not in values and column.name not in unneeded]
    refuse_absent_columns(absent, parsed, table.source, _SHORTHAND_FOR)
    if asks_for_gravity:
        require_gravity(parsed, _rows_with_list(lists, GRAVITY_LOADS, len(table)), table.source)

    _fill_defaults(filler, len(table))
    # The masonry of a frame with a list of walls is checked later, panel by panel.
    is_excused = is_bare | _rows_with_list(lists, OF_WALLS, len(table))
    require_cells(required, parsed, _SHORTHAND_FOR, excused=dict.fromkeys(MASONRY_PROPERTIES, is_excused))
    if any_is_bare:
        values |= {name: np.where(is_bare, np.nan, values[name]) for name in MASONRY_PROPERTIES}

    has_list = _rows_with_list(lists, BY_NAME, len(table))
    check_regular(values, ~has_list, parsed.problems)
    frames = FrameTable({name: cells for name, cells in values.items() if name not in (*CATALOGUES, "aspect")})
    if has_list.any():
        frames = frames.with_members(groups_with_lists(values, typed, lists, needed, parsed.problems, masonry))
    parsed.warnings += _doubts_about_nothing(parsed, frames)

    rows = ResolvedRows.of(parsed, as_column(frames))
    origins = {BY_NAME[name]: origin for name, origin in filler.origins.items() if name in needed}
    is_converted = table.expects_bad_rows  # its columns are ours, so the user cannot have missed one
    return replace(rows, notes=[] if is_converted else rows.notes + notes, origins=origins)
