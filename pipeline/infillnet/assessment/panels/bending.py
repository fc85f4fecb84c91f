"""Bending and shear of the panel as a plate, under its own inertia."""

from infillnet.assessment.checks import Basis, Check
from infillnet.assessment.entered.panel import Panel
from infillnet.assessment.panels.placed import PlacedPanel
from infillnet.mechanics import out_of_plane
from infillnet.support.arrays import Real

_BASIS = Basis(
    "out-of-plane bending and shear",
    "Haupt 2010, chapter 3, with Tomazevic's load on ag*S",
    "A solid panel as a plate: no arching, no earlier in-plane damage, no wind. The building's period across the "
    "frames is taken as the one along them.",
)
_ONE_WAY_SPANS = {"base": "cantilever", "three_edges": "horizontal", "both_sides": "horizontal"}


def _span(panel: Panel) -> str:
    if panel.supports in ("four_edges", "three_edges") and panel.alpha_2 and panel.head_joints_mortared:
        return "two_way"
    return _ONE_WAY_SPANS.get(panel.supports, "vertical")


def _by_mann(panel: Panel, moment: Real, thickness: Real, weight_stress: Real) -> Real:
    """The utilisation of the units or of the joints, in bending across the bed joints."""
    unit_stress = out_of_plane.bending_stress(moment, thickness)
    unit_resistance = out_of_plane.unit_resistance(panel.unit_tension_mpa, panel.material_factor)
    joint_stress = out_of_plane.joint_stress(moment, thickness, panel.unit_height_mm, panel.overlap)
    joint_stress *= out_of_plane.long_overlap_factor(panel.unit_height_mm, panel.overlap)
    friction_stress = panel.bending_friction * weight_stress
    joint_resistance = out_of_plane.joint_resistance(
        panel.bond_strength_mpa, friction_stress, panel.unit_height_mm, panel.overlap, panel.material_factor
    )
    return max(unit_stress / unit_resistance, joint_stress / joint_resistance)


def out_of_plane_check(placed: PlacedPanel) -> Check:
    """As in EN 1996, direction 1 cracks along the bed joints, and direction 2 across them."""
    panel = placed.panel
    wall = placed.bay.panel
    acceleration_g = out_of_plane.tomazevic_coefficient(*placed.shaking)
    span = _span(panel)
    is_cantilever = span == "cantilever"
    behaviour_factor = out_of_plane.CANTILEVER_BEHAVIOUR_FACTOR if is_cantilever else out_of_plane.WALL_BEHAVIOUR_FACTOR
    pressure = out_of_plane.pressure(acceleration_g, placed.weight_per_area, behaviour_factor=behaviour_factor)
    alpha_2 = panel.alpha_2 or 0.0
    alpha_1 = alpha_2 * panel.fxk1_mpa / panel.fxk2_mpa
    moment_1, moment_2, shear = out_of_plane.actions(span, pressure, wall.length, wall.height, (alpha_1, alpha_2))
    stress_1 = out_of_plane.bending_stress(moment_1, wall.thickness)
    stress_2 = out_of_plane.bending_stress(moment_2, wall.thickness)
    weight_stress = panel.unit_weight_kn_per_m3 * 1e-6 * wall.height / 2  # at half height
    resistance_1 = out_of_plane.bed_joint_resistance(panel.fxk1_mpa, weight_stress, panel.material_factor)
    resistance_2 = panel.fxk2_mpa / panel.material_factor
    shear_resistance = out_of_plane.shear_resistance(panel.bond_strength_mpa, wall.thickness, panel.material_factor)

    ratios = {"bending along the bed joints": stress_1 / resistance_1}
    by_mann = _by_mann(panel, moment_2, wall.thickness, weight_stress)
    takes_mann = panel.is_well_bonded and by_mann < stress_2 / resistance_2
    if takes_mann:
        ratios["bending across the bed joints (Mann)"] = by_mann
    else:
        ratios["bending across the bed joints"] = stress_2 / resistance_2
    ratios["plate shear"] = shear / shear_resistance
    mode = max(ratios, key=lambda mode: ratios[mode])

    numbers = {
        "period_s": placed.period_s,
        "s_a": acceleration_g,
        "q_a": behaviour_factor,
        "load_kn_per_m2": 1000 * pressure,
        "m1_knm_per_m": moment_1 / 1000,
        "m2_knm_per_m": moment_2 / 1000,
        "sig_1_mpa": stress_1,
        "r_1_mpa": resistance_1,
        "sig_2_mpa": stress_2,
        "r_2_mpa": resistance_2,
        "v_ed_kn_per_m": shear,
        "v_rd_kn_per_m": shear_resistance,
    }
    values = {"governs": mode, "span": span} | {name: float(value) for name, value in numbers.items()}
    has_long_overlap = out_of_plane.long_overlap_factor(panel.unit_height_mm, panel.overlap) > 1
    doubts = {"the factor on Mann's joint failure for a long overlap": takes_mann and has_long_overlap}
    return _BASIS.check(placed.subject, float(ratios[mode]), values, outside=placed.opening, unconfirmed=doubts)
