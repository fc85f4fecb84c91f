"""The largest panel that needs no wind calculation."""

from infillnet.assessment.checks import CALCULATION_NEEDED, Basis, Check
from infillnet.assessment.panels.placed import PlacedPanel
from infillnet.mechanics import din1053
from infillnet.support.notices import Notice

_BASIS = Basis(
    "permitted area (DIN 1053-1, withdrawn)",
    "DIN 1053-1:1996, table 9, which is withdrawn; or Kirtschig's areas from the handbook to it",
    "It waives the wind calculation of an outer wall, and says nothing about earthquakes. Edges held as the table "
    "asks, mortar of group IIa or better, no opening.",
)
_DIN_MORTARS = ("IIa", "III", "IIIa", "LM36", "thin_bed")
_KIRTSCHIG_MORTARS = ("IIa", "LM21", "LM36", "thin_bed")


def area_check(placed: PlacedPanel) -> Check:
    panel = placed.panel
    wall = placed.bay.panel
    table: str = panel.area_table
    if table == "kirtschig":
        table += "_three_sided" if panel.supports == "three_edges" else "_four_sided"
    top_m = float(placed.building.levels_m[panel.storey - 1] - placed.beam_depth_mm / 2 / 1000)
    permitted = din1053.permitted_area(table, wall.thickness, top_m, wall.height / wall.length, panel.unit_class_mpa)
    mortars = _DIN_MORTARS if table == "din" else _KIRTSCHIG_MORTARS
    is_held = panel.supports == "four_edges" or table == "kirtschig_three_sided"
    outside = {
        Notice("edges_not_held", "its edges are not held as the table asks"): not is_held,
        Notice("other_mortar", f"the table is for the mortars {', '.join(mortars)}"): panel.mortar not in mortars,
        **placed.opening,
        Notice("not_in_table", "the table has no value for this thickness and height above ground"): permitted is None,
    }
    area_m2 = float(wall.length * wall.height / 1e6)
    values = {"table": table, "top_m": top_m, "area_m2": area_m2, "permitted_m2": None}
    values |= din1053.clay_masonry_values(panel.unit_class_mpa, panel.mortar)
    if permitted is None:
        return _BASIS.check(placed.subject, None, values, outside=outside)
    values["permitted_m2"] = permitted.area_m2
    doubts = {"this cell of table 9": not permitted.is_confirmed}
    utilisation = area_m2 / permitted.area_m2
    return _BASIS.check(
        placed.subject, utilisation, values, outside=outside, unconfirmed=doubts, if_exceeded=CALCULATION_NEEDED
    )
