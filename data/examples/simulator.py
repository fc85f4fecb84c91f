"""An example of a simulator of your own: a short OpenSees script that pushes a regular frame.

It is a starting point, and is not fitted to any test. Its beams stay elastic, and each wall is one strut that is a
quarter of its diagonal wide (Paulay and Priestley 1992). Units are N and mm.
"""

import math
from typing import Any

try:
    import opensees.openseespy as ops
except ImportError:
    import openseespy.opensees as ops

CONCRETE, STEEL, MASONRY = 1, 2, 3
STEPS, LAST_DRIFT = 150, 0.015


def node(storey: int, line: int) -> int:
    return 100 * storey + line + 1


def define_materials(frame: dict[str, Any]) -> None:
    fc, depth, width = frame["concrete_fck_mpa"], frame["column_depth_mm"], frame["column_width_mm"]
    ops.uniaxialMaterial("Concrete01", CONCRETE, -fc, -0.002, -0.85 * fc, -0.006)
    ops.uniaxialMaterial("Steel01", STEEL, frame["steel_fyk_mpa"], 200_000.0, 0.01)
    strength = 0.3 * frame["masonry_fk_mpa"]
    strain = 2 * strength / frame["masonry_e_mpa"]
    ops.uniaxialMaterial("Concrete01", MASONRY, -strength, -strain, -0.5 * strength, -8 * strain)
    ops.section("Fiber", 1)
    ops.patch("rect", CONCRETE, 12, 1, -depth / 2, -width / 2, depth / 2, width / 2)
    for side in (-1, 1):
        ops.fiber(side * (depth / 2 - frame["cover_mm"]), 0.0, frame["column_steel_mm2"] / 2, STEEL)
    ops.beamIntegration("Lobatto", 1, 1, 4)
    ops.geomTransf("PDelta", 1)
    ops.geomTransf("Linear", 2)


def build(frame: dict[str, Any]) -> None:
    bays, storeys, length, height = (frame[name] for name in ("bays", "storeys", "bay_length_mm", "storey_height_mm"))
    beam_area = frame["beam_depth_mm"] * frame["beam_width_mm"]
    cracked_inertia = 0.5 * beam_area * frame["beam_depth_mm"] ** 2 / 12
    strut_area = frame["infill_thickness_mm"] * math.hypot(length, height) / 4
    tags = iter(range(1, 10_000))
    for storey in range(storeys + 1):
        for line in range(bays + 1):
            ops.node(node(storey, line), line * length, storey * height)
            if storey == 0:
                ops.fix(node(0, line), 1, 1, 1)
                continue
            ops.element("forceBeamColumn", next(tags), node(storey - 1, line), node(storey, line), 1, 1)
            if line > 0:
                beam = node(storey, line - 1), node(storey, line)
                ops.element(
                    "elasticBeamColumn", next(tags), *beam, beam_area, frame["concrete_e_mpa"], cracked_inertia, 2
                )
                ops.element("Truss", next(tags), node(storey, line - 1), node(storey - 1, line), strut_area, MASONRY)


def load_by_gravity(frame: dict[str, Any]) -> None:
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for storey in range(1, frame["storeys"] + 1):
        for line in range(frame["bays"] + 1):
            span = frame["bay_length_mm"] * (0.5 if line in (0, frame["bays"]) else 1)
            ops.load(node(storey, line), 0.0, -frame["floor_load_kn_per_m"] * span, 0.0)
    ops.system("BandGeneral")
    ops.numberer("RCM")
    ops.constraints("Plain")
    ops.test("NormDispIncr", 1e-5, 40)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 0.2)
    ops.analysis("Static")
    if ops.analyze(5) != 0:
        raise RuntimeError("the frame does not carry its gravity load")
    ops.loadConst("-time", 0.0)


def push(frame: dict[str, Any]) -> list[float]:
    """The base shear after each step, under a triangular load whose sum is 1."""
    storeys = frame["storeys"]
    ops.pattern("Plain", 2, 1)
    for storey in range(1, storeys + 1):
        ops.load(node(storey, 0), 2 * storey / (storeys * (storeys + 1)), 0.0, 0.0)
    ops.integrator("DisplacementControl", node(storeys, 0), 1, LAST_DRIFT * storeys * frame["storey_height_mm"] / STEPS)
    shears = [0.0]
    while len(shears) <= STEPS and shears[-1] >= 0.9 * max(shears):
        for algorithm in ("Newton", "KrylovNewton", "NewtonLineSearch"):
            ops.algorithm(algorithm)
            if ops.analyze(1) == 0:
                shears.append(ops.getTime())
                break
        else:
            if shears[-1] == max(shears):
                raise RuntimeError("no convergence before the peak")  # infillnet keeps this as the row's reason
            break
    return shears


def simulate(frame: dict[str, Any]) -> dict[str, float]:
    """One frame's columns in, its results out."""
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    define_materials(frame)
    build(frame)
    load_by_gravity(frame)
    return {"capacity_kn": max(push(frame)) / 1000}
