"""Named quantities of a frame that a design space can constrain and a model's domain can check."""

from collections.abc import Callable, Sequence

import numpy as np

from infillnet.structure.columns import BY_NAME
from infillnet.structure.grids import member_values
from infillnet.structure.loads import largest_dead_load
from infillnet.structure.structure import Structure
from infillnet.support.arrays import Array, Real, Values
from infillnet.tables.column import Formula

DEFAULT = "default"
"""As a reference: the value that the column would have if it were left empty."""

DERIVED: dict[str, Callable[[Values], Array]] = {
    "aspect": lambda f: f["bay_length_mm"] / f["storey_height_mm"],
    "axial_load_ratio": lambda f: (
        largest_dead_load(f) / (f["column_depth_mm"] * f["column_width_mm"] * f["concrete_fck_mpa"])
    ),
    "frames": lambda f: np.ones_like(f["bays"]),
    "bays_in_all": lambda f: f["bays"],
}


def member_quantities(group: Values) -> dict[str, Array]:
    """The columns and the derived quantities of a group from `by_shape`, for each member that has them; else NaN.

    As in a regular frame, `storey_height_mm` is that of the upper storeys, and `bays` counts those of one frame.
    """
    structure, values = Structure.of(group), member_values(group)
    columns, is_gap = structure.columns, structure.is_gap
    lengths = np.where(is_gap, np.nan, structure.bay_lengths_mm)[None]
    heights = structure.storey_heights_mm[1:, None] if structure.storeys > 1 else group["storey_height_mm"]
    bays_so_far = np.cumsum(~is_gap, axis=0)
    in_own_frame = bays_so_far - np.maximum.accumulate(bays_so_far * is_gap, axis=0)
    ends_a_frame = np.vstack([is_gap[1:], np.ones_like(is_gap[:1])])
    return values | {
        "bay_length_mm": lengths,
        "storey_height_mm": heights,
        "aspect": lengths / heights,
        "axial_load_ratio": structure.column_loads_n / (columns.area * columns.fc),
        "bays": np.where(ends_a_frame, in_own_frame, np.nan),
        "frames": 1 + is_gap.sum(axis=0),
        "bays_in_all": bays_so_far[-1],
    }


def value_of(frames: Values, name: str) -> Array:
    return frames[name] if name in frames else DERIVED[name](frames)


def reference_of(frames: Values, name: str, references: Sequence[str]) -> Real:
    """The product of the quantities that `name` is measured against."""

    def reference(other: str) -> Real:
        if other != DEFAULT:
            return value_of(frames, other)
        default = BY_NAME[name].default
        return default.compute(frames) if isinstance(default, Formula) else default

    product = reference(references[0])
    for other in references[1:]:
        product = product * reference(other)
    return product


def ratio_of(frames: Values, name: str, references: Sequence[str]) -> Array:
    return value_of(frames, name) / reference_of(frames, name, references) if references else value_of(frames, name)
