"""The pushover's shear check against how the laboratory specimens failed."""

import csv
from dataclasses import replace

import numpy as np

from infillnet.methods.pushover.method import Pushover
from infillnet.structure.frame_table import FrameTable, frames_in
from infillnet.structure.reading import fresco
from infillnet.structure.reading.resolve import resolve_frames
from infillnet.studies.specimen_results import results_of
from infillnet.support.arrays import Array, Values
from infillnet.support.files import shipped
from infillnet.tables.table import Table
from infillnet.tables.units import squash

_NO_STIRRUPS = 1e-9  # 0 would mean that they are not known, and turn the check off


def _failed_at_peak() -> dict[str, bool]:
    """For each labelled entry: whether a column failed in shear at the peak. The labels are model-labelled."""
    with (shipped("data") / "reference" / "fresco_failures.csv").open(encoding="utf-8", newline="") as file:
        labelled = [row for row in csv.DictReader(file) if row["label"] != "unknown"]
    return {row["entry_id"]: (row["label"], row["timing"]) == ("shear", "at_peak") for row in labelled}


def _count(rows: Array) -> int:
    return int(np.count_nonzero(rows))


def flagged_among_solid(specimens: Values, frames: FrameTable, results: Values) -> dict[str, int]:
    """How often the check fires before the peak of solid specimens with reported stirrups, and is proven wrong."""
    checked = (specimens[fresco.KIND] == "solid") & (frames.largest["stirrups_mm2_per_m"] > 0)
    flagged = checked & (results["failure_mode"] == "column_shear")
    carried_more = flagged & (specimens[fresco.MEASURED] > results["column_shear_kn"])
    return {"specimens": _count(checked), "flagged": _count(flagged), "carried_more": _count(carried_more)}


def _with_assumed_prisms(database: Table) -> Table:
    """The database with each missing prism strength as the median of its study, or else of all studies."""
    specimens = fresco.specimens_as_frames(database).columns
    reported = specimens["masonry_fk_mpa"].astype(float)
    studies = specimens[fresco.STUDY]
    is_known = ~np.isnan(reported)
    if not is_known.any():
        return database
    is_missing = specimens[fresco.EXCLUDED] == "no prism strength reported"
    header = next(name for name in database.columns if squash(name) == squash(fresco.PRISM_STRENGTH))
    cells = database.columns[header].astype(object)
    for row in np.flatnonzero(is_missing):
        in_study = is_known & (studies == studies[row])
        cells[row] = f"{np.median(reported[in_study if in_study.any() else is_known]):.2f}"
    return replace(database, columns=database.columns | {header: cells})


def flagged_by_failure(database: Table, pushover: Pushover) -> dict[str, dict[str, int]]:
    """How many of the specimens that failed in shear at the peak are flagged, and how many of the others.

    Few failed so, and most of those lack an input. So a missing prism strength is assumed here, and stirrups that are
    not reported count as none.
    """
    table = fresco.specimens_as_frames(_with_assumed_prisms(database))
    labels = _failed_at_peak()
    resolved = resolve_frames(table, pushover.schema.inputs)
    used = np.isin(table.columns["entry_id"], list(labels)) & ~resolved.problems.bad
    used &= (table.columns[fresco.EXCLUDED] == "") & (table.columns[fresco.KIND] != "bare")
    if not used.any():
        return {}
    frames = frames_in(resolved.values)[used]
    frames = frames.with_column("stirrups_mm2_per_m", np.maximum(frames.largest["stirrups_mm2_per_m"], _NO_STIRRUPS))
    flagged = results_of(pushover, frames)["failure_mode"] == "column_shear"
    failed = np.array([labels[entry] for entry in table.columns["entry_id"][used]])
    groups = {"failed_in_shear_at_peak": failed, "other_labelled": ~failed}
    return {name: {"specimens": _count(rows), "flagged": _count(rows & flagged)} for name, rows in groups.items()}
