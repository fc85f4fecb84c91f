"""An option, and each of its keys, must be able to change the building. Otherwise it would pass for a retrofit."""

from typing import Any

import numpy as np

from infillnet.assessment.entered.building import Building, Plan
from infillnet.assessment.entered.inheritance import THICKNESS, Content
from infillnet.assessment.entered.resolved_building import Direction, ResolvedBuilding, resolve_building
from infillnet.assessment.entered.wall_changes import require_effect_on_walls
from infillnet.methods.pushover.method import Pushover
from infillnet.structure.columns import MASONRY_PROPERTIES
from infillnet.structure.group import JACKET, WRAP, FrameGroup
from infillnet.support.errors import InputError
from infillnet.support.strict import checked

_OWN_SPECTRUM = ("soil_factor", "corner_periods_s")
# The pushover may not read these. Beside the strength that it does read, they only complete a material.
_LED_BY = {
    "masonry_fvk_mpa": "masonry_fk_mpa",
    "masonry_ftk_mpa": "masonry_fk_mpa",
    "concrete_fctk_mpa": "concrete_fck_mpa",
}
_DIGITS_COMPARED = 6  # decimals; a value that was converted from another unit differs beyond them


def _new_keys(table: str, change: Content, inherited: Content) -> set[str]:
    """Those to which the change gives another value."""
    return {key for key, value in change.get(table, {}).items() if inherited.get(table, {}).get(key) != value}


def _require_effect_on_site(keys: set[str], building: Building) -> None:
    site = building.site
    if "spectrum_type" in keys and site.soil_factor and site.corner_periods_s and keys.isdisjoint(_OWN_SPECTRUM):
        raise InputError(
            "site.spectrum_type cannot change the inherited soil_factor and corner_periods_s; "
            "give ground too, which replaces them"
        )


def _require_effect_on_floors(keys: set[str], building: Building) -> None:
    is_overruled = len(building.masses_t) == 1 and building.heights_mm[0] != building.system.storey_height_mm[0]
    if "storey_height_mm" in keys and "ground_storey_height_mm" not in keys and is_overruled:
        raise InputError("building.storey_height_mm cannot change the only storey; give ground_storey_height_mm")


def _require_effect_on_settings(keys: set[str], method: Pushover) -> None:
    for key in sorted(keys - {"version", "test_ranges"}):
        for note in method.chosen.notes_on({key: getattr(method.chosen, key)}):
            if note not in method.chosen.notes_on({}):
                raise InputError(f"{note}; leave it out, or change that setting too")


def _require_columns_read(entry: Content, inherited: list[Content], method: Pushover) -> None:
    for key, leader in _LED_BY.items():
        is_new = key in entry and not any(frame.get(key) == entry[key] for frame in inherited)
        if is_new and key not in method.schema.inputs and leader not in entry:
            raise InputError(
                f"frames {entry['name']!r}: the pushover does not read {key} with these settings; give {leader}"
            )


def require_effect_of_keys(change: Content, inherited: Content, outcome: Content, is_row: bool) -> None:
    """Refuse a key that is meant to change something and cannot. One that repeats an inherited value is fine."""
    try:
        building = checked(Building, outcome, "")
        method = Pushover(building.settings)
    except InputError:
        return  # the assessment reports it, unless a further option completes the building
    _require_effect_on_site(_new_keys("site", change, inherited), building)
    _require_effect_on_floors(_new_keys("building", change, inherited), building)
    _require_effect_on_settings(_new_keys("settings", change, inherited), method)
    for entry in change.get("frames", []):
        _require_columns_read(entry, inherited.get("frames", []), method)
    require_effect_on_walls(change.get("frames", []), inherited.get("frames", []), building, is_row)


def _members(frame: FrameGroup, direction: Direction) -> dict[str, Any]:
    """The values that a frame's analysis reads. Where there is no wall, those of a wall do not count."""
    thicknesses_mm = frame.wall_thicknesses_mm
    values = {name: frame[name] for name in direction.method.columns_read if name != "open_ground_storey"}
    values |= {name: frame[name] for name in frame.values if name.startswith((JACKET, WRAP))}
    values |= {THICKNESS: thicknesses_mm, "storey_height_mm": frame.storey_heights_mm}
    for name in values.keys() & {*MASONRY_PROPERTIES, "opening_ratio"}:
        values[name] = np.where(thicknesses_mm > 0, values[name], 0)
    return {name: members.round(_DIGITS_COMPARED).tolist() for name, members in values.items()}


def _essence(resolved: ResolvedBuilding) -> list[Any]:
    """All that an assessment depends on, however it was typed."""
    building = resolved.building
    site = building.site
    as_typed = {*Plan.model_fields, "x", "y", "storey_height_mm", "ground_storey_height_mm"}
    essence: list[Any] = [site.spectrum, site.agr_by_limit_state, site.importance_class]
    essence += [building.system.model_dump(exclude=as_typed), building.panels, building.uncertain]
    for direction in resolved.directions:
        name = direction.name
        essence += [name, direction.method.chosen, building.positions_m(name).tolist()]
        essence += [building.width_m(name), building.mass_centre_m(name), building.plan_of(name).torsional_radius_m]
        essence += [_members(direction.frames.frame(row), direction) for row in range(len(direction.frames))]
    return essence


def is_same_building(first: Content, second: Content) -> bool:
    """Whether both are complete, and differ in nothing that is calculated."""
    try:
        return _essence(resolve_building(first, "")) == _essence(resolve_building(second, ""))
    except InputError:
        return False
