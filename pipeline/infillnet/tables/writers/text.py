"""CSV and TSV. Short and long tables take different ways, which give the same bytes."""

import codecs
import re
from collections.abc import Iterable
from functools import partial
from typing import IO, Any

import numpy as np

from infillnet.support.arrays import Array, Values, length_of
from infillnet.tables.dialect import Dialect
from infillnet.tables.writers.values import NUMBER, as_text, texts_of

_FORMULA_START = re.compile(r"'*[=+\-@\t\r]")
_ARROW_FROM_ROWS = 5000  # below this, importing PyArrow costs more than it saves
_PLAIN_FLOATS = (1e-4, 1e9)  # between these, neither Arrow nor Python writes an exponent


def _field(cell: Any, dialect: Dialect) -> str:
    """A cell as it stands in the file. What a spreadsheet would run gets an apostrophe, which the reader takes off."""
    text = as_text(cell)
    if isinstance(cell, float | np.floating):
        text = text.replace(".", dialect.decimal_mark)
    elif isinstance(cell, str) and _FORMULA_START.match(text) and not NUMBER.fullmatch(text):
        text = "'" + text
    needs_quotes = dialect.separator in text or '"' in text or "\n" in text or "\r" in text
    return '"' + text.replace('"', '""') + '"' if needs_quotes else text


def _arrow_texts(cells: Array, dialect: Dialect) -> Any:
    import pyarrow as pa

    def field(cell: Any) -> str:
        return _field(cell, dialect).encode(errors="replace").decode()

    try:
        encoded = pa.array(cells, pa.string(), from_pandas=True).dictionary_encode(null_encoding="encode")
    except (pa.ArrowException, UnicodeError):  # it holds more than text
        return pa.array(texts_of(cells, field), pa.string())
    return pa.array([field(text) for text in encoded.dictionary.to_pylist()], pa.string()).take(encoded.indices)


def _arrow_fields(cells: Array, dialect: Dialect) -> Any:
    import pyarrow as pa
    import pyarrow.compute as pc

    if cells.dtype.kind in "iub":
        return pa.array(cells).cast(pa.string())
    if cells.dtype.kind != "f" or dialect.decimal_mark == dialect.separator:
        return _arrow_texts(cells.astype(object), dialect)
    numbers = cells.astype(float, copy=False)
    is_finite, size = np.isfinite(numbers), abs(numbers)
    texts = pa.array(numbers, mask=~is_finite).cast(pa.string())
    if (is_whole := numbers == np.rint(numbers)).any():
        texts = pc.binary_join_element_wise(texts, pc.if_else(is_whole, ".0", ""), "")
    if (is_extreme := is_finite & (size > 0) & ((size < _PLAIN_FLOATS[0]) | (size >= _PLAIN_FLOATS[1]))).any():
        texts = pc.replace_with_mask(texts, is_extreme, pa.array(list(map(repr, numbers[is_extreme].tolist()))))
    return texts if dialect.decimal_mark == "." else pc.replace_substring(texts, ".", dialect.decimal_mark)


def _lines(rows: Values, dialect: Dialect) -> str:
    if length_of(rows) < _ARROW_FROM_ROWS:
        columns = ([_field(cell, dialect) for cell in cells.tolist()] for cells in rows.values())
        return "".join(dialect.separator.join(fields) + dialect.line_end for fields in zip(*columns, strict=True))
    import pyarrow as pa
    import pyarrow.compute as pc

    fields = map(partial(_arrow_fields, dialect=dialect), rows.values())
    lines = pc.binary_join_element_wise(*fields, dialect.separator, null_handling="replace")
    return (
        pc.binary_join(pa.ListArray.from_arrays([0, len(lines)], lines), dialect.line_end)[0].as_py() + dialect.line_end
    )


def write_text_table(chunks: Iterable[Values], file: IO[bytes], dialect: Dialect) -> None:
    encoder = codecs.getincrementalencoder(dialect.encoding)("replace")
    for number, rows in enumerate(chunks):
        if number == 0:
            header = dialect.separator.join(_field(name, dialect) for name in rows)
            file.write(encoder.encode(header + dialect.line_end))
        file.write(encoder.encode(_lines(rows, dialect)))
