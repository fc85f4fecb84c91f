"""What a reinforced overlay would add out of plane."""

from infillnet.assessment.checks import Basis, Check
from infillnet.assessment.entered.panel import Overlay
from infillnet.assessment.panels.placed import PlacedPanel
from infillnet.mechanics import out_of_plane, overlay
from infillnet.support.notices import Notice

MASONRY_FACTOR = 1.8
FIBRE_FACTOR = 1.3
SHEAR_FACTOR = 2.0
LONG_TERM_FACTOR = 0.85  # on the masonry's strength
DEFLECTION_SHARE = 0.1  # of the wall's thickness with its overlay
_MOST_COMPRESSED_SHARE = 0.41  # of the effective depth, for the overlay to yield first
_STRIP_WIDTH_MM = 1000
_MORTAR_WEIGHT_N_PER_MM3 = 22e-6
_BASIS = Basis(
    "reinforced overlay",
    f"Gunkler 1993, with factors of {MASONRY_FACTOR} (masonry), {FIBRE_FACTOR} (fibres) and {SHEAR_FACTOR} (shear); "
    "load after EN 1998-1, 4.3.5",
    "Five static tests on solid units: masonry of 10-16 MPa, 125-255 mm thick, 40-46 mm of overlay, 50-200 kN/m of "
    "axial load, spanning vertically. Cyclic load, arching and buckling are not covered.",
)
_UNTESTED_THICKNESS = Notice("untested_thickness", "the wall's or the overlay's thickness is outside the tested range")
_UNANCHORED = Notice(
    "unanchored", "an unanchored overlay earns no credit, and the plain wall's formula is not validated"
)
_ONE_FACE = Notice("one_face", "an overlay on one face leaves the plain wall governing, whose formula is not validated")


def _strip(placed: PlacedPanel, layer: Overlay) -> overlay.Strip:
    """A strip of the wall with its overlay: one metre wide, with design strengths."""
    wall = placed.bay.panel
    if layer.mesh_mm2_per_m:
        tension_n = layer.mesh_mm2_per_m * layer.mesh_fy_mpa
    else:
        assert layer.fibre_tension_mpa is not None
        tension_n = _STRIP_WIDTH_MM * layer.thickness_mm * layer.fibre_tension_mpa / FIBRE_FACTOR
    return overlay.Strip(
        width=_STRIP_WIDTH_MM,
        wall_thickness=wall.thickness,
        effective_depth=wall.thickness + layer.thickness_mm / 2,
        span=wall.height,
        compression=1000 * layer.axial_load_kn_per_m,
        tension=tension_n,
        strength=LONG_TERM_FACTOR * placed.fk_mpa / MASONRY_FACTOR,
        deflection=DEFLECTION_SHARE * (wall.thickness + layer.thickness_mm),
    )


def overlay_check(placed: PlacedPanel, layer: Overlay) -> Check:
    """It has no values where the formulas do not hold, and no verdict outside the range of Gunkler's tests."""
    wall = placed.bay.panel
    strip = _strip(placed, layer)
    slenderness = wall.height / (wall.thickness + layer.thickness_mm)
    most_depth = _MOST_COMPRESSED_SHARE * strip.effective_depth if layer.anchored else wall.thickness
    crushes = overlay.compressed_depth(strip) > most_depth
    refused = {
        Notice("too_slender", "the wall is more slender than 20"): slenderness > 20,
        Notice("masonry_crushes", "the masonry would crush before the overlay yields"): crushes,
        Notice("other_span", "the wall does not span from top to bottom"): not placed.panel.is_held_at_top_and_bottom,
        **placed.opening,
    }
    if any(refused.values()):
        return _BASIS.check(placed.subject, None, {}, outside=refused)
    plain = overlay.capacity(strip, anchored=False)
    with_overlay = overlay.capacity(strip, layer.anchored, overlay.SHEAR_STRENGTH_MPA / SHEAR_FACTOR)
    weight = placed.weight_per_area + layer.faces * layer.thickness_mm * _MORTAR_WEIGHT_N_PER_MM3
    demand = out_of_plane.pressure(out_of_plane.eurocode_coefficient(*placed.shaking), weight)
    outside = {
        Notice("untested_units", "the tests had solid units"): placed.panel.units != "solid",
        Notice("untested_strength", "the masonry's strength is outside the tested range"): not 10
        <= placed.fk_mpa
        <= 16.4,
        _UNTESTED_THICKNESS: not (125 <= wall.thickness <= 255 and 40 <= layer.thickness_mm <= 46),
        Notice("untested_load", "the axial load is outside the tested range"): not 50
        <= layer.axial_load_kn_per_m
        <= 205,
        Notice("untested_slenderness", "the wall is more slender than Gunkler's limit of 10"): slenderness > 10,
        _UNANCHORED: not layer.anchored,
        _ONE_FACE: layer.faces == 1,
    }
    pressures = {"demand": demand, "plain": plain, "with_overlay": with_overlay, "added": with_overlay - plain}
    values = {f"{name}_kn_per_m2": 1000 * float(value) for name, value in pressures.items()}
    governing = with_overlay if layer.faces == 2 else plain
    utilisation = float(demand / governing) if governing > 0 else None
    return _BASIS.check(placed.subject, utilisation, values, outside=outside)
