"""The lines of numbers: what separates their cells, what a comma means, and their values."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from infillnet.motions.reading.limits import MAX_POINTS
from infillnet.motions.reading.lines import Line, quoted
from infillnet.support.arrays import Array
from infillnet.support.errors import InputError

NUMBER = r"[+-]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eEdD][+-]?[0-9]+)?"
"""A pattern for a number with either decimal mark, and with Fortran's exponents."""
_IS_NUMBER = re.compile(NUMBER)
_AS_PYTHON_WRITES = str.maketrans(",dD", ".ee")
_REMARK = re.compile(r"[ \t](?:[#!]|//) .*")
_QUOTED_OR_COMMA = re.compile(r'"([^"\n]*)"|,')
_RUN_TOGETHER = re.compile(r"(?<=[\d.])-(?=\d*\.)")  # a full field of Fortran leaves no space before a minus
_OTHER_SEPARATOR = re.compile(r"[\d.](?:[ \t]+(?:[+-]?\.?|[+-],)\d|[ \t]*[;|][ \t;|]*[+-]?[.,]?\d)")
_SEPARATING_COMMA = re.compile(r",[ \t]*[+-]|,[ \t]+\d|\d[ \t]+,\d|,\d[\deEdD+-]*,\d")
_WITH_THOUSANDS = re.compile(r"(?<![\d.,])[1-9]\d{0,2}(?:,\d{3}\.|\.\d{3},)\d")
_COMMA_OF_EITHER_KIND = re.compile(r"(?<!\d)[1-9]\d{0,2},\d{3}(?![\deEdD])")
_TWO_WHOLE_NUMBERS = re.compile(r"(\d{1,15}),\d+[,; \t]*")
_ONLY_SIGNS_OF_NUMBERS = re.compile(r"[0-9eEdD.+\-\s]*")


class Rows(NamedTuple):
    """The cells of some lines, all in one sequence, and how many of them each line has."""

    lines: Sequence[Line]
    values: Array
    widths: Array


def number_of(text: str) -> float:
    """The value of a text that matches `NUMBER`."""
    return float(text.translate(_AS_PYTHON_WRITES))


def _both_marks(lines: Sequence[Line], source: str) -> InputError:
    for line in lines:
        if _WITH_THOUSANDS.search(line.text):
            return InputError(f"{source}: {line.shown} has a separator of thousands; save the numbers without one")
    with_comma = next(line for line in lines if "," in line.text)
    with_point = next(line for line in lines if "." in line.text)
    return InputError(
        f"{source}: {with_comma.shown} has a comma and {with_point.shown} a point; "
        "use one decimal mark and one separator of columns throughout"
    )


def _could_be_two_columns(text: str) -> bool:
    """Whether each line is also a rising whole time, a comma and a whole acceleration."""
    earlier_time = -1
    for line in text.split("\n"):
        found = _TWO_WHOLE_NUMBERS.fullmatch(line)
        if found is None or int(found[1]) <= earlier_time:
            return False
        earlier_time = int(found[1])
    return True


def _commas_are_decimal(text: str, lines: Sequence[Line], names_time: bool, source: str) -> bool:
    if not re.search(r",\d", text):
        return False
    has_other_separator = _OTHER_SEPARATOR.search(text) is not None
    if "." in text:
        if has_other_separator and not re.search(r"\.\d*,[+-]?\d*\.", text):
            raise _both_marks(lines, source)
        return False
    if has_other_separator:
        return True
    if names_time or _SEPARATING_COMMA.search(text):
        return False
    if len(lines) > 1 and _could_be_two_columns(text):
        raise InputError(
            f"{source}: {lines[0].shown} could be one number with a decimal comma, or a time and an acceleration; "
            "write decimal points, or separate the columns with semicolons"
        )
    return True


def _check_no_thousands(text: str, lines: Sequence[Line], source: str) -> None:
    """Commas are decimal marks only if one of them cannot separate thousands."""
    unclear = _COMMA_OF_EITHER_KIND.search(text)
    if unclear and not re.search(r",\d", _COMMA_OF_EITHER_KIND.sub("", text)):
        line = lines[text.count("\n", 0, unclear.start())]
        raise InputError(
            f"{source}: line {line.number} has {unclear[0]}, whose comma could be a decimal mark or separate "
            "thousands; write decimal points, and no separator of thousands"
        )


def _without_quotes(text: str) -> str:
    """A comma outside quotes separates cells, and one within them may be a decimal mark."""
    if not any("," in cell for cell in _QUOTED_OR_COMMA.findall(text)) or re.search("[;\t]", text):
        return text.replace('"', "")
    return _QUOTED_OR_COMMA.sub(lambda found: ";" if found[1] is None else found[1], text)


def _spaced(lines: Sequence[Line], names_time: bool, source: str) -> str:
    """The lines as one text, with decimal points, and with only spaces between the cells."""
    text = _REMARK.sub("", "\n".join(line.text for line in lines))
    if '"' in text:
        text = _without_quotes(text)
    if _commas_are_decimal(text, lines, names_time, source):
        _check_no_thousands(text, lines, source)
        text = re.sub(r",(?![\deEdD])", " ", text).replace(",", ".")
    else:
        text = text.replace(",", " ")
    return _RUN_TOGETHER.sub(" -", text.replace(";", " ").replace("|", " "))


def _not_a_number(spaced: str, lines: Sequence[Line], source: str) -> InputError:
    """The error for the first cell that is no finite number."""
    line, cell = next(
        (line, cell)
        for line, text in zip(lines, spaced.split("\n"), strict=True)
        for cell in text.split()
        if not _IS_NUMBER.fullmatch(cell) or not math.isfinite(number_of(cell))
    )
    within = "" if cell == line.text else f" in {quoted(line.text)}"
    return InputError(
        f"{source}: line {line.number} has {quoted(cell)}{within}, which is not a number; "
        "write the value there, or start a line of text with #"
    )


def _values(spaced: str) -> Array | None:
    """All numbers of a text, or None if it holds anything else."""
    if not _ONLY_SIGNS_OF_NUMBERS.fullmatch(spaced):  # Python would also take `nan` and `1_0`
        return None
    try:
        values = np.array(spaced.translate(_AS_PYTHON_WRITES).split(), dtype=float)
    except ValueError:
        return None
    return values if np.isfinite(values).all() else None


def rows_of(lines: Sequence[Line], names_time: bool, source: str) -> Rows:
    """The numbers on these lines. `names_time` says that a header announces a column of times."""
    too_many = InputError(f"{source} has more than the limit of {MAX_POINTS:,} points; keep only the part that shakes")
    if len(lines) > MAX_POINTS:
        raise too_many
    spaced = _spaced(lines, names_time, source)
    widths = np.array([len(text.split()) for text in spaced.split("\n")])
    if widths.sum() > 2 * MAX_POINTS:
        raise too_many
    values = _values(spaced)
    if values is None:
        raise _not_a_number(spaced, lines, source)
    return Rows(lines, values, widths)
