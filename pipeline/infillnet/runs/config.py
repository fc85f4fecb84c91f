"""A run's config: a shipped name, a TOML file or a mapping."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from infillnet.datasets.own_table import TableSettings
from infillnet.datasets.space import Space
from infillnet.datasets.splits import SplitSettings
from infillnet.evaluation.settings import EvaluationSettings
from infillnet.methods.first_failure.method import Thesis
from infillnet.methods.method import Method
from infillnet.methods.registry import method_named
from infillnet.runs.records import section_record
from infillnet.runs.sources import SampledSource, Source, TableSource
from infillnet.runs.training_recipes import TRAINING_RECIPES, PublishedRecipe, TrainingRecipe
from infillnet.support.arrays import plain_data
from infillnet.support.errors import InputError, not_one_of, require_version
from infillnet.support.files import shipped
from infillnet.support.strict import Strict, checked, read_toml
from infillnet.training.settings import Training, Tuning

FORMAT_VERSION = 1


class Sections(Strict):
    """The content of a config."""

    format_version: int = FORMAT_VERSION
    method: str | None = None
    seed: Annotated[int, Field(ge=0, lt=2**31)] = 1
    settings: dict[str, Any] = Field(default_factory=dict)
    space: Space | None = None
    table: TableSettings | None = None
    split: SplitSettings = SplitSettings()
    tuning: Tuning = Tuning()
    training: Training = Training()
    evaluation: EvaluationSettings = EvaluationSettings()

    @property
    def training_recipe(self) -> TrainingRecipe:
        return TRAINING_RECIPES[self.training.recipe]

    @property
    def uses_published_network(self) -> bool:
        """Whether the thesis's own network is trained, as the model or as a baseline."""
        return isinstance(self.training_recipe, PublishedRecipe) or "published" in self.evaluation.baselines

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if self.table and (self.method or self.space or self.settings):
            raise ValueError("[table] takes the place of method, [settings] and [space]; keep only one source of data")
        if not self.table and not self.method:
            raise ValueError("method is missing; name a method with its [space], or your own results under [table]")
        if self.method:
            inputs = method_named(self.method, self.settings).schema.inputs
        else:
            inputs = tuple(self.table.inputs if self.table else ())
        if self.uses_published_network and (self.table or not set(Thesis.schema.inputs) <= set(inputs)):
            source = "[table]" if self.table else f"the method {self.method!r}"
            raise ValueError(f"the published network takes the thesis's inputs, so it cannot be used with {source}")
        if self.evaluation.leave_out not in (None, *inputs):
            raise ValueError(not_one_of("evaluation.leave_out", self.evaluation.leave_out, inputs))
        return self


@dataclass(frozen=True)
class Config:
    """A checked config, with its name and its source of rows."""

    name: str
    folder: Path
    """What its paths are relative to."""
    sections: Sections

    @cached_property
    def method(self) -> Method | None:
        return method_named(self.sections.method, self.sections.settings) if self.sections.method else None

    @cached_property
    def source(self) -> Source:
        sections = self.sections
        if sections.table:
            return TableSource(sections.table, self.folder)
        if self.method is None or sections.space is None:
            raise InputError(
                f"the config names the method {sections.method!r} but has no [space] of frames to calculate"
            )
        return SampledSource(self.method, sections.space, sections.seed)

    def at_version(self, version: int) -> "Config":
        """The same config with this version of its method."""
        settings = self.sections.settings | {"version": version}
        return replace(self, sections=self.sections.model_copy(update={"settings": settings}))

    def record(self) -> dict[str, Any]:
        """The config for a manifest or for MLflow, with its defaults and its method's version filled in."""
        given = ((name, value) for name, value in self.sections if value is not None)
        record = {name: section_record(value) if isinstance(value, Strict) else value for name, value in given}
        if self.method:
            record["settings"] = {"version": self.method.version} | self.sections.settings
        return record

    @property
    def trials(self) -> int:
        return self.sections.tuning.trials if self.sections.training_recipe.is_tuned else 0

    @cached_property
    def made_from(self) -> dict[str, dict[str, Any]]:
        """For each stage, all that its files depend on.

        A study outlives a change to its budget, or to the length of the final training.
        """
        record, generate = self.record(), self.source.recipe
        tuning = {key: value for key, value in record["tuning"].items() if key not in ("trials", "workers")}
        start = {key: value for key, value in record["training"].items() if key != "steps"}
        tune = generate | {"seed": record["seed"], "split": record["split"], "tuning": tuning, "training": start}
        train = tune | {"tuning": tuning | {"trials": self.trials}, "training": record["training"]}
        evaluate = train | {"evaluation": record["evaluation"]}
        return {"generate": generate, "tune": tune, "train": train, "evaluate": evaluate}


def shipped_configs() -> list[str]:
    return sorted(path.stem for path in shipped("configs").glob("*.toml"))


def merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    result = dict(base)
    for key, value in changes.items():
        deeper = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        result[key] = merged(base[key], value) if deeper else value
    return result


def config_name(config: str | Path | Mapping[str, Any]) -> str:
    return "custom" if isinstance(config, Mapping) else Path(config).stem


def load_config(config: str | Path | Mapping[str, Any], overrides: Mapping[str, Any] | None = None) -> Config:
    if isinstance(config, Mapping):
        folder, content = Path(), plain_data(config)
    else:
        path = shipped("configs") / f"{config}.toml" if config in shipped_configs() else Path(config)
        if not path.is_file():
            raise InputError(not_one_of("the config", str(config), [*shipped_configs(), "or a TOML file"]))
        folder, content = path.parent, read_toml(path)
    source = "the config" if isinstance(config, Mapping) else str(config)
    require_version(source, content.get("format_version", FORMAT_VERSION), FORMAT_VERSION)
    return Config(config_name(config), folder, checked(Sections, merged(content, plain_data(overrides or {})), source))
