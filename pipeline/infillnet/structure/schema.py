"""What a method or a table maps to what. The pipeline works from this alone, and a saved model stores it."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np

from infillnet.structure.frame_table import FRAMES, as_column, frames_in
from infillnet.support.arrays import Array, Values
from infillnet.tables.table import objects

_UNIT_ENDINGS = ("_kn", "_mm", "_s", "_mpa", "_percent")


def interval_columns(target: str) -> tuple[str, str]:
    """The names of an interval's ends: `period_low_s` and `period_high_s` for `period_s`."""
    ending = next((ending for ending in _UNIT_ENDINGS if target.endswith(ending)), "")
    stem = target.removesuffix(ending)
    return f"{stem}_low{ending}", f"{stem}_high{ending}"


@dataclass(frozen=True)
class Target:
    """A result column, and how it is put together from the quantities that a network learns.

    direct:  the network learns it as it is.
    minimum: the smallest of `parts`, whose label goes to `label_column`. Each part is smooth; their minimum is not.
    maximum: the same with the largest.
    series:  parts[0]*x + parts[1]*x^2 + ..., where x is the earlier target `of`.
    storey:  the number of a storey, counted from 1. A network that works storey by storey chooses among them.
    earliest: the smallest of the earlier targets `parts`. One with a gate counts only where that target reaches 1.
    least:   the smallest of the direct targets `parts`, whose name goes to `label_column`.
    greatest: the same with the largest.
    class:   the likeliest of `labels`, each of whose probabilities is learned. Until it is shown, it is a position.
    """

    name: str
    rule: Literal["direct", "minimum", "maximum", "series", "storey", "earliest", "least", "greatest", "class"] = (
        "direct"
    )
    parts: tuple[str, ...] = ()
    label_column: str = ""
    labels: tuple[str | int, ...] = ()
    of: str = ""
    logarithmic: bool = True
    interval: tuple[str, str] | None = None
    """The columns for the ends of its 95 % interval, where `predict` shows one."""
    threshold: float | None = None
    """A value whose crossing is a result in itself, so that the evaluation scores the side."""
    weight: float = 1.0
    """Its share in the training loss and in the score that tuning minimises."""
    by_storey: str = ""
    """The column whose cells list each storey's value, of which this is the largest or the storey that has it.

    Of a sum over the storeys, they list each storey's share.
    """
    gates: tuple[str, ...] = ()
    """For each part of an `earliest`: the utilisation that says whether it happens. Empty if it always does."""
    is_minor: bool = False
    """Whether reports and baselines leave it out, although it has an interval."""
    is_never_negative: bool = False
    """Whether a value that is no logarithm is held at 0."""
    absent_with: str = ""
    """A class target, with some of whose classes there is no number, as there is no drift after a collapse."""
    absent_shares: tuple[float, ...] = ()
    """For each of those classes, the share of its rows that have no number."""

    @property
    def is_of_other_targets(self) -> bool:
        """Whether it follows, with its interval, from parts that are targets themselves."""
        return self.rule in ("least", "greatest")

    @property
    def probability_column(self) -> str:
        """That of the likeliest class."""
        return f"{self.name}_probability"

    @property
    def learned(self) -> tuple[str, ...]:
        """The quantities that a network learns for it."""
        if self.rule == "earliest" or self.is_of_other_targets:
            return ()
        if self.rule == "class":
            return tuple(f"{self.probability_column}_{label}" for label in self.labels)
        return self.parts if self.parts else (self.name,)


def _positions(cells: Array, texts: Sequence[object]) -> Array:
    """Of each cell among the texts; NaN for an empty or an unknown one."""
    positions = {text: position for position, text in enumerate(texts)}
    return np.array([positions.get(cell, np.nan) for cell in cells], dtype=float)


@dataclass(frozen=True)
class Schema:
    """The inputs and targets of a model."""

    inputs: tuple[str, ...]
    targets: tuple[Target, ...]
    features: str
    """The versioned feature set that turns the inputs into what the network sees."""
    own_columns: bool = False
    """Whether the inputs are a user's own columns rather than those of a frame."""
    choices: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """The values of each input of the user's own that holds text."""
    group: str | None = None
    units: dict[str, str] = field(default_factory=dict)
    """The unit of each of the user's own columns whose table named one."""
    not_positive: tuple[str, ...] = ()
    """The user's own inputs that are zero or less in some row, held out or not, and so have no logarithm."""
    beside_frames: tuple[str, ...] = ()
    """Those of the inputs that are the user's own, where the others are a frame's."""

    @property
    def own_inputs(self) -> tuple[str, ...]:
        return self.inputs if self.own_columns else self.beside_frames

    @property
    def frame_inputs(self) -> tuple[str, ...]:
        return tuple(name for name in self.inputs if name not in self.own_inputs)

    @property
    def calculated(self) -> tuple[str, ...]:
        """The results that a source must give. A class is one column there, and not yet its probabilities."""
        return tuple(name for t in self.targets for name in ((t.name,) if t.rule == "class" else t.learned))

    @property
    def class_targets(self) -> list[Target]:
        return [target for target in self.targets if target.rule == "class"]

    @property
    def calibrated_targets(self) -> list[Target]:
        """Those whose intervals are sized on their own errors."""
        return [target for target in self.targets_with_intervals if not target.is_of_other_targets]

    @property
    def scored_targets(self) -> list[Target]:
        """The main targets, and the classes."""
        return [*self.main_targets, *self.class_targets]

    def target(self, name: str) -> Target:
        return next(target for target in self.targets if target.name == name)

    @cached_property
    def learned(self) -> tuple[str, ...]:
        return tuple(name for target in self.targets for name in target.learned)

    @property
    def learned_targets(self) -> list[Target]:
        """Without those that only follow from others."""
        return [target for target in self.targets if target.learned]

    @property
    def targets_with_intervals(self) -> list[Target]:
        return [target for target in self.targets if target.interval]

    @property
    def main_targets(self) -> list[Target]:
        """Those that reports and baselines are about."""
        return [target for target in self.targets_with_intervals if not target.is_minor]

    def with_positions(self, rows: Values) -> dict[str, Array]:
        """A dataset's rows as a model takes them: each category or class as its position, and not as text.

        The inputs beside frames then also stand among the frames' columns.
        """
        numbered = dict(rows)
        labels = {target.name: target.labels for target in self.class_targets if target.name in rows}
        for name, texts in {**self.choices, **labels}.items():
            if rows[name].dtype == object:
                numbered[name] = _positions(rows[name], texts)
        if not self.beside_frames:
            return numbered
        frames = frames_in(numbered).with_columns({name: numbered[name] for name in self.beside_frames})
        del numbered[FRAMES]
        return as_column(frames) | numbered

    def with_texts(self, rows: Values) -> dict[str, Array]:
        """The reverse of `with_positions`, for the inputs."""
        return {**rows, **{name: objects(texts)[rows[name].astype(int)] for name, texts in self.choices.items()}}

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Schema":
        def frozen(fields: dict[str, Any]) -> dict[str, Any]:
            return {key: tuple(value) if isinstance(value, list) else value for key, value in fields.items()}

        targets = tuple(Target(**frozen(target)) for target in stored["targets"])
        fields = frozen(stored)
        fields.update(targets=targets, choices=frozen(stored["choices"]))
        return cls(**fields)
