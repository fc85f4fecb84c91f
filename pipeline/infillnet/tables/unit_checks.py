"""Numbers whose unit would have to be guessed."""

from dataclasses import replace

import numpy as np

from infillnet.support.arrays import Array
from infillnet.support.errors import InputError
from infillnet.tables.cells import names_its_unit
from infillnet.tables.headers import Match, name_and_unit, stem_of
from infillnet.tables.matching import stated_unit
from infillnet.tables.table import Table

_NEAR_THE_LOWEST = 3  # a size below this many times its lowest possible value is more likely in centimetres
_IN_CENTIMETRES = {"mm": "cm", "mm2": "cm2"}


def in_doubtful_unit(header: str, found: Match, cells: Array, values: Array) -> dict[int, str]:
    """The reason for each size under a label without a unit that looks like centimetres, by its position."""
    column = found.column
    other_unit = _IN_CENTIMETRES.get(column.unit)
    if not found.unit_is_assumed or other_unit is None:
        return {}
    is_small = (values >= column.low) & (values < _NEAR_THE_LOWEST * column.low)
    remedy = f"name the column '{header} [{other_unit}]' or '{header} [{column.unit}]'"
    return {
        row: f"{header} is {values[row]:g}, which could be {other_unit} or {column.unit}; {remedy}"
        for row in np.flatnonzero(is_small).tolist()
        if not names_its_unit(cells[row])
    }


def refuse_other_unit_than_learned(table: Table, header: str, found: Match, values: Array) -> None:
    """Raise if a user's own column lacks the unit that its model knows, or has one that it does not know."""
    column = found.column
    cells = table.columns[header]
    where = f"{table.source}: " if table.source else ""
    unit = stated_unit(header, table.units)
    is_in_its_name = stem_of(replace(column, unit=unit)) != column.name
    if unit and not column.unit and not column.choices and not is_in_its_name:
        raise InputError(
            f"{where}the column {header!r} is in {unit}, but the model learned {column.name!r} without a unit, and "
            f"cannot convert it. Give its numbers as in the training, under {column.name!r} and without a unit"
        )
    if not found.unit_is_assumed:
        return
    filled = np.flatnonzero(~np.isnan(values)).tolist()
    row = next((row for row in filled if not names_its_unit(cells[row])), None)
    if row is not None:
        name, _ = name_and_unit(header)
        raise InputError(
            f"{where}the column {header!r} has {values[row]:g} without a unit in row {table.row_numbers[row]}, but "
            f"the model learned it in {column.unit}. Name it '{name} [{column.unit}]', or with the unit that it has"
        )
