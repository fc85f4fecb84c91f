"""Tables of inputs without results: those that a user appends to a space, and those of a space for another solver."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from infillnet.datasets.sampling import Sampler
from infillnet.datasets.space import Space
from infillnet.datasets.variety import listed_columns
from infillnet.methods.method import Method
from infillnet.structure.columns import own_column
from infillnet.structure.frame_table import frames_in
from infillnet.structure.group import FLOOR_FORCES
from infillnet.structure.stored import as_entered, nested_lists, stored_columns
from infillnet.support.arrays import Values, length_of
from infillnet.support.errors import InputError
from infillnet.tables.column import Known
from infillnet.tables.headers import is_exact
from infillnet.tables.readers.files import read_tables, whole
from infillnet.tables.readers.sheets import SheetNotChosen
from infillnet.tables.resolved import ResolvedRows, describe_origins
from infillnet.tables.table import Table

MAX_TABLE_ROWS = 5_000_000
_ROWS_AT_ONCE = 10_000


def refuse_load_patterns(table: Table) -> None:
    """Refuse a table that was exported from a dataset of buildings."""
    if FLOOR_FORCES in table.columns:
        raise InputError(f"{table.source} has load patterns of its own, under {FLOOR_FORCES}, which no table can give")


def read_named_table(path: Path, known: Known, sheet_key: str, sheet: str | None, encoding: str | None = None) -> Table:
    """A whole table that a config names. `sheet_key` is the key that chooses its sheet."""
    refusal = f"{path} has more than {MAX_TABLE_ROWS:,} rows, which is the limit for a table that a config names"
    try:
        return whole(read_tables(path, known, encoding=encoding, sheet_name=sheet), MAX_TABLE_ROWS, refusal)
    except SheetNotChosen as error:
        raise InputError(f"{error.cause}; name one as {sheet_key}") from None


def without_own(table: Table, names: Iterable[str]) -> Table:
    """The table without the columns of these very names, which a reader of inputs might take for misspelt ones."""
    own = list(map(own_column, names))
    return table.without([header for header in table.columns if any(is_exact(header, column) for column in own)])


def notes_on(table: Table, rows: ResolvedRows) -> list[str]:
    """All that reading a table of frames has to tell."""
    return list(dict.fromkeys([*table.notes, *rows.notes, *describe_origins(rows.origins)]))


def read_frames(path: Path, method: Method, sheet: str | None = None) -> tuple[Values, list[str]]:
    """A table's rows as a dataset holds them, and the notes on them."""
    table = method.prepare(read_named_table(path, method.known_columns, "space.frames_sheet", sheet))
    refuse_load_patterns(table)
    rows = method.resolve(table)
    rows.problems.refuse(table)
    notes = notes_on(table, rows)
    if method.beyond_any_model(frames_in(rows.values)):
        notes.append(
            "a model learns only the area of the stirrups, so these frames are calculated without their spacing"
        )
    return method.schema.with_texts(rows.values), [f"{path.name}: {note}" for note in notes]


def sampled_rows(space: Space, method: Method, seed: int, after: int) -> Iterator[Values]:
    """The inputs of a space's samples, numbered from 1, as a user would enter them."""
    if after >= space.size:
        raise InputError(f"the space has {space.size:,} samples, so none comes after number {after:,}")
    for rows in Sampler(space, method, seed).batches(_ROWS_AT_ONCE, after):
        if frames_in(rows).differs(FLOOR_FORCES).any():
            raise InputError(
                "a table cannot give buildings or load patterns; under [space.variety], set buildings = 0 and "
                "irregularities.other_load_pattern = 0"
            )
        entered = as_entered(stored_columns(rows, nested_lists, listed_columns(space)))
        numbers = after + 1 + np.arange(length_of(rows))
        after += length_of(rows)
        yield {"sample": numbers} | {name: entered[name] for name in method.schema.inputs}
