"""What can be followed by hand in a pushover: the strength of its struts, and the drifts of its limit states."""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np

from infillnet.mechanics.backbones import PEAK_FACTORS, SASSUN_PEAK_DRIFT, Backbone
from infillnet.mechanics.openings import OPENINGS
from infillnet.mechanics.sections import STEEL_MODULUS_MPA, ultimate_rotation, yield_drift
from infillnet.mechanics.sway import CONFINEMENT_RANGE
from infillnet.methods.pushover.case import PushoverCase
from infillnet.methods.pushover.settings import Settings
from infillnet.methods.pushover.struts import column_moments
from infillnet.reports.steps.writer import Step, StepWriter
from infillnet.solver.frames import DRIFT_LIMIT
from infillnet.structure.limit_states import SIGNIFICANT_DAMAGE_SHARE
from infillnet.support.arrays import Real


def _strength_steps(wall: dict[str, float], strut: Backbone, settings: Settings) -> list[Step]:
    writer = StepWriter()
    writer.given("Thickness", "t", wall["t"], "mm")
    writer.given("Clear length", "l", wall["l"], "mm")
    if settings.strengths == "fitted":
        writer.given("Clear height", "h", wall["h"], "mm")
        writer.given("Masonry strength", "fk", wall["fk"], "MPa")
        writer.given("Plastic moment of the columns under gravity", "Mc", wall["Mc"], "kNm")
        writer.given("Plastic moment of the beam", "Mb", wall["Mb"], "kNm")
        ratio = "2e6*(Mc + min(Mc, Mb))/h/(0.15*sqrt(fk)*t*l)"
        low, high = CONFINEMENT_RANGE
        writer.add("Confinement", "k", f"min(max({ratio}, {low:g}), {high:g})")
        stress = f"{settings.tau_factor:g}*sqrt(fk)*k^{settings.confinement_exponent:g}"
        writer.add("Shear stress", "tau", stress, unit="MPa", source="fitted to laboratory tests")
    else:
        writer.given("Diagonal tensile strength", "tau", wall["ftk"], "MPa")
    writer.given(f"Opening factor, by {settings.opening}", "rho", wall["rho"])
    factor = PEAK_FACTORS[settings.backbone] if settings.peak_factor is None else settings.peak_factor
    formula = "rho*tau*t*l/1000" if factor == 1 else f"{factor:g}*rho*tau*t*l/1000"
    writer.add("Peak horizontal force", "F", formula, strut.peak_force / 1000, "kN")
    return writer.taken()


def strut_lines(case: PushoverCase, settings: Settings) -> Iterator[dict[str, Any]]:
    """A line for each strut, with the steps to its peak force. Neighbours that are alike share one."""
    structure = case.structure
    walls = structure.walls
    panel = structure.panels.panel
    grids = {
        "t": walls.thickness,
        "l": panel.length,
        "h": panel.height,
        "fk": walls.fk,
        "ftk": walls.ftk,
        "Mc": column_moments(structure) / 1e6,
        "Mb": structure.beam_moments_nmm / 1e6,
        "rho": OPENINGS[settings.opening](walls.opening_ratio),
    }

    def of_panel(storey: int, bay: int) -> tuple[Backbone | None, list[Step]]:
        strut = case.strut_at(storey, bay)
        if strut is None or settings.backbone not in PEAK_FACTORS:
            return strut, []
        wall = {name: np.broadcast_to(grid, walls.thickness.shape)[storey, bay] for name, grid in grids.items()}
        return strut, _strength_steps(wall, strut, settings)

    for storey in range(structure.storeys):
        panels = [of_panel(storey, bay) for bay in range(structure.bays)]
        for (strut, steps), alike in itertools.groupby(range(structure.bays), key=panels.__getitem__):
            numbers = [bay + 1 for bay in alike]
            bays = f"{numbers[0]} to {numbers[-1]}" if len(numbers) > 1 else numbers[0]
            yield {"storey": storey + 1, "bays": bays, "strut": strut, "steps": steps}


def limit_drift_steps(case: PushoverCase, storey: int) -> list[Step]:
    """From the columns of one storey, counted from 0, to its drift at each limit state."""
    structure = case.structure
    columns = structure.columns
    clear = structure.clear_heights_mm
    rotations = ultimate_rotation(columns, structure.column_loads_n, clear, structure.has_seismic_detailing)
    weakest = int((rotations * clear)[storey].argmin())
    first_to_yield = int(yield_drift(columns, clear)[storey].argmin())

    def own(grid: Real, line: int = weakest) -> float:
        return float(np.broadcast_to(grid, clear.shape)[storey, line])

    drifts = {state: 100 * of_storeys[storey] for state, of_storeys in case.limit_drifts.items()}
    writer = StepWriter({"fck": own(columns.fc), "fy": own(columns.fy), "Es": STEEL_MODULUS_MPA})
    writer.given("Storey height", "H", structure.storey_heights_mm[storey], "mm")
    writer.given(f"Column {weakest + 1}, which allows the least drift: depth", "hc", own(columns.depth), "mm")
    writer.given("Its width", "bc", own(columns.width), "mm")
    writer.given("Its clear height", "h", own(clear), "mm")
    writer.given("Its gravity load", "N", own(structure.column_loads_n) / 1000, "kN")
    rotation = "0.016*0.3^(1000*N/(hc*bc*fck))*fck^0.225*min(9, h/2/hc)^0.35/1.5"
    if not own(structure.has_seismic_detailing):
        rotation += "/1.2"
    writer.add("Its ultimate rotation", "theta", rotation, own(rotations), source="EN 1998-3:2005, eq. A.1")
    near_collapse = f"min(100*theta*h/H, {100 * DRIFT_LIMIT:g})"
    writer.add("Drift at near collapse", "NC", near_collapse, drifts["near_collapse"], "%")
    significant = f"{SIGNIFICANT_DAMAGE_SHARE:g}*NC"
    writer.add("Drift at significant damage", "SD", significant, drifts["significant_damage"], "%")
    slenderness = own(clear, first_to_yield) / own(columns.depth, first_to_yield)
    writer.given(f"Column {first_to_yield + 1}, which yields first: clear height over depth", "sl", slenderness)
    of_walls = f", {100 * SASSUN_PEAK_DRIFT:g}" if case.has_strut[storey].any() else ""
    writer.add("Drift at damage limitation", "DL", f"min(35*fy/Es*sl, SD{of_walls})", drifts["damage_limitation"], "%")
    return writer.taken()
