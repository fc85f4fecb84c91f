"""A table as the user gave it."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from infillnet.support.arrays import Array, take
from infillnet.support.errors import InputError
from infillnet.tables.dialect import Dialect

MAX_COLUMNS = 1000
MAX_CELLS_IN_MEMORY = 100_000_000
_LARGEST_INT64 = np.iinfo(np.int64).max


@dataclass(frozen=True)
class Table:
    """Cells under their headers, with what the reader learned about the file."""

    columns: dict[str, Array]
    """Numeric arrays, or arrays of objects, under the user's own headers."""
    row_numbers: Array
    """As the user sees them: the row of a spreadsheet, the position in a list."""
    source: str = ""
    units: Mapping[str, str] = field(default_factory=dict)
    point_is_usual: bool = True
    """Whether 1.125 means a decimal unless the file shows otherwise. Not so after semicolons or tabs."""
    decimal_marks: frozenset[str] | None = None
    """The marks that the whole file uses, where this table is only a part of it."""
    faults: Mapping[int, str] = field(default_factory=dict)
    """Rows that were broken before any cell was read, by row number."""
    notes: tuple[str, ...] = ()
    expects_bad_rows: bool = False
    """Whether some rows are bad by the nature of the table, so that they never stop the others."""
    single_values: frozenset[str] = frozenset()
    """For a mapping: the headers whose one value stands for every row."""
    dialect: Dialect | None = None
    """For a table from a CSV or TSV file."""
    rows_in_file: int | None = None
    """About how many rows the whole file has, where that is known."""
    is_from_a_sheet: bool = False
    set_apart: Mapping[str, str] = field(default_factory=dict)
    """Unknown headers that seem to belong to another table beside this one, each with the refusal for reading it."""

    def __len__(self) -> int:
        return len(self.row_numbers)

    def part(self, rows: slice | Array) -> "Table":
        return replace(self, columns=take(self.columns, rows), row_numbers=self.row_numbers[rows])

    def without(self, headers: Collection[str | None]) -> "Table":
        """The table without these columns, where it has them."""
        return replace(self, columns={name: cells for name, cells in self.columns.items() if name not in headers})


def check_size(rows: int, columns: int, source: str) -> None:
    """Refuse a table that is too large to be held whole. Its empty cells count too, which a file need not store."""
    name = source or "the table"
    if columns > MAX_COLUMNS:
        raise InputError(f"{name} has more than {MAX_COLUMNS} columns, which is the limit")
    if rows * columns > MAX_CELLS_IN_MEMORY:
        limit = f"the limit for a table in memory is {MAX_CELLS_IN_MEMORY:,} cells"
        raise InputError(f"{name} has at least {rows:,} rows of {columns} columns, and {limit}; split it")


def objects(cells: Sequence[Any]) -> Array:
    """One object for each cell, even where the cells are lists."""
    return np.fromiter(cells, dtype=object, count=len(cells))


def distinct_headers(headers: Iterable[Any]) -> list[str]:
    """Text headers without stray spaces. A repeat gets the suffix `.2`, an empty one its position."""
    names: dict[str, None] = {}
    for position, header in enumerate(headers, 1):
        if position > MAX_COLUMNS:
            raise InputError(f"the table has more than {MAX_COLUMNS} columns, which is the limit")
        text = "" if header is None else str(header).replace("\ufeff", "").strip()
        base = text or f"unnamed_{position}"
        name = base
        repeat = 1
        while name in names:
            repeat += 1
            name = f"{base}.{repeat}"
        names[name] = None
    return list(names)


def stacked(tables: Sequence[Table]) -> Table:
    """The parts of one file as one table. Columns match by name, and are empty in a part that lacks them."""
    if len(tables) == 1:
        return tables[0]

    def cells(table: Table, name: str) -> Array:
        return table.columns[name] if name in table.columns else objects([None] * len(table))

    names = dict.fromkeys(name for table in tables for name in table.columns)
    check_size(sum(map(len, tables)), len(names), tables[0].source)
    marks = [table.decimal_marks for table in tables if table.decimal_marks is not None]
    return replace(
        tables[0],
        columns={name: np.concatenate([cells(table, name) for table in tables]) for name in names},
        row_numbers=np.concatenate([table.row_numbers for table in tables]),
        decimal_marks=frozenset[str]().union(*marks) if marks else None,
        faults={number: fault for table in tables for number, fault in table.faults.items()},
        notes=tuple(dict.fromkeys(note for table in tables for note in table.notes)),
        set_apart={header: why for table in tables for header, why in table.set_apart.items()},
    )


def from_records(records: Sequence[Mapping[str, Any]], source: str = "") -> Table:
    """The table in a list of rows. A cell is empty where its row lacks the key."""
    for number, record in enumerate(records, 1):
        if not isinstance(record, Mapping):
            raise InputError(f"row {number} is {str(record)[:60]!r}; each row must map column names to values")
    keys = list(dict.fromkeys(key for record in records for key in record))
    check_size(len(records), len(keys), source)
    cells = [objects([record.get(key) for record in records]) for key in keys]
    return Table(dict(zip(distinct_headers(keys), cells, strict=True)), np.arange(1, len(records) + 1), source)


def _is_column(value: Any) -> bool:
    return hasattr(value, "__len__") and not isinstance(value, str | bytes) and getattr(value, "ndim", 1) > 0


def _columns_in(mapping: Mapping[str, Any], source: str) -> dict[str, Any]:
    """The values that are columns. Those that are mappings, as in pandas' JSON, are matched by their keys."""
    columns = {key: value for key, value in mapping.items() if _is_column(value)}
    labels = dict.fromkeys(label for cells in columns.values() if isinstance(cells, Mapping) for label in cells)
    check_size(len(labels), len(mapping), source)
    for key, cells in columns.items():
        if isinstance(cells, set | frozenset):
            raise InputError(f"{key} is a set, whose values have no order; give a list")
        if isinstance(cells, Mapping):
            columns[key] = [cells.get(label) for label in labels]
    return columns


def _repeated(value: Any, count: int) -> Array:
    if isinstance(value, np.generic | np.ndarray):
        value = value.item()
    is_numpy_number = type(value) is float or (type(value) is int and abs(value) <= _LARGEST_INT64)
    return np.array([value] * count, dtype=None if is_numpy_number else object)


def _as_cells(column: Any) -> Array:
    if hasattr(column, "dtype"):
        array = np.asarray(column)
        if array.ndim == 1 and array.dtype.kind in "iuf":
            return array
    return objects(list(column))


def from_mapping(mapping: Mapping[str, Any], source: str = "") -> Table:
    """The table in a mapping of values or of columns. A single value stands for every row."""
    lists = _columns_in(mapping, source)
    lengths = {key: len(cells) for key, cells in lists.items()}
    if len(set(lengths.values())) > 1:
        found = ", ".join(f"{key} has {length}" for key, length in lengths.items())
        raise InputError(f"columns differ in length: {found}. If these are the lists of one row, write it as [{{...}}]")
    count = next(iter(lengths.values()), 1)
    check_size(count, len(mapping) - len(lists), source)  # the columns are in memory already
    cells = [_as_cells(lists[key]) if key in lists else _repeated(mapping[key], count) for key in mapping]
    columns = dict(zip(distinct_headers(mapping), cells, strict=True))
    single = frozenset(header for header, key in zip(columns, mapping, strict=True) if key not in lists)
    return Table(columns, np.arange(1, count + 1), source, single_values=single)
