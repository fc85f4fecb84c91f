"""Many buildings, each with its assessment or the reason why it has none."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from infillnet.assessment.capacity.second_opinion import scripts_of_building
from infillnet.assessment.entered.building_files import BuildingFiles
from infillnet.assessment.entered.resolved_building import resolve_building
from infillnet.assessment.entered.stock import KNOWN_COLUMNS, Entry, Stock
from infillnet.assessment.fragility.earthquakes import OF_THE_SITE, Earthquakes
from infillnet.assessment.verdict import Assessment, assess
from infillnet.processes.helper_processes import helped
from infillnet.processes.workers import Workers
from infillnet.second_opinion.engine import require_engine
from infillnet.second_opinion.folder import MOST_SCRIPTS, write_scripts
from infillnet.support.errors import InputError
from infillnet.support.progress import SILENT, Progress
from infillnet.tables.readers.files import read_tables

_WORTH_PROGRESS = 8  # buildings
_MOST_IN_A_PART = 20
_WORTH_HELPERS = 100  # buildings; a helper process takes as long to start as so many
_ALL_CORES = Workers()


def is_table(path: Path) -> bool:
    """A building's file may have any ending but those of tables."""
    return path.suffix.lower() in (".csv", ".tsv", ".xlsx", ".xls", ".ods", ".parquet", ".jsonl")


def entries_of(
    paths: Sequence[Path], files: BuildingFiles, encoding: str | None = None, sheet_name: str | None = None
) -> tuple[list[Entry], list[str]]:
    """The buildings in these files and tables, and the notes on reading them."""
    entries: list[Entry] = []
    notes: list[str] = []
    for path in paths:
        if is_table(path):
            parts = read_tables(path, KNOWN_COLUMNS, encoding=encoding, sheet_name=sheet_name)
            stock = Stock(parts, str(path), path.parent, files)
            entries += stock.entries()
            notes += stock.notes
            continue
        try:
            named = {"name": path.stem} if len(paths) > 1 else {}
            entries.append(Entry(str(path), named | files.read(path)))
        except InputError as error:
            entries.append(Entry(str(path), error=str(error)))
    return entries, notes


def assess_entry(entry: Entry, opensees: bool, earthquakes: Earthquakes) -> Assessment:
    """Raises `InputError` if the building cannot be assessed."""
    if entry.error:
        raise InputError(entry.error)
    if opensees:
        require_engine()
    return assess(resolve_building(entry.content, entry.source), opensees, earthquakes)


def _outcomes_of(entries: Sequence[Entry], opensees: bool, earthquakes: Earthquakes) -> list[Assessment | str]:
    outcomes: list[Assessment | str] = []
    for entry in entries:
        try:
            outcomes.append(assess_entry(entry, opensees, earthquakes))
        except InputError as error:
            outcomes.append(str(error))
    return outcomes


def assess_many(
    entries: Sequence[Entry],
    opensees: bool = False,
    earthquakes: Earthquakes = OF_THE_SITE,
    workers: Workers = _ALL_CORES,
    progress: Progress = SILENT,
) -> Iterator[tuple[Entry, Assessment | str]]:
    """Each entry in its order, with its assessment or the reason why it has none."""
    if opensees and not workers.scheduler:
        require_engine()
    size = workers.part_size(len(entries), 1, _MOST_IN_A_PART)
    parts = ((start, entries[start : start + size]) for start in range(0, len(entries), size))
    work = partial(_outcomes_of, opensees=opensees, earthquakes=earthquakes)
    readable = sum(not entry.error for entry in entries)
    # Time histories release the GIL, and so need no helpers.
    if readable > _WORTH_HELPERS and earthquakes.network and workers.at_once > 1 and not workers.scheduler:
        from infillnet.solver.push import prepare

        prepare()  # or else each helper would compile the solver, and none could say so
        work = partial(helped, work)  # around its pushes, an assessment makes many short calls that hold the GIL
    waiting: dict[int, Assessment | str] = {}  # those that finished before their turn
    delivered = 0
    for start, outcomes in workers.map(work, parts, progress):
        waiting.update(enumerate(outcomes, start))
        if len(entries) > _WORTH_PROGRESS:
            progress.update("Buildings", delivered + len(waiting), len(entries))
        while delivered in waiting:
            yield entries[delivered], waiting.pop(delivered)
            delivered += 1


def export_buildings(entries: Sequence[Entry], folder: Path) -> int:
    """Write a script for each push of each building that can be read. Returns their number."""
    scripts: dict[str, str] = {}
    for number, entry in enumerate(entries, 1):
        try:
            resolved = resolve_building(entry.content, entry.source)
        except InputError:  # as for any entry with an error; its assessment gives the reason
            continue
        prefix = f"building-{number}-" if len(entries) > 1 else ""
        scripts |= {prefix + name: script for name, script in scripts_of_building(resolved)}
        if len(scripts) > MOST_SCRIPTS:
            raise InputError(f"these buildings have more than {MOST_SCRIPTS:,} pushes, the limit for an export")
    write_scripts(scripts, folder)
    return len(scripts)
