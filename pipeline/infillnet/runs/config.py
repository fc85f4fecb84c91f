"""A run's config: a shipped name, a TOML file or a mapping."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from infillnet.datasets.own_table import OwnTable
from infillnet.datasets.space import Space
from infillnet.datasets.splits import SplitSettings
from infillnet.methods.method import Method
from infillnet.methods.registry import method_named
from infillnet.support.errors import InputError, not_one_of, require_version
from infillnet.support.files import shipped
from infillnet.support.strict import Strict, checked, read_toml
from infillnet.training.settings import Training, Tuning

FORMAT_VERSION = 1
Baseline = Literal["linear", "gradient_boosting", "published"]


class EvaluationSettings(Strict):
    baselines: list[Baseline] = ["linear", "gradient_boosting"]  # noqa: RUF012
    leave_out: str | None = None
    """An input whose values are also left out of training as a whole, a fold at a time, for a second score."""


class Sections(Strict):
    format_version: int = FORMAT_VERSION
    method: str | None = None
    seed: Annotated[int, Field(ge=0, lt=2**31)] = 1
    settings: dict[str, Any] = Field(default_factory=dict)
    space: Space | None = None
    table: OwnTable | None = None
    split: SplitSettings = SplitSettings()
    tuning: Tuning = Tuning()
    training: Training = Training()
    evaluation: EvaluationSettings = EvaluationSettings()

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if self.table and (self.method or self.space or self.settings):
            raise ValueError("[table] takes the place of method, [settings] and [space]; keep only one source of data")
        if not self.table and not self.method:
            raise ValueError("method is missing; name a method with its [space], or your own results under [table]")
        if self.table and (self.training.recipe == "nica2023" or "published" in self.evaluation.baselines):
            raise ValueError("the published network takes frames, so it cannot be used with [table]")
        if self.method:
            inputs = method_named(self.method, self.settings).schema.inputs
        else:
            inputs = tuple(self.table.inputs if self.table else ())
        if self.evaluation.leave_out not in (None, *inputs):
            raise ValueError(not_one_of("evaluation.leave_out", self.evaluation.leave_out, inputs))
        return self


@dataclass(frozen=True)
class Config:
    name: str
    folder: Path
    """What its paths are relative to."""
    sections: Sections

    @cached_property
    def method(self) -> Method | None:
        return method_named(self.sections.method, self.sections.settings) if self.sections.method else None

    def record(self) -> dict[str, Any]:
        """For a manifest or MLflow. A storage URL may hold a password, and a path says more than the file's name."""
        content = self.sections.model_dump(exclude_none=True, exclude={"tuning": {"storage"}})
        if self.sections.space:
            content["space"] = self.sections.space.model_dump(exclude_defaults=True)
        if self.sections.table:
            content["table"]["path"] = Path(self.sections.table.path).name
        return content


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
        folder, content = Path(), config
    else:
        path = shipped("configs") / f"{config}.toml" if config in shipped_configs() else Path(config)
        if not path.is_file():
            raise InputError(not_one_of("the config", str(config), [*shipped_configs(), "or a TOML file"]))
        folder, content = path.parent, read_toml(path)
    source = "the config" if isinstance(config, Mapping) else str(config)
    require_version(source, content.get("format_version", FORMAT_VERSION), FORMAT_VERSION)
    return Config(config_name(config), folder, checked(Sections, merged(content, overrides or {}), source))
