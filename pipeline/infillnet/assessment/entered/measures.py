"""A building's values are read as the cells of a table are, so each may name its unit: `"0.25 g"`, `"550 cm"`."""

import math
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

from pydantic import BaseModel, model_validator

from infillnet.support.strict import Strict
from infillnet.tables.cells import Unreadable, read_cell
from infillnet.tables.column import Column
from infillnet.tables.lists import as_list, holds_list
from infillnet.tables.units import unit_names

_UNIT_BY_ENDING = {
    "_m_per_s2": "m/s2",
    "_mm2_per_m": "mm2/m",
    "_kn_per_m3": "kN/m3",
    "_kn_per_m": "kN/m",
    "_percent": "%",
    "_mpa": "MPa",
    "_kn": "kN",
    "_mm": "mm",
    "_m": "m",
    "_t": "t",
    "_s": "s",
}
"""The first that fits counts."""
_LONGEST_SHOWN = 60  # characters of a value


class Style(NamedTuple):
    """How a file writes its numbers. TOML has the defaults."""

    marks: frozenset[str] = frozenset()
    point_is_usual: bool = True


def _column_of(key: str, schema: Mapping[str, Any]) -> Column | None:
    """From a key's JSON schema. None for free text and for a table."""
    schema = schema.get("anyOf", [schema])[0]  # the other is null
    schema = schema.get("items", schema)
    kind = schema.get("type")
    if kind == "boolean":
        return Column(key, kind="flag")
    if kind == "string" and "enum" in schema:
        return Column(key, kind="choice", choices=tuple(schema["enum"]))
    if kind not in ("number", "integer"):
        return None
    listed = schema.get("enum", [-math.inf, math.inf])
    low = schema.get("minimum", schema.get("exclusiveMinimum", min(listed)))
    high = schema.get("maximum", max(listed))
    if kind == "integer":
        return Column(key, low=low, high=high, kind="count")
    unit = next((unit for ending, unit in _UNIT_BY_ENDING.items() if key.endswith(ending)), "ratio")
    return Column(key, unit=unit, low=low, high=high)


@cache
def columns_of(model: type[BaseModel]) -> dict[str, Column]:
    """How each of a table's numbers, flags and choices is read."""
    schemas = model.model_json_schema()["properties"]
    columns = {key: _column_of(key, schema) for key, schema in schemas.items()}
    return {key: column for key, column in columns.items() if column}


def _number_in(cell: Any, column: Column, factor: float, style: Style) -> float:
    try:
        number = read_cell(cell, column, factor, *style)
    except Unreadable as error:
        may_lack_unit = column.has_unit and not column.notation
        units = f". A unit after the number may be {unit_names(column.unit)}" if may_lack_unit else ""
        raise Unreadable(f"{error}{units}") from None
    if math.isnan(number):
        raise Unreadable(f"which gives no value; allowed: {column.allowed}")
    if not column.low <= number <= column.high and not (number == 0 and column.zero_means):
        raise Unreadable(f"which is out of range; allowed: {column.allowed}")
    return number


def value_of(cell: Any, column: Column, factor: float, style: Style, lengths: Sequence[int] = ()) -> Any:
    """A cell or its list as TOML would hold it, in the column's unit. `lengths` are those that a list should have."""
    if holds_list(cell):
        return [value_of(entry, column, factor, style) for entry in as_list(cell, lengths)]
    number = _number_in(cell, column, factor, style)
    if column.kind == "choice":
        return column.choices[int(number)]
    if column.kind == "flag":
        return bool(number)
    return int(number) if number.is_integer() else number


def entries_of(value: Any) -> list[Any]:
    """A single value stands for a list of one."""
    return value if isinstance(value, list) else [value]


def _holds_text(value: Any) -> bool:
    return any(isinstance(entry, str) for entry in entries_of(value))


def in_own_units(table: Any, columns: Mapping[str, Column]) -> Any:
    """A table of a building's file, with a number for each text that stands for one."""
    if not isinstance(table, dict):
        return table
    numbers = {}
    for key, value in table.items():
        if key in columns and columns[key].is_numeric and _holds_text(value):
            try:
                numbers[key] = value_of(value, columns[key], 1.0, Style())
            except Unreadable as error:
                raise ValueError(unreadable(key, value, error)) from None
    return table | numbers


def unreadable(name: str, cell: Any, error: Unreadable) -> str:
    """The whole sentence for a cell that could not be read."""
    return f"{name} is {str(cell)[:_LONGEST_SHOWN]!r}, {error}"


class Measured(Strict):
    """A table whose numbers may be texts with a unit."""

    @model_validator(mode="before")
    @classmethod
    def _in_own_units(cls, given: Any) -> Any:
        return in_own_units(given, columns_of(cls))
