"""A whole assessment, as plain data for the terminal, JSON and the sheet."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from infillnet.assessment.building import Building
from infillnet.assessment.capacity import TOO_CLOSE, BuildingCurve, n2_check, storey_capacities_kn, storey_checks
from infillnet.assessment.checks import FAILS, NOT_APPLICABLE, PASSES, Check, those_that_hold
from infillnet.assessment.demand import Demand, drift_check, linear_demand
from infillnet.assessment.frame_curves import CurveSource
from infillnet.assessment.panels.area import area_check
from infillnet.assessment.panels.bending import out_of_plane_check
from infillnet.assessment.panels.in_plane import in_plane_check
from infillnet.assessment.panels.placed import PlacedPanel
from infillnet.assessment.panels.strengthening import overlay_check
from infillnet.mechanics.seismic import period_by_height
from infillnet.mechanics.spectra import LONGEST_ELASTIC_PERIOD_S
from infillnet.methods.pushover.method import Pushover
from infillnet.methods.pushover.problem import structure_of
from infillnet.support.arrays import Array, Values
from infillnet.surrogate.model import Surrogate

FORMAT_VERSION = 1
_TALLEST_FOR_FORMULA_M = 40


@dataclass(frozen=True)
class Assessment:
    building: Building
    demand: Demand
    capacities_kn: Array
    curves: list[BuildingCurve]
    building_checks: list[Check]
    panel_checks: list[Check]
    notes: list[str]

    @property
    def verdict(self) -> tuple[str, str]:
        """A status, and a sentence that says what it covers."""
        checks = self.building_checks + self.panel_checks
        confirm = " That lies within the network's own error; confirm it with --opensees."
        if failed := [check for check in checks if check.status == FAILS]:
            listed = "; ".join(f"{check.name} ({check.subject})" for check in failed)
            return FAILS, f"These checks fail: {listed}." + confirm * all(TOO_CLOSE in c.reasons for c in failed)
        if any(check.status != PASSES for check in self.building_checks):
            sentence = "No check fails, but one of the building's own does not apply, so there is no verdict."
            return NOT_APPLICABLE, sentence
        undecided = sum(check.status != PASSES for check in self.panel_checks)
        rest = confirm * any(TOO_CLOSE in check.reasons for check in checks)
        rest += f" {undecided} of the panels' checks give no verdict." if undecided else ""
        return PASSES, f"The building passes this screening, in this direction.{rest}"

    def _storeys(self) -> list[dict[str, Any]]:
        demand, rows = self.demand, []
        for frame, storey in np.ndindex(demand.torsion.shape):
            needed = float(demand.frame_shears_kn[frame, storey] * demand.soft_storey_factors[storey])
            offered = float(self.capacities_kn[frame, storey])
            rows.append(
                {
                    "frame": self.building.frames[frame].name,
                    "storey": storey + 1,
                    "share_kn": float(demand.frame_shears_kn[frame, storey] / demand.torsion[frame, storey]),
                    "torsion_factor": float(demand.torsion[frame, storey]),
                    "soft_storey_factor": float(demand.soft_storey_factors[storey]),
                    "demand_kn": needed,
                    "capacity_kn": None if np.isnan(offered) else offered,
                    "utilisation": None if np.isnan(offered) else needed / offered,
                }
            )
        return rows

    def to_json(self) -> dict[str, Any]:
        building, demand, (status, sentence) = self.building, self.demand, self.verdict
        spectrum, height = building.site.spectrum, float(building.levels_m[-1])
        by_formula = [period_by_height(height, infilled) for infilled in (True, False)]
        return {
            "format_version": FORMAT_VERSION,
            "name": building.name,
            "verdict": status,
            "summary": sentence,
            "spectrum": {
                "ag_m_per_s2": spectrum.ag,
                "soil_factor": spectrum.soil,
                "corner_periods_s": [spectrum.tb, spectrum.tc, spectrum.td],
                "elastic_at_period_m_per_s2": (
                    float(spectrum.elastic(demand.period_s)) if demand.period_s <= LONGEST_ELASTIC_PERIOD_S else None
                ),
                "design_at_period_m_per_s2": float(
                    spectrum.design(demand.period_s, building.building.behaviour_factor)
                ),
            },
            "periods_s": {
                "with_infill": demand.period_s,
                "without_infill": demand.bare_period_s,
                "by_height_with_infill": by_formula[0] if height <= _TALLEST_FOR_FORMULA_M else None,
                "by_height_without_infill": by_formula[1] if height <= _TALLEST_FOR_FORMULA_M else None,
                "modes": demand.modes.periods.tolist(),
            },
            "demand": {
                "method": demand.method,
                "why_not_lateral_force_method": demand.irregularities,
                "torsion": demand.torsion_rule,
                "base_shear_kn": float(demand.shears_kn[0]),
                "storey_shears_kn": demand.shears_kn.tolist(),
                "storey_drifts_mm": demand.drifts_mm.tolist(),
                "soft_storey_factors": demand.soft_storey_factors.tolist(),
            },
            "storeys": self._storeys(),
            "checks": [asdict(check) for check in self.building_checks + self.panel_checks],
            "curves": {
                c.pattern: {"roof_mm": c.roof_mm.tolist(), "base_shear_kn": c.shear_kn.tolist()} for c in self.curves
            },
            "notes": self.notes,
        }


def assess(building: Building, frames: Sequence[Values], method: Pushover, model: Surrogate | None) -> Assessment:
    """Without a model, OpenSees gives every curve, under both load patterns."""
    structures = [structure_of(frame, method.chosen) for frame in frames]
    demand, source = linear_demand(building, frames, structures), CurveSource(building, method, model)
    patterns = ["first-mode"] if model or len(building.masses_t) == 1 else ["first-mode", "uniform"]
    pushed = [source.pushed(pattern, frames, structures) for pattern in patterns]
    lacks_uniform = len(patterns) == 1 and len(building.masses_t) > 1
    targets, curves = zip(*(n2_check(building, demand, each, lacks_uniform) for each in pushed), strict=True)
    checks = [*targets, *storey_checks(building, demand, pushed[0]), drift_check(building, demand)]

    panel_checks, names = [], [frame.name for frame in building.frames]
    for panel in building.panels:
        number = names.index(panel.frame)
        force = float(demand.strut_forces_kn[number, panel.storey - 1])
        placed = PlacedPanel(building, panel, frames[number], force, demand.period_s)
        panel_checks += [in_plane_check(placed), out_of_plane_check(placed), area_check(placed)]
        panel_checks += [overlay_check(placed, panel.overlay)] if panel.overlay else []

    carried = sum(structure.floor_masses_t.sum() for structure in structures) / building.masses_t.sum()
    notes = those_that_hold(
        {
            f"The frames' own weight and floor loads come to {carried:.0%} of the floor masses. Only they bear on the "
            "columns and their P-delta: check floor_load_kn_per_m and floor_masses_t.": not 0.75 <= carried <= 1.25,
            f"Capacities come from the method pushover: {method.meaning}": True,
            "Its laboratory tests have one bay and one storey. Its column shear check cut most of them off, at about "
            "two thirds of the load that they carried. It misses the short column that a sliding wall leaves.": True,
            "One direction is checked, with the recommended values of EN 1998-1:2004; a national annex may differ. "
            "The standards were read only through secondary sources.": True,
        }
    )
    capacities, drawn = storey_capacities_kn(building, pushed[0]), [curve for curve in curves if curve]
    return Assessment(building, demand, capacities, drawn, checks, panel_checks, source.notes + notes)
