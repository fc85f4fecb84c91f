"""A pushover of masonry-infilled concrete frames in OpenSees, written by infillnet. Units are N, mm and MPa.

Run it with Python and either of the packages `opensees` and `openseespy`. It prints its curve as CSV.
The load pushes to the right. Storeys and lines count from 1, at the ground and at the left; floor 0 is the base.
Floors and joints are rigid. The frames of a building stand in a row, and only the floors tie them together.
"""

import contextlib
import itertools
import math
import os
from collections.abc import Iterator
from typing import Any, NamedTuple

try:
    import opensees.openseespy as ops
except ImportError:
    import openseespy.opensees as ops


class Storey(NamedTuple):
    height: float
    floor_force: float  # on the floor at its top, as a share of the base shear


class Column(NamedTuple):
    storey: int
    line: int
    depth: float
    width: float
    fc: float
    concrete_modulus: float
    fy: float
    face_bars_area: float  # on each of the two faces
    middle_bars_area: float
    bars_lever: float  # from the middle to the bars of a face
    bending_stiffness: float  # EI between the hinges
    hinge_length: float
    start_offset: float  # from the centre of the joint below to its face
    end_offset: float
    ultimate_rotation: float  # the push goes on until the end of a column or a beam has this chord rotation
    weight: float  # on the joint at its top


class Beam(NamedTuple):
    storey: int  # it lies on top of this storey
    line: int  # at its left end
    plastic_moment: float
    hinge_stiffness: float  # EI of its hinges
    bending_stiffness: float
    hinge_length: float
    start_offset: float
    end_offset: float
    ultimate_rotation: float


class Strut(NamedTuple):
    storey: int
    line: int  # at its upper, left end
    cracking_force: float  # the forces and sways are horizontal
    peak_force: float
    residual_force: float
    cracking_sway: float
    peak_sway: float
    residual_sway: float


# ---- The structure ----
TITLE = ""
LINES_AT: list[float] = []
STOREYS: list[Storey] = []
COLUMNS: list[Column] = []
BEAMS: list[Beam] = []
STRUTS: list[Strut] = []
# ---- The model ----

STEEL_MODULUS = 210_000.0
STEEL_CURVE = (0.001, 18.0, 0.925, 0.15)  # the hardening, and R0, cR1 and cR2 of Menegotto and Pinto
CRUSHED_STRENGTH_SHARE = 0.2
CRUSHED_STRAIN = 0.04
LAYER_EDGES = (-0.5, -0.46, -0.4, -0.31, -0.18, 0.0, 0.18, 0.31, 0.4, 0.46, 0.5)  # of a column's depth
HORIZONTAL = 1  # the degrees of freedom
ROTATION = 3
GRAVITY = 1  # the load patterns
LATERAL = 2
TAGS = itertools.count(1)


def joint(floor: int, line: int) -> int:
    """A joint's node. The equations follow these numbers, and are quickest to solve with the last line's last."""
    return 2 * len(STOREYS) + (line - 1) * (len(STOREYS) + 1) + floor + 1


def gauge(storey: int) -> int:
    """The node that turns clockwise by the storey's drift ratio."""
    return 2 * storey


def add_joints() -> None:
    """The base is fixed, and each floor's joints sway with its last one."""
    levels = [0.0, *itertools.accumulate(storey.height for storey in STOREYS)]
    for floor, level in enumerate(levels):
        for line, position in enumerate(LINES_AT, 1):
            ops.node(joint(floor, line), position, level)
        for line in range(1, len(LINES_AT) + 1):
            if floor == 0:
                ops.fix(joint(floor, line), 1, 1, 1)
            elif line < len(LINES_AT):
                ops.equalDOF(joint(floor, len(LINES_AT)), joint(floor, line), HORIZONTAL)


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


def add_tilt_of_joints() -> None:
    """An element's P-delta ends at the faces of its joints. A spring of negative stiffness adds that of each joint."""
    anchors = itertools.count(joint(len(STOREYS), len(LINES_AT)) + 1)
    for column in COLUMNS:
        load = sum(other.weight for other in COLUMNS if other.line == column.line and other.storey >= column.storey)
        for floor, offset in ((column.storey - 1, column.start_offset), (column.storey, column.end_offset)):
            if floor > 0:
                tilted = joint(floor, column.line)
                anchor = next(anchors)
                material = next(TAGS)
                ops.node(anchor, *ops.nodeCoord(tilted))
                ops.fix(anchor, 1, 1, 1)
                ops.uniaxialMaterial("Elastic", material, -load * offset)
                ops.element("zeroLength", next(TAGS), anchor, tilted, "-mat", material, "-dir", ROTATION)


def concrete_material(fc: float, modulus: float) -> int:
    """Kent and Park's, without tension."""
    tag = next(TAGS)
    peak_strain = 2 * fc / modulus
    crushed_strain = max(CRUSHED_STRAIN, 2 * peak_strain)
    ops.uniaxialMaterial("Concrete01", tag, -fc, -peak_strain, -CRUSHED_STRENGTH_SHARE * fc, -crushed_strain)
    return tag


def steel_material(strength: float, stiffness: float) -> int:
    """Menegotto and Pinto's."""
    tag = next(TAGS)
    ops.uniaxialMaterial("Steel02", tag, strength, stiffness, *STEEL_CURVE)
    return tag


def strut_material(strut: Strut, cos: float, diagonal: float) -> int:
    """Axial force against strain, with next to no tension. Full pinching makes the strut unload to a gap."""
    compression = []
    for force, sway in (
        (strut.cracking_force, strut.cracking_sway),
        (strut.peak_force, strut.peak_sway),
        (strut.residual_force, strut.residual_sway),
    ):
        compression += [-force / cos, -sway * cos / diagonal]
    # The last branch is never reached. Without a steep one, the material keeps some compression as it goes slack.
    tension = [1.0, 1.0, 2.0, 2.0, 1e15, 3.0]
    pinching = [1.0, 0.0]
    no_damage = [0.0, 0.0, 0.0]
    tag = next(TAGS)
    ops.uniaxialMaterial("Hysteretic", tag, *tension, *compression, *pinching, *no_damage)
    return tag


def add_member(member: Column | Beam, ends: tuple[int, int], offsets: Any, hinge: int, axial_stiffness: float) -> int:
    """A force-based element between the faces of two joints, elastic but for a hinge at each end."""
    elastic = next(TAGS)
    rule = next(TAGS)
    geometry = next(TAGS)
    element = next(TAGS)
    ops.section("Elastic", elastic, 1.0, axial_stiffness, member.bending_stiffness)
    ops.beamIntegration("HingeRadau", rule, hinge, member.hinge_length, hinge, member.hinge_length, elastic)
    ops.geomTransf("PDelta" if isinstance(member, Column) else "Linear", geometry, "-jntOffset", *offsets)
    ops.element("forceBeamColumn", element, *ends, geometry, rule, "-iter", 10, 1e-2)
    return element


def add_column(column: Column) -> int:
    """Its hinges are layers of concrete, with bars on two faces and in the middle."""
    concrete = concrete_material(column.fc, column.concrete_modulus)
    steel = steel_material(column.fy, STEEL_MODULUS)
    hinge = next(TAGS)
    ops.section("Fiber", hinge)
    for low, high in itertools.pairwise(edge * column.depth for edge in LAYER_EDGES):
        ops.fiber((low + high) / 2, 0.0, (high - low) * column.width, concrete)
    ops.fiber(-column.bars_lever, 0.0, column.face_bars_area, steel)
    ops.fiber(column.bars_lever, 0.0, column.face_bars_area, steel)
    if column.middle_bars_area > 0:
        ops.fiber(0.0, 0.0, column.middle_bars_area, steel)
    ends = joint(column.storey - 1, column.line), joint(column.storey, column.line)
    offsets = (0.0, column.start_offset, 0.0, -column.end_offset)
    return add_member(column, ends, offsets, hinge, column.concrete_modulus * column.depth * column.width)


def add_beam(beam: Beam) -> int:
    """Its hinges only bend. One of fibres grows longer as it cracks, so the rigid floor would prestress it."""
    hinge = next(TAGS)
    ops.section("Aggregator", hinge, steel_material(beam.plastic_moment, beam.hinge_stiffness), "Mz")
    ends = joint(beam.storey, beam.line), joint(beam.storey, beam.line + 1)
    offsets = (beam.start_offset, 0.0, -beam.end_offset, 0.0)
    return add_member(beam, ends, offsets, hinge, axial_stiffness=3e9)  # any will do under a rigid floor


def add_strut(strut: Strut) -> int:
    """A truss of unit area, from its panel's top left joint to the bottom right one."""
    length = LINES_AT[strut.line] - LINES_AT[strut.line - 1]
    diagonal = math.hypot(length, STOREYS[strut.storey - 1].height)
    ends = joint(strut.storey, strut.line), joint(strut.storey - 1, strut.line + 1)
    element = next(TAGS)
    area = 1.0
    ops.element("Truss", element, *ends, area, strut_material(strut, length / diagonal, diagonal))
    return element


def carry_weight() -> bool:
    """Apply the gravity load, and hold it from then on. Returns whether that converged."""
    ops.timeSeries("Linear", GRAVITY)
    ops.pattern("Plain", GRAVITY, GRAVITY)
    for column in COLUMNS:
        ops.load(joint(column.storey, column.line), 0.0, -column.weight, 0.0)
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("ProfileSPD")
    ops.test("NormDispIncr", 1e-4, 200)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    has_converged = ops.analyze(1) == 0
    ops.loadConst("-time", 0.0)
    return has_converged


def build() -> dict[Column | Beam | Strut, int]:
    """Build the frames, let them carry their weight, and only then add the walls. Returns each member's element."""
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    add_joints()
    elements: dict[Column | Beam | Strut, int] = {column: add_column(column) for column in COLUMNS}
    elements |= {beam: add_beam(beam) for beam in BEAMS}
    add_tilt_of_joints()
    add_gauges()
    if not carry_weight():
        raise SystemExit("The structure does not stand under its own weight.")
    elements |= {strut: add_strut(strut) for strut in STRUTS}
    ops.timeSeries("Linear", LATERAL)
    ops.pattern("Plain", LATERAL, LATERAL)
    for floor, storey in enumerate(STOREYS, 1):
        ops.load(joint(floor, len(LINES_AT)), 1000 * storey.floor_force, 0.0, 0.0)  # so the load factor is in kN
    return elements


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


@contextlib.contextmanager
def messages_on_stderr() -> Iterator[None]:
    """OpenSees reports a FAILURE for each attempt that it gives up. That is normal, and must stay out of the table."""
    stdout = os.dup(1)
    os.dup2(2, 1)
    try:
        yield
    finally:
        os.dup2(stdout, 1)
        os.close(stdout)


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
