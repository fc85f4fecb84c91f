"""From the columns given to complete frames: shorthand, defaults, and checks across columns."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from infillnet.structure.catalogues import CATALOGUES, NO_WALL, brought_by
from infillnet.structure.columns import BY_NAME, FRAME_COLUMNS, MASONRY_PROPERTIES, PHYSICAL
from infillnet.structure.frame_table import FrameTable, as_column
from infillnet.structure.own_masonry import SHIPPED_MASONRY, MasonryCatalogue
from infillnet.structure.reading import spacing
from infillnet.structure.reading.filling import Filler, expand_shorthand, fill_defaults
from infillnet.structure.reading.geometry import check_regular
from infillnet.structure.reading.gravity import GRAVITY_LOADS, require_gravity
from infillnet.structure.reading.irregular import OF_WALLS, TYPED_NAMES, groups_with_lists
from infillnet.structure.reading.lists import Lists, read_lists
from infillnet.support.arrays import Array, Values
from infillnet.support.text import said_of
from infillnet.tables.column import Column
from infillnet.tables.lookalikes import refuse_lookalikes
from infillnet.tables.parse import Parsed, UnclearCells, parse
from infillnet.tables.resolved import ResolvedRows, refuse_absent_columns, require_cells
from infillnet.tables.table import Table

_IDLE_WHEN_BARE = (*OF_WALLS, "opening_ratio", "open_ground_storey")
_SHORTHAND_FOR = {
    **{name: shorthand for shorthand in CATALOGUES for name in brought_by(shorthand)},
    "bay_length_mm": "aspect",
    "storey_height_mm": "aspect",
}


def _notes_on_unused(given: Values, used: Collection[str]) -> list[str]:
    """Notes on the given columns that cannot change the result. A zero or a `false` asks for nothing."""
    unused = [c.name for c in PHYSICAL if c.name in given and c.name not in used and np.any(given[c.name] > 0)]
    notes = [said_of("", unused, "is given, but not used by this method with these settings")] if unused else []
    for shorthand in CATALOGUES:
        brought = [name for name in brought_by(shorthand) if name in used] if shorthand in given else []
        if brought and all(name in given and not np.isnan(given[name]).any() for name in brought):
            notes.append(f"{shorthand} is given, but so are all the values that it would bring, and these win")
    return notes


def _what_to_type(column: Column) -> str:
    """In the place of a word such as `none`."""
    if column.name == "masonry":
        return f"write {NO_WALL} for a bare frame, or leave the cell empty and give the wall's own values"
    if column.default == 0:
        return f"write {column.show(0)} if there is none"
    zero = f"write 0 for {column.zero_means}" if column.zero_means else f"give its value ({column.allowed})"
    origin = f"that of {_SHORTHAND_FOR[column.name]}" if column.name in _SHORTHAND_FOR else "the default"
    is_filled = column.name in _SHORTHAND_FOR or column.default is not None
    return f"{zero}, or leave the cell empty for {origin}" if is_filled else zero


def _describe_unclear(given: UnclearCells, row: int) -> str:
    return f"{given.header} is {given.cells[row].strip()!r}, which is not clear; {_what_to_type(given.column)}"


def _refuse_unclear_words(parsed: Parsed, is_bare: Array, idle: Collection[str]) -> None:
    """Refuse the words that a shorthand or a default would replace, wherever their column bears on the result."""
    for given in parsed.unclear:
        name = given.column.name
        if name not in idle:
            rows = given.rows & ~is_bare if name in _IDLE_WHEN_BARE else given.rows
            parsed.problems.add(rows, partial(_describe_unclear, given), name)
            parsed.reject(name, rows)


def _idle_columns(known: tuple[Column, ...], used: Collection[str]) -> set[str]:
    """Those that change nothing if they are missed. Missing a shorthand for members leaves a needed column absent."""
    unused = {column.name for column in known if used and column.name not in used}
    return (unused - {"masonry"}) | {"section", "concrete", "aspect"}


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
    has_wall_list = _rows_with_list(lists, OF_WALLS, len(table))
    filler = Filler(parsed)
    expand_shorthand(parsed, filler, masonry, has_wall_list)

    is_bare = values.get("infill_thickness_mm", nothing) == 0
    any_is_bare = is_bare.any()
    required = [column for column in PHYSICAL if column.name in needed and column.default is None]
    required += [column for column in known if column.is_own and column.name in needed]
    unneeded = MASONRY_PROPERTIES if any_is_bare and is_bare.all() else ()
    absent = [column.name for column in required if column.name not in values and column.name not in unneeded]
    refuse_absent_columns(absent, parsed, table.source, _SHORTHAND_FOR)
    idle = _idle_columns(known, used)
    refuse_lookalikes(table, masonry.among(known), parsed.read, idle)
    # Of a list of masonry, `is_bare` knows only one entry.
    _refuse_unclear_words(parsed, is_bare & ~_rows_with_list(lists, ("masonry",), len(table)), idle)
    if asks_for_gravity:
        require_gravity(parsed, _rows_with_list(lists, GRAVITY_LOADS, len(table)), table.source)

    fill_defaults(filler, len(table))
    # The masonry of a frame with a list of walls is checked later, panel by panel.
    is_excused = is_bare | has_wall_list
    require_cells(required, parsed, _SHORTHAND_FOR, excused=dict.fromkeys(MASONRY_PROPERTIES, is_excused))
    if any_is_bare:
        values |= {name: np.where(is_bare, np.nan, values[name]) for name in MASONRY_PROPERTIES}

    has_list = _rows_with_list(lists, BY_NAME, len(table))
    noted_spacing_mm = spacing.noted_in_cells(table, parsed)
    spacing.settle_regular(parsed, noted_spacing_mm, ~has_list)
    check_regular(values, ~has_list, parsed.problems)
    frames = FrameTable({name: cells for name, cells in values.items() if name not in (*CATALOGUES, "aspect")})
    if has_list.any():
        typed[spacing.NOTED_SPACING] = noted_spacing_mm
        lists += spacing.noted_in_lists(lists)
        frames = frames.with_members(groups_with_lists(values, typed, lists, needed, parsed.problems, masonry))

    rows = ResolvedRows.of(parsed, as_column(frames))
    origins = {BY_NAME[name]: origin for name, origin in filler.origins.items() if name in needed}
    is_converted = table.expects_bad_rows  # its columns are ours, so the user cannot have missed one
    return replace(rows, notes=[] if is_converted else rows.notes + notes, origins=origins)
