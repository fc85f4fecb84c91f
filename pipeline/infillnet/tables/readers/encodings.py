"""Which encoding a text file has."""

import codecs
import itertools
import re
from pathlib import Path
from typing import NamedTuple

from infillnet.support.errors import InputError

MAX_LINE_CHARACTERS = 1_000_000
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = {
    "cp1252": "Western",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
}
_WORD_BEYOND_ASCII = re.compile(rb"\w{0,12}[\x80-\xff][\w\x80-\xff]{0,20}")
_NOT_LATIN = re.compile(rb"[\xb8-\xff]{4}")
_GREEK_BARS = re.compile(rb"\d*[\xd6\xf6]\d+")  # a phi before a diameter
_WORDS_TO_JUDGE_BY = 500


class Encoding(NamedTuple):
    """A file's encoding, with what the user should know if it is a guess."""

    name: str
    notes: tuple[str, ...] = ()


def _undecodable_block(path: Path, encoding: str) -> bytes | None:
    """The first part of a file that is not valid in an encoding, if any is not."""
    decoder = codecs.getincrementaldecoder(encoding)()
    with path.open("rb") as file:
        for block in iter(lambda: file.read(1 << 20), b""):
            if len(block) > MAX_LINE_CHARACTERS and b"\n" not in block and b"\r" not in block:
                break  # the limit on lines or on JSON speaks next
            try:
                decoder.decode(block)
            except UnicodeError:
                return block
    return None


def _likely_code_page(words: list[bytes]) -> str:
    """Greek and Cyrillic show in whole words. The Latin code pages differ in too few letters to tell them apart."""
    if foreign := list(filter(_NOT_LATIN.search, words)):
        from charset_normalizer import from_bytes

        best = from_bytes(b" ".join(foreign), cp_isolation=["cp1253", "cp1251"]).best()
        if best is not None and 2 * len(foreign) >= len(set(words)):
            return best.encoding
    return "cp1253" if any(map(_GREEK_BARS.fullmatch, words)) else "cp1252"


def _guessed(block: bytes, source: str) -> Encoding:
    words = [found[0] for found in itertools.islice(_WORD_BEYOND_ASCII.finditer(block), _WORDS_TO_JUDGE_BY)]
    name = _likely_code_page(words)
    example = max(words, key=len, default=b"").decode(name, errors="replace")
    others = ", ".join(f"{page} ({region})" for page, region in _CODE_PAGES.items() if page != name)
    note = (
        f"{source} is not UTF-8, and was read as {name} ({_CODE_PAGES[name]}), which gives {example!r}. If that is "
        f"garbled, save it as UTF-8, or name its encoding with --encoding or table.encoding: {others}"
    )
    return Encoding(name, (note,))


def _stated(path: Path, source: str, encoding: str) -> Encoding:
    try:
        "".encode(encoding)
    except (LookupError, UnicodeError):
        examples = ", ".join(["utf-8", *_CODE_PAGES])
        raise InputError(f"the encoding {encoding!r} is not known; allowed are Python's, such as {examples}") from None
    if _undecodable_block(path, encoding) is not None:
        raise InputError(f"{source} is not in the encoding {encoding!r}")
    return Encoding(codecs.lookup(encoding).name)


def encoding_of(path: Path, source: str, stated: str | None = None) -> Encoding:
    with path.open("rb") as file:
        start = file.read(4096)
    for mark, encoding in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            is_overruled = stated and not stated.lower().replace("_", "-").startswith(encoding[:5])
            return Encoding(encoding, (f"{source} marks itself as {encoding}, not {stated}",) if is_overruled else ())
    if stated:
        return _stated(path, source, stated)
    if b"\0" in start:
        for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
            if start[offset::2].count(0) > 0.4 * len(start) > 4 * start[1 - offset :: 2].count(0):
                return Encoding(encoding)
    if len(re.findall(rb"[\x00-\x08\x0e-\x19]", start)) > 1 + len(start) / 100:
        raise InputError(f"{source} is not a table; allowed: CSV, TSV, xlsx, xls, ods, JSON, JSON Lines, Parquet")
    block = _undecodable_block(path, "utf-8")
    return Encoding("utf-8") if block is None else _guessed(block, source)
