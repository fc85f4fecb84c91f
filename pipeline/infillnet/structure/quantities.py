"""Named quantities of a frame that a design space can constrain and a model's domain can check."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from infillnet.structure.columns import BY_NAME
from infillnet.structure.group import POSITION_AXIS, FrameGroup
from infillnet.structure.regular import largest_dead_load
from infillnet.structure.structure import Structure
from infillnet.support.arrays import Array, Real, Values
from infillnet.tables.column import Formula

DEFAULT = "default"
"""As a reference: the value that the column would have if it were left empty."""


def _axial_load_ratio(frames: Values) -> Array:
    squash_load = frames["column_depth_mm"] * frames["column_width_mm"] * frames["concrete_fck_mpa"]
    return largest_dead_load(frames) / squash_load


DERIVED: dict[str, Callable[[Values], Array]] = {
    "aspect": lambda frames: frames["bay_length_mm"] / frames["storey_height_mm"],
    "axial_load_ratio": _axial_load_ratio,
    "frames": lambda frames: np.ones_like(frames["bays"]),
    "bays_in_all": lambda frames: frames["bays"],
}
"""Of regular frames. `member_quantities` gives the same for any frame."""


def member_quantities(group: FrameGroup) -> dict[str, Array]:
    """The columns and the derived quantities, for each member that has them; else NaN. The last axis is the frame.

    As in a regular frame, `storey_height_mm` is that of the upper storeys, and `bays` counts those of one frame.
    So that any two can be compared, the last bay stands twice, and the first upper storey also for the ground storey.
    """
    structure = Structure.of(group)
    is_gap = structure.is_gap
    lengths = np.where(is_gap, np.nan, structure.bay_lengths_mm)[None]
    heights = group["storey_height_mm"].copy()
    if group.storeys > 1:
        heights[0] = heights[1]
    bays_so_far = np.cumsum(~is_gap, axis=0)
    bays_up_to_last_gap = np.maximum.accumulate(np.where(is_gap, bays_so_far, 0), axis=0)
    ends_a_frame = np.vstack([is_gap[1:], np.ones_like(is_gap[:1])])
    quantities = {
        **group.values,
        "bay_length_mm": lengths,
        "storey_height_mm": heights,
        "aspect": lengths / heights,
        "axial_load_ratio": structure.column_loads_n / (structure.columns.area * structure.columns.fc),
        "bays": np.where(ends_a_frame, bays_so_far - bays_up_to_last_gap, np.nan)[None],
        "frames": 1 + is_gap.sum(axis=0),
        "bays_in_all": bays_so_far[-1],
    }
    # An input of the user's own may be named like a derived quantity, and then takes its place.
    quantities |= {name: group.values[name] for name in DERIVED if name in group}
    for name, values in quantities.items():
        if values.ndim == 3 and values.shape[POSITION_AXIS] == group.bays > 1:
            quantities[name] = np.concatenate([values, values[:, -1:]], axis=POSITION_AXIS)
    return quantities


def _value_of(values: Values, name: str) -> Array:
    return values[name] if name in values else DERIVED[name](values)


def _default_of(values: Values, name: str) -> Real:
    default = BY_NAME[name].default
    return default.compute(values) if isinstance(default, Formula) else default


def reference_of(values: Values, name: str, references: Sequence[str]) -> Real:
    """The product of the quantities that `name` is measured against."""
    factors = [_default_of(values, name) if other == DEFAULT else _value_of(values, other) for other in references]
    return math.prod(factors[1:], start=factors[0])


def ratio_of(values: Values, name: str, references: Sequence[str]) -> Array:
    """A quantity over its references, if it has any."""
    value = _value_of(values, name)
    return value / reference_of(values, name, references) if references else value
