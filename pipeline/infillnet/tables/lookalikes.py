"""Headers that are not read, but plainly mean a known column. A table that has one is refused."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from infillnet.support.arrays import Array
from infillnet.support.errors import InputError
from infillnet.tables.cells import is_blank, is_choice, looks_like_a_value
from infillnet.tables.column import Column, Known
from infillnet.tables.headers import column_named, how_to_keep, is_marked_as_own, name_and_unit, stem_of
from infillnet.tables.table import Table
from infillnet.tables.units import factors, is_unit

_LONGEST_HEADER = 200
_LONGEST_ABBREVIATION = 3  # letters; one wrong letter makes another word of it
_SHORTEST_LONE_TYPO = 7  # letters; `days` is no slip for `bays`
_SHORTEST_RUN_TOGETHER = 6  # letters
_LEAST_LIKENESS = 0.75  # by difflib's ratio: one wrong letter in four
_LEAST_LIKENESS_ALONE = 0.85  # where no second word bears it out
_HIGHEST_PLACE = 99  # a higher number is a year or a grade, and no storey or bay


def _set_of(words: str) -> frozenset[str]:
    return frozenset(words.split())


# Beside these words a header still means the same thing.
_FILLERS = _set_of(
    "a the of in on at for to per each all has have is with any value total mean avg average nominal design "
    "characteristic measured actual assumed estimated existing new typical present yn frame frames input "
    "x y flag percent percentage pct ratio frac metre meter m2 sqm psf de del della di da do du des la"
)
# With these it means the same thing in a part of the frame.
_PLACES = _set_of(
    "ground gf upper lower top bottom first second third st nd rd th roof inner outer interior exterior "
    "internal external edge corner middle left right"
)
_PARTS = _set_of("storey storeys story floor floors level bay axis")
# With these it tells something about the value, and does not give it.
_ABOUT = _set_of(
    "note notes comment comments remark remarks source ref reference id date photo method quality known "
    "confidence cov std sd error"
)
_WORD = re.compile(r"(?<![^\W\d_])[cm]?m[24](?!\d)|[^\W\d_]+|\d+")
_WORD_STARTS = re.compile(r"(?<=[a-z]{3})(?=[A-Z])")
_COUNT_OF = re.compile(r"^\W*(number|no|nr|num|n)\W+of\b|^(num|no|n|without)\b(?=\W+\w{4})")
_SUBSCRIPT = re.compile(r"\b([^\W\d])[ ,']+(?=[^\W\d]{1,3}\b)")


class _Phrase(NamedTuple):
    """One way to call a column: for each of its words, in any order, the alternatives."""

    column: Column
    words: tuple[frozenset[str], ...]
    is_name: bool = False
    is_vague: bool = False
    related: frozenset[str] = frozenset()
    """The words of the column's other phrases, as `masonry` is beside `wall thickness`."""


@dataclass(frozen=True)
class Lookalike:
    """The known column that a header seems to mean."""

    column: Column
    is_vague: bool = False
    """Whether it does so only above numbers, or yes and no, as with `load`."""
    names_a_place: bool = False
    """Whether it is about some of the members, as with `column_depth_2`."""
    is_the_name: bool = False
    """Whether it is the column's own name, with a slip or a word that adds nothing."""


def _words(text: str) -> list[str]:
    """In lower case and without accents. `wallThickness2` has three."""
    apart = _WORD_STARTS.sub(" ", text).replace("_", " ").casefold()
    plain = "".join(sign for sign in unicodedata.normalize("NFKD", apart) if not unicodedata.combining(sign))
    return _WORD.findall(_COUNT_OF.sub("", plain))


def _alternatives(phrase: str) -> tuple[frozenset[str], ...]:
    return tuple(frozenset(_words(word)) for word in phrase.split())


def _phrases(column: Column) -> list[_Phrase]:
    name = " ".join(_words(stem_of(column)))
    labels = [" ".join(_words(name_and_unit(label)[0])) for label in (column.label, column.short_label)]
    texts = dict.fromkeys([name, *labels, *column.aliases, *column.other_words, *column.vague_words])
    related = frozenset(_words(" ".join(column.other_words)))
    phrases = []
    for text in filter(None, texts):
        if text in column.vague_words:
            phrases.append(_Phrase(column, _alternatives(text), text == name, is_vague=True))
        else:
            phrases.append(_Phrase(column, _alternatives(text), text == name, related=related))
    return phrases


@lru_cache(maxsize=64)
def _all_phrases(known: Known) -> list[_Phrase]:
    return [phrase for column in known for phrase in _phrases(column)]


def _is_slip(typed: str, meant: str, least_likeness: float) -> bool:
    """Whether a word is another one mistyped. `weight` is not `height`, since slips spare the first letter."""
    if len(meant) <= _LONGEST_ABBREVIATION or abs(len(typed) - len(meant)) > 2:
        return False
    if typed[0] != meant[0]:
        return typed == meant[1:] or sorted(typed) == sorted(meant)
    return SequenceMatcher(None, typed, meant).ratio() >= least_likeness


def _is_typo_of(word: str, meant: str, is_alone: bool) -> bool:
    if not is_alone:
        return _is_slip(word, meant, _LEAST_LIKENESS)
    return len(meant) >= _SHORTEST_LONE_TYPO and _is_slip(word, meant, _LEAST_LIKENESS_ALONE)


@lru_cache(maxsize=65_536)
def _slips_from(word: str, alternatives: frozenset[str], is_alone: bool) -> int | None:
    """0 if a word is one of the alternatives or its plural, 1 if it is one mistyped, and else None."""
    singular = word.removesuffix("s") if len(word) > _LONGEST_ABBREVIATION else word
    if word in alternatives or singular in alternatives:
        return 0
    return 1 if any(_is_typo_of(word, meant, is_alone) for meant in alternatives) else None


def _run_together(words: list[str], phrase: _Phrase) -> list[str] | None:
    """The other words, if one of them is the whole phrase without its spaces, as `WALLTHICKNESS` is."""
    for word in (word for word in words if len(word) >= _SHORTEST_RUN_TOGETHER):
        starts = {""}
        for alternatives in phrase.words:
            starts = {start + part for start in starts for part in alternatives if word.startswith(start + part)}
        is_whole = any(word == start or is_unit(word.removeprefix(start)) for start in starts)
        if phrase.is_name and not any(word in alternatives for alternatives in phrase.words):
            is_whole |= _is_typo_of(word, "".join(map(min, phrase.words)), is_alone=True)
        if is_whole:
            return [other for other in words if other != word]
    return None


def _words_beside(words: list[str], phrase: _Phrase) -> list[str] | None:
    """What a header says besides a phrase, or None if it lacks the phrase."""
    rest = list(words)
    is_alone = len(phrase.words) == 1
    for alternatives in phrase.words:
        slips = {word: _slips_from(word, alternatives, is_alone) for word in rest}
        found = [word for count in (0, 1) for word in rest if slips[word] == count]
        if not found:
            return None if is_alone else _run_together(words, phrase)
        rest.remove(found[0])
    return rest


def _reading(words: list[str], remark: list[str], phrase: _Phrase) -> Lookalike | None:
    """The header as this phrase, unless one of its other words makes something else of it."""
    rest = _words_beside(words, phrase)
    if rest is None or _ABOUT & {*rest, *remark}:
        return None
    numbers = [word for word in rest + remark if word.isdecimal() and int(word) <= _HIGHEST_PLACE]
    places = numbers if phrase.is_vague else numbers + [word for word in rest + remark if word in _PLACES]
    harmless = _FILLERS | _PARTS | set(places) if places else _FILLERS
    foreign = [word for word in rest if not (word in harmless or word.isdecimal() or is_unit(word))]
    foreign = [word for word in foreign if phrase.related.isdisjoint((word, word.removesuffix("s")))]
    if phrase.is_name:  # a mistyped unit
        foreign = [word for word in foreign if not set(word) <= set(phrase.column.unit.casefold())]
    is_telling_name = phrase.is_name and len(phrase.words) > 1
    is_force_for_stress = phrase.column.unit == "MPa" and (words + remark)[-1] in factors("kN")  # as in `Fy [kN]`
    if (foreign or is_force_for_stress) and not is_telling_name:
        return None
    is_abbreviation = max(map(len, set(words) - set(rest)), default=0) <= _LONGEST_ABBREVIATION
    may_differ = phrase.is_name or (bool(phrase.column.runs_over) and not is_abbreviation)  # `fm_1` is a test
    is_bare = all(word in ("frame", "frames", "per") or is_unit(word) for word in rest)
    return Lookalike(phrase.column, phrase.is_vague, bool(places) and may_differ, is_telling_name and is_bare)


@lru_cache(maxsize=16_384)
def _phrases_begun_by(word: str, known: Known) -> frozenset[_Phrase]:
    """Most words begin none, and the headers of a wide table share their words."""
    return frozenset(
        phrase
        for phrase in _all_phrases(known)
        if _slips_from(word, phrase.words[0], len(phrase.words) == 1) is not None
        or _run_together([word], phrase) is not None
    )


@lru_cache(maxsize=4096)
def lookalikes_of(header: str, known: Known) -> tuple[Lookalike, ...]:
    """What a header that is not read seems to mean: its equally good readings, or none for a user's own column."""
    if len(header) > _LONGEST_HEADER or is_marked_as_own(header):
        return ()
    before_brackets, in_brackets = name_and_unit(header)
    name = tuple(_words(before_brackets))
    remark = tuple(_words(in_brackets))
    with_subscripts = _SUBSCRIPT.sub(r"\1", " ".join(name), count=1).split()  # `f_ck` is `fck`
    ways = dict.fromkeys([(name, remark), (name + remark, ()), (tuple(with_subscripts), remark)])
    lettered = [word for word in (*name, *remark, *with_subscripts) if not word.isdecimal()]
    begun = {phrase for word in lettered for phrase in _phrases_begun_by(word, known)}
    by_fit: dict[tuple[int, int], list[Lookalike]] = {}
    for phrase in filter(begun.__contains__, _all_phrases(known)):
        for words, remarked in ways:
            if reading := _reading(list(words), list(remarked), phrase):
                exact_words = sum(not alternatives.isdisjoint(words) for alternatives in phrase.words)
                by_fit.setdefault((len(phrase.words), exact_words), []).append(reading)
                break
    return tuple(by_fit[max(by_fit)]) if by_fit else ()


def _are_blank(cells: Array) -> Array:
    if cells.dtype.kind == "f":
        return np.isnan(cells)
    if cells.dtype != object:
        return np.zeros(len(cells), dtype=bool)
    return np.fromiter(map(is_blank, cells.tolist()), bool, len(cells))


def _may_be_meant(cell: Any, header: str, lookalike: Lookalike) -> bool:
    column = lookalike.column
    if column.choices and not column.is_own:
        return is_choice(cell, column)
    if not lookalike.is_vague:
        return True
    if column.kind == "flag" and str(cell).isalpha():  # it may complete its header, as `open` does `ground floor`
        completed = lookalikes_of(f"{cell} {header}", (column,))
        return looks_like_a_value(cell, column) or any(not reading.is_vague for reading in completed)
    return looks_like_a_value(cell, column)


def _first_ignored_row(table: Table, header: str, lookalike: Lookalike, read: Mapping[str, str]) -> int | None:
    """The first row whose cell under this header may be meant. Beside the column's own value it is the user's."""
    is_open = np.ones(len(table), dtype=bool)
    if not (lookalike.names_a_place or lookalike.is_the_name):
        for other, name in read.items():
            if name == lookalike.column.name:
                is_open &= _are_blank(table.columns[other])
    rows = np.flatnonzero(is_open)
    cells = table.columns[header]
    first_row_of = {str(cells[row]): row for row in reversed(rows[~_are_blank(cells[rows])].tolist())}
    return next((row for row in sorted(first_row_of.values()) if _may_be_meant(cells[row], header, lookalike)), None)


def _remedy(lookalike: Lookalike) -> str:
    column = lookalike.column
    if lookalike.names_a_place and column.runs_over:
        return f"write a list under {column.name}, with an entry for each of the {column.runs_over[0]}, as in a; b; c"
    if lookalike.names_a_place:
        return f"give one value for the whole row, under {column.name}"
    return f"give it under {column.name} ({column.allowed})"


def _refusal(table: Table, header: str, lookalikes: Iterable[Lookalike], read: Mapping[str, str]) -> str:
    """Why this column cannot be passed over, or nothing."""
    for lookalike in lookalikes:
        row = _first_ignored_row(table, header, lookalike, read)
        if row is not None:
            return (
                f"the column {header!r}, which has {str(table.columns[header][row])[:60]!r} in row "
                f"{table.row_numbers[row]}, looks like {lookalike.column.name} but would be ignored. "
                f"If it is that, {_remedy(lookalike)}. {how_to_keep(header)}"
            )
    return ""


def _refusal_of_nested_key(table: Table, header: str, known: Known) -> str:
    """The same for a known column inside a cell, as in `"options": {"opening_ratio": 0.3}`."""
    cells = table.columns[header]
    if cells.dtype != object or not len(cells) or isinstance(cells[0], str) or is_marked_as_own(header):
        return ""
    for row, cell in enumerate(cells.tolist()):
        for key in cell if isinstance(cell, dict) else ():
            if column := column_named(str(key), known) or column_named(f"{header} {key}", known):
                return (
                    f"in row {table.row_numbers[row]}, the key {key!r} inside {header!r} looks like {column.name} but "
                    f"would be ignored. If it is that, move it up into the row as {column.name}. {how_to_keep(header)}"
                )
    return ""


def refuse_lookalikes(table: Table, known: Known, read: Mapping[str, str], idle: Collection[str] = ()) -> None:
    """Raise if a column that is not read seems to mean a known one.

    `read` has, for each header that is read, the name of its column. The `idle` columns cannot change the result.
    """
    refusals = []
    for header in [header for header in table.columns if header not in read]:
        weighty = [lookalike for lookalike in lookalikes_of(header, known) if lookalike.column.name not in idle]
        if refusal := _refusal(table, header, weighty, read) or _refusal_of_nested_key(table, header, known):
            refusals.append(refusal)
    if refusals:
        where = f"{table.source}: " if table.source else ""
        raise InputError(where + "\n  ".join(refusals))
