"""One column of accelerations, or two columns of times and accelerations."""

import numpy as np

from infillnet.motions.reading.header import Header
from infillnet.motions.reading.rows import Rows
from infillnet.motions.reading.times import even_step_s, is_same_step
from infillnet.support.arrays import Array
from infillnet.support.errors import InputError
from infillnet.support.text import counted


def _width(rows: Rows, source: str) -> int:
    """How many numbers each line has."""
    usual = int(np.bincount(rows.widths).argmax())
    if usual > 2:
        line = rows.lines[int(np.argmax(rows.widths == usual))]
        commas = " Columns with decimal commas need semicolons between them." if "," in line.text else ""
        raise InputError(
            f"{source}: {line.shown} has {usual} numbers, and no header says what they are. Keep one column of "
            "accelerations, or two of time and acceleration. If the accelerations run on from line to line, "
            f"put a line like `NPTS= 4000, DT= 0.01 SEC` above them.{commas}"
        )
    if (rows.widths != usual).any():
        row = int(np.argmax(rows.widths != usual))
        raise InputError(
            f"{source}: {rows.lines[row].shown} has {counted(rows.widths[row], 'number')}, while most lines have "
            f"{usual}; write each row in full with one decimal mark, or start a line that is no row with #"
        )
    return usual


def _check_one_column(rows: Rows, header: Header, source: str) -> None:
    if header.time_column is not None:
        raise InputError(
            f"{source}: its header names a time and an acceleration, but {rows.lines[0].shown} has one number; "
            "add the other column, or correct the header"
        )
    others = rows.values[1:]
    if header.count is None and rows.lines[0].text == str(len(others)) and (others != np.round(others)).any():
        raise InputError(
            f"{source}: {rows.lines[0].shown} could be the count of the points below it; "
            "start it with # if it is, and write it with a decimal point if it is an acceleration"
        )


def from_columns(rows: Rows, header: Header, source: str) -> tuple[Array, float | None]:
    """The accelerations, and the step in seconds if the times or the header state it."""
    if _width(rows, source) == 1:
        _check_one_column(rows, header, source)
        return rows.values, header.time_step_s
    time_column = header.time_column or 0
    table = rows.values.reshape(-1, 2)
    accelerations = table[:, 1 - time_column]
    if len(table) < 2:
        return accelerations, header.time_step_s
    step_s = even_step_s(table[:, time_column], header.time_unit_s, rows.lines, source)
    if header.time_step_s is not None and not is_same_step(header.time_step_s, step_s):
        raise InputError(
            f"{source}: its header states a step of {header.time_step_s:g} s, but its times have one of {step_s:g} s; "
            "correct the one that is wrong"
        )
    return accelerations, step_s
