"""The encoding of a model that corrects another one, which it holds."""

from dataclasses import dataclass, replace

import numpy as np

from infillnet.structure.columns import BY_NAME
from infillnet.structure.frame_table import FrameTable
from infillnet.structure.schema import Schema, Target
from infillnet.support.arrays import Array
from infillnet.support.errors import InputError
from infillnet.surrogate.encoding import Encoding
from infillnet.surrogate.model import Surrogate
from infillnet.tables.column import Formula

_LEAST_WEIGHT = 0.2  # the lesser targets are many, and the base model is less sure of them
_WHAT_IFS = [("infill_thickness_mm", factor) for factor in (0.25, 0.5, 2.0, 4.0)] + [("opening_ratio", 0.5)]

WhatIf = tuple[str, float]
"""An input, and a factor on it."""


def _require_same(name: str, what: str, ours: object, of_base: object) -> None:
    if ours != of_base:
        raise InputError(
            f"the input {name!r} has the {what} {ours!r}, but {of_base!r} in the model in training.start_from"
        )


def require_same_inputs(base: Schema, schema: Schema) -> None:
    """Refuse a base model that cannot be asked about the rows of `schema`."""
    if schema.own_columns and not base.own_columns:
        raise InputError('training.start_from names a model of frames, so the inputs must be inputs = "frame"')
    if base.own_columns and not schema.own_columns:
        raise InputError("training.start_from names a model with inputs of its own, but these rows are frames")
    needed = [name for name in base.inputs if name in base.own_inputs or BY_NAME[name].default is None]
    if absent := [name for name in needed if name not in schema.inputs]:
        raise InputError(f"the model in training.start_from needs {', '.join(absent)}, which the inputs lack")
    for name in base.inputs:
        _require_same(name, "values", schema.choices.get(name), base.choices.get(name))
        if name in base.units and name in schema.units:
            _require_same(name, "unit", schema.units[name], base.units[name])


def _is_chief(target: Target, schema: Schema) -> bool:
    """Whether it is a result of some weight, and does not only serve another."""
    serves = any(target.name in (*other.parts, *other.gates) for other in schema.targets if other.rule == "earliest")
    return (
        target.rule not in ("storey", "class")
        and target.weight >= _LEAST_WEIGHT
        and (bool(target.interval) or not serves)
    )


def base_outputs(base: Surrogate, schema: Schema, frames: FrameTable) -> dict[str, Array]:
    """The base model's chief results in its learned scale. An input that `schema` lacks has its default."""
    for name in base.schema.inputs:
        if name not in schema.inputs:
            default = BY_NAME[name].default
            cells = default.compute(frames.largest) if isinstance(default, Formula) else np.full(len(frames), default)
            frames = frames.without(name).with_column(name, cells)
    results = base.estimate(frames)[0]
    chief = [target for target in base.schema.targets if _is_chief(target, base.schema)]
    with np.errstate(all="ignore"):
        return {t.name: np.log(results[t.name]) if t.logarithmic else results[t.name] for t in chief}


def what_ifs_for(base: Schema, schema: Schema) -> tuple[WhatIf, ...]:
    """Models of infilled frames differ most in how strong they take a wall to be, and how much an opening costs."""
    shared = () if schema.own_columns else set(base.inputs) & set(schema.inputs)
    return tuple(what_if for what_if in _WHAT_IFS if what_if[0] in shared)


def _scaled(frames: FrameTable, name: str, factor: float) -> FrameTable:
    return frames.with_members(replace(group, values={name: factor * group.values[name]}) for group in frames.groups)


@dataclass(frozen=True)
class AdaptedEncoding(Encoding):
    """The base model's results join the features, and a learned quantity may be a correction of one of them."""

    base: Surrogate
    corrected: dict[str, str]
    """For some learned quantities, the base model's result that takes the place of the feature set's scale."""
    what_ifs: tuple[WhatIf, ...] = ()
    """How each of these would change the corrected results is a feature too."""

    def raw(self, frames: FrameTable) -> tuple[Array, Array]:
        features, offsets = super().raw(frames)
        outputs = base_outputs(self.base, self.schema, frames)
        for name, result in self.corrected.items():
            offsets[self.schema.learned.index(name)] = outputs[result]
        changes = []
        for what_if in self.what_ifs if self.corrected else ():
            changed = base_outputs(self.base, self.schema, _scaled(frames, *what_if))
            changes += [changed[result] - outputs[result] for result in sorted(set(self.corrected.values()))]
        return np.vstack([features, *outputs.values(), *changes], dtype=features.dtype), offsets
