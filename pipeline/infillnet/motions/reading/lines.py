"""A record's file as numbered lines of plain text."""

import io
import re
import unicodedata
from pathlib import Path
from typing import NamedTuple

from infillnet.motions.reading.limits import MAX_FILE_BYTES, MAX_LINE_CHARACTERS, MAX_LINES
from infillnet.support.encodings import encoding_of, telling_lines
from infillnet.support.errors import InputError

FORMATS = "PEER's AT2, ESM's ASCII, or one or two columns of numbers"
_PLAIN_SIGNS = {
    "\N{MINUS SIGN}": "-",
    "\N{EN DASH}": "-",
    "\N{RIGHT SINGLE QUOTATION MARK}": "'",
    "\N{ZERO WIDTH SPACE}": "",
    "\N{ZERO WIDTH NO-BREAK SPACE}": "",
    "\x1a": "",  # DOS ended its files with this
}
_EMPTY_CELLS = ' \t\f,;|"'
_MISSING_VALUE = '""'  # as pandas writes it in a single column
_COMMENT = re.compile(r'"?(?:[#%!]|//|```|\*+ *[A-Za-z])')
_SPREADSHEET_ERROR = re.compile(r'"?#(?:N/?[ADV]\b|[^\s#]+[!?])')  # such as #N/A and #DIV/0!
_SHOWN_CHARACTERS = 60


class Line(NamedTuple):
    number: int
    text: str

    @property
    def is_comment(self) -> bool:
        return bool(_COMMENT.match(self.text)) and not _SPREADSHEET_ERROR.match(self.text)

    @property
    def shown(self) -> str:
        """The line as a message names it."""
        return f"line {self.number} ({quoted(self.text)})"


def quoted(text: str) -> str:
    """A text for a message, cut short if it is long."""
    return repr(text if len(text) <= _SHOWN_CHARACTERS else text[:_SHOWN_CHARACTERS] + "...")


def _text_of(path: Path) -> str:
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    if len(raw) > MAX_FILE_BYTES:
        raise InputError(f"{path} is larger than the limit of {MAX_FILE_BYTES // 10**6} MB for a record")
    encoding = encoding_of(telling_lines(io.BytesIO(raw)))
    if encoding is None:
        raise InputError(f"{path} is no text file; unpack an archive, and save a workbook as CSV. Allowed: {FORMATS}")
    text = unicodedata.normalize("NFKC", raw.decode(encoding, errors="replace"))
    for odd, plain in _PLAIN_SIGNS.items():
        text = text.replace(odd, plain)
    return text.replace("\r\n", "\n").replace("\r", "\n")


def lines_of(path: Path) -> list[Line]:
    """The lines that hold more than spaces and empty cells."""
    text = _text_of(path)
    if text.count("\n") > MAX_LINES:
        raise InputError(f"{path} has more than the limit of {MAX_LINES:,} lines; keep only the part that shakes")
    lines = []
    for number, line in enumerate(text.split("\n"), 1):
        if len(line) > MAX_LINE_CHARACTERS:
            raise InputError(
                f"{path}: line {number} is longer than the limit of {MAX_LINE_CHARACTERS:,} characters; "
                "write one acceleration a line"
            )
        if line.strip(_EMPTY_CELLS) or line == _MISSING_VALUE:
            lines.append(Line(number, line.strip()))
    return lines
