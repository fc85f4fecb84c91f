"""The method that calls the user's function, row by row."""

import math
from typing import Any

import numpy as np

from infillnet.methods.method import FAILURE
from infillnet.methods.own_results import CODE, SimulatorResults
from infillnet.methods.simulator.code import Code
from infillnet.methods.simulator.processes import SIMULATORS, borrowed_process, simulate
from infillnet.methods.simulator.settings import SimulatorSettings
from infillnet.structure.columns import BY_NAME, MASONRY_PROPERTIES
from infillnet.structure.grids import grid_key
from infillnet.structure.structure import FLOOR_FORCES
from infillnet.support.arrays import Array, Values, length_of, row_of
from infillnet.tables.column import Column
from infillnet.tables.schema import Schema
from infillnet.tables.table import objects

_FEWEST_SHARDS, _LONGEST_SHARD = 200, 1000
_FLAGS = {"False": False, "True": True}


def _as_python(column: Column, value: float) -> Any:
    if column.kind == "choice":
        return _FLAGS[column.show(value)] if set(column.choices) <= set(_FLAGS) else column.show(value)
    if column.kind == "flag":
        return bool(value)
    if math.isnan(value) and column.name in MASONRY_PROPERTIES:
        return 0.0  # a bare frame's
    return int(value) if column.kind == "count" and value.is_integer() else value


def _as_lists(name: str, grid: Array) -> list[Any]:
    """A grid in full: a flat list where the column runs over one thing, else a list for each storey."""
    entries = np.nan_to_num(grid)
    return (entries if len(BY_NAME[name].runs_over) > 1 else entries.ravel()).tolist()


class Simulator(SimulatorResults):
    """A dict of one row's inputs goes in, and a dict of numbers comes out."""

    why_no_analysis = ""
    is_slow = True

    def __init__(self, schema: Schema, columns: tuple[Column, ...], code: Code, chosen: SimulatorSettings) -> None:
        """`columns` says as which type each input is passed."""
        super().__init__(schema)
        self.code, self._columns, self._chosen = code, columns, chosen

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

    def require_engine(self) -> None:
        with borrowed_process(self.code, self._chosen.timeout_s) as process:
            process.started()

    def release_engine(self) -> None:
        SIMULATORS.close()

    def _arguments(self, row: dict[str, Any]) -> dict[str, Any]:
        arguments = {}
        for column in self._columns:
            grid = row.get(grid_key(column.name))
            arguments[column.name] = (
                _as_python(column, row[column.name]) if grid is None else _as_lists(column.name, grid)
            )
        if row.get(grid_key(FLOOR_FORCES)) is not None:
            arguments[FLOOR_FORCES] = row[grid_key(FLOOR_FORCES)].ravel().tolist()
        return arguments

    def analyze(self, frames: Values) -> dict[str, Array]:
        targets, count = self._chosen.targets, length_of(frames)
        results, failures = np.full((len(targets), count), np.nan), [""] * count
        with borrowed_process(self.code, self._chosen.timeout_s) as process:
            for row in range(count):
                answer = simulate(process, self._arguments(row_of(frames, row)), targets, self._chosen.timeout_s)
                if isinstance(answer, str):
                    failures[row] = answer
                else:
                    results[:, row] = answer
        return dict(zip(targets, results, strict=True)) | {FAILURE: objects(failures)}
