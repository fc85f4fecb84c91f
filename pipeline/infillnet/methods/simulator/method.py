"""The method that calls the user's function row by row, in a process where a hang or a crash costs only that row."""

import contextlib
import math
import os
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from infillnet.methods.method import FAILURE
from infillnet.methods.own_results import CODE, SimulatorResults
from infillnet.methods.simulator.code import Code
from infillnet.methods.simulator.settings import SimulatorSettings
from infillnet.processes.child import Child, ChildRaised, ChildTimedOut
from infillnet.processes.pool import Pool
from infillnet.processes.renewed_child import ChildDidNotStart, RenewedChild
from infillnet.processes.threads import THREAD_VARIABLES
from infillnet.structure.columns import BY_NAME, MASONRY_PROPERTIES
from infillnet.structure.frame_table import FrameTable
from infillnet.structure.group import FLOOR_FORCES
from infillnet.structure.schema import Schema
from infillnet.support.arrays import Array
from infillnet.support.errors import ChildDied, InputError
from infillnet.tables.column import Column
from infillnet.tables.table import objects

_PROCESSES: Pool[RenewedChild] = Pool()
_ROWS_PER_PROCESS = 400  # solvers leak memory, OpenSees despite `wipe`
_LEAST_TIME_TO_LOAD_S = 120
_LONGEST_CAUSE = 400
_WORKER = "infillnet.methods.simulator.worker:SimulatorWorker"
_FEWEST_SHARDS = 200
_LONGEST_SHARD = 1000
_FLAGS = {"False": False, "True": True}


def _new_worker() -> Child:
    return Child(_WORKER, {name: os.environ.get(name, "1") for name in THREAD_VARIABLES}, has_children=True)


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
    """A dict of one row's inputs goes in, and a dict of numbers comes out."""

    why_no_analysis = ""
    is_slow = True

    def __init__(self, schema: Schema, columns: tuple[Column, ...], code: Code, chosen: SimulatorSettings) -> None:
        """`columns` says as which type each input is passed."""
        super().__init__(schema)
        self.code = code
        self._columns = columns
        self._chosen = chosen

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

    def _load(self, child: Child) -> None:
        if reason := child.call("load", self.code, timeout_s=max(self._chosen.timeout_s, _LEAST_TIME_TO_LOAD_S)):
            raise ChildDidNotStart(reason)

    @contextlib.contextmanager
    def _process(self) -> Iterator[RenewedChild]:
        """A warm process for this code, for one thread at a time."""
        create = partial(RenewedChild, _new_worker, _ROWS_PER_PROCESS, self._load)
        try:
            with _PROCESSES.borrowed(create, self.code.fingerprint) as process:
                yield process
        except ChildDidNotStart as error:
            raise InputError(f"the simulator cannot be loaded: {error}") from None

    def require_engine(self) -> None:
        with self._process() as process:
            process.started()

    def release_engine(self) -> None:
        _PROCESSES.close()

    def _arguments(self, frames: FrameTable, row: int) -> dict[str, Any]:
        arguments = {
            column.name: _as_python(column, float(frames.largest[column.name][row])) for column in self._columns
        }
        if frames.is_irregular[row]:
            frame = frames.frame(row)
            listed = [name for name in (*arguments, FLOOR_FORCES) if name in frame and frame.differs(name)]
            arguments |= {name: _as_lists(name, frame[name]) for name in listed}
        return arguments

    def _simulate(self, process: RenewedChild, row: dict[str, Any]) -> list[float] | str:
        """The row's targets, or why it has none."""
        try:
            return process.call("run", row, self._chosen.targets, timeout_s=self._chosen.timeout_s)
        except ChildTimedOut:
            return f"it took longer than simulator.timeout_s = {self._chosen.timeout_s:g} and was stopped"
        except (ChildDied, ChildRaised) as error:
            cause = " ".join(str(error).split()).removesuffix(" Its last output:")
            if len(cause) >= _LONGEST_CAUSE:
                cause = f"{cause[:60]} ... {cause[-300:]}"
            return f"it crashed twice: {cause}"

    def analyze(self, frames: FrameTable) -> dict[str, Array]:
        targets = self._chosen.targets
        results = np.full((len(targets), len(frames)), np.nan)
        failures = [""] * len(frames)
        with self._process() as process:
            for row in range(len(frames)):
                answer = self._simulate(process, self._arguments(frames, row))
                if isinstance(answer, str):
                    failures[row] = answer
                else:
                    results[:, row] = answer
        return dict(zip(targets, results, strict=True)) | {FAILURE: objects(failures)}
