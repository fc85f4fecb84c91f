"""From the texts of the page's form to a frame, or to an error for each field that is wrong."""

import contextlib
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from infillnet.methods.pushover.method import Pushover
from infillnet.structure.catalogues import MASONRIES, NO_WALL
from infillnet.structure.columns import BAYS, BY_NAME, MASONRY_PROPERTIES, STOREYS
from infillnet.structure.frame_table import frames_in
from infillnet.structure.group import FrameGroup
from infillnet.structure.reading.masonry import THICKNESS
from infillnet.structure.reading.resolve import resolve_frames
from infillnet.structure.structure import Structure
from infillnet.support.arrays import row_of
from infillnet.support.errors import InputError
from infillnet.tables.cells import Unreadable, read_cell
from infillnet.tables.column import Column
from infillnet.tables.lists import holds_list
from infillnet.tables.resolved import ResolvedRows
from infillnet.tables.table import from_records
from infillnet.web.address import FRAME_FIELDS, PANELS, FieldErrors
from infillnet.web.panels import cells_of_panels
from infillnet.web.wording import list_form, notation, with_labels

PUSHOVER = Pushover()
INPUTS = PUSHOVER.columns_read
OF_WALLS = (THICKNESS, "opening_ratio", "open_ground_storey", *MASONRY_PROPERTIES)
"""The fields that are locked, and wait unused, while the form says "no infill"."""
_BEAM_LOAD = "floor_load_kn_per_m"
_SEVERAL_NUMBERS = re.compile(r"\d,? \d|,.*,")
_ASK_FOR_GRAVITY = (
    "What gravity load does the frame carry? Type the load on each beam, or that on top of each column. "
    "Type 0 if it carries only its own weight."
)


@dataclass(frozen=True)
class FormFrame:
    """The frame that a form stands for."""

    cells: dict[str, Any]
    """As `predict` takes them."""
    members: FrameGroup
    origins: dict[Column, str]

    @cached_property
    def structure(self) -> Structure:
        return Structure.of(self.members)


def _is_read_as_empty(text: str, column: Column) -> bool:
    """Whether a text, or an entry of its list, is what programs write into a file for an empty cell, such as `NaN`."""
    for entry in filter(str.strip, re.split(r"[][;,]", text)):
        with contextlib.suppress(Unreadable):
            if np.isnan(read_cell(entry.strip(" \"'"), column, 1, frozenset(), True)):
                return True
    return False


def _ask_for_value(column: Column) -> str:
    if column.choices:
        return "Choose one of the list."
    zero = f" Type 0 for {column.zero_means}." if column.zero_means else ""
    return f"Type a number, not a word or a dash. An empty field takes its usual value, if it has one.{zero}"


def _in_the_forms_words(reason: str, column: Column, cell: Any) -> str:
    """The reader's reason, with how else the field may be filled."""
    may_mean_list = isinstance(cell, str) and not holds_list(cell) and _SEVERAL_NUMBERS.search(cell)
    sentences = [with_labels(reason), notation(column), list_form(column) if may_mean_list else ""]
    return " ".join(filter(None, sentences))


def _empty_fields(cells: Mapping[str, Any], values: Mapping[str, Any]) -> list[str]:
    """Those that need a value, and get none from a catalogue."""
    excused = MASONRY_PROPERTIES if values[THICKNESS] == 0 else ()
    required = (name for name in INPUTS if BY_NAME[name].default is None and name not in excused)
    return [name for name in required if cells[name] is None and np.isnan(values[name])]


def _errors(cells: Mapping[str, Any], rows: ResolvedRows) -> dict[str, str]:
    """What is wrong with each field."""
    reasons = rows.problems.reasons_by_column(0)
    errors = {name: _in_the_forms_words(why, BY_NAME[name], cells[name]) for name, why in reasons.items() if name}
    worded = [name for name, cell in cells.items() if isinstance(cell, str) and _is_read_as_empty(cell, BY_NAME[name])]
    errors |= {name: _ask_for_value(BY_NAME[name]) for name in worded}
    if "" in reasons and not worded:  # it lists the empty cells
        empty = _empty_fields(cells, row_of(frames_in(rows.values).largest, 0))
        errors |= {name: with_labels(f"enter a value: {BY_NAME[name].allowed}") for name in empty}
    if _BEAM_LOAD in errors and cells[_BEAM_LOAD] is None:
        errors[_BEAM_LOAD] = _ASK_FOR_GRAVITY
    if errors.keys() & {BAYS, STOREYS}:  # without them no list can be judged
        return {
            name: error for name, error in errors.items() if not (BY_NAME[name].runs_over and holds_list(cells[name]))
        }
    return errors


def _resolved(cells: dict[str, Any]) -> FormFrame:
    rows = resolve_frames(from_records([cells]), INPUTS, asks_for_gravity=True)
    if errors := _errors(cells, rows):
        raise FieldErrors(errors)
    if rows.problems:  # of no one field
        raise InputError(with_labels("; ".join(rows.problems.reasons(0))))
    return FormFrame(cells, frames_in(rows.values).frame(0), rows.origins)


def _new_wall_mm(frame: FormFrame) -> float:
    """A new wall is as thick as the others, or else as the catalogue says. 0 if neither gives a thickness."""
    of_catalogue = MASONRIES.get(frame.cells["masonry"], {}).get(THICKNESS, 0)
    return float(frame.members.largest(THICKNESS)) or of_catalogue


def read_form(fields: Mapping[str, str]) -> tuple[FormFrame, FormFrame]:
    """The frame of the form's visible fields, and the same with the panels that were set in the drawing."""
    cells = {name: fields.get(name) or None for name in FRAME_FIELDS}
    if cells["masonry"] == NO_WALL:
        bare = _resolved(cells | dict.fromkeys(OF_WALLS))
        return bare, bare
    plain = _resolved(cells)
    panels = cells_of_panels(fields.get(PANELS, ""), plain.structure.walls, _new_wall_mm(plain))
    return plain, _resolved(cells | panels) if panels else plain
