"""A run's config: a shipped name, a TOML file or a mapping."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from infillnet.config.sections import FORMAT_VERSION, Sections
from infillnet.datasets.frame_tables import sampled_rows
from infillnet.datasets.generation import SPLIT_COLUMN
from infillnet.datasets.sources.own_methods import schema_of_space, simulator_of
from infillnet.datasets.sources.own_targets import named_targets
from infillnet.datasets.sources.records import Record, section_record, without
from infillnet.datasets.sources.sampled import SampledSource
from infillnet.datasets.sources.simulated import SimulatorSource
from infillnet.datasets.sources.source import Source
from infillnet.datasets.sources.table import TableSource
from infillnet.datasets.splitting.splitter import Splitter
from infillnet.datasets.splitting.supplied import SuppliedSplit, read_split
from infillnet.methods.method import Method
from infillnet.methods.own_results import OwnResults
from infillnet.methods.registry import method_named
from infillnet.methods.simulator.code import Function
from infillnet.structure.own_masonry import MasonryCatalogue
from infillnet.support.arrays import Values, plain_data
from infillnet.support.errors import InputError, not_one_of, require_version
from infillnet.support.files import shipped
from infillnet.support.progress import Progress
from infillnet.support.strict import Strict, checked, read_toml
from infillnet.surrogate import storage
from infillnet.surrogate.model import GAUSSIAN_PROCESS, NETWORK
from infillnet.training.learners.own_learner import OwnLearner
from infillnet.training.settings import LEARNER_NAMES

GivenConfig = str | Path | Mapping[str, Any]
SUPPLIED_SPLIT = "the supplied split"


@dataclass(frozen=True)
class Config:
    """A checked config, with its name and its source of rows."""

    name: str
    folder: Path
    """What its paths are relative to."""
    sections: Sections
    function: Function | None = None
    """A simulator that was passed in Python."""
    reads_table_as: Record | None = None
    """The recipe of a stored run, whose categories and units take the place of those that the cells show."""

    @cached_property
    def method(self) -> Method | None:
        """What calculates its rows; None if they were calculated elsewhere."""
        sections = self.sections
        if sections.simulator:
            method: Method = simulator_of(
                sections.simulator, sections.targets, sections.space, self.folder, self.function
            )
        elif sections.method:
            method = method_named(sections.method, sections.settings)
        else:
            return None
        return method.with_masonry(sections.masonry)

    @cached_property
    def source(self) -> Source:
        """Where its rows come from."""
        sections = self.sections
        if sections.table:
            masonry = MasonryCatalogue.of(sections.masonry)
            role_column = None if sections.split.file else sections.split.column
            path = self.folder / sections.table.path
            targets = named_targets(sections.table.targets, sections.targets)
            return TableSource(sections.table, targets, path, sections.space, masonry, role_column, self.reads_table_as)
        if self.method is None or sections.space is None:
            raise InputError(f"the config names {sections.source_in_words} but has no [space] of frames to calculate")
        kind = SimulatorSource if sections.simulator else SampledSource
        return kind(self.method, sections.space, sections.seed, self.folder)

    def sampled_rows(self, after: int) -> Iterator[Values]:
        """The inputs of its space's samples, for a solver that runs elsewhere."""
        sections = self.sections
        if sections.space is None:
            raise InputError("the config has no [space] to sample")
        if sections.method:
            method = self.source.method
        else:
            method = OwnResults(schema_of_space(sections.space, ())).with_masonry(sections.masonry)
        return sampled_rows(sections.space, method, sections.seed, after)

    @cached_property
    def supplied_split(self) -> SuppliedSplit | None:
        """The roles that the user gave to the rows, in a file of their own or in the table."""
        split = self.sections.split
        if split.file is None:
            return self.source.supplied_split
        return read_split(self.folder / split.file, split.column or SPLIT_COLUMN, self.source.method, split.sheet)

    def splitter(self, run_folder: Path, progress: Progress) -> Splitter:
        may_use_folds = self.source.is_users_own
        settings = self.sections.split
        return Splitter(run_folder, settings, self.sections.seed, may_use_folds, self.supplied_split, progress)

    @cached_property
    def base_folder(self) -> Path | None:
        """That of the model which `start_from` names."""
        name = self.sections.training.start_from
        if name is None:
            return None
        is_a_folder = name not in storage.shipped_models() and (self.folder / name).exists()
        return storage.model_folder(self.folder / name if is_a_folder else name)

    @property
    def files(self) -> list[Path]:
        """The files that a run reads, which no output may replace."""
        split_files = [self.folder / self.sections.split.file] if self.sections.split.file else []
        base_files = [self.base_folder / name for name in storage.FILES] if self.base_folder else []
        learner_files = [self.own_learner.file] if self.own_learner and self.own_learner.file else []
        return [*self.source.files, *split_files, *base_files, *learner_files]

    @property
    def learner(self) -> str:
        """What `training.learner` says, or its default for this source."""
        training = self.sections.training
        if training.learner in LEARNER_NAMES:
            return training.learner
        return "auto" if self.source.is_users_own or training.start_from else NETWORK

    @cached_property
    def own_learner(self) -> OwnLearner | None:
        name = self.sections.training.learner
        return OwnLearner(name, self.folder) if name and name not in LEARNER_NAMES else None

    @property
    def asks_for_a_network(self) -> bool:
        """Whether a network is trained in any case, because the config names it or sets one of its keys."""
        sections = self.sections
        keys = sections.tuning.model_fields_set | sections.training.model_fields_set - {"learner", "start_from"}
        return self.learner != "auto" or bool(keys)

    def record(self) -> dict[str, Any]:
        """The config for a manifest or for MLflow, with its defaults and its method's version filled in."""
        record = {}
        for name, value in self.sections:
            if isinstance(value, Strict):
                record[name] = section_record(value)
            elif value is not None:
                record[name] = value
        record["targets"] = {name: section_record(parts) for name, parts in self.sections.targets.items()}
        record = without(record, *(name for name in ("masonry", "targets") if not record[name]))
        if self.method and self.sections.method:
            record["settings"] = {"version": self.method.version} | self.sections.settings
        return record

    @property
    def trials(self) -> int:
        """The budget of its study; 0 where nothing is tuned."""
        if self.sections.training.is_published or self.learner == GAUSSIAN_PROCESS:
            return 0
        return self.sections.tuning.trials

    @cached_property
    def made_from(self) -> dict[str, dict[str, Any]]:
        """For each stage, all that its files depend on.

        A study outlives a change to its budget, or to the length of the final training.
        """
        record = self.record()
        of_own_learner = {}
        if self.own_learner:  # it takes no part in the training
            of_own_learner = {"training.learner": [record["training"].pop("learner"), self.own_learner.fingerprint]}
        generate = self.source.recipe
        tune = generate | {
            "seed": record["seed"],
            "split": record["split"],
            "tuning": without(record["tuning"], "trials", "workers"),
            "training": without(record["training"], "steps"),
        }
        if self.supplied_split:
            tune[SUPPLIED_SPLIT] = self.supplied_split.fingerprint
        if self.base_folder and self.base_folder not in storage.shipped_models().values():  # a release may renew those
            tune["the model in start_from"] = storage.checksum(self.base_folder)[:16]
        train = tune | {"tuning": tune["tuning"] | {"trials": self.trials}, "training": record["training"]}
        evaluate = train | {"evaluation": record["evaluation"]} | of_own_learner
        return {"generate": generate, "tune": tune, "train": train, "evaluate": evaluate}


def shipped_configs() -> list[str]:
    return sorted(path.stem for path in shipped("configs").glob("*.toml"))


def merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """`base` with these changes, at any depth."""
    result = dict(base)
    for key, value in changes.items():
        both_are_tables = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        result[key] = merged(base[key], value) if both_are_tables else value
    return result


def config_name(config: GivenConfig) -> str:
    """The name of its report, and by default of its run's folder."""
    return "custom" if isinstance(config, Mapping) else Path(config).stem


def load_config(
    config: GivenConfig, overrides: Mapping[str, Any] | None = None, function: Function | None = None
) -> Config:
    """Read and check a config. `function` takes the place of the one that its [simulator] names."""
    if isinstance(config, Mapping):
        title = "the config"
        folder = Path()
        content = plain_data(config)
    else:
        title = str(config)
        path = shipped("configs") / f"{config}.toml" if config in shipped_configs() else Path(config)
        if not path.is_file():
            raise InputError(not_one_of("the config", title, [*shipped_configs(), "or a TOML file"]))
        folder = path.parent
        content = read_toml(path)
    require_version(title, content.get("format_version", FORMAT_VERSION), FORMAT_VERSION)
    sections = checked(Sections, merged(content, plain_data(overrides or {})), title)
    if function is not None and sections.simulator is None:
        raise InputError(f"`simulator` is given, but {title} has no [simulator] that names its targets")
    return Config(config_name(config), folder, sections, function)
