"""The stresses under the strut, at the panel's centre and corner."""

from infillnet.assessment.checks import Basis, Check
from infillnet.assessment.panels.placed import PlacedPanel
from infillnet.mechanics import wall_stress
from infillnet.mechanics.widths import haupt_strut
from infillnet.support.notices import Notice

COHESION_OVER_BOND = 1.6  # where no cohesion is entered
HEAD_JOINT_SHARE = 0.667  # of the bed joints' cohesion
_LEAST_LIMIT_MPA = 1e-6  # keeps the utilisation finite where a limit is 0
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
    cohesion = panel.cohesion_mpa or COHESION_OVER_BOND * panel.bond_strength_mpa
    return wall_stress.Masonry(
        cohesion=cohesion,
        friction=panel.friction,
        head_cohesion=HEAD_JOINT_SHARE * cohesion,
        head_friction=panel.friction,
        unit_shape=2 * panel.unit_height_mm / panel.unit_length_mm,
        unit_tension=panel.unit_tension_mpa,
        compression=placed.fk_mpa,
        material_factor=panel.material_factor,
    )


def in_plane_check(placed: PlacedPanel) -> Check:
    panel = placed.panel
    wall = placed.bay.panel
    strut = haupt_strut(placed.bay)
    masonry = _masonry(placed)
    force_kn = panel.strut_force_kn or placed.strut_force_kn
    vertical_strength = placed.fk_mpa / panel.material_factor
    horizontal_strength = wall_stress.HORIZONTAL_STRENGTH_SHARE * vertical_strength
    widths = {
        "centre": panel.centre_width_mm or strut.centre_width,
        "corner": panel.corner_width_mm or strut.corner_width,
    }
    values = {"strut_force_kn": force_kn}
    ratios: dict[str, float] = {}
    for place, width in widths.items():
        cross_ratio = wall_stress.CROSS_STRESS[place]
        stress = wall_stress.strut_stresses(1000 * force_kn, wall.thickness, width, wall.joint_angle, cross_ratio)
        limits = wall_stress.shear_limits(masonry, stress.vertical, stress.horizontal, panel.head_joints_mortared)
        for mode, limit in limits.items():
            ratios[f"{mode} at the {place}"] = stress.shear / max(limit, _LEAST_LIMIT_MPA)
        ratios[f"vertical compression at the {place}"] = -stress.vertical / vertical_strength
        ratios[f"horizontal compression at the {place}"] = -stress.horizontal / horizontal_strength
        values[f"{place}_width_mm"] = float(width)
        values[f"{place}_sz_mpa"] = float(stress.vertical)
        values[f"{place}_sx_mpa"] = float(stress.horizontal)
        values[f"{place}_tau_mpa"] = float(stress.shear)
        values[f"{place}_tau_limit_mpa"] = float(min(limits.values()))
    in_tension = any(values[f"{place}_sz_mpa"] > 0 for place in widths)
    outside = {_WIDTHS_NEEDED: not panel.corner_width_mm, **placed.opening, _JOINTS_IN_TENSION: in_tension}
    mode = max(ratios, key=lambda mode: ratios[mode])
    return _BASIS.check(placed.subject, float(ratios[mode]), {"governs": mode, **values}, outside=outside)
