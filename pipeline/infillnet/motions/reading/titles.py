"""The header above plain columns: titles, comments and the columns' names."""

import re
from collections.abc import Sequence

from infillnet.motions.reading.header import Header
from infillnet.motions.reading.lines import Line
from infillnet.motions.reading.rows import NUMBER
from infillnet.motions.reading.stated_steps import count_stated_in, step_stated_in
from infillnet.motions.reading.stated_units import ACCELERATION, IN_BRACKETS, unit_stated_in
from infillnet.support.errors import InputError

_TIME = re.compile(r"(?:t|time|zeit|tempo|temps|tiempo|zaman|s|sec|seconds|ms)(?:[_/](?:in_)?(?:m?s|m?sec))?", re.I)
_MILLISECONDS = re.compile(  # but not the magnitude in `Ms 7.1`, nor `ms-2`
    r"(?:^|(?<![a-z])(?:t|time|zeit|tempo|temps|tiempo|zaman))[\W_]*(?:in[\W_]+)?"
    r"(?:ms|msec|milliseconds?)(?![a-z]|\W*\d)",
    re.I,
)
_OTHER_QUANTITY = re.compile(
    r"(?<![a-z])(?:vel(?:ocity)?|disp(?:l|lacement)?|periods?|frequency|p?sa|spectral)(?![a-z])", re.I
)
_NAME = re.compile(r'[^\s,;|#%!"]+')
_SEPARATOR = re.compile(r"[,;|\t]")


def _names(line: Line) -> list[str]:
    """The line's cells without what they have in brackets, or else its words."""
    text = re.sub(IN_BRACKETS, " ", line.text).strip(' \t#%!",;|')
    if _SEPARATOR.search(text):
        return [cell.strip(' "') for cell in _SEPARATOR.split(text) if cell.strip(' "')]
    return _NAME.findall(text)


def _time_column(line: Line) -> int | None:
    """Which of two columns a line calls the time."""
    names = [re.sub(r"(?i)( in | ?/ ?| )(m?s|m?sec|seconds)$", "", name) for name in _names(line)]
    if len(names) != 2 or re.match(r"(?i)(series|history|step)\b", names[1]):
        return None
    if _TIME.fullmatch(names[0]):
        return 0
    is_acceleration_first = re.search(rf"{ACCELERATION}|^a(?:_?g)?$", names[0], re.I)
    return 1 if is_acceleration_first and _TIME.fullmatch(names[1]) else None


def _refuse_other_quantity(line: Line, source: str) -> None:
    """A title may mention a velocity, but a column that is called one holds one."""
    names = _names(line)
    if len(names) <= 2 and not re.search(r"[:=]", line.text) and any(map(_OTHER_QUANTITY.match, names)):
        raise InputError(f"{source} holds no accelerations against time, as {line.shown} says; name the record itself")


def _refuse_row_with_a_word(lines: Sequence[Line], source: str) -> None:
    """A word and a number right below a single column's name are its first row, and no title."""
    if len(lines) < 2 or lines[-1].is_comment:
        return
    above = _names(lines[-2])
    is_below_name = len(above) == 1 and re.search(ACCELERATION, above[0], re.I)
    is_statement = step_stated_in(lines[-1:], source) or count_stated_in(lines[-1:])
    if is_below_name and not is_statement and re.fullmatch(rf"\w+ {NUMBER}", lines[-1].text):
        raise InputError(
            f"{source}: {lines[-1].shown} is not a number; write the value there, or start a line of text with #"
        )


def plain_header(lines: Sequence[Line], later_comments: Sequence[Line], source: str) -> Header:
    """What the lines above the numbers state, and the comments among and below them."""
    worded = [line for line in lines if any(map(str.isalpha, line.text))]
    names = worded[-2:]  # the units may have a row of their own
    for line in names:
        _refuse_other_quantity(line, source)
    _refuse_row_with_a_word(lines, source)
    time_columns = [(line, column) for line in worded if (column := _time_column(line)) is not None]
    names += [line for line, _ in time_columns]
    all_lines = [*lines, *later_comments]
    return Header(
        unit=unit_stated_in(all_lines, source, names),
        time_step_s=step_stated_in(all_lines, source),
        count=count_stated_in(all_lines),
        time_column=time_columns[-1][1] if time_columns else None,
        time_unit_s=1e-3 if any(_MILLISECONDS.search(line.text) for line in lines) else 1.0,
    )
