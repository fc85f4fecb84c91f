"""What a user gives to be shaken: buildings, each direction of which is shaken on its own, or a table of frames."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from infillnet.assessment.entered.building_files import BuildingFiles
from infillnet.assessment.entered.inheritance import BASED_ON
from infillnet.assessment.entered.resolved_building import ResolvedBuilding, resolve_building
from infillnet.assessment.entered.stock import KNOWN_COLUMNS, Entry
from infillnet.assessment.many import entries_of, is_table
from infillnet.assessment.subjects import subjects_of
from infillnet.calculate.shaking.shaking import Shaking
from infillnet.calculate.shaking.tables import Shakeable, shakeable_frames
from infillnet.methods.drift.settings import damping_ratio_of
from infillnet.methods.pushover.method import Pushover
from infillnet.support.arrays import mask_of
from infillnet.support.errors import InputError
from infillnet.tables.problems import Problems
from infillnet.tables.readers.files import read_tables, whole
from infillnet.tables.table import Table, objects
from infillnet.tables.units import squash

_MOST_ERRORS = 10


def names_buildings(headers: Iterable[object]) -> bool:
    """Whether a table is a stock, and not one of frames."""
    return squash(BASED_ON) in (squash(str(header)) for header in headers)


def is_a_building(content: Mapping[str, Any]) -> bool:
    """Whether a mapping is the content of a building's file, and not a frame."""
    return BASED_ON in content or "frames" in content or isinstance(content.get("building"), Mapping)


def _resolved(entry: Entry) -> ResolvedBuilding | str:
    try:
        return entry.error or resolve_building(entry.content, entry.source)
    except InputError as error:
        return str(error)


@dataclass(frozen=True)
class Reading:
    """The options with which the subjects of a `Shaking` are read."""

    shaking: Shaking
    method: Pushover | None
    """For frames, if not the usual one."""
    damping_percent: float | None
    keep_going: bool
    encoding: str | None = None
    sheet_name: str | None = None

    def __post_init__(self) -> None:
        if self.damping_percent is not None:
            damping_ratio_of(self.damping_percent)

    def of_frames(self, table: Table) -> Shakeable:
        return shakeable_frames(table, self.method or Pushover(), self.damping_percent, self.keep_going)

    def of_buildings(self, entries: Sequence[Entry], notes: Sequence[str]) -> Shakeable:
        """A row for each direction. A building that cannot be read has a single row."""
        if self.method:
            raise InputError("a building takes its settings from [settings] in its own file, and no others")
        rows: list[dict[str, Any]] = []
        subjects = []
        errors = {}
        notes = list(notes)
        for entry in entries:
            own = {"name": entry.name, "direction": None}
            own |= {f"input_{header}" if header in own else header: cell for header, cell in entry.carried.items()}
            resolved = _resolved(entry)
            if isinstance(resolved, str):
                errors[len(rows)] = resolved
                rows.append(own)
                continue
            notes += [note.message.removeprefix("Note: ") for note in resolved.notes]
            rows += [own | {"direction": direction.name} for direction in resolved.directions]
            subjects += [subjects_of(direction, self.damping_percent) for direction in resolved.directions]
        if not subjects or (errors and not self.keep_going):
            raise InputError("\n  ".join(list(errors.values())[:_MOST_ERRORS]) or "there is no building to shake")
        problems = Problems(len(rows))
        problems.add(mask_of(list(errors), len(rows)), errors.__getitem__)
        headers = dict.fromkeys(header for row in rows for header in row)
        inputs = {header: objects([row.get(header) for row in rows]) for header in headers}
        titles = [f"{row['name']}, direction {row['direction']}" for row in rows]
        return Shakeable(inputs, titles, subjects, problems, list(dict.fromkeys(notes)))

    def of_file(self, path: Path, files: BuildingFiles) -> Shakeable:
        """A building's TOML file, a stock, or a table of frames. `files` learns which others were read."""
        if is_table(path) or path.is_dir() or path.suffix.lower() in (".json", ".txt") or str(path) == "-":
            known = (*(self.method or Pushover()).known_columns, *KNOWN_COLUMNS)
            parts = read_tables(path, known, encoding=self.encoding, sheet_name=self.sheet_name)
            table = whole(parts, self.shaking.most_structures, self.shaking.refusal_of_more)
            if not names_buildings(table.columns):
                return self.of_frames(table)
        return self.of_buildings(*entries_of([path], files, self.encoding, self.sheet_name))
