"""`based_on`: a building that gives only what differs from another."""

import math
import re
from collections.abc import Container, Mapping
from typing import Any

from infillnet.assessment.entered.building import MAX_FRAMES, MAX_PANELS, RETROFITS
from infillnet.assessment.entered.measures import Style, value_of
from infillnet.assessment.entered.retrofit import EVERY
from infillnet.structure.bars import noted_spacing_mm
from infillnet.structure.catalogues import CATALOGUES, NO_WALL, brought_by
from infillnet.structure.columns import BY_NAME, SPACING, STIRRUPS
from infillnet.support.errors import InputError, suggestion
from infillnet.tables.cells import Unreadable
from infillnet.tables.lists import holds_list
from infillnet.tables.units import squash

Content = dict[str, Any]
BASED_ON = "based_on"
REMOVE = "remove"
NAMED_TABLES = ("frames", "panels")
THICKNESS = "infill_thickness_mm"
_REINFORCEMENTS = {"mesh_mm2_per_m", "fibre_tension_mpa"}  # an overlay has one of them
_REPLACED_WHOLE = ("uncertain", "masonry", *NAMED_TABLES)  # each of their entries is one statement
# An inherited value would win over a new statement of the same thing, or contradict it.
_SUPERSEDES = {
    "ground": ("soil_factor", "corner_periods_s"),
    "agr_m_per_s2": ("agr_225_years_m_per_s2", "agr_2475_years_m_per_s2"),
    "aspect": ("bay_length_mm",),
    "bay_length_mm": ("aspect",),
    **{shorthand: tuple(brought_by(shorthand).keys() - {THICKNESS}) for shorthand in CATALOGUES},
}


def _without(table: Mapping[str, Any], keys: Container[str]) -> Content:
    return {key: value for key, value in table.items() if key not in keys}


def _gives_spacing(stirrups: Any) -> bool:
    """Whether they are typed as in `d8/150`, in any entry of a list."""
    if isinstance(stirrups, str) and holds_list(stirrups):
        stirrups = re.split(r"[][;]|, ", stirrups)
    if isinstance(stirrups, list):
        return any(map(_gives_spacing, stirrups))
    return not math.isnan(noted_spacing_mm(stirrups))


def _merged_table(inherited: Any, own: Any, whole: bool = False) -> Any:
    """`own` on top of `inherited`. Tables inside them are merged too, unless each is to be replaced `whole`."""
    if not isinstance(inherited, Mapping) or not isinstance(own, Mapping):
        return own
    superseded = {name for key in own for name in _SUPERSEDES.get(key, ())}
    if holds_list(own.get("storey_height_mm")):
        superseded.add("ground_storey_height_mm")
    if _gives_spacing(own.get(STIRRUPS)):
        superseded.add(SPACING)
    table = _without(inherited, superseded)
    for key, value in own.items():
        is_only_a_scatter = isinstance(value, Mapping) and value.keys() == {"cov"}
        table[key] = value if whole and not is_only_a_scatter else _merged_table(table.get(key), value)
    return table


def _is_zero(thickness: Any) -> bool:
    """Whether a thickness is 0 in every panel, however it was typed."""
    try:
        value = value_of(thickness, BY_NAME[THICKNESS], 1.0, Style())
    except Unreadable:
        return False
    return all(map(_is_zero, value)) if isinstance(value, list) else value == 0


def _keeps_thickness(inherited: Content, own: Content) -> bool:
    """An entered thickness outlasts a new masonry, unless that takes the walls away or gives a bare frame some."""
    if "masonry" not in own:
        return True
    if squash(str(own["masonry"])) == squash(NO_WALL):
        return False
    return own["name"] == EVERY or not _is_zero(inherited.get(THICKNESS))


def _changed_entry(inherited: Content, own: Content) -> Content:
    """A frame or a panel with an option's changes."""
    if not _keeps_thickness(inherited, own):
        inherited = _without(inherited, {THICKNESS})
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
    most = MAX_FRAMES if table == "frames" else MAX_PANELS
    if max(len(inherited), len(own) - 1) > most:  # an option may name each one, and all together
        raise InputError(f"there are more than {most:,} [[{table}]], which is the limit")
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
        if name == EVERY and not names and not entry.get(REMOVE):
            raise InputError(f"{table}: {EVERY!r} changes all inherited {table}, but there are none")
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


def merged(inherited: Content, own: Content) -> Content:
    """A whole building from what it inherits and what it gives itself."""
    content = dict(inherited)
    for key, value in own.items():
        if key in NAMED_TABLES:
            content[key] = _merged_by_name(key, inherited.get(key, []), value)
        elif key in RETROFITS and value and isinstance(value, list) and isinstance(inherited.get(key), list):
            content[key] = inherited[key] + value  # an empty list drops the inherited ones
        else:
            content[key] = _merged_table(inherited.get(key), value, whole=key in _REPLACED_WHOLE)
    return content
