"""What can be followed by hand in a pushover: the strength of its struts."""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np

from infillnet.mechanics.backbones import PEAK_FACTORS, Backbone
from infillnet.mechanics.openings import OPENINGS
from infillnet.mechanics.sway import CONFINEMENT_RANGE
from infillnet.methods.pushover.case import PushoverCase
from infillnet.methods.pushover.settings import Settings
from infillnet.methods.pushover.struts import column_moments
from infillnet.reports.steps.writer import Step, StepWriter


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
