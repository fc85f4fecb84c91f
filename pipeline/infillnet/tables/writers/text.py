"""CSV and TSV."""

import codecs
import re
from collections.abc import Iterable
from functools import partial
from itertools import groupby
from typing import IO, Any

import numpy as np

from infillnet.support.arrays import Array, Values, length_of, take
from infillnet.tables.dialect import Dialect
from infillnet.tables.writers.values import NUMBER, as_text, texts_of

_FORMULA_START = re.compile(r"'*[=+\-@\t\r]")
_ROWS_AT_ONCE = 5000
_FEW_ROWS = 1000  # for these, importing pydantic costs more than it saves
_SMALLEST_WITHOUT_EXPONENT = 1e-4
_LARGEST_WITHOUT_EXPONENT = 1e15


def _field(cell: Any, dialect: Dialect) -> str:
    """A cell as it stands in the file. What a spreadsheet would run gets an apostrophe, which the reader takes off."""
    text = as_text(cell)
    if isinstance(cell, float | np.floating):
        text = text.replace(".", dialect.decimal_mark)
    elif isinstance(cell, str) and _FORMULA_START.match(text) and not NUMBER.fullmatch(text):
        text = "'" + text
    needs_quotes = dialect.separator in text or '"' in text or "\n" in text or "\r" in text
    return '"' + text.replace('"', '""') + '"' if needs_quotes else text


def _json_lines(numbers: Array) -> str:
    """A line of JSON numbers for each row. pydantic gives the same digits as Python, several times faster."""
    from pydantic import TypeAdapter

    flat = numbers.ravel().tolist()
    as_json = TypeAdapter(list[float] if numbers.dtype.kind == "f" else list).dump_json(flat)
    letters = np.frombuffer(as_json, np.uint8)[1:-1].copy()  # without the brackets
    commas = np.flatnonzero(letters == ord(","))
    width = numbers.shape[1]
    letters[commas[width - 1 :: width]] = ord("\n")
    return letters.tobytes().decode()


def _joined_numbers(numbers: Array, dialect: Dialect) -> list[str]:
    """For each row of a matrix, what `_field` gives for its numbers, joined by the separator."""
    text = _json_lines(numbers)
    if not np.isfinite(numbers).all():
        text = text.replace("null", "")
    rows = text.replace(",", dialect.separator).replace(".", dialect.decimal_mark).split("\n")
    size = abs(numbers.astype(float))
    is_tiny = (size > 0) & (size < _SMALLEST_WITHOUT_EXPONENT)
    has_exponent = is_tiny | (size > _LARGEST_WITHOUT_EXPONENT)
    for row, column in np.argwhere(has_exponent).tolist():  # which JSON spells in another way
        fields = rows[row].split(dialect.separator)
        fields[column] = _field(numbers[row, column], dialect)
        rows[row] = dialect.separator.join(fields)
    return rows


def _lines(rows: Values, dialect: Dialect) -> str:
    numbers_need_quotes = dialect.decimal_mark == dialect.separator
    pieces = []
    for dtype, columns in groupby(rows.values(), key=lambda cells: cells.dtype):
        if dtype.kind in "iufb" and length_of(rows) > _FEW_ROWS and not numbers_need_quotes:
            pieces.append(_joined_numbers(np.column_stack(list(columns)), dialect))
        else:
            pieces += [texts_of(cells, partial(_field, dialect=dialect)) for cells in columns]
    lines = map(dialect.separator.join, zip(*pieces, strict=True))
    return dialect.line_end.join(lines) + dialect.line_end


def write_text_table(chunks: Iterable[Values], file: IO[bytes], dialect: Dialect) -> None:
    """A letter that the dialect's encoding lacks becomes a question mark."""
    encoder = codecs.getincrementalencoder(dialect.encoding)("replace")
    for number, rows in enumerate(chunks):
        if number == 0:
            header = dialect.separator.join(_field(name, dialect) for name in rows)
            file.write(encoder.encode(header + dialect.line_end))
        for start in range(0, length_of(rows), _ROWS_AT_ONCE):
            part = take(rows, slice(start, start + _ROWS_AT_ONCE))
            file.write(encoder.encode(_lines(part, dialect)))
