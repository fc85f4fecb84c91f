"""What all scripts share. They get this text without its docstring, so it imports all that an analysis needs."""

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
    floor_force: float  # in a push, on the floor at its top, as a share of the base shear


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
    ultimate_rotation: float  # a push goes on until the end of a column or a beam has this chord rotation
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
MEMBER_ITERATION = (10, 1e-2)  # within an element: the most iterations, and their tolerance as an energy
HORIZONTAL = 1  # the degrees of freedom
ROTATION = 3
GRAVITY = 1  # the load patterns
LATERAL = 2
TAGS = itertools.count(1)


def joint(floor: int, line: int) -> int:
    """A joint's node. The equations follow these numbers, and are quickest to solve with the last line's last.

    The lowest numbers are left to the analysis, two for each storey.
    """
    return 2 * len(STOREYS) + (line - 1) * (len(STOREYS) + 1) + floor + 1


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


def add_member(
    member: Column | Beam,
    ends: tuple[int, int],
    offsets: Any,
    hinge: int,
    axial_stiffness: float,
    iteration: tuple[int, float] = MEMBER_ITERATION,
) -> int:
    """A force-based element between the faces of two joints, elastic but for a hinge at each end."""
    elastic = next(TAGS)
    rule = next(TAGS)
    geometry = next(TAGS)
    element = next(TAGS)
    ops.section("Elastic", elastic, 1.0, axial_stiffness, member.bending_stiffness)
    ops.beamIntegration("HingeRadau", rule, hinge, member.hinge_length, hinge, member.hinge_length, elastic)
    ops.geomTransf("PDelta" if isinstance(member, Column) else "Linear", geometry, "-jntOffset", *offsets)
    ops.element("forceBeamColumn", element, *ends, geometry, rule, "-iter", *iteration)
    return element


def add_column(column: Column, iteration: tuple[int, float] = MEMBER_ITERATION) -> int:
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
    return add_member(column, ends, offsets, hinge, column.concrete_modulus * column.depth * column.width, iteration)


def add_beam(beam: Beam, iteration: tuple[int, float] = MEMBER_ITERATION) -> int:
    """Its hinges only bend. One of fibres grows longer as it cracks, so the rigid floor would prestress it."""
    hinge = next(TAGS)
    ops.section("Aggregator", hinge, steel_material(beam.plastic_moment, beam.hinge_stiffness), "Mz")
    ends = joint(beam.storey, beam.line), joint(beam.storey, beam.line + 1)
    offsets = (beam.start_offset, 0.0, -beam.end_offset, 0.0)
    return add_member(
        beam, ends, offsets, hinge, axial_stiffness=3e9, iteration=iteration
    )  # any will do under a rigid floor


def add_strut(strut: Strut, other_diagonal: bool = False) -> int:
    """A truss of unit area, from its panel's top left joint to the bottom right one, or across that."""
    length = LINES_AT[strut.line] - LINES_AT[strut.line - 1]
    diagonal = math.hypot(length, STOREYS[strut.storey - 1].height)
    head, foot = (strut.line + 1, strut.line) if other_diagonal else (strut.line, strut.line + 1)
    ends = joint(strut.storey, head), joint(strut.storey - 1, foot)
    element = next(TAGS)
    area = 1.0
    ops.element("Truss", element, *ends, area, strut_material(strut, length / diagonal, diagonal))
    return element


def build_frames(iteration: tuple[int, float] = MEMBER_ITERATION) -> dict[Column | Beam | Strut, int]:
    """Begin a new model with the frames, unloaded and without their walls. Returns each member's element."""
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    add_joints()
    elements: dict[Column | Beam | Strut, int] = {column: add_column(column, iteration) for column in COLUMNS}
    elements |= {beam: add_beam(beam, iteration) for beam in BEAMS}
    add_tilt_of_joints()
    return elements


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
