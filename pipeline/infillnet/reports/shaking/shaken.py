"""Buildings or frames as Python gives them, and their time histories as Python takes them."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from infillnet.assessment.entered.building_files import BuildingFiles
from infillnet.assessment.shaken import Reading, is_a_building, names_buildings
from infillnet.calculate.shaking.shaking import Shaking
from infillnet.calculate.shaking.tables import Shakeable
from infillnet.methods.drift.results import COLLAPSED
from infillnet.methods.pushover.method import Pushover
from infillnet.reports.buildings.assessed import entries_given
from infillnet.support.errors import InputError
from infillnet.tables.dataframes import dataframe_of, table_of, typed
from infillnet.tables.table import from_mapping, from_records


def _shakeable(given: Any, reading: Reading) -> Shakeable:
    if isinstance(given, str | os.PathLike):
        return reading.of_file(Path(given), BuildingFiles())
    if isinstance(given, pd.DataFrame):
        if names_buildings(given.columns):
            return reading.of_buildings(*entries_given(given, None))
        named = [name for name in given.index.names if name is not None and name not in given.columns]
        frames = given.reset_index(named) if named else given  # each row is repeated, so its index becomes columns
        return reading.of_frames(table_of(frames, frames.columns.tolist()))
    if not isinstance(given, Iterable) or isinstance(given, bytes):
        raise InputError(f"buildings is a {type(given).__name__}; allowed: a path, a mapping, a DataFrame, or a list")
    is_one = isinstance(given, Mapping | pd.Series)
    items = [dict(given)] if is_one else list(given)
    if any(not isinstance(item, Mapping) or is_a_building(item) for item in items):
        return reading.of_buildings(*entries_given(items, reading.sheet_name))
    return reading.of_frames(from_mapping(items[0]) if is_one else from_records(items))


def shaken(
    buildings: Any,
    shaking: Shaking,
    damping_percent: float | None,
    settings: Mapping[str, Any] | None,
    keep_going: bool,
    sheet_name: str | None,
) -> pd.DataFrame:
    method = None if settings is None else Pushover(settings)
    given = _shakeable(buildings, Reading(shaking, method, damping_percent, keep_going, sheet_name=sheet_name))
    batch = shaking.batch(given)
    inputs = typed(batch.inputs) if isinstance(buildings, str | os.PathLike) else batch.inputs
    results = dataframe_of({**inputs, **batch.results})
    if COLLAPSED in batch.results:
        results[COLLAPSED] = results[COLLAPSED].infer_objects()
    results.attrs = {"meaning": shaking.meaning, "notes": tuple(given.notes)}
    return results
