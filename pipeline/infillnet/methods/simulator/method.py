"""The method that calls the user's function row by row, each as if it were the only one."""

import copy
import json
import math
from typing import Any, Self

import numpy as np

from infillnet.methods.own_results import CODE, SimulatorResults, of_parts
from infillnet.methods.simulator.answers import columns_of
from infillnet.methods.simulator.code import Code
from infillnet.methods.simulator.modules import LOADED_MODULES, Editions
from infillnet.methods.simulator.runner import Runner
from infillnet.methods.simulator.settings import SimulatorSettings
from infillnet.structure.columns import BY_NAME, MASONRY_PROPERTIES
from infillnet.structure.frame_table import FrameTable
from infillnet.structure.group import FLOOR_FORCES
from infillnet.structure.schema import Schema
from infillnet.support.arrays import Array
from infillnet.support.files import fingerprint
from infillnet.tables.column import Column
from infillnet.tables.table import objects

_FEWEST_SHARDS = 200
_LONGEST_SHARD = 1000
_FLAGS = {"False": False, "True": True}


def _as_python(column: Column, value: float) -> Any:
    if column.kind == "choice":
        return _FLAGS[column.show(value)] if set(column.choices) <= set(_FLAGS) else column.show(value)
    if column.kind == "flag":
        return bool(value)
    if math.isnan(value) and column.name in MASONRY_PROPERTIES:
        return 0.0  # a bare frame's
    return int(value) if column.kind == "count" and value.is_integer() else value


def _as_lists(name: str, members: Array) -> list[Any]:
    """Every member's value: a flat list where the column runs over one thing, else a list for each storey."""
    entries = np.nan_to_num(members)
    is_nested = name in BY_NAME and len(BY_NAME[name].runs_over) > 1
    return (entries if is_nested else entries.ravel()).tolist()


class Simulator(SimulatorResults):
    """A dict of one row's inputs goes in, and a dict of numbers and classes comes out."""

    why_no_analysis = ""
    is_slow = True

    def __init__(self, schema: Schema, columns: tuple[Column, ...], code: Code, chosen: SimulatorSettings) -> None:
        """`columns` says as which type each input is passed."""
        super().__init__(schema)
        self.code = code
        self._columns = columns
        self._chosen = chosen
        self._runner = Runner(code, chosen, schema.calculated)
        self.numeric_targets = {part for target in schema.targets for part in target.parts}
        """Those that are known to be numbers before any row has run."""

    def as_learned(self, schema: Schema) -> Self:
        """The same simulator beside a model of it, which knows what kind each target is."""
        method = copy.copy(self)
        method.schema = schema
        method.numeric_targets = {target.name for target in schema.learned_targets if target.rule != "class"}
        return method

    @property
    def is_noisy(self) -> bool:
        return bool(self._chosen.noisy)

    @property
    def categories(self) -> list[str]:
        """The targets whose numbers are classes."""
        return self._chosen.categories or []

    @property
    def code_fingerprint(self) -> str:
        """That of the oldest edition of the code that gives the same results."""
        alike = self._chosen.same_results
        return alike[0] if self.code.fingerprint in alike else self.code.fingerprint

    @property
    def settings(self) -> dict[str, Any]:
        return {CODE: self.code_fingerprint}

    def rows_per_shard(self, rows: int) -> int:
        """One row may take an hour, so that few are put at risk together."""
        return min(max(rows // _FEWEST_SHARDS, 1), _LONGEST_SHARD)

    def change_since(self, editions: Editions) -> str:
        """Which of the modules that rows loaded have changed, with the remedy; empty if none has."""
        changed = self._runner.modules.changed_since(editions)
        edition = fingerprint(changed)[:10]
        alike = self._chosen.same_results
        if not changed or edition in alike:
            return ""
        return (
            f"the simulator's code has changed since, in {', '.join(changed)}. If its results are as they were, keep "
            f"them with same_results = {json.dumps([*(alike or [self.code.fingerprint]), edition])} under [simulator]"
        )

    def require_engine(self) -> None:
        self._runner.run([])

    def release_engine(self) -> None:
        self._runner.stop()

    def _arguments(self, frames: FrameTable, row: int) -> dict[str, Any]:
        arguments = {
            column.name: _as_python(column, float(frames.largest[column.name][row])) for column in self._columns
        }
        if frames.is_irregular[row]:
            frame = frames.frame(row)
            listed = [name for name in (*arguments, FLOOR_FORCES) if name in frame and frame.differs(name)]
            arguments |= {name: _as_lists(name, frame[name]) for name in listed}
        return arguments

    def analyze(self, frames: FrameTable) -> dict[str, Array]:
        names = self.schema.calculated
        finished = self._runner.run(self._arguments(frames, row) for row in range(len(frames)))
        failures = [outcome if isinstance(outcome, str) else "" for outcome, _ in finished]
        rows = [[None] * len(names) if isinstance(outcome, str) else outcome for outcome, _ in finished]
        cells = {name: [row[position] for row in rows] for position, name in enumerate(names)}
        kinds = {name: set(map(type, own)) for name, own in cells.items()}
        numeric = {name for name in names if float in kinds[name]} | self.numeric_targets
        classes = {name for name in names if str in kinds[name]} - numeric
        results = columns_of(cells, failures, numeric, classes)
        loaded = objects([modules for _, modules in finished])
        return results | of_parts(self.schema.targets, results) | {LOADED_MODULES: loaded}
