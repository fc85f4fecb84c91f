"""The stresses under the strut, at the panel's centre and corner."""

from infillnet.assessment.checks import Basis, Check, make_check
from infillnet.assessment.panels.placed import PlacedPanel
from infillnet.mechanics import wall_stress
from infillnet.mechanics.widths import haupt_strut
from infillnet.support.notices import Notice

_BASIS = Basis(
    "in-plane stresses",
    "Mann and Mueller, with Mann's extension for mortared head joints, as in Haupt 2010, chapter 2",
    "A solid panel mortared to the frame, with no tension across its bed joints. Haupt's strut widths hold for steel "
    "frames only, so a concrete frame needs widths from your own analysis.",
)
_WIDTHS_NEEDED = Notice(
    "widths_needed", "Haupt's widths err by over 40 % in concrete frames; give corner_width_mm and centre_width_mm"
)
_JOINTS_IN_TENSION = Notice(
    "joints_in_tension", "the bed joints are in tension at the centre, which the theory excludes"
)


def _masonry(placed: PlacedPanel) -> wall_stress.Masonry:
    panel = placed.panel
    cohesion = panel.cohesion_mpa or 1.6 * panel.bond_strength_mpa
    bed_joints, head_joints = (cohesion, panel.friction), (0.667 * cohesion, panel.friction)
    shape, strength = 2 * panel.unit_height_mm / panel.unit_length_mm, placed.fk_mpa
    return wall_stress.Masonry(
        *bed_joints, *head_joints, shape, panel.unit_tension_mpa, strength, panel.material_factor
    )


def in_plane_check(placed: PlacedPanel) -> Check:
    panel, wall, strut, masonry = placed.panel, placed.bay.panel, haupt_strut(placed.bay), _masonry(placed)
    force_kn = panel.strut_force_kn or placed.strut_force_kn
    vertical_strength = placed.fk_mpa / panel.material_factor
    horizontal_strength = wall_stress.HORIZONTAL_STRENGTH_SHARE * vertical_strength
    widths = {
        "centre": panel.centre_width_mm or strut.centre_width,
        "corner": panel.corner_width_mm or strut.corner_width,
    }
    values, in_tension = {"strut_force_kn": force_kn}, False
    ratios: dict[str, float] = {}
    for place, width in widths.items():
        across = wall_stress.CROSS_STRESS[place]
        stress = wall_stress.strut_stresses(1000 * force_kn, wall.thickness, width, wall.joint_angle, across)
        if panel.head_joints_mortared:
            limits = wall_stress.extended_mann_limits(masonry, stress.vertical, stress.horizontal)
        else:
            limits = wall_stress.mann_mueller_limits(masonry, stress.vertical)
        ratios |= {f"{mode} at the {place}": stress.shear / max(limit, 1e-6) for mode, limit in limits.items()}
        ratios[f"vertical compression at the {place}"] = -stress.vertical / vertical_strength
        ratios[f"horizontal compression at the {place}"] = -stress.horizontal / horizontal_strength
        shown = {"sz": stress.vertical, "sx": stress.horizontal, "tau": stress.shear, "tau_limit": min(limits.values())}
        values[f"{place}_width_mm"] = float(width)
        values |= {f"{place}_{name}_mpa": float(value) for name, value in shown.items()}
        in_tension |= bool(stress.vertical > 0)
    outside = {_WIDTHS_NEEDED: not panel.corner_width_mm, **placed.opening, _JOINTS_IN_TENSION: in_tension}
    mode = max(ratios, key=ratios.__getitem__)
    return make_check(_BASIS, placed.subject, float(ratios[mode]), outside, {"governs": mode, **values})
