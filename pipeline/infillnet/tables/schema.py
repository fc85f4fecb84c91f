"""What a method or a table maps to what. The pipeline works from this alone, and a saved model stores it."""

from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any, Literal

from infillnet.frames.columns import BY_NAME, Column


def own_column(name: str, choices: tuple[str, ...] = ()) -> Column:
    """Without limits. One that is named like a frame's column has its unit, and so its conversions."""
    if choices:
        return Column(name, kind="choice", choices=choices)
    return Column(name, unit=BY_NAME[name].unit if name in BY_NAME else "")


@dataclass(frozen=True)
class Target:
    """A result column, and how it is put together from the quantities that a network learns.

    direct:  the network learns it as it is.
    minimum: the smallest of `parts`, whose label goes to `label_column`. Each part is smooth; their minimum is not.
    maximum: the same with the largest.
    series:  parts[0]*x + parts[1]*x^2 + ..., where x is the earlier target `of`.
    """

    name: str
    rule: Literal["direct", "minimum", "maximum", "series"] = "direct"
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

    @property
    def learned(self) -> tuple[str, ...]:
        return self.parts or (self.name,)


@dataclass(frozen=True)
class Schema:
    inputs: tuple[str, ...]
    targets: tuple[Target, ...]
    features: str
    """The versioned feature set that turns the inputs into what the network sees."""
    own_columns: bool = False
    """Whether the inputs are a user's own columns rather than those of a frame."""
    choices: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """The values of each input of the user's own that holds text."""
    group: str | None = None

    @cached_property
    def learned(self) -> tuple[str, ...]:
        return tuple(name for target in self.targets for name in target.learned)

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        """The inputs of the user's own, for the reader."""
        return tuple(own_column(name, self.choices.get(name, ())) for name in self.inputs)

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
