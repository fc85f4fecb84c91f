"""The steps of the linear analysis: base shear and torsion."""

from typing import Any

import numpy as np

from infillnet.assessment.demand.linear import Demand
from infillnet.assessment.demand.torsion import BOTH_RULES
from infillnet.assessment.entered.building import Building
from infillnet.assessment.entered.resolved_building import Direction
from infillnet.mechanics import seismic
from infillnet.reports.steps.spectrum import writer_at
from infillnet.reports.steps.writer import Step, StepWriter


def base_shear_steps(building: Building, demand: Demand) -> list[Step]:
    """Up to the base shear of the lateral force method. For the modal method, only up to the first mode's Sd."""
    writer = writer_at(building.site)
    spectrum = building.site.spectrum
    period = demand.period_s
    entered = building.system.behaviour_factor
    if demand.behaviour_factor == entered:
        writer.given("Behaviour factor", "q", entered)
    else:
        writer.given("Behaviour factor, as entered", "q0", entered)
        reduced = "max(0.8*q0, min(q0, 1.5))"
        writer.add("For an irregular elevation", "q", reduced, demand.behaviour_factor, source="EN 1998-1, 4.2.3.1")
    writer.given("First period, with infill", "T1", period, "s")
    design = spectrum.design(period, demand.behaviour_factor)
    formula = "ag*S*(2/3 + min(T1/TB, 1)*(F0/q - 2/3))*min(1, TC/T1)*min(1, TD/T1)"
    if period > spectrum.tc:
        formula = f"max({formula}, 0.2*ag)"
    writer.add("Design spectrum", "Sd", formula, design, "m/s²", "EN 1998-1, 3.2.2.5")
    if not demand.irregularities:
        writer.given("Mass of all floors", "M", building.masses_t.sum(), "t")
        correction = seismic.mass_correction(period, spectrum.tc, len(building.masses_t))
        writer.given("Correction: 0.85 with more than two storeys and T1 up to 2·TC, else 1", "lam", correction)
        writer.add("Base shear", "Fb", "Sd*M*lam", demand.shears_kn[0], "kN", "EN 1998-1, 4.3.3.2.2")
    return writer.taken()


def mode_lines(building: Building, demand: Demand) -> list[dict[str, Any]]:
    """What each mode adds, where the modal method is used."""
    if not demand.irregularities:
        return []
    modes = demand.modes
    accelerations = building.site.spectrum.design(modes.periods, demand.behaviour_factor)
    shears = seismic.storey_shears(seismic.modal_forces(modes, building.masses_t, accelerations))
    of_modes = zip(modes.periods, modes.effective_masses, accelerations, shears.T, strict=True)
    return [{"period_s": period, "mass_t": mass, "sd": sd, "shears": own} for period, mass, sd, own in of_modes]


def torsion_steps(direction: Direction, demand: Demand) -> list[Step]:
    """For the frame and the storey with the largest factor. There are none if all frames lie in one line."""
    building = direction.building
    positions = building.positions_m(direction.name)
    if not np.ptp(positions):
        return []
    writer = StepWriter()
    torsion = demand.torsion
    mass_centre_m = building.mass_centre_m(direction.name)
    frame, storey = np.unravel_index(torsion.factors.argmax(), torsion.factors.shape)
    writer.given(f"Position of frame {direction.entered[frame].name}", "p", positions[frame], "m")
    writer.given("Centre of mass", "pm", mass_centre_m, "m")
    centre_m = mass_centre_m - torsion.eccentricities_m[storey]
    writer.given(f"Centre of stiffness of storey {storey + 1}: Σ k·p / Σ k", "ps", centre_m, "m")
    is_entered = building.plan_of(direction.name).torsional_radius_m is not None
    radius = "as entered" if is_entered else "√(Σ k·(p \N{MINUS SIGN} ps)² of both directions / Σ k of this one)"
    writer.given(f"Its torsional radius: {radius}", "r", torsion.radii_m[storey], "m")
    writer.given("Width of the plan", "B", building.width_m(direction.name), "m")
    writer.given("2 for plane models, else 1", "n", 2 if building.system.plane_models else 1)
    writer.add("By the centre of stiffness", "d1", "1 + ((pm - ps)*(p - ps) + 0.05*n*B*abs(p - ps))/r^2")
    candidates = ["d1"]
    if torsion.rule == BOTH_RULES:
        writer.given("Distance between the outer frames", "Le", np.ptp(positions), "m")
        writer.add("Rule for a symmetric plan", "d2", "1 + 0.6*n*abs(p - pm)/Le", source="EN 1998-1, 4.3.3.2.4")
        candidates.append("d2")
    if torsion.largest > max(writer.known[name] for name in candidates) + 1e-9:
        writer.given("The largest factor of this storey's frames if pm were ps", "d0", torsion.largest)
        candidates.append("d0")
    formula = f"max({', '.join(candidates)})" if len(candidates) > 1 else "d1"
    writer.add("Torsion factor", "delta", formula, torsion.largest)
    return writer.taken()
