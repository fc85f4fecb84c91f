"""Bending and shear of the panel as a plate, under its own inertia."""

from infillnet.assessment.checks import Basis, Check, make_check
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


def _by_mann(panel: Panel, moment: Real, thickness: Real, self_weight: Real) -> Real:
    """The utilisation of the units or of the joints, in bending across the bed joints."""
    bond, factor = (panel.unit_height_mm, panel.overlap), panel.material_factor
    friction = panel.bending_friction * self_weight
    joint = out_of_plane.joint_stress(moment, thickness, *bond) * out_of_plane.long_overlap_factor(*bond)
    return max(
        out_of_plane.bending_stress(moment, thickness) / out_of_plane.unit_resistance(panel.unit_tension_mpa, factor),
        joint / out_of_plane.joint_resistance(panel.bond_strength_mpa, friction, *bond, factor),
    )


def out_of_plane_check(placed: PlacedPanel) -> Check:
    panel, wall, factor = placed.panel, placed.bay.panel, placed.panel.material_factor
    coefficient = out_of_plane.tomazevic_coefficient(*placed.shaking)
    load, alpha = out_of_plane.pressure(coefficient, placed.weight_per_area), panel.alpha_2 or 0.0
    alphas = (alpha * panel.fxk1_mpa / panel.fxk2_mpa, alpha)
    m1, m2, shear = out_of_plane.actions(_span(panel), load, wall.length, wall.height, alphas)
    sig1, sig2 = (out_of_plane.bending_stress(moment, wall.thickness) for moment in (m1, m2))
    self_weight = panel.unit_weight_kn_per_m3 * 1e-6 * wall.height / 2
    r1, r2 = out_of_plane.bed_joint_resistance(panel.fxk1_mpa, self_weight, factor), panel.fxk2_mpa / factor
    resistance = out_of_plane.shear_resistance(panel.bond_strength_mpa, wall.thickness, factor)
    mann = _by_mann(panel, m2, wall.thickness, self_weight)
    takes_mann = bool(mann < sig2 / r2 and panel.overlap >= max(0.4 * panel.unit_height_mm, 45))
    across = (
        {"bending across the bed joints (Mann)": mann} if takes_mann else {"bending across the bed joints": sig2 / r2}
    )
    ratios = {"bending along the bed joints": sig1 / r1, **across, "plate shear": shear / resistance}
    numbers = {
        "period_s": placed.period_s,
        "s_a": coefficient,
        "load_kn_per_m2": 1000 * load,
        "m1_knm_per_m": m1 / 1000,
        "m2_knm_per_m": m2 / 1000,
        "sig_1_mpa": sig1,
        "r_1_mpa": r1,
        "sig_2_mpa": sig2,
        "r_2_mpa": r2,
        "v_ed_kn_per_m": shear,
        "v_rd_kn_per_m": resistance,
    }
    mode = max(ratios, key=ratios.__getitem__)
    values = {"governs": mode, "span": _span(panel)} | {name: float(value) for name, value in numbers.items()}
    is_long = out_of_plane.long_overlap_factor(panel.unit_height_mm, panel.overlap) > 1
    doubts = {"the factor on Mann's joint failure for a long overlap": takes_mann and is_long}
    return make_check(_BASIS, placed.subject, float(ratios[mode]), placed.opening, values, unconfirmed=doubts)
