"""`based_on`: a building that gives only what differs from another."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from infillnet.assessment.entered.building import FORMAT_VERSION
from infillnet.structure.catalogues import CATALOGUES, brought_by
from infillnet.support.errors import InputError, require_version, suggestion
from infillnet.support.strict import read_toml

Content = dict[str, Any]
BASED_ON, EVERY, REMOVE = "based_on", "*", "remove"
NAMED_TABLES = ("frames", "panels")
_THICKNESS = "infill_thickness_mm"
_REPLACED_WHOLE = ("uncertain", "masonry", *NAMED_TABLES)  # each of their entries is one statement
# An inherited value would win over a new statement of the same thing, or contradict it.
_SUPERSEDES = {
    "ground": ("soil_factor", "corner_periods_s"),
    "agr_m_per_s2": ("agr_225_years_m_per_s2", "agr_2475_years_m_per_s2"),
    "aspect": ("bay_length_mm",),
    "bay_length_mm": ("aspect",),
    **{shorthand: tuple(brought_by(shorthand).keys() - {_THICKNESS}) for shorthand in CATALOGUES},
}


def _merged_table(inherited: Any, own: Any, whole: bool = False) -> Any:
    if not isinstance(inherited, Mapping) or not isinstance(own, Mapping):
        return own
    superseded = {name for key in own for name in _SUPERSEDES.get(key, ())}
    merged = {key: value for key, value in inherited.items() if key not in superseded}
    return merged | {key: value if whole else _merged_table(merged.get(key), value) for key, value in own.items()}


def _changed_entry(inherited: Content, own: Content) -> Content:
    if "masonry" in own and own["name"] != EVERY and inherited.get(_THICKNESS) == 0:  # a bare frame gets walls
        inherited = {key: value for key, value in inherited.items() if key != _THICKNESS}
    merged = _merged_table(inherited, own | {"name": inherited["name"]}, whole=True)
    if isinstance(overlay := own.get("overlay"), Mapping) and isinstance(inherited.get("overlay"), Mapping):
        kinds = {"mesh_mm2_per_m", "fibre_tension_mpa"}
        kept = {key: value for key, value in inherited["overlay"].items() if not (key in kinds and kinds & {*overlay})}
        merged["overlay"] = kept | dict(overlay)
    return merged


def _is_named_list(entries: Any) -> bool:
    return isinstance(entries, list) and all(isinstance(e, dict) and isinstance(e.get("name"), str) for e in entries)


def _merged_by_name(table: str, inherited: Any, own: Any) -> list[Content]:
    """Entries for every frame or panel come first, so that those for one of them win."""
    if not _is_named_list(inherited) or not _is_named_list(own):
        raise InputError(f"with {BASED_ON}, each of the [[{table}]] needs a name, in both files")
    entries = list(inherited)
    names, own_names = [entry["name"] for entry in inherited], [entry["name"] for entry in own]
    for entry in sorted(own, key=lambda entry: entry["name"] != EVERY):
        name, changes = entry["name"], {key: value for key, value in entry.items() if key != REMOVE}
        if own_names.count(name) > 1:
            raise InputError(f"{table}.name: {name!r} is used twice")
        if type(entry.get(REMOVE, False)) is not bool:
            raise InputError(f"{table}: {REMOVE} is {entry[REMOVE]!r}; allowed: true or false")
        if name not in (EVERY, *names):
            if entry.get(REMOVE) or not {"position_m", "frame"} & changes.keys():
                raise InputError(
                    f"{table}: {name!r} is none of the inherited {', '.join(names) or table}{suggestion(name, names)}, "
                    "and is not complete as a new one"
                )
            entries.append(changes)
        elif entry.get(REMOVE):
            entries = [old for old in entries if name not in (EVERY, old["name"])]
        else:
            entries = [_changed_entry(old, changes) if name in (EVERY, old["name"]) else old for old in entries]
    return entries


def merged(inherited: Content, own: Content) -> Content:
    content = dict(inherited)
    for key, value in own.items():
        if key in NAMED_TABLES:
            content[key] = _merged_by_name(key, inherited.get(key, []), value)
        else:
            content[key] = _merged_table(inherited.get(key), value, whole=key in _REPLACED_WHOLE)
    return content


class BuildingFiles:
    """Reads buildings with all that they inherit. It reads each file once."""

    def __init__(self) -> None:
        self._contents: dict[Path, Content] = {}
        self._open: list[Path] = []

    @property
    def paths(self) -> list[Path]:
        return list(self._contents)

    def completed(self, own: Content, folder: Path, source: str) -> Content:
        """`own` on top of the file that it is based on, which is looked for from `folder`."""
        require_version(source, own.get("format_version", FORMAT_VERSION), FORMAT_VERSION)
        if BASED_ON not in own:
            return own
        base = own[BASED_ON]
        try:
            if not isinstance(base, str) or not base.strip() or "\0" in base:
                raise InputError(f"{BASED_ON} is {base!r}; allowed: the path of a building's file")
            return merged(self.read(folder / base.strip()), {key: own[key] for key in own if key != BASED_ON})
        except InputError as error:
            raise InputError(f"{source}: {error}") from None

    def read(self, path: Path) -> Content:
        """A file that is based on another is named after itself, unless it gives a name."""
        key = path.resolve()
        if key in self._open:
            raise InputError(f"{path} is based on itself")
        if key not in self._contents:
            own = read_toml(path)
            self._open.append(key)
            try:
                named = {"name": path.stem} | own if BASED_ON in own else own
                self._contents[key] = self.completed(named, path.parent, str(path))
            finally:
                self._open.pop()
        return self._contents[key]
