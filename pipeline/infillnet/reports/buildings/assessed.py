"""Buildings as Python gives them, and their results as Python takes them."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from infillnet.assessment.entered.building_files import BuildingFiles
from infillnet.assessment.entered.stock import Entry, Stock
from infillnet.assessment.fragility.earthquakes import Earthquakes
from infillnet.assessment.many import assess_entry, assess_many, entries_of, is_table
from infillnet.reports.buildings.comparison import as_columns, row_of_building
from infillnet.reports.buildings.conclusion import SCOPE
from infillnet.reports.buildings.summary import assessment_json
from infillnet.support.arrays import plain_data
from infillnet.support.errors import InputError
from infillnet.tables.dataframes import dataframe_of, table_of, typed


def _entries(given: Any, source: str, files: BuildingFiles, sheet_name: str | None) -> tuple[list[Entry], list[str]]:
    if isinstance(given, pd.DataFrame):
        stock = Stock([table_of(given, given.columns.tolist())], "the table", Path(), files)
        return stock.entries(), stock.notes
    if isinstance(given, Mapping):
        own = {key: os.fspath(value) if isinstance(value, os.PathLike) else value for key, value in given.items()}
        try:
            return [Entry(source, files.completed(plain_data(own), Path(), source))], []
        except InputError as error:
            return [Entry(source, error=str(error))], []
    if isinstance(given, str | os.PathLike):
        return entries_of([Path(given)], files, sheet_name=sheet_name)
    raise InputError(
        f"{source} is a {type(given).__name__}; allowed: a path, a mapping, a DataFrame, or a list of them"
    )


def entries_given(buildings: Any, sheet_name: str | None) -> tuple[list[Entry], list[str]]:
    """The buildings of a list, or of what may stand in one, and the notes on reading them."""
    files = BuildingFiles()
    is_list = isinstance(buildings, Iterable) and not isinstance(buildings, str | bytes | Mapping | pd.DataFrame)
    entries = []
    notes = []
    for number, given in enumerate(buildings if is_list else [buildings], 1):
        own_entries, own_notes = _entries(given, f"building {number}", files, sheet_name)
        entries += own_entries
        notes += own_notes
    return entries, notes


def assessed(
    buildings: Any, opensees: bool, earthquakes: Earthquakes, sheet_name: str | None
) -> dict[str, Any] | pd.DataFrame:
    """One building gives its JSON, and several give a row each."""
    is_path = isinstance(buildings, str | os.PathLike)
    if isinstance(buildings, Mapping) or (is_path and not is_table(Path(buildings))):
        (entry,), _ = _entries(buildings, "the building", BuildingFiles(), sheet_name)
        return assessment_json(assess_entry(entry, opensees, earthquakes))
    entries, notes = entries_given(buildings, sheet_name)
    columns = as_columns([row_of_building(*pair) for pair in assess_many(entries, opensees, earthquakes)])
    results = dataframe_of(typed(columns), buildings.index if isinstance(buildings, pd.DataFrame) else None)
    results.attrs = {"meaning": " ".join(SCOPE), "notes": tuple(notes)}
    return results
