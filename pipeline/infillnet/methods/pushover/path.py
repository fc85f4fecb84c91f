"""A model in the engine, and the states that a push takes it through."""

from typing import NamedTuple

import numpy as np

from infillnet.methods.pushover.fibre_model import HORIZONTAL, VERTICAL, FibreModel
from infillnet.support.arrays import Array

REFERENCE_SHEAR_N = 1000.0
FIRST_DRIFT = 2e-5
Test = tuple[str | float, ...]
"""The arguments of the engine's test for convergence."""


class Attempt(NamedTuple):
    """One way to take a step."""

    share: float
    """Of the wanted step."""
    algorithm: tuple[str, ...]
    iterations: int


class Path:
    """A model in the engine, and the states that it has passed through. The first is the one under gravity alone."""

    def __init__(self, model: FibreModel) -> None:
        self.model, self.ops, self.structure = model, model.ops, model.structure
        self.tolerance = 1e-7 * float(self.structure.storey_heights_mm.min())
        self._at_rest = np.zeros(self.structure.storeys)
        self.shears, self.floors, self.drifts = [0.0], [self._at_rest], [self._at_rest]

    def _floor_displacements(self) -> Array:
        """How far each floor has moved since gravity: the mean of both ends, because a cracked beam grows longer."""
        lines = (0,) if self.model.case.assumptions.has_rigid_floors else (0, self.structure.bays)
        floors = range(1, self.structure.storeys + 1)
        moved = [[self.ops.nodeDisp(self.model.node(floor, line), HORIZONTAL) for line in lines] for floor in floors]
        return np.mean(moved, axis=1) - self._at_rest

    def uplift(self) -> Array:
        """How far the joint on top of each column has risen."""
        lines, floors = range(self.structure.bays + 1), range(1, self.structure.storeys + 1)
        return np.array([[self.ops.nodeDisp(self.model.node(at, line), VERTICAL) for line in lines] for at in floors])

    def _use(self, algorithm: tuple[str, ...], test: Test) -> None:
        self.ops.test(*test)
        self.ops.algorithm(*algorithm)

    def apply_gravity(self) -> bool:
        ops = self.ops
        self.model.add_gravity()
        ops.constraints("Plain")
        is_well_ordered = self.model.gauges or self.structure.bays <= self.structure.storeys
        ops.numberer("Plain" if is_well_ordered else "RCM")
        ops.system("ProfileSPD")
        self._use(("Newton",), ("NormDispIncr", self.tolerance, 30))
        ops.integrator("LoadControl", 0.5)
        ops.analysis("Static")
        for _ in range(2):
            if ops.analyze(1) != 0:
                self._use(("KrylovNewton",), ("NormDispIncr", self.tolerance, 200))
                if ops.analyze(1) != 0:
                    return False
        ops.loadConst("-time", 0.0)
        self._at_rest = self._floor_displacements()
        return True

    def prepare_push(self) -> None:
        self.model.add_struts()
        self.model.add_lateral_load(REFERENCE_SHEAR_N)

    def advance(self, node: int, freedom: int, amount: float, attempt: Attempt, test: Test) -> bool:
        """Move one degree of freedom, and keep the new state if that converged."""
        self._use(attempt.algorithm, test)
        self.ops.integrator("DisplacementControl", node, freedom, attempt.share * amount)
        if self.ops.analyze(1) != 0:
            return False
        self.shears.append(self.ops.getTime() * REFERENCE_SHEAR_N)
        self.floors.append(self._floor_displacements())
        self.drifts.append(np.diff(self.floors[-1], prepend=0.0) / self.structure.storey_heights_mm)
        return True
