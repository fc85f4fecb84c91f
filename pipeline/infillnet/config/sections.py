"""The sections of a config, and the checks across them."""

import math
from collections.abc import Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from infillnet.datasets.own_space import OwnSpace, SpaceBesideFrames
from infillnet.datasets.sources.own_methods import schema_of_space
from infillnet.datasets.sources.own_targets import Parts
from infillnet.datasets.sources.table_settings import TableSettings
from infillnet.datasets.space import Space
from infillnet.datasets.splitting.splits import SplitSettings
from infillnet.methods.first_failure.method import Thesis
from infillnet.methods.own_results import FRAME
from infillnet.methods.registry import METHODS, method_named
from infillnet.methods.simulator.settings import SimulatorSettings
from infillnet.structure.columns import BY_NAME
from infillnet.structure.own_masonry import MasonryCatalogue
from infillnet.support.errors import not_one_of
from infillnet.support.strict import Strict
from infillnet.training.settings import MAX_UNITS_IN_A_BATCH, Training, Tuning

FORMAT_VERSION = 1


class EvaluationSettings(Strict):
    """A config's [evaluation]."""

    baselines: list[Literal["linear", "gradient_boosting", "published"]] = ["linear", "gradient_boosting"]  # noqa: RUF012
    leave_out: str | None = None
    """An input whose values are also left out of training as a whole, a fold at a time, for a second score."""
    size_curve: bool | None = None
    """Whether to train on fewer rows too. By default, wherever a Gaussian process is tried."""


def _listed_inputs(source: SimulatorSettings | TableSettings | None) -> list[str]:
    """Empty where the space's columns are the inputs. A method's are a frame's."""
    inputs = source.inputs if source else FRAME
    return [inputs] if isinstance(inputs, str) else inputs or []


class Sections(Strict):
    """The content of a config."""

    format_version: int = FORMAT_VERSION
    method: str | None = None
    seed: Annotated[int, Field(ge=0, lt=2**31)] = 1
    settings: dict[str, Any] = Field(default_factory=dict)
    masonry: dict[str, Any] = Field(default_factory=dict)
    simulator: SimulatorSettings | None = None
    table: TableSettings | None = None
    targets: dict[str, Parts] = Field(default_factory=dict)
    space: Space | None = None
    """After the sections that say whether its columns are those of frames."""
    split: SplitSettings = SplitSettings()
    tuning: Tuning = Tuning()
    training: Training = Training()
    evaluation: EvaluationSettings = EvaluationSettings()

    @property
    def uses_published_network(self) -> bool:
        """Whether the thesis's own network is trained, as the model or as a baseline."""
        return self.training.is_published or "published" in self.evaluation.baselines

    @field_validator("space", mode="wrap")
    @classmethod
    def _of_its_inputs(cls, given: Any, _: Any, so_far: ValidationInfo) -> Space | None:
        if given is None or not {"simulator", "table", "masonry"} <= so_far.data.keys():
            return None  # those have errors of their own
        inputs = _listed_inputs(so_far.data["simulator"] or so_far.data["table"])
        columns = given.get("columns") if isinstance(given, dict) else None
        masonry = MasonryCatalogue.of(so_far.data["masonry"])
        method = METHODS.get(so_far.data.get("method") or "")
        if inputs == [FRAME] and not (method and method().schema.beside_frames):
            return Space.model_validate(given, context=masonry)
        has_frames = FRAME in inputs and not (isinstance(columns, dict) and FRAME in columns)
        return (SpaceBesideFrames if has_frames else OwnSpace).model_validate(given, context=masonry)

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        MasonryCatalogue.of(self.masonry)  # which checks the section
        sources = {
            "[table]": self.table,
            "[simulator]": self.simulator,
            "method and [settings]": self.method or self.settings,
        }
        given = [name for name, section in sources.items() if section]
        if len(given) > 1:
            raise ValueError(f"{given[0]} takes the place of {given[1]}; keep only one source of data")
        if not (self.table or self.simulator or self.method):
            raise ValueError(
                "method is missing; name a method with its [space], a [simulator], or your own results under [table]"
            )
        if self.targets and self.method:
            raise ValueError("[targets] goes with a [table] or a [simulator]; a method has its own")
        if self.simulator and _listed_inputs(self.simulator) != [FRAME] and not self.space:
            raise ValueError('[space] is missing, whose columns are the inputs of a simulator without inputs = "frame"')
        if self.split.column and not (self.split.file or self.table):
            raise ValueError("split.column needs split.file, a table with the inputs and that column")
        return self

    @model_validator(mode="after")
    def _has_the_inputs_of_its_space(self) -> Self:
        listed = _listed_inputs(self.simulator or self.table)
        if self.method or not (listed and isinstance(self.space, SpaceBesideFrames)):
            return self
        has_frames = not isinstance(self.space, OwnSpace)
        key = "simulator.inputs" if self.simulator else "table.inputs"
        for name in listed:
            if has_frames and name in BY_NAME:
                raise ValueError(f"{key} has {name!r}, which {FRAME!r} holds already")
            if name not in self.space.columns and not (has_frames and name == FRAME):
                raise ValueError(f"{key} has {name!r}, which is not among space.columns")
        for name in self.space.own_names if has_frames or self.simulator else ():
            if name not in listed:
                allowed = [*(BY_NAME if has_frames else ()), *(other for other in listed if other != FRAME)]
                raise ValueError(f"{not_one_of('a key in space.columns', name, allowed)}; or add it to {key}")
        return self

    @model_validator(mode="after")
    def _has_a_batch_that_fits(self) -> Self:
        units = math.prod(self.tuning.largest(name, self.training) for name in ("layers", "width", "batch_size"))
        if units > MAX_UNITS_IN_A_BATCH:
            raise ValueError(f"layers * width * batch_size reaches {units:,}; allowed: up to {MAX_UNITS_IN_A_BATCH:,}")
        return self

    @property
    def source_in_words(self) -> str:
        if self.method:
            return f"the method {self.method!r}"
        return "a [table]" if self.table else "a [simulator]"

    @property
    def _inputs(self) -> Sequence[str]:
        if self.method:
            return method_named(self.method, self.settings).schema.inputs
        listed = self.table.listed_inputs if self.table else [FRAME]
        own = [name for name in listed if name != FRAME or len(listed) > 1]
        return [*own, *(schema_of_space(self.space, ()).inputs if FRAME in listed else ())]

    @model_validator(mode="after")
    def _fits_its_inputs(self) -> Self:
        inputs = self._inputs
        if self.uses_published_network and not (self.method and set(Thesis.schema.inputs) <= set(inputs)):
            raise ValueError(
                f"the published network takes the thesis's inputs, so it cannot be used with {self.source_in_words}"
            )
        if self.evaluation.leave_out not in (None, *inputs):
            raise ValueError(not_one_of("evaluation.leave_out", self.evaluation.leave_out, inputs))
        if self.training.is_published and (self.training.learner or self.training.start_from):
            raise ValueError(f"the recipe {self.training.recipe!r} takes no training.learner and no start_from")
        return self
