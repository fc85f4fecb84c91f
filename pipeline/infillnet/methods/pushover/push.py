"""Pushing the model step by step until a stop rule holds. Runs only in a child process."""

import contextlib
import tempfile

import numpy as np

from infillnet.methods.pushover.case import PushoverCase
from infillnet.methods.pushover.control import DriftControl, FloorControl
from infillnet.methods.pushover.engine import load_engine
from infillnet.methods.pushover.fibre_model import FibreModel
from infillnet.methods.pushover.history import History, Status, fallen_steps
from infillnet.methods.pushover.path import Path

MAX_STEPS = 600
_FINENESS = (1.0, 2.0, 0.7)
"""A push that is stuck cannot go back, but mostly gets through from the start with steps of another size."""
_CLEARLY_FALLING = 0.95
_STUCK = (Status.NOT_CONVERGED, Status.STUCK_AFTER_PEAK, Status.STUCK_AFTER_NEAR_COLLAPSE)  # from the worst


def _has_fallen(case: PushoverCase, path: Path) -> bool:
    return bool(fallen_steps(np.array(path.shears), case.assumptions.peak_passed_share).any())


def _is_near_collapse(case: PushoverCase, path: Path) -> bool:
    """Whether a storey has reached its drift at near collapse, or the structure has no strength left."""
    return path.shears[-1] <= 0 or bool(np.any(np.array(path.drifts) >= case.limit_drifts["near_collapse"]))


def _has_leapt(case: PushoverCase, path: Path) -> bool:
    """Whether the last step went to a far equilibrium before any peak. The drop would fake one."""
    was_still_rising = max(path.shears[-2:]) == max(path.shears)
    return was_still_rising and abs(path.drifts[-1] - path.drifts[-2]).max() > case.assumptions.leap_drift


def _stop_rule(case: PushoverCase, path: Path) -> Status | None:
    """Why the push ends with its last step, if it does."""
    if _has_leapt(case, path):
        return Status.NOT_CONVERGED
    is_at_drift_limit = path.drifts[-1].max() >= (1 - 1e-3) * case.assumptions.drift_limit
    if _has_fallen(case, path) and (
        is_at_drift_limit or not case.assumptions.goes_to_near_collapse or _is_near_collapse(case, path)
    ):
        return Status.PEAK_PASSED
    return Status.DRIFT_LIMIT if is_at_drift_limit else None


def _status_when_stuck(case: PushoverCase, path: Path) -> Status:
    if not case.assumptions.goes_to_near_collapse:
        return Status.NOT_CONVERGED
    if _is_near_collapse(case, path) and len(path.shears) > 1:
        return Status.STUCK_AFTER_NEAR_COLLAPSE
    return Status.STUCK_AFTER_PEAK if _has_fallen(case, path) else Status.NOT_CONVERGED


def _push(case: PushoverCase, path: Path, fineness: float) -> Status:
    control = DriftControl(path, fineness) if case.assumptions.has_rigid_floors else FloorControl(path)
    for _ in range(MAX_STEPS):
        if not control.step():
            break
        if status := _stop_rule(case, path):
            return status
    return _status_when_stuck(case, path)


def _is_worth_another_try(history: History) -> bool:
    if history.status == Status.STUCK_AFTER_NEAR_COLLAPSE:
        return bool(history.base_shear[-1] > _CLEARLY_FALLING * history.base_shear.max())
    return history.status in _STUCK


class Solver:
    """What a sandbox's child process runs."""

    def __init__(self) -> None:
        self.ops = load_engine()

    def run(self, case: PushoverCase) -> History:
        """The first push that reaches a stop rule, or else the one that came farthest."""
        stuck = []
        for fineness in _FINENESS if case.assumptions.has_rigid_floors else _FINENESS[:1]:
            history = self._run_once(case, fineness)
            if not _is_worth_another_try(history):
                return history
            stuck.append(history)
        return max(stuck, key=lambda tried: (_STUCK.index(tried.status), tried.floor_displacement.max(initial=0)))

    def _run_once(self, case: PushoverCase, fineness: float) -> History:
        ops = self.ops
        model, structure = FibreModel(ops, case), case.structure
        path = Path(model)
        if not path.apply_gravity():
            return History.failed(Status.GRAVITY_FAILED)
        path.prepare_push()
        # Recorders are many times faster than asking for each element at each step.
        # Their files go by bare names, because the engine splits a path at its spaces.
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            ops.recorder("Element", "-file", "columns", "-ele", *model.columns, "localForce")
            if model.struts:
                ops.recorder("Element", "-file", "struts", "-ele", *model.struts, "axialForce")
            status = _push(case, path, fineness)
            uplift = path.uplift()
            ops.wipe()
            steps = len(path.shears) - 1
            if not steps:
                return History.failed(status)
            end_forces = np.loadtxt("columns").reshape(steps, structure.storeys, structure.bays + 1, 6)
            compression = np.zeros((steps, structure.storeys, structure.bays))
            if model.struts:
                compression[:, case.has_strut] = -np.loadtxt("struts").reshape(steps, -1)
        shears, floors = np.array(path.shears[1:]), np.array(path.floors[1:])
        return History(status, shears, floors, end_forces[..., 0], end_forces[..., 1], compression, uplift)
