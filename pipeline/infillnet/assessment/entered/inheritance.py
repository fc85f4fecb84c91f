"""`based_on`: a building that gives only what differs from another."""

from collections.abc import Container, Mapping
from pathlib import Path
from typing import Any

from infillnet.assessment.entered.building import FORMAT_VERSION
from infillnet.structure.catalogues import CATALOGUES, brought_by
from infillnet.support.errors import InputError, require_version, suggestion
from infillnet.support.strict import read_toml

Content = dict[str, Any]
BASED_ON = "based_on"
EVERY = "*"
REMOVE = "remove"
NAMED_TABLES = ("frames", "panels")
_THICKNESS = "infill_thickness_mm"
_REINFORCEMENTS = {"mesh_mm2_per_m", "fibre_tension_mpa"}  # an overlay has one of them
_REPLACED_WHOLE = ("uncertain", "masonry", *NAMED_TABLES)  # each of their entries is one statement
# An inherited value would win over a new statement of the same thing, or contradict it.
_SUPERSEDES = {
    "ground": ("soil_factor", "corner_periods_s"),
    "agr_m_per_s2": ("agr_225_years_m_per_s2", "agr_2475_years_m_per_s2"),
    "aspect": ("bay_length_mm",),
    "bay_length_mm": ("aspect",),
    **{shorthand: tuple(brought_by(shorthand).keys() - {_THICKNESS}) for shorthand in CATALOGUES},
}


def _without(table: Mapping[str, Any], keys: Container[str]) -> Content:
    return {key: value for key, value in table.items() if key not in keys}


def _merged_table(inherited: Any, own: Any, whole: bool = False) -> Any:
    """`own` on top of `inherited`. Tables inside them are merged too, unless each is to be replaced `whole`."""
    if not isinstance(inherited, Mapping) or not isinstance(own, Mapping):
        return own
    table = _without(inherited, {name for key in own for name in _SUPERSEDES.get(key, ())})
    for key, value in own.items():
        table[key] = value if whole else _merged_table(table.get(key), value)
    return table


def _changed_entry(inherited: Content, own: Content) -> Content:
    """A frame or a panel with an option's changes."""
    if "masonry" in own and own["name"] != EVERY and inherited.get(_THICKNESS) == 0:  # a bare frame gets walls
        inherited = _without(inherited, {_THICKNESS})
    entry = _merged_table(inherited, own | {"name": inherited["name"]}, whole=True)
    overlay = own.get("overlay")
    if isinstance(overlay, Mapping) and isinstance(inherited.get("overlay"), Mapping):
        replaced = _REINFORCEMENTS if _REINFORCEMENTS & overlay.keys() else ()
        entry["overlay"] = _without(inherited["overlay"], replaced) | dict(overlay)
    return entry


def _is_named_list(entries: Any) -> bool:
    return isinstance(entries, list) and all(isinstance(e, dict) and isinstance(e.get("name"), str) for e in entries)


def _merged_by_name(table: str, inherited: Any, own: Any) -> list[Content]:
    """Entries for every frame or panel come first, so that those for one of them win."""
    if not _is_named_list(inherited) or not _is_named_list(own):
        raise InputError(f"with {BASED_ON}, each of the [[{table}]] needs a name, in both files")
    entries = list(inherited)
    names = [entry["name"] for entry in inherited]
    own_names = [entry["name"] for entry in own]
    for entry in sorted(own, key=lambda entry: entry["name"] != EVERY):
        name = entry["name"]
        changes = _without(entry, {REMOVE})
        if own_names.count(name) > 1:
            raise InputError(f"{table}.name: {name!r} is used twice")
        if type(entry.get(REMOVE, False)) is not bool:
            raise InputError(f"{table}: {REMOVE} is {entry[REMOVE]!r}; allowed: true or false")
        if name not in (EVERY, *names):
            has_a_place = "position_m" in changes or "frame" in changes
            if entry.get(REMOVE) or not has_a_place:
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


def _merged(inherited: Content, own: Content) -> Content:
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
        self._open: list[Path] = []  # the chain of files that is being read

    @property
    def paths(self) -> list[Path]:
        """Of all files that were read."""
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
            return _merged(self.read(folder / base.strip()), _without(own, {BASED_ON}))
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
