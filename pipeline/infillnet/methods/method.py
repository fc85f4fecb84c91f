"""What the rest of the package may ask of a method."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from typing import Any, ClassVar, Self

import numpy as np

from infillnet.methods.load_cases import LoadCases
from infillnet.methods.outputs import ResultColumn, WarningRule, results_of, warnings_of
from infillnet.structure.columns import FRAME_COLUMNS
from infillnet.structure.frame_table import FrameTable, frames_in
from infillnet.structure.own_masonry import SHIPPED_MASONRY, MasonryCatalogue
from infillnet.structure.reading import fresco
from infillnet.structure.reading.gravity import states_gravity
from infillnet.structure.reading.resolve import resolve_frames
from infillnet.structure.schema import Schema
from infillnet.support.arrays import Array, Values, plain_data
from infillnet.support.errors import InputError
from infillnet.tables.column import Column
from infillnet.tables.problems import Problems
from infillnet.tables.resolved import ResolvedRows
from infillnet.tables.row_warnings import RowWarning
from infillnet.tables.table import Table

_SHARD_ROWS = 32_768
_FEWEST_ROWS_OF_A_SLOW_SHARD = 100
_MOST_ROWS_OF_A_SLOW_SHARD = 2000
_FEWEST_SLOW_SHARDS = 16
FAILURE = "failure"
"""The column in which `analyze` may say why a row has no result. It is empty text where the row has one."""


class Method(ABC):
    """A way to calculate frames. A subclass gives `name`, `meaning`, `schema` and `analyze`; the rest has defaults."""

    name: ClassVar[str]
    meaning: str
    """What its results stand for. This goes with every result that a person sees."""
    schema: Schema
    versions: ClassVar[Collection[int]] = (1,)
    """A change of the model, its settings or its results' meaning is a new version."""
    revision = 1
    """It rises when a version's results move, as with another solver. No dataset mixes two revisions."""
    is_slow = False
    """Whether a row takes so long that a table is worth spreading over workers."""
    why_no_analysis = ""
    """Empty if it can calculate. If not, it only reads rows and shows results for a model that learned them."""
    why_no_prediction = ""
    """Empty if its models take the same rows as it does."""
    scatters_for_a_model = False
    """Whether a model sees too little of a row to fix its results. It then learns their scatter, and its own domain."""
    takes_lists = False
    """Whether it calculates frames whose members differ."""
    asks_for_gravity = False
    """Whether a frame must state its gravity load, in place of the default of 0."""
    has_curve = False
    checked_columns: ClassVar[tuple[str, ...]] = ()
    """Columns that no model of it learns, but that `check` or `analyze` reads."""
    analysis_columns: ClassVar[tuple[str, ...]] = ()
    """Columns of text that tell how an analysis went, and that no model gives."""
    warnings_beyond_a_model: ClassVar[tuple[str, ...]] = ()
    """The codes of those warnings whose rows no model learns well. They count as outside its domain."""
    gives_curves = False
    known_columns: tuple[Column, ...] = fresco.FRAME_OR_FRESCO_COLUMNS
    """What a reader looks for in a file."""
    masonry: MasonryCatalogue = SHIPPED_MASONRY

    def __init__(self, settings: Mapping[str, Any] | None = None) -> None:
        choices = plain_data(dict(settings or {}))
        self.notes: list[str] = []
        """What the user should know about the way the settings were read."""
        self.version: int = choices.pop("version", self.newest_version)
        if type(self.version) is not int or self.version not in self.versions:
            raise InputError(
                f"settings.version is {self.version!r}; allowed for the method {self.name!r}: "
                f"{', '.join(map(str, self.versions))}. If a later release has that version, upgrade infillnet"
            )
        self._configure(choices)

    @abstractmethod
    def analyze(self, frames: FrameTable) -> dict[str, Array]:
        """Every target, part and label of the schema. A frame that fails is NaN, with its reason under `FAILURE`."""

    def check(self, frames: FrameTable, problems: Problems) -> None:  # noqa: B027
        """Add a problem for each frame that the method cannot represent."""

    def load_cases(self, frames: FrameTable) -> LoadCases:
        """What must be calculated for a user's frames. By default, each frame once."""
        return LoadCases(frames, mirrored=np.empty(0, dtype=int))

    def beyond_any_model(self, frames: FrameTable) -> list[RowWarning]:
        """Why frames lie outside every model's domain: something that no model learns changes their results."""
        return []

    def schema_for(self, rows: Values) -> Schema:
        """What a model of a dataset's rows learns. Those of an earlier revision may hold less."""
        return self.schema

    def notes_on_model(self, schema: Schema) -> list[str]:
        """What a user should know of a model of it that has this schema."""
        return []

    def learnable(self, rows: Values) -> Values:
        """A dataset's rows with every target of the schema, and with NaN for the results that are only bounds."""
        return rows

    @property
    def columns_read(self) -> tuple[str, ...]:
        return (*self.schema.inputs, *self.checked_columns)

    @property
    def can_analyze(self) -> bool:
        return not self.why_no_analysis

    @property
    def is_noisy(self) -> bool:
        """Whether a row gives other results each time."""
        return False

    @property
    def makes_its_rows(self) -> bool:
        """Whether its datasets are its own results, also if only an earlier release could calculate those."""
        return True

    def require_engine(self) -> None:
        """Refuse at once if `analyze` cannot run."""
        if self.why_no_analysis:
            raise InputError(self.why_no_analysis)

    def release_engine(self) -> None:  # noqa: B027
        """End the processes that `analyze` has kept warm."""

    def rows_per_shard(self, rows: int) -> int:
        """How many of so many rows are calculated and saved together. Stored datasets rest on it."""
        if not self.is_slow:
            return _SHARD_ROWS
        return int(np.clip(rows // _FEWEST_SLOW_SHARDS, _FEWEST_ROWS_OF_A_SLOW_SHARD, _MOST_ROWS_OF_A_SLOW_SHARD))

    @property
    def result_columns(self) -> Sequence[ResultColumn]:
        """What a user sees of the computed quantities: by default, each target and its label."""
        names = [name for target in self.schema.targets for name in (target.name, target.label_column)]
        return [ResultColumn.as_computed(name) for name in names if name]

    @property
    def warning_rules(self) -> Sequence[WarningRule]:
        return ()

    def _configure(self, choices: Mapping[str, Any]) -> None:
        """Check and take the settings other than the version."""
        if choices:
            key = next(iter(choices))
            raise InputError(f"settings.{key} is set, but the method {self.name!r} has no settings but its version")

    @property
    def settings(self) -> dict[str, Any]:
        """All that is needed to build the same method again, in any later release."""
        return {"version": self.version}

    @property
    def newest_version(self) -> int:
        return max(self.versions)

    @property
    def record(self) -> dict[str, Any]:
        """How datasets, runs and models name the method. `registry.recorded_method` reads it."""
        own_masonry = {"masonry": dict(self.masonry.own)} if self.masonry.own else {}
        return {"method": self.name, "settings": self.settings, **own_masonry}

    @property
    def description(self) -> str:
        """The method's name and meaning, with its version if there is a newer one."""
        version = f", version {self.version}" if self.version != self.newest_version else ""
        return f"Method {self.name}{version}: {self.meaning}"

    def with_curves(self) -> Self:
        """The same method, with its curve among the results."""
        if not self.has_curve:
            raise InputError("only the method and the model 'pushover' have a curve")
        method = copy.copy(self)
        method.gives_curves = True
        return method

    def with_masonry(self, own: Mapping[str, Any] | None) -> Self:
        """The same method, which also knows these kinds of masonry by their names."""
        if not own:
            return self
        method = copy.copy(self)
        method.masonry = MasonryCatalogue.of({**self.masonry.own, **own})
        method.known_columns = method.masonry.among(self.known_columns)
        return method

    def made_on(self, space_columns: Collection[str]) -> Self:
        """The method for a run or a model whose space has these columns. One that was stored without a load keeps 0."""
        if states_gravity(space_columns) or not self.asks_for_gravity:
            return self
        method = copy.copy(self)
        method.asks_for_gravity = False
        return method

    def prepare(self, table: Table) -> Table:
        """The table in the method's own columns, if it came in another form that the method reads."""
        return fresco.specimens_as_frames(table) if fresco.is_fresco(table) else table

    def resolve(self, table: Table) -> ResolvedRows:
        """The table's rows as `analyze` takes them, with the problems of those that it cannot take."""
        rows = resolve_frames(
            table,
            self.schema.inputs,
            known=(*FRAME_COLUMNS, *(column for column in self.known_columns if column.is_own)),
            used=self.columns_read,
            masonry=self.masonry,
            asks_for_gravity=self.asks_for_gravity,
        )
        frames = frames_in(rows.values)
        if not self.takes_lists:
            self._refuse_lists(frames, rows.problems)
        self.check(frames, rows.problems)
        return rows

    def _refuse_lists(self, frames: FrameTable, problems: Problems) -> None:
        differs = {name: frames.differs(name) for name in frames.listed_names if name in self.schema.inputs}
        method = repr(self.name) if self.version == self.newest_version else f"version {self.version} of {self.name!r}"

        def describe(row: int) -> str:
            names = ", ".join(name for name, rows in differs.items() if rows[row])
            return f"its members differ in {names}, but {method} takes one value for all of them; use 'pushover'"

        if differs:
            problems.add_if_sound(np.logical_or.reduce(list(differs.values())), describe)

    def present(self, frames: FrameTable, computed: Values) -> tuple[dict[str, Array], list[RowWarning]]:
        """The result columns and their warnings, from the output of `analyze` or of a network."""
        return results_of(self.result_columns, frames, computed), warnings_of(self.warning_rules, frames, computed)
