"""What stands in the place of a method for a model that learned a user's table."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from infillnet.frames.columns import MASONRY_PROPERTIES, own_column
from infillnet.methods.method import Method
from infillnet.support.arrays import Array, Values
from infillnet.support.errors import InputError
from infillnet.tables.column import Column
from infillnet.tables.resolved import ResolvedRows, parse_required, require_cells
from infillnet.tables.schema import Schema
from infillnet.tables.table import Table


def own_columns(schema: Schema, names: Iterable[str]) -> tuple[Column, ...]:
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


class OwnResults(Method):
    """Reads the user's own columns and shows their own targets. The calculation behind them was done elsewhere."""

    name = "table"
    meaning = ""
    can_analyze = False

    def __init__(self, schema: Schema) -> None:
        super().__init__()
        self.schema = schema
        self.known_columns = own_columns(schema, schema.inputs)

    def analyze(self, frames: Values) -> dict[str, Array]:
        raise InputError("this model learned a table and has no method to run")

    @property
    def record(self) -> dict[str, Any]:
        return {"method": None, "settings": {}}

    @property
    def description(self) -> str:
        units = ", ".join(f"{name.strip()} in {unit}" for name, unit in self.schema.units.items())
        return "A model of your own table of results" + (f", with {units}." if units else ".")

    def prepare(self, table: Table) -> Table:
        return table

    def resolve(self, table: Table) -> ResolvedRows:
        return resolve_own(table, self.known_columns)
