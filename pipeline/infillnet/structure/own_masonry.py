"""Kinds of masonry that a user adds to the catalogue."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from infillnet.structure.catalogues import MASONRIES, Entry, columns_of_entries
from infillnet.structure.columns import BY_NAME, MASONRY_PROPERTIES
from infillnet.support.arrays import Array
from infillnet.support.errors import InputError, not_one_of
from infillnet.tables.column import Column, Formula
from infillnet.tables.units import squash

_KEYS = ("infill_thickness_mm", *MASONRY_PROPERTIES)
_REQUIRED = ("infill_thickness_mm", "masonry_fk_mpa")


def _checked_entry(name: str, given: Any) -> Entry:
    if not re.fullmatch(r"[^\W\d][\w\- ]*", name):
        raise InputError(f"the masonry {name!r} needs a name that starts with a letter and has no punctuation but -")
    if not isinstance(given, Mapping):
        raise InputError(f"masonry.{name} is {given!r}; allowed: a table with the keys {', '.join(_KEYS)}")
    for key, value in given.items():
        if key not in _KEYS:
            raise InputError(not_one_of(f"a key in masonry.{name}", key, _KEYS))
        column = BY_NAME[key]
        if type(value) not in (int, float) or not column.low <= value <= column.high:
            raise InputError(f"masonry.{name}.{key} is {value!r}; allowed: {column.low} to {column.high}")
    if absent := [key for key in _REQUIRED if key not in given]:
        raise InputError(f"masonry.{name}.{absent[0]} is missing")
    modulus = BY_NAME["masonry_e_mpa"].default
    assert isinstance(modulus, Formula)
    return {"masonry_e_mpa": float(modulus.compute(given)), **{key: float(value) for key, value in given.items()}}


@dataclass(frozen=True, eq=False)
class MasonryCatalogue:
    """The shipped kinds of masonry, and then the user's own."""

    own: Mapping[str, Entry]

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> "MasonryCatalogue":
        """The catalogue with the content of a file's [masonry]."""
        if not given:
            return SHIPPED_MASONRY
        taken = {squash(name): name for name in MASONRIES}
        for name in given:
            if squash(name) in taken:
                raise InputError(f"the masonry {name!r} is named like {taken[squash(name)]!r}; choose another name")
            taken[squash(name)] = name
        return cls({name: _checked_entry(name, entry) for name, entry in given.items()})

    @property
    def entries(self) -> dict[str, Entry]:
        return {**MASONRIES, **self.own}

    @cached_property
    def brought(self) -> dict[str, Array]:
        """As `brought_by` gives it."""
        return columns_of_entries(list(self.entries.values()))

    @cached_property
    def column(self) -> Column:
        """The column `masonry`, with all these names as its choices."""
        return replace(BY_NAME["masonry"], choices=tuple(self.entries)) if self.own else BY_NAME["masonry"]

    def among(self, columns: tuple[Column, ...]) -> tuple[Column, ...]:
        """The columns, in which `masonry` takes all these names."""
        if not self.own:
            return columns
        return tuple(self.column if c.name == "masonry" and not c.is_own else c for c in columns)


SHIPPED_MASONRY = MasonryCatalogue({})
