"""What stands in the place of a method for a model that learned a user's own results."""

import re
from collections.abc import Collection, Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np

from infillnet.methods.inputs import OF_ANY_FRAME
from infillnet.methods.method import Method
from infillnet.methods.outputs import ResultColumn
from infillnet.structure.columns import FRAME_COLUMNS, MASONRY_PROPERTIES, own_column
from infillnet.structure.frame_table import FrameTable, frames_in
from infillnet.structure.schema import Schema, Target
from infillnet.support.arrays import Array, Values
from infillnet.support.errors import InputError
from infillnet.tables.column import Column
from infillnet.tables.resolved import ResolvedRows, parse_required, require_cells
from infillnet.tables.table import Table, objects

CODE = "code"
"""The setting in which a simulator records the fingerprint of its code."""
FRAME_FEATURES = "frame/1"
OPTIONAL_STRENGTHS = ("masonry_fvk_mpa", "masonry_ftk_mpa")
FRAME = "frame"
"""Among the inputs of a config, this stands for all of a frame's."""


def own_columns(schema: Schema, names: Iterable[str]) -> tuple[Column, ...]:
    """These columns of the user's own, with the categories and units that the schema recorded."""
    return tuple(own_column(name, schema.choices.get(name, ()), schema.units.get(name, "")) for name in names)


def resolve_own(table: Table, columns: tuple[Column, ...], may_be_empty: Collection[str] = ()) -> ResolvedRows:
    """A user's own columns as numbers. Every cell needs a value, but the masonry of a bare frame counts as 0."""
    parsed = parse_required(table, columns)
    values = parsed.values
    for name in MASONRY_PROPERTIES:
        if name in values and "infill_thickness_mm" in values:
            values[name] = np.where((values["infill_thickness_mm"] == 0) & np.isnan(values[name]), 0.0, values[name])
    require_cells(columns, parsed, stand_ins={}, excused=dict.fromkeys(may_be_empty, np.ones(len(table), dtype=bool)))
    return ResolvedRows.of(parsed, values)


def frame_inputs(optional: Collection[str]) -> tuple[str, ...]:
    """The inputs of `inputs = "frame"`. Two strengths of the masonry count only if they are among `optional`."""
    return tuple(name for name in OF_ANY_FRAME if name in optional or name not in OPTIONAL_STRENGTHS)


def frame_features(beside_frames: Collection[str]) -> str:
    return "frame/2" if beside_frames else FRAME_FEATURES


def of_parts(targets: Iterable[Target], rows: Values) -> dict[str, Array]:
    """The targets that are the least or the greatest of some parts, from rows that have these."""
    return {
        target.name: (np.min if target.rule == "least" else np.max)([rows[part] for part in target.parts], axis=0)
        for target in targets
        if target.is_of_other_targets
    }


def typed_labels(target: Target) -> list[str | int | bool]:
    """Classes that are all flags, or all whole numbers, are shown as such."""
    texts = list(map(str, target.labels))
    if {text.casefold() for text in texts} == {"false", "true"}:
        return [text.casefold() == "true" for text in texts]
    if all(re.fullmatch(r"0|-?[1-9][0-9]{0,14}", text) for text in texts):
        return list(map(int, texts))
    return list(texts)


def _shown_classes(target: Target, _: FrameTable, computed: Values) -> Array:
    """A model gives a class's position, and a simulator its text."""
    cells = computed[target.name]
    labels = typed_labels(target)
    if cells.dtype == object:
        by_text = dict(zip(target.labels, labels, strict=True))
        return objects([by_text.get(text, text) for text in cells])
    return objects([*labels, None])[np.nan_to_num(cells, nan=len(labels)).astype(int)]


def _columns_of(target: Target) -> list[ResultColumn]:
    if target.rule != "class":
        return [ResultColumn.as_computed(name) for name in (target.name, target.label_column) if name]
    probabilities = map(ResultColumn.as_computed, (target.probability_column, *target.learned))
    return [ResultColumn(target.name, (target.name,), partial(_shown_classes, target)), *probabilities]


def _note_on_absences(target: Target, schema: Schema) -> str:
    labels = schema.target(target.absent_with).labels
    without = " or ".join(str(label) for label, share in zip(labels, target.absent_shares, strict=True) if share)
    return (
        f"{target.name} is the median of the rows that have a number. Where {target.absent_with} is {without}, "
        "rows had none, and they count as exceeding any value"
    )


class OwnResults(Method):
    """Reads the user's own columns, or frames, and shows their own targets. They were calculated elsewhere."""

    name = "table"
    meaning = ""
    origin = "your own table of results"
    why_no_analysis = "this model learned a table and has no method to run"

    def __init__(self, schema: Schema) -> None:
        super().__init__()
        self.schema = schema
        self.takes_lists = not schema.own_columns
        self.known_columns = (*(() if schema.own_columns else FRAME_COLUMNS), *own_columns(schema, schema.own_inputs))

    def analyze(self, frames: FrameTable) -> dict[str, Array]:
        raise InputError(self.why_no_analysis)

    @property
    def makes_its_rows(self) -> bool:
        return self.can_analyze

    @property
    def settings(self) -> dict[str, Any]:
        return {}

    @property
    def record(self) -> dict[str, Any]:
        return super().record | {"method": None}

    @property
    def description(self) -> str:
        units = ", ".join(f"{name.strip()} in {unit}" for name, unit in self.schema.units.items())
        subject = "Results" if self.can_analyze else "A model"
        sentence = f"{subject} of {self.origin}, with {units}." if units else f"{subject} of {self.origin}."
        if self.can_analyze or not self.schema.main_targets:
            return sentence
        return f"{sentence} Where results scatter, it predicts their median."

    @property
    def result_columns(self) -> Sequence[ResultColumn]:
        return [column for target in self.schema.targets for column in _columns_of(target)]

    def notes_on_model(self, schema: Schema) -> list[str]:
        return [_note_on_absences(target, schema) for target in schema.main_targets if target.absent_with]

    def prepare(self, table: Table) -> Table:
        return table

    def resolve(self, table: Table) -> ResolvedRows:
        if self.schema.own_columns:
            return resolve_own(table, self.known_columns)
        rows = super().resolve(table)
        rows.values |= {name: frames_in(rows.values).largest[name] for name in self.schema.beside_frames}
        return rows


class SimulatorResults(OwnResults):
    """The same for a model of a simulator. The model does not say where that is, so loading it never runs any code."""

    name = "simulator"
    origin = "your own simulator"
    why_no_analysis = "this model learned a simulator, which only its config can run"
