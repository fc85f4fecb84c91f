"""The materials, the members and whole pushes against the exported script."""

import numba
import numpy as np
import pytest

import infillnet
from infillnet.methods.pushover.method import Pushover
from infillnet.methods.pushover.scripts import scripts_of
from infillnet.processes.threads import map_on_cores
from infillnet.second_opinion.engine import opinion_of
from infillnet.solver.frames import STRUT
from infillnet.solver.materials import concrete, masonry, steel
from infillnet.solver.simd import LANES
from infillnet.structure.buildings import is_building
from tests.helpers import BLOCK, IRREGULAR, PORTAL, needs_opensees, resolved_rows
from tests.solver.structures import history_of, in_opensees, sampled, script_for, solver_frames

pytestmark = [needs_opensees, pytest.mark.slow]
STRESSES_OF_A_BAR = """
def stresses(make_material, strains):
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(1, 0.0)
    ops.node(2, 1.0)
    ops.fix(1, 1)
    ops.element("Truss", 1, 1, 2, 1.0, make_material())
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.sp(2, 1, 1.0)
    ops.constraints("Penalty", 1e20, 1e20)
    ops.system("FullGeneral")
    ops.test("NormDispIncr", 1e-12, 10)
    ops.algorithm("Newton")
    ops.analysis("Static")
    found = []
    for before, strain in itertools.pairwise([0.0, *strains]):
        ops.integrator("LoadControl", strain - before)
        assert ops.analyze(1) == 0
        found.append(ops.eleForce(1)[1])
    return found
"""


def cycles(count, largest, bias=0.0):
    """Paths through random reversals of growing size, in small steps. Indexed [path, step]."""
    random = np.random.default_rng(7)
    turns = (random.uniform(-1, 1, (count, 12)) + bias) * largest * np.geomspace(0.03, 1, 12)
    return np.array([np.interp(np.arange(1, 241) / 20, np.arange(13), [0, *own]) for own in turns])


def by_opensees(material, paths):
    code = f"answer = [stresses(lambda: {material}, path) for path in {paths.tolist()}]"
    return np.array(in_opensees(script_for(PORTAL), STRESSES_OF_A_BAR + code))


@numba.njit
def steel_responses(state, paths):
    steel.set_steel(state)
    found = np.empty((2, *paths.shape))
    for step in range(paths.shape[1]):
        for lane in range(LANES):
            state.strain.at[lane] = paths[lane, step]
        steel.respond(state)
        steel.remember(state)
        for lane in range(LANES):
            found[0, lane, step] = state.stress.at[lane]
            found[1, lane, step] = state.tangent.at[lane]
    return found


def test_steel_follows_its_cycles():
    paths = cycles(LANES, largest=30)
    stresses, tangents = steel_responses(np.zeros(1, steel.STEEL)[0], paths)
    assert 500 * stresses == pytest.approx(by_opensees("steel_material(500.0, 2e5)", paths / 400), abs=1e-3)
    assert stresses.min() < -1 and stresses.max() > 1 and 0.00099 < tangents.min() < tangents.max() < 1.00001


@numba.njit
def concrete_stresses(section, strain_at_peak, paths):
    concrete.set_concrete(section, strain_at_peak)
    found = np.empty(paths.shape)
    for step in range(paths.shape[1]):
        for lane in range(LANES):
            section.middle_strain.at[lane] = paths[lane, step] / strain_at_peak
        concrete.respond(section, -np.inf)
        concrete.remember(section)
        for lane in range(LANES):
            found[lane, step] = section.force.at[lane]
    return found


def test_concrete_follows_its_cycles():
    shortenings = cycles(LANES, largest=0.04, bias=0.5)
    stresses = 30 * concrete_stresses(np.zeros(1, concrete.CONCRETE)[0], 0.002, shortenings)
    assert stresses == pytest.approx(-by_opensees("concrete_material(30.0, 3e4)", -shortenings), abs=1e-5)
    assert stresses.max() > 29.9 and shortenings.max() > 0.04


def test_a_strut_follows_its_cycles():
    backbone = {"cracking_force": 7e4, "peak_force": 1e5, "residual_force": 1e4}
    backbone |= {"cracking_sway": 2.0, "peak_sway": 14.0, "residual_sway": 56.0}
    given, paths = np.rec.array([(1.0, *backbone.values())], STRUT)[0], cycles(8, largest=70, bias=0.3)
    forces = np.empty(paths.shape)
    for path, found in zip(paths, forces, strict=True):
        state = np.zeros(1, masonry.MASONRY).view(np.recarray)[0]
        masonry.set_masonry(state, given)
        for step, shortening in enumerate(path):
            found[step], _ = masonry.response(state, shortening)
            masonry.remember(state, shortening, found[step])
    expected = by_opensees(f"strut_material(Strut(1, 1, **{backbone}), 1.0, 5000.0)", -paths / 5000)
    assert forces == pytest.approx(-expected, abs=10) and forces.max() > 9.9e4


def test_each_members_forces_and_chord_rotations_agree_along_a_push():
    code = """
elements = build()
curve, answer = Curve(elements), []
for _ in range(25):
    assert take_step(curve, 1.0)
    curve.record()
    answer.append([
        [[ops.eleResponse(elements[member], what) for what in ("basicForce", "basicDeformation")] for member in members]
        for members in (COLUMNS, BEAMS)
    ])
"""
    theirs = in_opensees(script_for(IRREGULAR), code)
    history = history_of(*solver_frames(resolved_rows([IRREGULAR])))
    for kind, ours in enumerate((history.columns, history.bays)):
        expected, own = np.array([step[kind] for step in theirs]), ours[1:26].reshape(25, -1)
        for what, names in enumerate((("start_moment", "end_moment"), ("start_rotation", "end_rotation"))):
            found = np.stack([own[name] for name in names], axis=-1)
            assert found == pytest.approx(expected[:, :, what, 1:], abs=0.01 * abs(found).max())
    tension = np.array([step[0] for step in theirs])[:, :, 0, 0]
    assert history.columns["compression"][1:26].reshape(25, -1) == pytest.approx(
        -tension, abs=0.005 * abs(tension).max()
    )


@pytest.mark.parametrize("change", [{}, {"open_ground_storey": True}, {"infill_thickness_mm": 0}])
def test_the_period_agrees_with_an_eigenvalue_analysis(change):
    """After a small push, which closes the struts and opens the cracks."""
    code = """
build()
for column in COLUMNS:
    ops.mass(joint(column.storey, column.line), column.weight / 9810, 1e-9, 1e-9)
assert take_step(Curve({}), 1.0)
answer = 2 * math.pi / math.sqrt(ops.eigen(1)[0])
"""
    expected = in_opensees(script_for(BLOCK | change), code)
    assert infillnet.analyze(BLOCK | change, "pushover").period_s[0] == pytest.approx(expected, rel=0.02)


def test_a_seeded_sample_has_the_same_peaks_and_failing_storeys():
    rows = sampled(40, seed=43)
    ours = Pushover().analyze(rows)
    scripts = dict(scripts_of(rows, Pushover().chosen, [""] * 40))
    theirs = map_on_cores(opinion_of, [scripts[row] for row in range(40)])
    compared = [row for row in range(40) if theirs[row].has_converged]
    differences = np.array([ours["capacity_kn"][row] / theirs[row].peak_kn - 1 for row in compared])
    assert len(compared) >= 37 and is_building(rows)[compared].any()
    assert abs(differences).mean() < 0.0005 and abs(differences).max() < 0.01
    # About one structure in 300 has two storeys that are equally ready to fail.
    assert sum(ours["failing_storey"][row] != theirs[row].failing_storey for row in compared) <= 1


@pytest.mark.parametrize(
    "settings",
    [
        {"backbone": "de_risi", "opening": "decanini", "peak_factor": 1.25},
        {"backbone": "panagiotakos_fardis", "opening": "al_chaar", "tau_factor": 0.3, "confinement_exponent": 0},
        {"backbone": "bertoldi", "width": "bertoldi", "strengths": "measured"},
        {"width": "holmes", "strengths": "measured"},
    ],
)
def test_another_strut_gives_the_same_curve(settings):
    frame = BLOCK | {"opening_ratio": 0.1, "masonry_ftk_mpa": 0.3, "masonry_fvk_mpa": 0.25}
    ours = infillnet.analyze(frame, "pushover", settings=settings, curves=True).iloc[0]
    theirs = opinion_of(script_for(frame, settings))
    assert ours.capacity_kn == pytest.approx(theirs.peak_kn, rel=0.002) and ours.failing_storey == theirs.failing_storey
    roofs = np.linspace(0.1, 1, 10) * min(ours.curve_displacement_mm[-1], theirs.roof_mm[-2])  # it may end in a leap
    expected = np.interp(roofs, theirs.roof_mm, theirs.shear_kn)
    assert np.interp(roofs, ours.curve_displacement_mm, ours.curve_shear_kn) == pytest.approx(expected, rel=0.02)
