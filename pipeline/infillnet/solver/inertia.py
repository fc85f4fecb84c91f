"""Within one step of time, the floors' masses and the damping act like a load and linear springs on the storeys.

They are an array indexed [storey, LOAD or 1 + storey], like the storeys' equations. `newmark` sets it for each step.
"""

from infillnet.solver.kernels import formula, kernel
from infillnet.solver.linear import LOAD, Matrix, sway
from infillnet.support.arrays import Array


@formula
def shear_of(inertia: Array, matrix: Matrix, state: Array, storey: int) -> float:
    """The shear that they put on a storey, if the step ends in this state."""
    shear = inertia[storey, LOAD]
    for other in range(len(inertia)):
        shear -= inertia[storey, 1 + other] * state[sway(matrix, other)]
    return shear


@kernel
def resist(inertia: Array, matrix: Matrix, trial: Array, unbalance: Array) -> None:
    """Add their shears to the unbalance."""
    for storey in range(len(inertia)):
        unbalance[sway(matrix, storey)] += shear_of(inertia, matrix, trial, storey)


@kernel
def stiffen(inertia: Array, matrix: Matrix) -> None:
    """Add the springs to the matrix."""
    for storey in range(len(inertia)):
        for other in range(len(inertia)):
            matrix.storeys[storey, 1 + other] += inertia[storey, 1 + other]
