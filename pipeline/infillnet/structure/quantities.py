"""Named quantities of a frame that a design space can constrain and a model's domain can check."""

from collections.abc import Callable, Sequence

from infillnet.frames.columns import BY_NAME
from infillnet.structure.loads import largest_dead_load
from infillnet.support.arrays import Array, Real, Values
from infillnet.tables.column import Formula

DEFAULT = "default"
"""As a reference: the value that the column would have if it were left empty."""

DERIVED: dict[str, Callable[[Values], Array]] = {
    "aspect": lambda f: f["bay_length_mm"] / f["storey_height_mm"],
    "axial_load_ratio": lambda f: (
        largest_dead_load(f) / (f["column_depth_mm"] * f["column_width_mm"] * f["concrete_fck_mpa"])
    ),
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
