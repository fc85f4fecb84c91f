"""What a config may say about the network, its training and its tuning."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationError, field_validator, model_validator

from infillnet.support.errors import not_one_of
from infillnet.support.strict import ListOrRange, Strict

STEPS_PER_CALL = 50
PUBLISHED_RECIPE = "nica2023"
LEARNER_NAMES = ("auto", "network", "gaussian_process")
MAX_STEPS = 100_000_000
MAX_TRIALS = 10_000
MAX_WORKERS = 256
MAX_UNITS_IN_A_BATCH = 2**28  # layers * width * batch_size; training holds several floats for each


class Hyperparameters(Strict):
    """What tuning may search."""

    layers: Annotated[int, Field(ge=1, le=12)] = 3
    width: Annotated[int, Field(ge=2, le=2048)] = 64
    activation: Literal["silu", "tanh", "relu"] = "silu"
    learning_rate: Annotated[float, Field(gt=0, le=1)] = 0.005
    weight_decay: Annotated[float, Field(ge=0, le=10)] = 0.0
    batch_size: Annotated[int, Field(ge=1, le=65_536)] = 128
    hard_share: Annotated[float, Field(ge=0, le=0.9)] = 0.0
    """The share of each batch that is drawn by the rows' present errors. It lowers the worst error on exact data."""


class Training(Hyperparameters):
    """A config's [training]. Tuning replaces the hyperparameters that it searches."""

    steps: Annotated[int, Field(ge=1, le=MAX_STEPS)] = 20_000
    recipe: Literal["infillnet", "nica2023"] = "infillnet"
    """`nica2023` is the network of the thesis exactly as printed; of the other keys it reads only `steps`."""
    learner: str | None = None
    """One of `LEARNER_NAMES`, or `file.py:name` for a regressor of the user's that is scored beside the default.

    `auto` tries both of ours on small data. It is the default for the user's own results, and with `start_from`.
    """
    start_from: str | None = None
    """A model to correct: a shipped name, or a folder relative to the config."""

    @field_validator("learner")
    @classmethod
    def _is_known(cls, name: str | None) -> str | None:
        place, _, function = (name or "").rpartition(":")
        if name is None or name in LEARNER_NAMES or (place and function.isidentifier()):
            return name
        raise ValueError(not_one_of("the learner", name, [*LEARNER_NAMES, "or 'file.py:name' for your own regressor"]))

    @property
    def is_published(self) -> bool:
        """Whether it trains the thesis's network, which is not tuned, and which stops on the test rows."""
        return self.recipe == PUBLISHED_RECIPE

    def hyperparameters(self, tuned: Mapping[str, Any]) -> Hyperparameters:
        """Its own, but for those that tuning has found."""
        own = self.model_dump(include=set(Hyperparameters.model_fields))
        return Hyperparameters.model_validate({**own, **tuned})


def is_whole(name: str) -> bool:
    """Whether a hyperparameter is a whole number."""
    return isinstance(Hyperparameters.model_fields[name].default, int)


def _values_to_check(name: str, searched: ListOrRange) -> list[Any]:
    """The listed values, or the ends of the range. Those were read as floats, which a whole number would refuse."""
    if searched.values:
        return searched.values
    return [int(end) if is_whole(name) and end.is_integer() else end for end in searched.ends]


class Tuning(Strict):
    """A config's [tuning]."""

    trials: Annotated[int, Field(ge=0, le=MAX_TRIALS)] = 12
    """The total of finished and pruned trials, over all runs and machines that share the study."""
    steps: Annotated[int, Field(ge=1, le=MAX_STEPS)] = 4000
    workers: Annotated[int, Field(ge=1, le=MAX_WORKERS)] = 1
    storage: str | None = None
    """A database URL or a journal file that several machines can share. Default: a journal in the run's folder."""
    search: dict[str, ListOrRange] = {  # noqa: RUF012
        "layers": ListOrRange(min=2, max=4),
        "width": ListOrRange(values=[32, 64, 96]),
        "learning_rate": ListOrRange(min=0.001, max=0.02, scale="log"),
        "weight_decay": ListOrRange(min=1e-4, max=0.3, scale="log"),
    }

    @model_validator(mode="after")
    def _searches_allowed_values(self) -> Self:
        for name, searched in self.search.items():
            if name not in Hyperparameters.model_fields:
                raise ValueError(not_one_of("a key in search", name, Hyperparameters.model_fields))
            for value in _values_to_check(name, searched):
                try:
                    Hyperparameters.model_validate({name: value})
                except ValidationError as error:
                    raise ValueError(f"search.{name} has {value!r}: {error.errors()[0]['msg']}") from None
        return self

    def largest(self, name: str, training: Training) -> int:
        """The largest value that a whole hyperparameter may take, with or without tuning."""
        if self.trials and name in self.search:
            return max(_values_to_check(name, self.search[name]))
        return getattr(training, name)
