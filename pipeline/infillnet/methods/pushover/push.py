"""Pushing the model step by step until a stop rule holds. Runs only in a child process."""

import contextlib
import tempfile
from typing import Any

import numpy as np

from infillnet.methods.pushover.case import PushoverCase
from infillnet.methods.pushover.engine import load_engine
from infillnet.methods.pushover.fibre_model import FibreModel
from infillnet.methods.pushover.outcome import History, Status
from infillnet.support.arrays import Array

REFERENCE_SHEAR_N = 1000.0
FIRST_DRIFT = 2e-5
GROWTH = 0.08
"""Each step adds this share to the drift of the fastest storey, so that early and late peaks are met as finely."""
STEP_LIMITS = (4e-5, 1e-3)
RUNAWAY_DRIFT = 0.02
MAX_STEPS = 600
# Each is a share of the wanted step, an algorithm, and its most iterations.
_ATTEMPTS = (
    (1.0, ("Newton",), 15),
    (0.25, ("Newton",), 15),
    (0.5, ("KrylovNewton",), 40),
    (0.05, ("NewtonLineSearch",), 30),
    (2.0, ("KrylovNewton",), 60),
    (0.1, ("ModifiedNewton", "-initial"), 200),
)


class _Push:
    """One analysis: gravity, then lateral steps under displacement control. Floors count from 0 above the base."""

    def __init__(self, ops: Any, case: PushoverCase) -> None:
        structure = case.structure
        self.ops, self.structure, self.assumptions = ops, structure, case.assumptions
        self.model = FibreModel(ops, case)
        self.tolerance = 1e-7 * float(structure.storey_heights_mm.min())
        self.shears = [0.0]
        self.floors = [np.zeros(structure.storeys)]
        self.at_rest = np.zeros(structure.storeys)

    def _floor_displacements(self) -> Array:
        """How far each floor has moved since gravity: the mean of both ends, because a cracked beam grows longer."""
        node, last = self.model.node, self.structure.bays
        floors = range(1, self.structure.storeys + 1)
        ends = [self.ops.nodeDisp(node(floor, 0), 1) + self.ops.nodeDisp(node(floor, last), 1) for floor in floors]
        return np.array(ends) / 2 - self.at_rest

    def _drifts(self, step: int) -> Array:
        return np.diff(self.floors[step], prepend=0.0) / self.structure.storey_heights_mm

    def _use(self, algorithm: tuple[str, ...], iterations: int, tolerance: float) -> None:
        self.ops.test("NormDispIncr", tolerance, iterations)
        self.ops.algorithm(*algorithm)

    def apply_gravity(self) -> bool:
        ops = self.ops
        self.model.add_gravity()
        ops.constraints("Plain")
        ops.numberer("Plain" if self.structure.bays <= self.structure.storeys else "RCM")
        ops.system("ProfileSPD")
        self._use(("Newton",), 30, self.tolerance)
        ops.integrator("LoadControl", 0.5)
        ops.analysis("Static")
        for _ in range(2):
            if ops.analyze(1) != 0:
                self._use(("KrylovNewton",), 200, self.tolerance)
                if ops.analyze(1) != 0:
                    return False
        ops.loadConst("-time", 0.0)
        self.at_rest = self._floor_displacements()
        return True

    def _step(self, floor: int, distance: float) -> bool:
        """Move a floor by `distance`, and say whether any attempt converged.

        At a kink of several fibres at once, Newton may circle the answer. Then a rougher one is accepted.
        """
        rough = max(self.tolerance, min(100 * self.tolerance, distance / 50))
        others = sorted({0, self.structure.storeys - 1} - {floor})
        tries = [(floor, self.tolerance), *((controlled, rough) for controlled in (floor, *others))]
        return any(self._try(controlled, distance, tolerance) for controlled, tolerance in tries)

    def _try(self, floor: int, distance: float, tolerance: float) -> bool:
        control = self.model.node(floor + 1, self.structure.bays // 2)
        for share, algorithm, iterations in _ATTEMPTS:
            self._use(algorithm, iterations, tolerance)
            self.ops.integrator("DisplacementControl", control, 1, share * distance)
            if self.ops.analyze(1) == 0:
                self.shears.append(self.ops.getTime() * REFERENCE_SHEAR_N)
                self.floors.append(self._floor_displacements())
                return True
        return False

    def push(self) -> Status:
        heights = self.structure.storey_heights_mm
        floor, distance = len(heights) - 1, FIRST_DRIFT * float(heights.sum())
        for _ in range(MAX_STEPS):
            if not self._step(floor, distance):
                return Status.NOT_CONVERGED
            drifts = self._drifts(-1)
            rates = drifts - self._drifts(-2)
            was_still_rising = max(self.shears[-2:]) == max(self.shears)
            if abs(rates).max() > RUNAWAY_DRIFT and was_still_rising:
                return Status.NOT_CONVERGED  # it leapt to a far equilibrium before any peak; the drop would fake one
            if self.shears[-1] < self.assumptions.peak_passed_share * max(self.shears):
                return Status.PEAK_PASSED
            if drifts.max() >= self.assumptions.drift_limit * (1 - 1e-3):
                return Status.DRIFT_LIMIT
            # Control the floor on top of the fastest storey: those above it may unload and pull the roof back.
            floor = int(rates.argmax())
            distance = self._next_distance(floor, drifts, rates)
        return Status.NOT_CONVERGED

    def _next_distance(self, floor: int, drifts: Array, rates: Array) -> float:
        """How far a floor must move to add one step to its storey's drift, if those below move as they just did."""
        heights = self.structure.storey_heights_mm
        room = self.assumptions.drift_limit - drifts[floor]
        added_drift = min(float(np.clip(GROWTH * drifts[floor], *STEP_LIMITS)), room)
        sway_below_per_drift = float(rates[:floor] @ heights[:floor]) / max(rates[floor], 1e-12)
        return added_drift * (heights[floor] + float(np.clip(sway_below_per_drift, 0, heights[:floor].sum())))


class Solver:
    """What a sandbox's child process runs."""

    def __init__(self) -> None:
        self.ops = load_engine()

    def run(self, case: PushoverCase) -> History:
        push, structure = _Push(self.ops, case), case.structure
        if not push.apply_gravity():
            return History.failed(Status.GRAVITY_FAILED)
        push.model.add_struts()
        push.model.add_lateral_load(REFERENCE_SHEAR_N)
        # Recorders are many times faster than asking for each element at each step.
        # Their files go by bare names, because the engine splits a path at its spaces.
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            self.ops.recorder("Element", "-file", "columns", "-ele", *push.model.columns, "localForce")
            if push.model.struts:
                self.ops.recorder("Element", "-file", "struts", "-ele", *push.model.struts, "axialForce")
            status = push.push()
            self.ops.wipe()
            steps = len(push.shears) - 1
            if not steps:
                return History.failed(status)
            end_forces = np.loadtxt("columns").reshape(steps, structure.storeys, structure.bays + 1, 6)
            compression = np.zeros((steps, structure.storeys, structure.bays))
            if push.model.struts:
                compression[:, case.has_strut] = -np.loadtxt("struts").reshape(steps, -1)
        shears, floors = np.array(push.shears[1:]), np.array(push.floors[1:])
        return History(status, shears, floors, end_forces[..., 0], end_forces[..., 1], compression)
