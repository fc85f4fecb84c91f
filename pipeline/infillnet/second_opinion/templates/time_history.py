"""A time history of masonry-infilled concrete frames in OpenSees, written by infillnet. Units are N, mm, MPa, t and s.

Run it with Python and either of the packages `opensees` and `openseespy`. It prints the drifts at each step as CSV.
Motion is positive to the right. Storeys and lines count from 1, at the ground and at the left; floor 0 is the base.
Floors and joints are rigid. The frames of a building stand in a row, and only the floors tie them together.
"""

import itertools
from typing import NamedTuple

from infillnet.second_opinion.templates.model import (
    HORIZONTAL,
    LATERAL,
    LINES_AT,
    STOREYS,
    STRUTS,
    TAGS,
    TITLE,
    Beam,
    Column,
    Strut,
    add_strut,
    build_frames,
    carry_weight,
    joint,
    messages_on_stderr,
)

try:
    import opensees.openseespy as ops
except ImportError:
    import openseespy.opensees as ops

# ---- The time history ----


class Floor(NamedTuple):
    floor: int
    mass: float  # it acts horizontally


class Damper(NamedTuple):
    """Together they are the constant matrix of modal damping. That takes some with a negative coefficient."""

    floor: int
    lower_floor: int
    coefficient: float  # the force over the velocity of one floor against the other


# ---- The masses and the damping ----
FLOORS: list[Floor] = []
DAMPERS: list[Damper] = []
# ---- The ground motion ----
TIME_STEP = 0.01
GROUND_ACCELERATIONS: list[float] = []
# ---- The shaking ----

COLLAPSE_DRIFT = 0.1
AVERAGE_ACCELERATION = (0.5, 0.25)  # Newmark's gamma and beta
MOST_HALVINGS = 4
TOLERANCE = 1e-5  # of the energy that the ground's peak acceleration would give the floors in one step
LEAST_ENERGY = 1.0  # or rounding would keep a very weak motion from converging
NEWTON = (["NewtonLineSearch"], 15)  # with its iterations; without the search, a joint flies off as its hinges unload
LAST_RESORTS = [(["KrylovNewton"], 50), (["ModifiedNewton", "-initial"], 500)]
# A looser iteration lets a bar's strain jitter. Its steel takes that for a reversal, and then reloads far too steeply.
CLOSE_MEMBER_ITERATION = (20, 1e-6)
MOST_STARTS = 3
CAREFUL_STEPS = 3  # before and after one at which an earlier start got stuck
CAREFUL_HALVINGS = 2


def floor_node(floor: int) -> int:
    """The node that sways with a floor, and has its mass and its dampers."""
    return floor + 1


def add_floors() -> None:
    """Their nodes lie in one place, since a damper has no length."""
    ops.node(floor_node(0), 0.0, 0.0)
    ops.fix(floor_node(0), 1, 1, 1)
    for floor, mass in FLOORS:
        ops.node(floor_node(floor), 0.0, 0.0)
        ops.fix(floor_node(floor), 0, 1, 1)
        ops.mass(floor_node(floor), mass, 0.0, 0.0)
        ops.equalDOF(joint(floor, len(LINES_AT)), floor_node(floor), HORIZONTAL)


def add_damper(damper: Damper) -> None:
    """OpenSees's own modal damping follows the modes that it finds, and would need a full matrix."""
    material = next(TAGS)
    stiffness = 0.0
    ops.uniaxialMaterial("Elastic", material, stiffness, damper.coefficient)
    ends = floor_node(damper.lower_floor), floor_node(damper.floor)
    ops.element("zeroLength", next(TAGS), *ends, "-mat", material, "-dir", HORIZONTAL)


def move_ground() -> None:
    """The floors are at rest as the ground sets off, so against it they begin with the opposite acceleration."""
    ops.timeSeries("Path", LATERAL, "-dt", TIME_STEP, "-values", *GROUND_ACCELERATIONS)
    ops.pattern("UniformExcitation", LATERAL, HORIZONTAL, "-accel", LATERAL)
    for floor, _ in FLOORS:
        for node in (floor_node(floor), *(joint(floor, line) for line in range(1, len(LINES_AT) + 1))):
            ops.setNodeAccel(node, HORIZONTAL, -GROUND_ACCELERATIONS[0], "-commit")


def iterate_by(algorithm: list[str], iterations: int) -> None:
    """The test is on energy. A norm of displacements would overlook rotations, and one of forces see only moments."""
    velocity = max(map(abs, GROUND_ACCELERATIONS)) * TIME_STEP
    energy = sum(mass for _, mass in FLOORS) * velocity**2 / 2
    ops.test("EnergyIncr", TOLERANCE * max(energy, LEAST_ENERGY), iterations)
    ops.algorithm(*algorithm)


def build() -> dict[Column | Beam | Strut, list[int]]:
    """Build the frames, let them carry their weight, and only then add the walls. Returns each member's elements."""
    elements = {member: [element] for member, element in build_frames(CLOSE_MEMBER_ITERATION).items()}
    add_floors()
    if not carry_weight():
        raise SystemExit("The structure does not stand under its own weight.")
    for strut in STRUTS:
        elements[strut] = [add_strut(strut), add_strut(strut, other_diagonal=True)]
    for damper in DAMPERS:
        add_damper(damper)
    move_ground()
    ops.wipeAnalysis()
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("ProfileSPD")
    iterate_by(*NEWTON)
    ops.integrator("Newmark", *AVERAGE_ACCELERATION)
    ops.analysis("Transient")
    return elements


def storey_drifts() -> list[float]:
    """The present ratios, with what gravity has caused."""
    floors_at = [0.0, *(ops.nodeDisp(floor_node(floor), HORIZONTAL) for floor, _ in FLOORS)]
    sways = [above - below for below, above in itertools.pairwise(floors_at)]
    return [sway / storey.height for sway, storey in zip(sways, STOREYS, strict=True)]


class History:
    """The states at the steps of the ground motion, from that under gravity alone."""

    def __init__(self, elements: dict[Column | Beam | Strut, list[int]]) -> None:
        self.elements = elements
        self.at_rest = storey_drifts()
        self.drifts = [[0.0] * len(STOREYS)]

    def record(self) -> None:
        """Add the present state. This is the place to read more results off the elements."""
        self.drifts.append([drift - at_rest for drift, at_rest in zip(storey_drifts(), self.at_rest, strict=True)])

    @property
    def peak_drifts(self) -> list[float]:
        """Of each storey, either way."""
        return [max(map(abs, of_storey)) for of_storey in zip(*self.drifts, strict=True)]

    @property
    def has_collapsed(self) -> bool:
        return max(map(abs, self.drifts[-1])) > COLLAPSE_DRIFT

    @property
    def is_finished(self) -> bool:
        """It ends with the ground motion, or with a collapse."""
        return len(self.drifts) == len(GROUND_ACCELERATIONS) or self.has_collapsed


def take_last_resort(duration: float) -> bool:
    """A joint has no mass, so no step is short enough where it snaps. Returns whether another algorithm got on."""
    for algorithm, iterations in LAST_RESORTS:
        iterate_by(algorithm, iterations)
        if ops.analyze(1, duration) == 0:
            iterate_by(*NEWTON)
            return True
    return False


def take_step(halvings: int = 0, least_halvings: int = 0) -> bool:
    """Go on by a step, or by a half of one, and so on where Newton's iteration fails. Returns whether it converged."""
    duration = TIME_STEP / 2**halvings
    if halvings >= least_halvings and ops.analyze(1, duration) == 0:
        return True
    if halvings == MOST_HALVINGS:
        return take_last_resort(duration)
    return all(take_step(halvings + 1, least_halvings) for _ in range(2))


def shake(stuck_at: list[int]) -> History:
    """Build the model anew, and shake it until it is finished or stuck. It takes shorter steps around those given."""
    history = History(build())
    while not history.is_finished:
        is_careful = any(abs(len(history.drifts) - step) <= CAREFUL_STEPS for step in stuck_at)
        if not take_step(least_halvings=CAREFUL_HALVINGS if is_careful else 0):
            break
        history.record()
    return history


def longest_history() -> History:
    """An element may not recover from an attempt that went astray, but mostly gets through from the start."""
    stuck: list[History] = []
    for _ in range(MOST_STARTS):
        history = shake(stuck_at=[len(earlier.drifts) for earlier in stuck])
        if history.is_finished:
            return history
        stuck.append(history)
    return max(stuck, key=lambda history: len(history.drifts))


def main() -> None:
    with messages_on_stderr():
        history = longest_history()
    print(f"# {TITLE!a}")
    print("time_s,roof_mm," + ",".join(f"drift_{storey}_percent" for storey in range(1, len(STOREYS) + 1)))
    for step, drifts in enumerate(history.drifts):
        roof_mm = sum(drift * storey.height for drift, storey in zip(drifts, STOREYS, strict=True))
        print(",".join(f"{value:.7g}" for value in (step * TIME_STEP, roof_mm, *(100 * drift for drift in drifts))))
    peaks = history.peak_drifts
    print(f"# peak_drift_percent: {100 * max(peaks):.7g}")
    print(f"# failing_storey: {peaks.index(max(peaks)) + 1}")
    print(f"# collapsed: {'yes' if history.has_collapsed else 'no'}")
    print(f"# converged: {'yes' if history.is_finished else 'no, so the peak may be higher'}")


if __name__ == "__main__":
    main()
