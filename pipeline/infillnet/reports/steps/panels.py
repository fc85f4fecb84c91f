"""The steps of a panel's checks. They take N, mm and MPa."""

from collections.abc import Mapping
from typing import Any

from infillnet.assessment.checks import Check
from infillnet.assessment.entered.panel import UNIT_TENSION_SHARES, Overlay, Panel
from infillnet.assessment.panels import in_plane, strengthening
from infillnet.assessment.panels.placed import POISSON, PlacedPanel
from infillnet.assessment.verdict import CheckedPanel
from infillnet.mechanics import overlay, wall_stress
from infillnet.mechanics.gravity import GRAVITY_M_PER_S2
from infillnet.reports.steps.spectrum import writer_at
from infillnet.reports.steps.writer import Step, StepWriter

# For each way of spanning: the moment that opens the bed joints, the moment across them, and the edge shear.
_ACTIONS = {
    "cantilever": ("p*h^2/2e6", "0", "p*h/1000"),
    "vertical": ("p*h^2/8e6", "0", "p*h/2000"),
    "horizontal": ("0", "p*l^2/8e6", "p*l/2000"),
    "two_way": ("a2*fxk1/fxk2*p*l^2/1e6", "a2*p*l^2/1e6", "p*max(l, h)/2000"),
}
_AMPLIFICATION = "3*(1 + z/Hb)/(1 + (1 - Ta/T1)^2)"


def _input_steps(placed: PlacedPanel) -> StepWriter:
    writer = writer_at(placed.building.site)
    panel = placed.panel
    wall = placed.bay.panel
    writer.given("Clear length", "l", wall.length, "mm")
    writer.given("Clear height", "h", wall.height, "mm")
    writer.given("Thickness", "t", wall.thickness, "mm")
    writer.given("Angle of the strut, from joint to joint", "theta", wall.joint_angle, "rad")
    writer.given("Compressive strength", "fk", placed.fk_mpa, "MPa")
    writer.given("Modulus", "Em", wall.modulus, "MPa")
    writer.given("Unit weight", "gw", panel.unit_weight_kn_per_m3, "kN/m³")
    writer.given("Height of a unit", "hu", panel.unit_height_mm, "mm")
    writer.given("Length of a unit", "lu", panel.unit_length_mm, "mm")
    writer.given("Overlap of the units", "o", panel.overlap, "mm")
    writer.given("Class of the units", "fb", panel.unit_class_mpa, "MPa")
    share = UNIT_TENSION_SHARES[panel.units]
    writer.add(f"Tensile strength of {panel.units} units", "fbt", f"{share:.3g}*fb", panel.unit_tension_mpa, "MPa")
    writer.given("Bond strength", "fv", panel.bond_strength_mpa, "MPa")
    writer.given("Flexural strength, cracking along the bed joints", "fxk1", panel.fxk1_mpa, "MPa")
    writer.given("Flexural strength, cracking across them", "fxk2", panel.fxk2_mpa, "MPa")
    writer.given("Material factor", "gM", panel.material_factor)
    return writer


def _stress_steps(writer: StepWriter, panel: Panel, place: str, values: Mapping[str, Any]) -> None:
    add = writer.add
    at = place.capitalize()
    origin = "as entered" if panel.corner_width_mm else "after Haupt"
    writer.given(f"{at}: width of the strut, {origin}", "w", values[f"{place}_width_mm"], "mm")
    writer.given("Stress across the strut over that along it", "k", wall_stress.CROSS_STRESS[place])
    add("Stress along the strut", "s", "-1000*F/(t*w)", unit="MPa")
    add("Vertical stress", "sz", "s*(sin(theta)^2 + k*cos(theta)^2)", values[f"{place}_sz_mpa"], "MPa")
    add("Horizontal stress", "sx", "s*(cos(theta)^2 + k*sin(theta)^2)", values[f"{place}_sx_mpa"], "MPa")
    add("Shear stress", "tau", "abs(s*(1 - k))*sin(theta)*cos(theta)", values[f"{place}_tau_mpa"], "MPa")
    if panel.head_joints_mortared:
        add("Shear that the head joints carry", "th", f"{in_plane.HEAD_JOINT_SHARE}*c - f*sx", unit="MPa")
        add("Limit by sliding", "t1", "(c - f*sz + f*v*th)/(1 + f*v)", unit="MPa")
        is_cracked = max(writer.known["sz"], writer.known["sx"]) > writer.known["fbt"]
        tension = "0" if is_cracked else "th/2 + fbt/2.3*sqrt((1 - sz/fbt)*(1 - sx/fbt))"
        add("Limit by tension in the units", "t2", tension, unit="MPa")
        add("Limit by crushing", "t3", "(fk + sz)/v + th", unit="MPa")
    else:
        add("Limit by sliding", "t1", "(c - f*sz)/(1 + f*v)", unit="MPa")
        add("Limit by tension in the units", "t2", "fbt/2.3*sqrt(max(1 - sz/fbt, 0))", unit="MPa")
        add("Limit by crushing", "t3", "(fk + sz)/v", unit="MPa")
    add("Design limit", "tR", "max(min(t1, t2, t3), 0)/gM", values[f"{place}_tau_limit_mpa"], "MPa")
    compression = f"-sz*gM/fk, -sx*gM/({wall_stress.HORIZONTAL_STRENGTH_SHARE:g}*fk)"
    add(f"{at}: demand over capacity", f"u_{place}", f"max(tau/max(tR, 1e-6), {compression})")


def _in_plane_steps(writer: StepWriter, panel: Panel, check: Check) -> None:
    origin = "as entered" if panel.strut_force_kn else "the largest of its storey in the linear analysis, with torsion"
    writer.given(f"Force in the strut: {origin}", "F", check.values["strut_force_kn"], "kN")
    cohesion = "" if panel.cohesion_mpa else f"{in_plane.COHESION_OVER_BOND}*fv"
    writer.add("Cohesion", "c", cohesion, panel.cohesion_mpa, "MPa")
    writer.given("Friction", "f", panel.friction)
    writer.add("Shape of a unit", "v", "2*hu/lu")
    for place in ("centre", "corner"):
        _stress_steps(writer, panel, place, check.values)
    writer.add("Demand over capacity", "u", "max(u_centre, u_corner)", check.utilisation)


def _shaking_steps(writer: StepWriter, placed: PlacedPanel) -> None:
    panel = placed.panel
    top_m = float(placed.building.levels_m[-1])
    writer.given("Level of the panel's centre", "z", placed.shaking.relative_level * top_m, "m")
    writer.given("Height of the building", "Hb", top_m, "m")
    writer.given("The building's period", "T1", placed.building_period_s, "s")
    if panel.period_s:
        writer.given("The panel's period, as entered", "Ta", placed.period_s, "s")
    elif panel.is_held_at_top_and_bottom:
        rigidity = f"Em*t^3/(12*(1 - {POISSON}^2))" if panel.is_plate else "Em*t^3/12"
        writer.add("Bending rigidity", "K", rigidity, unit="Nmm")
        spans = "(1/h^2 + 1/l^2)" if panel.is_plate else "(1/h^2)"
        period = f"2/(pi*{spans}*sqrt({GRAVITY_M_PER_S2:g}e9*K/(gw*t)))"
        writer.add("The panel's period", "Ta", period, placed.period_s, "s")
    else:
        writer.given("The panel's period, taken as the building's, which is the worst", "Ta", placed.period_s, "s")


def _out_of_plane_steps(writer: StepWriter, placed: PlacedPanel, check: Check) -> None:
    add = writer.add
    panel = placed.panel
    values = check.values
    _shaking_steps(writer, placed)
    add("The panel's acceleration", "Sa", f"ag*S/{GRAVITY_M_PER_S2:g}*{_AMPLIFICATION}", values["s_a"], "g")
    writer.given("Behaviour factor of a wall, or of a cantilever", "qa", values["q_a"])
    add("Pressure", "p", "Sa*gw*t/1000/qa", values["load_kn_per_m2"], "kN/m²")
    if values["span"] == "two_way":
        writer.given("Moment coefficient, as entered", "a2", panel.alpha_2)
    along, across, shear = _ACTIONS[values["span"]]
    span = values["span"].replace("_", "-")
    add(f"Moment that opens the bed joints ({span} span)", "M1", along, values["m1_knm_per_m"], "kNm/m")
    add("Its stress", "s1", "6000*M1/t^2", values["sig_1_mpa"], "MPa")
    add("Stress from its own weight, at half height", "sw", "gw*h/2e6", unit="MPa")
    add("Resistance", "r1", "(fxk1 + sw)/gM", values["r_1_mpa"], "MPa")
    add("Moment across the bed joints", "M2", across, values["m2_knm_per_m"], "kNm/m")
    add("Its stress", "s2", "6000*M2/t^2", values["sig_2_mpa"], "MPa")
    add("Resistance", "r2", "fxk2/gM", values["r_2_mpa"], "MPa")
    sideways = "s2/r2"
    if values["m2_knm_per_m"] and panel.is_well_bonded:
        writer.given("Friction in bending", "fm", panel.bending_friction)
        add("After Mann: use of the units", "uu", "s2*gM/min(0.5*fbt, 0.75)")
        add("After Mann: use of the joints", "uj", "1500*M2*hu/(t*o^2)*max(1, 2*o/hu)/((fv + fm*sw)*o/hu/gM)")
        sideways = "min(s2/r2, max(uu, uj))"
    add("Edge shear", "V", shear, values["v_ed_kn_per_m"], "kN/m")
    add("Resistance", "VR", "fv*t/2/gM", values["v_rd_kn_per_m"], "kN/m")
    add("Demand over capacity", "u", f"max(s1/r1, {sideways}, V/VR)", check.utilisation)


def _area_steps(writer: StepWriter, check: Check) -> None:
    writer.add("Area", "A", "l*h/1e6", check.values["area_m2"], "m²")
    writer.given("Top edge above the ground", "zt", check.values["top_m"], "m")
    if check.utilisation is not None:
        writer.given("Permitted area, from the table by t, zt and h/l", "Ap", check.values["permitted_m2"], "m²")
        writer.add("Demand over capacity", "u", "A/Ap", check.utilisation)
    if stress := check.values.get("design_sigma0_mpa"):
        writer.given("For information: the basic stress of clay masonry, from the table", "s0", stress, "MPa")
        writer.add("Its design strength", "fR", "2.67*s0", check.values["design_beta_r_mpa"], "MPa")
        writer.add("Its design modulus", "E0", "3000*s0", check.values["design_modulus_mpa"], "MPa")


def _overlay_steps(writer: StepWriter, layer: Overlay, check: Check) -> None:
    add = writer.add
    values = check.values
    writer.given("Thickness of the overlay", "to", layer.thickness_mm, "mm")
    writer.given("Faces with an overlay", "n", layer.faces)
    writer.given("Axial load", "N", layer.axial_load_kn_per_m, "kN/m")
    if layer.mesh_mm2_per_m:
        writer.given("Mesh", "As", layer.mesh_mm2_per_m, "mm²/m")
        writer.given("Its yield strength", "fy", layer.mesh_fy_mpa, "MPa")
    else:
        writer.given("Tensile strength with fibres", "ft", layer.fibre_tension_mpa, "MPa")
    tension = "As*fy/1000" if layer.mesh_mm2_per_m else f"to*ft/{strengthening.FIBRE_FACTOR:g}"
    add("Tension in the overlay", "Z", tension, unit="kN/m")
    strength = f"{strengthening.LONG_TERM_FACTOR}*fk/{strengthening.MASONRY_FACTOR:g}"
    add("Design strength of the masonry", "fd", strength, unit="MPa")
    add("Effective depth", "d", "t + to/2", unit="mm")
    add("Deflection", "e", f"{strengthening.DEFLECTION_SHARE}*(t + to)", unit="mm")
    plain = "max(8000*N*(t/2 - 0.4*N/(0.76*fd) - e)/h^2, 0)"
    add("Pressure that the plain wall carries", "p0", plain, values["plain_kn_per_m2"], "kN/m²")
    strengthened = "p0"
    if layer.anchored:
        add("Compressed depth", "x", "(N + Z)/(0.76*fd)", unit="mm")
        add("Limit by bending", "pb", "max(8000*(Z*(d - 0.4*x) + N*(t/2 - 0.4*x - e))/h^2, 0)", unit="kN/m²")
        by_shear = f"2000*{overlay.SHEAR_STRENGTH_MPA:g}/{strengthening.SHEAR_FACTOR:g}*d/h"
        add("Limit by shear", "ps", by_shear, unit="kN/m²")
        strengthened = "min(pb, ps)"
    add("Pressure that it carries with the overlay", "p1", strengthened, values["with_overlay_kn_per_m2"], "kN/m²")
    add("The panel's acceleration", "Sa", f"ag*S/{GRAVITY_M_PER_S2:g}*max(1, {_AMPLIFICATION} - 0.5)", unit="g")
    demand = "Sa*(gw*t + 22*n*to)/1000/2"
    add("Pressure, with a behaviour factor of 2", "p", demand, values["demand_kn_per_m2"], "kN/m²")
    if check.utilisation is not None:
        add("Demand over capacity", "u", "p/p1" if layer.faces == 2 else "p/p0", check.utilisation)


def panel_steps(checked: CheckedPanel) -> tuple[list[Step], list[tuple[Check, list[Step]]]]:
    """The panel's inputs, and each of its checks with its steps."""
    placed = checked.placed
    writer = _input_steps(placed)
    inputs = writer.taken()
    _in_plane_steps(writer, placed.panel, checked.in_plane)
    checks = [(checked.in_plane, writer.taken())]
    _out_of_plane_steps(writer, placed, checked.out_of_plane)
    checks.append((checked.out_of_plane, writer.taken()))
    _area_steps(writer, checked.area)
    checks.append((checked.area, writer.taken()))
    if checked.overlay and placed.panel.overlay:
        if checked.overlay.values:
            _overlay_steps(writer, placed.panel.overlay, checked.overlay)
        checks.append((checked.overlay, writer.taken()))
    return inputs, checks
