"""A pushover of masonry-infilled concrete frames in OpenSees, written by infillnet. Units are N, mm and MPa.

Run it with Python and either of the packages `opensees` and `openseespy`. It prints its curve as CSV.
The load pushes to the right. Storeys and lines count from 1, at the ground and at the left; floor 0 is the base.
Floors and joints are rigid. The frames of a building stand in a row, and only the floors tie them together.
"""

import math

from infillnet.second_opinion.templates.model import (
    HORIZONTAL,
    LATERAL,
    LINES_AT,
    ROTATION,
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

# ---- The push ----

PEAK_PASSED_SHARE = 0.8  # the peak is the largest load before the first fall to this share of it
DRIFT_LIMIT = 0.04
MOST_STEPS = 600
FIRST_DRIFT = 2e-5
RISING_STEP_SHARE = 0.1  # of a storey's drift
FALLING_STEP_SHARE = 0.15
LEAST_STEP = 2e-4
LARGEST_STEP = 1.5e-3
STEP_AT_WALL_PEAK = 1.2e-4
WALL_PEAK_WITHIN = 1.3  # columns that stretch delay a wall's peak, by up to this factor on the drift
LEAP = 0.005  # a step that adds more to a drift while the load rises has skipped a part of the curve
SILENT = 0
EUCLIDEAN_NORM = 2
DIVERGED_MM = 300.0
ATTEMPTS = [
    # share of a step, storeys to try, algorithm, test, tolerance as a share of the step, iterations
    (1.0, 1, ["Newton"], "NormDispIncr", 5e-4, 8),
    (0.3, 2, ["Newton"], "NormDispIncr", 1e-3, 10),
    (0.3, 2, ["KrylovNewton"], "NormDispIncr", 1e-3, 20),
    (0.05, 3, ["Newton"], "NormDispIncr", 2e-3, 12),
    (0.3, 2, ["Newton"], "EnergyIncr", 1e-5, 8),  # for a joint that swings freely between yielded hinges
    (0.2, 2, ["ModifiedNewton", "-initial"], "NormDispIncr", 2e-3, 60),
]


def gauge(storey: int) -> int:
    """The node that turns clockwise by the storey's drift ratio."""
    return 2 * storey


def add_gauges() -> None:
    """Pin an unloaded bar between each two floors. Controlling its rotation is controlling the storey's drift."""
    geometry = next(TAGS)
    ops.geomTransf("Linear", geometry)
    level = 0.0
    for number, storey in enumerate(STOREYS, 1):
        top = gauge(number)
        foot = top - 1
        ops.node(foot, 0.0, level)
        level += storey.height
        ops.node(top, 0.0, level)
        ops.fix(foot, int(number == 1), 1, 0)
        ops.fix(top, 0, 1, 0)
        if number > 1:
            ops.equalDOF(joint(number - 1, len(LINES_AT)), foot, HORIZONTAL)
        ops.equalDOF(joint(number, len(LINES_AT)), top, HORIZONTAL)
        area_modulus_inertia = (1e5, 3e4, 1e9)  # any will do
        ops.element("elasticBeamColumn", next(TAGS), foot, top, *area_modulus_inertia, geometry)


def build() -> dict[Column | Beam | Strut, int]:
    """Build the frames, let them carry their weight, and only then add the walls. Returns each member's element."""
    elements = build_frames()
    add_gauges()
    if not carry_weight():
        raise SystemExit("The structure does not stand under its own weight.")
    elements |= {strut: add_strut(strut) for strut in STRUTS}
    ops.timeSeries("Linear", LATERAL)
    ops.pattern("Plain", LATERAL, LATERAL)
    for floor, storey in enumerate(STOREYS, 1):
        ops.load(joint(floor, len(LINES_AT)), 1000 * storey.floor_force, 0.0, 0.0)  # so the load factor is in kN
    return elements


class Curve:
    """The states that the push has passed through, from that under gravity alone."""

    def __init__(self, elements: dict[Column | Beam | Strut, int]) -> None:
        self.elements = elements
        self.is_near_collapse = False
        self.at_rest = [-ops.nodeDisp(gauge(storey), ROTATION) for storey in range(1, len(STOREYS) + 1)]
        self.shears_kn = [0.0]
        self.drifts = [[0.0] * len(STOREYS)]
        self.fall: int | None = None  # the step at which the load fell for good

    def record(self) -> None:
        """Add the present state. This is the place to read more results off the elements."""
        turns = [-ops.nodeDisp(gauge(storey), ROTATION) for storey in range(1, len(STOREYS) + 1)]
        self.drifts.append([turn - at_rest for turn, at_rest in zip(turns, self.at_rest, strict=True)])
        self.shears_kn.append(ops.getTime())
        for member, element in self.elements.items():
            if not isinstance(member, Strut):
                _, *chord_rotations = ops.eleResponse(element, "basicDeformation")
                self.is_near_collapse |= max(map(abs, chord_rotations)) >= member.ultimate_rotation
        if self.fall is None and max(self.shears_kn[-2:]) < PEAK_PASSED_SHARE * max(self.shears_kn):
            self.fall = len(self.shears_kn) - 2

    @property
    def peak_kn(self) -> float:
        """The largest load before it fell for good."""
        return max(self.shears_kn[: self.fall])

    @property
    def has_leapt(self) -> bool:
        """Whether the last step went to a far equilibrium before any peak. The drop would fake one."""
        jumps = [abs(now - before) for now, before in zip(self.drifts[-1], self.drifts[-2], strict=True)]
        return max(self.shears_kn[-2:]) == max(self.shears_kn) and max(jumps) > LEAP

    @property
    def is_finished(self) -> bool:
        """It ends at the drift limit, or once the load has fallen and a member is near collapse."""
        has_fallen = self.fall is not None or self.shears_kn[-1] < PEAK_PASSED_SHARE * max(self.shears_kn)
        is_near_collapse = self.is_near_collapse or self.shears_kn[-1] <= 0
        return (has_fallen and is_near_collapse) or max(self.drifts[-1]) >= 0.999 * DRIFT_LIMIT


def allowed_step(curve: Curve, storey: int, fineness: float) -> float:
    """How much a storey's drift may grow in the next step. Steps are small where its walls peak."""
    if len(curve.drifts) == 1:
        return FIRST_DRIFT
    drift = curve.drifts[-1][storey - 1]
    load_share = curve.shears_kn[-1] / max(curve.shears_kn)
    share = RISING_STEP_SHARE if load_share >= 0.99 else FALLING_STEP_SHARE
    step = min(max(share * drift, LEAST_STEP), LARGEST_STEP) / fineness
    wall_peak = min((strut.peak_sway for strut in STRUTS if strut.storey == storey), default=math.inf)
    wall_peak /= STOREYS[storey - 1].height
    if load_share == 1 and drift < WALL_PEAK_WITHIN * wall_peak:
        step = min(step, max(wall_peak - drift, STEP_AT_WALL_PEAK))
    return min(step, DRIFT_LIMIT - drift)


def take_step(curve: Curve, fineness: float) -> bool:
    """Add to the drift of the storey that would use up its allowed step first. Returns whether that converged."""
    storeys = range(1, len(STOREYS) + 1)
    steps = {storey: allowed_step(curve, storey, fineness) for storey in storeys}
    rates = dict.fromkeys(storeys, 1.0)
    if len(curve.drifts) > 1:
        rates = {storey: curve.drifts[-1][storey - 1] - curve.drifts[-2][storey - 1] for storey in storeys}
    first, *others = sorted(storeys, key=lambda storey: -rates[storey] / steps[storey])
    order = [first, *(storey for storey in others if rates[storey] > 0)]
    for share, tries, algorithm, test, tolerance, iterations in ATTEMPTS:
        for storey in order[:tries]:
            distance = steps[storey] * STOREYS[storey - 1].height
            if test == "EnergyIncr":
                ops.test(test, tolerance * distance * 1000 * max(*curve.shears_kn, 1e-3), iterations)
            else:
                ops.test(test, tolerance * distance, iterations, SILENT, EUCLIDEAN_NORM, DIVERGED_MM)
            ops.algorithm(*algorithm)
            ops.integrator("DisplacementControl", gauge(storey), ROTATION, -share * steps[storey])
            if ops.analyze(1) == 0:
                return True
    return False


def push(fineness: float) -> Curve:
    """Build the model anew, and push it until it is finished or stuck. `fineness` divides the steps."""
    curve = Curve(build())
    while len(curve.drifts) < MOST_STEPS and not curve.is_finished and take_step(curve, fineness):
        curve.record()
        if curve.shears_kn[1] <= 0:
            raise SystemExit("P-delta alone pushes the structure over.")
        if curve.has_leapt:
            del curve.drifts[-1], curve.shears_kn[-1]
            break
    return curve


def farthest_push() -> Curve:
    """A push that is stuck cannot go back, but mostly gets through from the start with steps of another size."""
    stuck = []
    for fineness in (1.0, 2.0, 0.7):
        curve = push(fineness)
        if curve.is_finished:
            return curve
        stuck.append(curve)
    return max(stuck, key=lambda curve: max(curve.drifts[-1]))


def main() -> None:
    with messages_on_stderr():
        curve = farthest_push()
    print(f"# {TITLE!a}")
    print("roof_mm,base_shear_kn," + ",".join(f"drift_{storey}_percent" for storey in range(1, len(STOREYS) + 1)))
    for shear_kn, drifts in zip(curve.shears_kn, curve.drifts, strict=True):
        roof_mm = sum(drift * storey.height for drift, storey in zip(drifts, STOREYS, strict=True))
        print(",".join(f"{value:.7g}" for value in (roof_mm, shear_kn, *(100 * drift for drift in drifts))))
    print(f"# peak_kn: {curve.peak_kn:.7g}")
    print(f"# failing_storey: {curve.drifts[-1].index(max(curve.drifts[-1])) + 1}")
    print(f"# converged: {'yes' if curve.is_finished else 'no, so the peak may be higher'}")


if __name__ == "__main__":
    main()
