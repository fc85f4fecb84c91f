"""Rows in a simulator's process, where a hang or a crash costs only that row."""

import contextlib
import os
from collections.abc import Iterator, Sequence
from typing import Any

from infillnet.methods.simulator.code import Code
from infillnet.processes.child import Child, ChildRaised, ChildTimedOut
from infillnet.processes.pool import Pool
from infillnet.processes.renewed_child import ChildDidNotStart, RenewedChild
from infillnet.processes.threads import THREAD_VARIABLES
from infillnet.support.errors import ChildDied, InputError

SIMULATORS: Pool[RenewedChild] = Pool()
_ROWS_PER_PROCESS = 400  # solvers leak memory, OpenSees despite `wipe`
_LEAST_TIME_TO_LOAD_S = 120
_LONGEST_CAUSE = 400
_WORKER = "infillnet.methods.simulator.worker:SimulatorWorker"


def _new_worker() -> Child:
    return Child(_WORKER, {name: os.environ.get(name, "1") for name in THREAD_VARIABLES}, has_children=True)


@contextlib.contextmanager
def borrowed_process(code: Code, timeout_s: float) -> Iterator[RenewedChild]:
    """A warm process for this code, for one thread at a time."""

    def load(child: Child) -> None:
        if reason := child.call("load", code, timeout_s=max(timeout_s, _LEAST_TIME_TO_LOAD_S)):
            raise ChildDidNotStart(reason)

    with SIMULATORS.borrowed(lambda: RenewedChild(_new_worker, _ROWS_PER_PROCESS, load), code.fingerprint) as process:
        try:
            yield process
        except ChildDidNotStart as error:
            raise InputError(f"the simulator cannot be loaded: {error}") from None


def simulate(process: RenewedChild, row: dict[str, Any], targets: Sequence[str], timeout_s: float) -> list[float] | str:
    """The row's targets, or why it has none."""
    try:
        return process.call("run", row, targets, timeout_s=timeout_s)
    except ChildTimedOut:
        return f"it took longer than simulator.timeout_s = {timeout_s:g} and was stopped"
    except (ChildDied, ChildRaised) as error:
        cause = " ".join(str(error).split()).removesuffix(" Its last output:")
        if len(cause) >= _LONGEST_CAUSE:
            cause = f"{cause[:60]} ... {cause[-300:]}"
        return f"it crashed twice: {cause}"
