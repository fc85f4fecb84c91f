"""A model's results along one input, while the others stay as they are."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from infillnet.calculate.calculation import Calculation
from infillnet.structure.frame_table import FrameTable, frames_in
from infillnet.structure.quantities import reference_of
from infillnet.support.arrays import Array, Values, repeated
from infillnet.support.errors import InputError
from infillnet.surrogate.domain import Domain
from infillnet.tables.column import Column
from infillnet.tables.table import Table, objects

_POINTS = 41
_WITHOUT_A_RANGE = (0.8, 1.2)  # times the row's own value


class Response(NamedTuple):
    column: Column
    values: Array
    """Those of the input; for a category, the positions of its texts."""
    own_value: float
    results: Values


def trained_range(name: str, domain: Domain, row: FrameTable) -> tuple[float, float] | None:
    """The least and the greatest value of an input that were trained, beside this row's other inputs."""
    ranges = [(bound.quantity, [bound.low, bound.high]) for bound in domain.bounds]
    for levels in domain.levels:
        ranges += zip(levels.quantities, map(list, zip(*levels.combinations, strict=True)), strict=True)
    for quantity, ends in ranges:
        known = [end for end in ends if end is not None]
        if quantity.name == name and len(known) == len(ends):
            reference = np.ravel(reference_of(row.largest, name, quantity.per))[0] if quantity.per else 1.0
            return float(reference * min(known)), float(reference * max(known))
    return None


def _values_of(column: Column, domain: Domain, row: FrameTable) -> Array:
    if column.kind in ("choice", "flag"):
        return np.arange(len(column.choices) or 2, dtype=float)
    own = row.largest[column.name][0]
    low, high = trained_range(column.name, domain, row) or sorted(own * np.array(_WITHOUT_A_RANGE))
    if not low < high:
        raise InputError(f"the model knows only one value of {column.name}; choose another input")
    values = np.linspace(low, high, _POINTS)
    return np.unique(values.round()) if column.kind == "count" else values


def response_along(column: Column, cells: Mapping[str, str], calculation: Calculation) -> Response:
    """`cells` are those of one sound row. The calculation must have a model, and keep going."""
    assert calculation.model

    def table_of(count: int, changed: Values) -> Table:
        fixed = {name: repeated(cell, count) for name, cell in cells.items()}
        return Table({**fixed, **changed}, np.arange(1, count + 1), units=calculation.method.schema.units)

    row = frames_in(calculation.resolve(table_of(1, {})).values)
    if row.differs(column.name).any():
        raise InputError(f"the members differ in {column.name}; give it one value, or choose another input")
    values = _values_of(column, calculation.model.domain, row)
    varied = objects(list(map(column.show, values))) if column.choices else values
    (batch,) = calculation.batches([table_of(len(values), {column.name: varied})], echo=False)
    return Response(column, values, float(row.largest[column.name][0]), batch.results)
