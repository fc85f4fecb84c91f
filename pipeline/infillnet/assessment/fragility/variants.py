"""A direction once for each sample of its uncertain inputs. In each, the masses and the weight change together."""

from typing import NamedTuple

import numpy as np

from infillnet.assessment.entered.gravity import FLOOR_LOAD
from infillnet.assessment.entered.resolved_building import Direction
from infillnet.assessment.entered.uncertain import MASSES, MEASURES
from infillnet.mechanics.gravity import GRAVITY_M_PER_S2
from infillnet.structure.frame_table import FrameTable
from infillnet.structure.group import POSITION_AXIS, STOREY_AXIS, FrameGroup
from infillnet.structure.structure import Structure
from infillnet.support.arrays import Array, Values
from infillnet.tables.column import Formula

_GROUND_HEIGHT = "ground_storey_height_mm"
_MASONRY_MODULUS = "masonry_e_mpa"


class Variants(NamedTuple):
    rows: FrameTable
    mass_factors: Array
    """On all floor masses, for each row."""


def _has_no_modulus_of_its_own(direction: Direction) -> Array:
    """For each bay of the direction's row: whether its masonry's modulus is the catalogue's or the default."""
    of_frames = [_MASONRY_MODULUS not in frame.cells for frame in direction.entered]
    bays_and_gap = [case.structure.bays + 1 for case in direction.cases]
    return np.repeat(of_frames, bays_and_gap)[None, :-1, None]


def _varied_values(direction: Direction, factors: Values) -> dict[str, Array]:
    """The columns that the factors change. A modulus follows its strength, unless the user gave another one."""
    (group,) = direction.as_one_row.groups
    entered = group.values
    varied = {name: entered[name] * factors[name] for name in factors.keys() & MEASURES.keys()}
    for name, column in MEASURES.items():
        if isinstance(column.default, Formula) and name != _GROUND_HEIGHT:
            default = column.default.compute(entered)
            follows = np.isclose(entered[name], default)
            if name == _MASONRY_MODULUS:
                follows = follows | _has_no_modulus_of_its_own(direction)
            growth = column.default.compute({**entered, **varied}) / default
            varied[name] = varied.get(name, entered[name]) * np.where(follows, growth, 1)
    # All storeys share the factor on their height, and the ground storey may have one more.
    varied[_GROUND_HEIGHT] = varied.get(_GROUND_HEIGHT, entered[_GROUND_HEIGHT]) * factors.get("storey_height_mm", 1.0)
    return varied


def _floor_loads_with(added_t: Array, group: FrameGroup) -> Array:
    """The loads once a mass, indexed [storey, sample], is spread over each floor's beams as their load is."""
    loads = group[FLOOR_LOAD]
    lengths_m = group["bay_length_mm"] / 1000
    is_loaded = (loads * lengths_m).any(axis=POSITION_AXIS, keepdims=True)
    pattern = np.where(is_loaded, loads, 1.0)
    shares_per_m = pattern / (pattern * lengths_m).sum(axis=POSITION_AXIS, keepdims=True)
    return np.maximum(loads + GRAVITY_M_PER_S2 * added_t[:, None] * shares_per_m, 0)


def variants_of(direction: Direction, factors: Values, count: int) -> Variants:
    """Heavier members, walls or loads raise the masses in proportion, and larger masses raise the floor loads."""
    (entered,) = direction.as_one_row.groups
    samples = FrameGroup(np.arange(count), entered.storeys, entered.bays, _varied_values(direction, factors))
    rows = direction.as_one_row[np.zeros(count, dtype=int)].with_members([samples])
    (group,) = rows.groups
    weights_t = Structure.of(group).floor_masses_t
    mass_factors = weights_t.sum(axis=STOREY_AXIS) / direction.weights.total_t.sum()
    if MASSES not in factors:
        return Variants(rows, mass_factors)
    loads = {FLOOR_LOAD: _floor_loads_with((factors[MASSES] - 1) * weights_t, group)}
    loaded = rows.with_members([FrameGroup(group.rows, group.storeys, group.bays, loads)])
    return Variants(loaded, mass_factors * factors[MASSES])
