"""What stands in the place of a method for a model that learned a user's own results."""

from collections.abc import Collection, Iterable
from typing import Any

import numpy as np

from infillnet.methods.inputs import OF_ANY_FRAME
from infillnet.methods.method import Method
from infillnet.structure.columns import FRAME_COLUMNS, MASONRY_PROPERTIES, own_column
from infillnet.structure.frame_table import FrameTable
from infillnet.structure.schema import Schema, Target, interval_columns
from infillnet.support.arrays import Array, Values
from infillnet.support.errors import InputError
from infillnet.tables.column import Column
from infillnet.tables.resolved import ResolvedRows, parse_required, require_cells
from infillnet.tables.table import Table

CODE = "code"
"""The setting in which a simulator records the fingerprint of its code."""
FRAME_FEATURES = "frame/1"
OPTIONAL_STRENGTHS = ("masonry_fvk_mpa", "masonry_ftk_mpa")
_ROUNDING_SHARE = 1e-13  # of a target's largest value; a range below it is no range
_NARROW_SHARE = 1e-2


def own_columns(schema: Schema, names: Iterable[str]) -> tuple[Column, ...]:
    """These columns of the user's own, with the categories and units that the schema recorded."""
    return tuple(own_column(name, schema.choices.get(name, ()), schema.units.get(name, "")) for name in names)


def resolve_own(table: Table, columns: tuple[Column, ...]) -> ResolvedRows:
    """A user's own columns as numbers. Every cell needs a value, but the masonry of a bare frame counts as 0."""
    parsed = parse_required(table, columns)
    values = parsed.values
    for name in MASONRY_PROPERTIES:
        if name in values and "infill_thickness_mm" in values:
            values[name] = np.where((values["infill_thickness_mm"] == 0) & np.isnan(values[name]), 0.0, values[name])
    require_cells(columns, parsed, stand_ins={}, excused={})
    return ResolvedRows.of(parsed, values)


def frame_inputs(optional: Collection[str]) -> tuple[str, ...]:
    """The inputs of `inputs = "frame"`. Two strengths of the masonry count only if they are among `optional`."""
    return tuple(name for name in OF_ANY_FRAME if name in optional or name not in OPTIONAL_STRENGTHS)


def _suits_a_logarithm(values: Array) -> bool:
    """Within a narrow range, such as a level of 312.1 to 312.4 m, even a useless model has a tiny relative error."""
    if not np.all(values > 0):
        return False
    share = np.ptp(values) / values.max() if len(values) else 0.0
    return not _ROUNDING_SHARE < share < _NARROW_SHARE


def own_targets(names: Iterable[str], rows: Values) -> tuple[Target, ...]:
    """The targets of these names. One that is positive in all `rows` is learned as a logarithm, if that suits it."""
    return tuple(
        Target(name, logarithmic=_suits_a_logarithm(rows.get(name, np.ones(1))), interval=interval_columns(name))
        for name in names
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
        self.known_columns = own_columns(schema, schema.inputs) if schema.own_columns else FRAME_COLUMNS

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
        return f"{subject} of {self.origin}, with {units}." if units else f"{subject} of {self.origin}."

    def prepare(self, table: Table) -> Table:
        return table

    def resolve(self, table: Table) -> ResolvedRows:
        return resolve_own(table, self.known_columns) if self.schema.own_columns else super().resolve(table)


class SimulatorResults(OwnResults):
    """The same for a model of a simulator. The model does not say where that is, so loading it never runs any code."""

    name = "simulator"
    origin = "your own simulator"
    why_no_analysis = "this model learned a simulator, which only its config can run"
