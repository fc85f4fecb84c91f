"""Pushes in a solver process, where a hang or a crash costs only that push."""

from infillnet.methods.pushover.case import PushoverCase
from infillnet.methods.pushover.history import History, Status
from infillnet.support.child import Child, ChildRaised, ChildTimedOut
from infillnet.support.child_pool import ChildDidNotStart, ChildPool, RenewedChild
from infillnet.support.errors import ChildDied, InputError
from infillnet.support.threads import ONE_THREAD

SOLVER = "infillnet.methods.pushover.push:Solver"
PATIENCE_S = 60.0
SOLVERS = ChildPool()


def _new_solver() -> RenewedChild:
    return RenewedChild(lambda: Child(SOLVER, ONE_THREAD), lambda child: child.call("__repr__"))


def run_in_sandbox(case: PushoverCase) -> History:
    timeout_s = PATIENCE_S * max(1.0, case.structure.joint_weights_n.size / 40) ** 1.5
    with SOLVERS.borrowed(_new_solver, SOLVER) as solver:
        try:
            return solver.call("run", case, timeout_s=timeout_s)
        except ChildDidNotStart as error:
            raise InputError(f"OpenSees is installed but does not start: {error}") from error
        except ChildTimedOut:
            return History.failed(Status.TIMED_OUT)
        except (ChildDied, ChildRaised):
            return History.failed(Status.CRASHED)
