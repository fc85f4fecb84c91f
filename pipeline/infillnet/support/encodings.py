"""Which encoding a text file has."""

from functools import partial
from typing import IO

CODE_PAGES = {
    "cp1252": "Western",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "gb18030": "Chinese",
}
WITH_BYTE_ORDER_MARK = ("utf-8-sig", "utf-16", "utf-32")
_CANDIDATES = ("ascii", "utf-8", "utf-16-le", "utf-16-be", *WITH_BYTE_ORDER_MARK, *CODE_PAGES)
_PLAIN_ASCII = bytes(range(1, 128))  # a zero is a sign of UTF-16
_BLOCK_BYTES = 1_000_000
_ENOUGH_BYTES = 200_000  # as many as chardet looks at


def telling_lines(file: IO[bytes]) -> bytes:
    """The first lines with more than plain ASCII. They may come late, and English headers would outvote them."""
    lines = b""
    for block in iter(partial(file.read, _BLOCK_BYTES), b""):
        if block.translate(None, _PLAIN_ASCII):
            lines += b"".join(line for line in block.splitlines(keepends=True) if line.translate(None, _PLAIN_ASCII))
        if len(lines) > _ENOUGH_BYTES:
            break
    return lines


def encoding_of(lines: bytes) -> str | None:
    """Python's name for the encoding of a file's `telling_lines`, or None if they are no text."""
    if not lines:
        return "utf-8"
    import chardet

    found = chardet.detect(lines, include_encodings=_CANDIDATES, compat_names=False)["encoding"]
    return "utf-8" if found == "ascii" else found  # so that results in it can hold any letter
