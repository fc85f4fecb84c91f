"""Running rows, each in a folder and a process of its own, so that a hang or a crash costs only that row."""

import contextlib
import os
import tempfile
import time
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from infillnet.methods.simulator.beside import unlisted_beside
from infillnet.methods.simulator.code import Code
from infillnet.methods.simulator.files import copy_into
from infillnet.methods.simulator.modules import LoadedModules
from infillnet.methods.simulator.places import RowFolder, name_within
from infillnet.methods.simulator.row import LONGEST_REASON, ONLY_LISTED_FILES, Answer, Cell
from infillnet.methods.simulator.settings import SimulatorSettings
from infillnet.processes import alone
from infillnet.processes.child import Child, ChildRaised, ChildTimedOut
from infillnet.processes.pool import Pool
from infillnet.processes.renewed_child import ChildDidNotStart, RenewedChild
from infillnet.processes.threads import THREAD_VARIABLES
from infillnet.support.errors import ChildDied, InputError

_WORKER = "infillnet.methods.simulator.worker:SimulatorWorker"
_LEAST_TIME_TO_LOAD_S = 120
_START_OF_A_CAUSE = 100  # characters
_ENVIRONMENT = {"JE_ARROW_MALLOC_CONF": "background_thread:false"}  # after that thread of pandas's, no row could fork
_PROCESSES: Pool[RenewedChild] = Pool()
_AT_WORK: dict[RenewedChild, "Runner"] = {}
_TIMES_TO_LOAD_S: WeakKeyDictionary[Child, float] = WeakKeyDictionary()
"""Each row loads the code again, which is not to count against its limit."""


class Finished(NamedTuple):
    """One row."""

    outcome: list[Cell] | str
    """Its targets, or why it has none."""
    modules: str = "{}"
    """Its cell in the column `LOADED_MODULES`."""


def _new_worker() -> Child:
    threads = {name: os.environ.get(name, "1") for name in THREAD_VARIABLES}
    return Child(_WORKER, threads | _ENVIRONMENT, has_children=True)


def _shortened(cause: str) -> str:
    """On one line, with the end of what was printed."""
    cause = " ".join(cause.split()).removesuffix(". Its last output:")
    if len(cause) <= _START_OF_A_CAUSE + LONGEST_REASON:
        return cause
    return f"{cause[:_START_OF_A_CAUSE]} ... {cause[-LONGEST_REASON:]}"


class Runner:
    """Any number of threads may use it at once. It travels to a cluster's workers with its simulator."""

    def __init__(self, code: Code, chosen: SimulatorSettings, targets: Sequence[str]) -> None:
        self._targets = {name: name in (chosen.categories or ()) for name in targets}
        self._code = code
        self._chosen = chosen
        self.modules = LoadedModules(code)

    @contextlib.contextmanager
    def _row_folder(self, child: Child) -> Iterator[RowFolder]:
        with contextlib.ExitStack() as stack:
            try:
                root = stack.enter_context(tempfile.TemporaryDirectory(dir=child.folder, ignore_cleanup_errors=True))
                folder = RowFolder(Path(root))
                copy_into(folder, self._code.copied)
            except OSError as error:
                raise InputError(
                    f"cannot copy the simulator's files into {child.folder}: {error.strerror}. "
                    "The variable TMPDIR chooses another place"
                ) from error
            yield folder

    def _unless_a_file_was_missing(self, answer: Answer, folder: RowFolder) -> list[Cell] | str:
        """The row's outcome. A result that may lack one of its inputs is refused."""
        modules = {path: content for path, content in self._code.sources.items() if path in self._code.copied}
        modules |= {path: content for copy, content in answer.loaded.items() if (path := folder.original_of(copy))}
        names = [f'"{name_within(path, self._code.folder)}"' for path in unlisted_beside(modules, folder)]
        outcome = answer.outcome
        if not names or (isinstance(outcome, str) and ONLY_LISTED_FILES in outcome):
            return outcome
        cause = f"the simulator's code names {', '.join(names)} beside itself, but {ONLY_LISTED_FILES}"
        if isinstance(outcome, str):
            return f"{outcome}; {cause}"
        raise InputError(f"{cause}. Add there what the function reads, and move earlier output away")

    def _attempt(self, inputs: dict[str, Any] | None, timeout_s: float, child: Child) -> Finished:
        with self._row_folder(child) as folder:
            timeout_s += _TIMES_TO_LOAD_S.get(child, 0.0)
            answer = child.call("run", folder, inputs, self._targets, timeout_s=timeout_s)
            if isinstance(answer, alone.Crash):
                raise ChildDied(f"{answer}. Its last output: {child.last_output()}")
            outcome = answer.outcome if inputs is None else self._unless_a_file_was_missing(answer, folder)
        return Finished(outcome, self.modules.cell_for(answer.loaded, folder))

    def _prepare(self, child: Child) -> None:
        """Load the code once without a row, which also shows the libraries that rows can share."""
        self._code.require_the_same_here()
        child.call("prepare", self._code.program, alone.CAN_FORK)
        started = time.monotonic()
        loading = self._attempt(None, max(self._chosen.timeout_s, _LEAST_TIME_TO_LOAD_S), child)
        if isinstance(loading.outcome, str):
            raise ChildDidNotStart(loading.outcome)
        _TIMES_TO_LOAD_S[child] = time.monotonic() - started

    def _row(self, process: RenewedChild, inputs: dict[str, Any]) -> Finished:
        timeout_s = self._chosen.timeout_s
        try:
            return process.use(partial(self._attempt, inputs, timeout_s))
        except ChildTimedOut:
            return Finished(f"it took longer than simulator.timeout_s = {timeout_s:g} and was stopped")
        except (ChildDied, ChildRaised) as error:
            return Finished(f"it crashed twice: {_shortened(str(error))}")

    def run(self, rows: Iterable[dict[str, Any]]) -> list[Finished]:
        """The rows one after another. Code that cannot be loaded is refused, even if there are none."""
        create = partial(RenewedChild, _new_worker, prepare=self._prepare)
        with _PROCESSES.borrowed(create, (self._code.fingerprint, self._code.program)) as process:
            _AT_WORK[process] = self
            try:
                process.started()
                return [self._row(process, inputs) for inputs in rows]
            except ChildDidNotStart as error:
                raise InputError(f"the simulator cannot be loaded: {error}") from None
            finally:
                del _AT_WORK[process]

    def stop(self) -> None:
        """End the warm processes, and the rows that other threads still run after an error or Ctrl-C."""
        for process, runner in _AT_WORK.copy().items():
            if runner is self:
                process.abandon()
        _PROCESSES.close()
