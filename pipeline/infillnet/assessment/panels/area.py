"""The largest panel that needs no wind calculation."""

from infillnet.assessment.checks import CALCULATION_NEEDED, Basis, Check, make_check
from infillnet.assessment.panels.placed import PlacedPanel
from infillnet.mechanics import din1053
from infillnet.support.notices import Notice

_BASIS = Basis(
    "permitted area (DIN 1053-1, withdrawn)",
    "DIN 1053-1:1996, table 9, which is withdrawn; or Kirtschig's areas from the handbook to it",
    "It waives the wind calculation of an outer wall, and says nothing about earthquakes. Edges held as the table "
    "asks, mortar of group IIa or better, no opening.",
)
_EDGES_NOT_HELD = Notice("edges_not_held", "its edges are not held as the table asks")
_NOT_IN_TABLE = Notice("not_in_table", "the table has no value for this thickness and height above ground")


def area_check(placed: PlacedPanel) -> Check:
    panel, wall = placed.panel, placed.bay.panel
    three_sided = panel.area_table == "kirtschig" and panel.supports == "three_edges"
    table = "din" if panel.area_table == "din" else din1053.AREA_TABLES[2 if three_sided else 1]
    top_m = float(placed.building.levels_m[panel.storey - 1] - placed.beam_depth_mm / 2000)
    permitted = din1053.permitted_area(table, wall.thickness, top_m, wall.height / wall.length, panel.unit_class_mpa)
    mortars = ("IIa", "III", "IIIa", "LM36", "thin_bed") if table == "din" else ("IIa", "LM21", "LM36", "thin_bed")
    outside = {
        _EDGES_NOT_HELD: panel.supports != "four_edges" and not three_sided,
        Notice("other_mortar", f"the table is for the mortars {', '.join(mortars)}"): panel.mortar not in mortars,
        **placed.opening,
        _NOT_IN_TABLE: permitted is None,
    }
    area = float(wall.length * wall.height / 1e6)
    values = {"table": table, "top_m": top_m, "area_m2": area, "permitted_m2": permitted and permitted.area_m2}
    described = values | din1053.clay_masonry_values(panel.unit_class_mpa, panel.mortar)
    doubts = {"this cell of table 9": permitted and not permitted.is_confirmed}
    utilisation = area / permitted.area_m2 if permitted else None
    return make_check(_BASIS, placed.subject, utilisation, outside, described, None, doubts, CALCULATION_NEEDED)
