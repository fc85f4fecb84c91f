"""From the texts of the page's form to a frame, or to an error for each field that is wrong."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from infillnet.methods.registry import method_named
from infillnet.structure.bars import doubtful_spacing
from infillnet.structure.catalogues import MASONRIES
from infillnet.structure.columns import BY_NAME, MASONRY_PROPERTIES
from infillnet.structure.frame_table import frames_in
from infillnet.structure.group import FrameGroup, shortest_list
from infillnet.structure.reading.resolve import resolve_frames
from infillnet.structure.structure import Structure
from infillnet.support.arrays import row_of
from infillnet.support.errors import InputError
from infillnet.tables.cells import holds_word_for_nothing
from infillnet.tables.column import Column
from infillnet.tables.table import from_records
from infillnet.web.wording import accepted_forms, with_labels

PANELS = "panels"
"""The field that holds what was set in the drawing, such as `1-2:empty 2-1:0.25 3-1:solid`, storey first."""
INPUTS = method_named("pushover").schema.inputs
_FIELDS = tuple(name for name in BY_NAME if name != "aspect")
_PANEL = re.compile(r"(?P<storey>[1-9]\d?)-(?P<bay>[1-9]\d?):(solid|(?P<empty>empty)|(?P<opening>0?\.\d+))")
_THICKNESS = "infill_thickness_mm"
_OPENING = "opening_ratio"
_MODULUS = "masonry_e_mpa"


class FieldErrors(InputError):
    """What is wrong with the form, by field."""

    def __init__(self, fields: dict[str, str]) -> None:
        super().__init__(" ".join(fields.values()))
        self.fields = fields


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


def _doubts(cells: Mapping[str, Any]) -> dict[str, str]:
    """Texts that a file may hold with a warning. Here the user can say at once what is meant."""
    doubts = {}
    for name, cell in cells.items():
        column = BY_NAME[name]
        if not isinstance(cell, str):
            continue
        if holds_word_for_nothing(cell) and column.default != 0:
            zero = f"Type 0 for {column.zero_means}, or leave" if column.zero_means else "Type a number, or leave"
            doubts[name] = f"A word or a dash is not clear here. {zero} the field empty to take its usual value."
        elif column.unit == "mm2/m" and (doubt := doubtful_spacing(cell)):
            doubts[name] = with_labels(doubt)
    return doubts


def _resolved(cells: dict[str, Any]) -> FormFrame:
    rows = resolve_frames(from_records([cells]), INPUTS)
    frames = frames_in(rows.values)
    values = row_of(frames.largest, 0)
    reasons = rows.problems.reasons_by_column(0)
    errors = {
        name: f"{with_labels(reason)} {accepted_forms(BY_NAME[name])}".strip()
        for name, reason in reasons.items()
        if name
    }
    if "" in reasons:  # it lists the empty cells
        excused = MASONRY_PROPERTIES if values[_THICKNESS] == 0 else ()
        required = (name for name in INPUTS if BY_NAME[name].default is None and name not in excused)
        empty = (name for name in required if cells[name] is None and np.isnan(values[name]))
        errors |= {name: with_labels(f"enter a value: {BY_NAME[name].allowed}") for name in empty}
    errors |= _doubts(cells)
    if errors:
        raise FieldErrors(errors)
    return FormFrame(cells, frames.frame(0), rows.origins)


def _cells_of_panels(frame: FormFrame, text: str) -> dict[str, Any]:
    """The walls with the panels that were set in the drawing. One that the frame does not have waits unused."""
    walls = frame.structure.walls
    thickness = walls.thickness.copy()
    openings = walls.opening_ratio.copy()
    # A new wall is as thick as the others. If there is none, NaN leaves it to the catalogue.
    new_thickness = frame.members.largest(_THICKNESS) or np.nan
    for entry in text.split():
        found = _PANEL.fullmatch(entry)
        if not found:
            raise FieldErrors({PANELS: f"The drawing's panels are not understood at {entry[:30]!r}; reset them."})
        storey = int(found["storey"]) - 1
        bay = int(found["bay"]) - 1
        if storey >= frame.members.storeys or bay >= frame.members.bays:
            continue
        openings[storey, bay] = float(found["opening"] or 0)
        if found["empty"]:
            thickness[storey, bay] = 0
        elif thickness[storey, bay] == 0:
            thickness[storey, bay] = new_thickness
    cells: dict[str, Any] = {}
    if not np.array_equal(thickness, walls.thickness):
        cells |= {_THICKNESS: shortest_list(_THICKNESS, thickness.tolist()), "open_ground_storey": False}
    if not np.array_equal(openings, walls.opening_ratio):
        cells[_OPENING] = shortest_list(_OPENING, openings.tolist())
    return cells


def _with_following_modulus(frame: FormFrame) -> FormFrame:
    """A typed strength takes the catalogue's modulus along, so that their ratio stays that of real masonry."""
    cells = frame.cells
    entry = MASONRIES.get(cells["masonry"], {})
    if _MODULUS not in entry or cells["masonry_fk_mpa"] is None or cells[_MODULUS] is not None:
        return frame
    ratio = entry[_MODULUS] / entry["masonry_fk_mpa"]
    strengths = frame.structure.walls.fk
    if np.isnan(strengths).all():
        return frame
    followed = _resolved(cells | {_MODULUS: shortest_list(_MODULUS, (ratio * strengths).round().tolist())})
    origin = {BY_NAME[_MODULUS]: f"{ratio:.0f}*fk, as in the catalogue"}
    return replace(followed, origins=followed.origins | origin)


def read_form(fields: Mapping[str, str]) -> tuple[FormFrame, FormFrame]:
    """The frame of the form's visible fields, and the same with the panels that were set in the drawing."""
    plain = _resolved({name: fields.get(name, "").strip() or None for name in _FIELDS})
    panels = _cells_of_panels(plain, fields.get(PANELS, ""))
    visible = _with_following_modulus(plain)
    return visible, _with_following_modulus(_resolved(plain.cells | panels)) if panels else visible
