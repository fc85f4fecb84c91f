"""The user's own columns in a table of results: where each stands, and what kind of cells it holds."""

import itertools
import json
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from infillnet.datasets.sources.own_cells import OwnCells, texts_of
from infillnet.datasets.sources.table_settings import TableSettings
from infillnet.methods.own_results import (
    FRAME,
)
from infillnet.structure.columns import own_column
from infillnet.structure.schema import Target
from infillnet.support.errors import InputError, not_one_of
from infillnet.tables.column import Column
from infillnet.tables.matching import matching, stated_unit
from infillnet.tables.problems import Problems
from infillnet.tables.table import Table


class OwnColumns(NamedTuple):
    """The user's own columns in a table, by their use."""

    settings: TableSettings
    targets: tuple[Target, ...]
    has_frames: bool

    @property
    def inputs(self) -> list[str]:
        return [name for name in self.settings.listed_inputs if not (self.has_frames and name == FRAME)]

    @property
    def results(self) -> list[str]:
        """Those that the table must have. The least or the greatest of some parts follows from these."""
        return [target.name for target in self.targets if not target.is_of_other_targets]

    @property
    def required(self) -> dict[str, list[str]]:
        """By the key of the config that names them."""
        group = self.settings.group
        return {"inputs": self.inputs, "targets": self.results, "group": [group] if group else []}

    @property
    def known(self) -> tuple[Column, ...]:
        names = [*itertools.chain(*self.required.values()), *(target.name for target in self.targets)]
        return tuple(map(own_column, dict.fromkeys(names)))


def headers_of(table: Table, own: OwnColumns) -> dict[str, str]:
    """The first header of each column that the config names."""
    headers = {match.column.name: header for header, match in reversed(matching(table, own.known).found.items())}
    for key, names in own.required.items():
        for name in names:
            if name not in headers:
                raise InputError(f"{table.source}: " + not_one_of(f"a column in table.{key}", name, table.columns))
    return headers


def read_names(own: OwnColumns, headers: Mapping[str, str]) -> list[str]:
    return [*own.inputs, *(target.name for target in own.targets if target.name in headers)]


class Kinds(NamedTuple):
    """How the own columns of a table are read."""

    choices: Mapping[str, Sequence[str]]
    """The values of each input that holds categories, and of each target that holds classes."""
    units: Mapping[str, str]
    beside_frames: Sequence[str] = ()

    def column(self, name: str) -> Column:
        return own_column(name, tuple(self.choices.get(name, ())), self.units.get(name, ""))


def advice_to_declare(names: Sequence[str]) -> str:
    declared = json.dumps(names, ensure_ascii=False)
    return f" If its values are categories, add categories = {declared} under [table]." if names else ""


def kinds_of(table: Table, own: OwnColumns, headers: dict[str, str], problems: Problems) -> tuple[Kinds, list[str]]:
    """What the cells show, and the inputs that are numbers in spite of some words. Odd rows join `problems`."""
    choices = {}
    units = {}
    with_stray_words = []
    for name in read_names(own, headers):
        is_target = name not in own.inputs
        is_declared = name in (own.settings.categories or ())
        title = f"{table.source}: the {'target' if is_target else 'input'} {name!r}"
        how_to_declare = advice_to_declare([] if is_target else [name])
        column = own_column(name, unit=stated_unit(headers[name], table.units))
        cells = OwnCells(table.columns[headers[name]], column, table.row_numbers, title)
        if is_declared or cells.are_words:
            choices[name] = cells.categories(is_declared, how_to_declare)
            continue
        cells.require_numbers(how_to_declare)
        if cells.has_words and not is_target:
            with_stray_words.append(name)
        unit = column.unit or cells.unit(problems, how_to_declare)
        if unit and not own_column(name).unit:  # a frame's column has its unit in any table
            units[name] = unit
    return Kinds(choices, units), with_stray_words


def earlier_kinds(table: Table, own: OwnColumns, headers: dict[str, str], earlier: Kinds) -> Kinds:
    """Those of a stored run, with the categories and the units in headers that the table has gained since."""
    choices = {}
    units = {}
    for name in read_names(own, headers):
        unit = earlier.units.get(name) or stated_unit(headers[name], table.units)
        if name in earlier.choices:
            texts = [*filter(None, texts_of(table.columns[headers[name]])), *earlier.choices[name]]
            choices[name] = sorted({text.casefold(): text for text in texts}.values())
        elif unit and not own_column(name).unit:
            units[name] = unit
    return Kinds(choices, units)
