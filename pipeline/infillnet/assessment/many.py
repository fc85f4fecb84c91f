"""Many buildings, each with its assessment or the reason why it has none."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from infillnet.assessment.inheritance import BuildingFiles
from infillnet.assessment.resolved_building import resolve_building
from infillnet.assessment.stock import KNOWN_COLUMNS, Entry, Stock
from infillnet.assessment.verdict import Assessment, assess
from infillnet.calculate.models import shipped_model
from infillnet.support.errors import InputError
from infillnet.support.helper_processes import helped
from infillnet.support.progress import SILENT, Progress
from infillnet.support.threads import core_count, map_on_cores
from infillnet.tables.readers.files import read_table

_BUILDINGS_PER_CALL = 20
_CALLS_PER_CORE = 3  # between two reports of progress


def is_table(path: Path) -> bool:
    """A building's file may have any ending but those of tables."""
    return path.suffix.lower() in (".csv", ".tsv", ".xlsx", ".xls", ".ods", ".parquet", ".jsonl")


def entries_of(
    paths: Sequence[Path], files: BuildingFiles, encoding: str | None = None
) -> tuple[list[Entry], list[str]]:
    """The buildings in these files and tables, and the notes on reading them."""
    entries: list[Entry] = []
    notes: list[str] = []
    for path in paths:
        if is_table(path):
            stock = Stock(read_table(path, KNOWN_COLUMNS, encoding=encoding), path.parent, files)
            entries += stock.entries()
            notes += stock.notes
            continue
        try:
            named = {"name": path.stem} if len(paths) > 1 else {}
            entries.append(Entry(str(path), named | files.read(path)))
        except InputError as error:
            entries.append(Entry(str(path), error=str(error)))
    return entries, notes


def assess_entry(entry: Entry, opensees: bool) -> Assessment:
    if entry.error:
        raise InputError(entry.error)
    resolved = resolve_building(entry.content, entry.source)
    if opensees:
        resolved.method.require_engine()
    return assess(resolved, shipped_model("pushover"), opensees)


def outcomes_of(entries: Sequence[Entry], opensees: bool) -> list[Assessment | str]:
    outcomes: list[Assessment | str] = []
    for entry in entries:
        try:
            outcomes.append(assess_entry(entry, opensees))
        except InputError as error:
            outcomes.append(str(error))
    return outcomes


def assess_many(
    entries: Sequence[Entry], opensees: bool = False, progress: Progress = SILENT
) -> Iterator[tuple[Entry, Assessment | str]]:
    """Each entry with its assessment, or the reason why it has none. Many are spread over the cores."""
    size = 1 if opensees else _BUILDINGS_PER_CALL
    parts = [entries[start : start + size] for start in range(0, len(entries), size)]
    work = partial(outcomes_of, opensees=opensees)
    if not opensees and min(len(parts) - 1, core_count()) > 1:  # the solver has its own processes
        work = partial(helped, work)
    step, done = _CALLS_PER_CORE * core_count(), 0
    for number in range(math.ceil(len(parts) / step)):
        own = parts[number * step :][:step]
        for part, outcomes in zip(own, map_on_cores(work, own), strict=True):
            yield from zip(part, outcomes, strict=True)
            done += len(part)
        if len(parts) > step:
            progress.update("Buildings", done, len(entries))
