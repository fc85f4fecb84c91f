"""One frame as the solver needs it: storeys, sections, joint weights and strut backbones."""

from dataclasses import dataclass

import numpy as np

from infillnet.mechanics import backbones, sway
from infillnet.mechanics.backbones import Backbone
from infillnet.mechanics.gravity import GRAVITY_M_PER_S2, dead_load, floor_weight, wall_weight
from infillnet.mechanics.openings import OPENINGS
from infillnet.mechanics.panel import Panel, panel_of
from infillnet.mechanics.sections import Section, beam_of, column_of
from infillnet.mechanics.widths import WIDTHS, Bay
from infillnet.methods.pushover.settings import Settings
from infillnet.support.arrays import Array, Real, Values


@dataclass(frozen=True)
class Structure:
    bay: float
    heights: Array
    column: Section
    beam: Section
    stirrups_mm2_per_m: float
    struts: tuple[Backbone | None, ...]
    """For each storey, from the ground up."""
    weights: Array
    """On each joint, indexed [floor, column line]."""
    floor_forces: Array
    """The lateral load pattern; it sums to 1."""

    @property
    def bays(self) -> int:
        return self.weights.shape[1] - 1

    @property
    def storeys(self) -> int:
        return len(self.heights)

    @property
    def floor_masses_t(self) -> Array:
        return self.weights.sum(axis=1) / (1000 * GRAVITY_M_PER_S2)


def storey_panel(frames: Values, storey: int) -> Panel:
    return panel_of(frames, frames["storey_height_mm" if storey else "ground_storey_height_mm"])


def confinement_of(frames: Values, storey: int) -> Real:
    """With the dead load of an outer column. Storeys count from 0."""
    panel = storey_panel(frames, storey)
    load = dead_load(frames, panel.bay / 2, frames["storeys"] - 1 - storey)
    frame_shear = sway.portal_shear(column_of(frames), beam_of(frames), load, panel.height)
    return sway.confinement(frame_shear, sway.wall_shear(panel, frames["masonry_fk_mpa"]))


def bay_of(frames: Values, storey: int) -> Bay:
    column, beam, panel = column_of(frames), beam_of(frames), storey_panel(frames, storey)
    return Bay(panel, column.modulus, column.gross_inertia, beam.gross_inertia, column.area, beam.area)


def backbone_of(frames: Values, storey: int, settings: Settings) -> Backbone:
    bay = bay_of(frames, storey)
    fk, fvk, ftk = (frames[f"masonry_{name}_mpa"] for name in ("fk", "fvk", "ftk"))
    if settings.strengths == "fitted":
        confinement = confinement_of(frames, storey) ** settings.confinement_exponent
        fvk = ftk = settings.tau_factor * np.sqrt(fk) * confinement
    width = WIDTHS[settings.width](bay)
    solid = backbones.backbone_named(settings.backbone, bay, width, (fk, fvk, ftk), settings.peak_factor)
    return solid.reduced(OPENINGS[settings.opening](frames["opening_ratio"]))


def structure_of(frame: Values, settings: Settings) -> Structure:
    """`frame` holds one number for each column."""
    bays, storeys = int(frame["bays"]), int(frame["storeys"])
    heights = np.array([frame["ground_storey_height_mm"], *[frame["storey_height_mm"]] * (storeys - 1)])

    def strut(storey: int) -> Backbone | None:
        if frame["infill_thickness_mm"] == 0 or (storey == 0 and frame["open_ground_storey"]):
            return None
        backbone = backbone_of(frame, storey, settings)
        return backbone if backbone.forces[1] > 0 else None

    spans = frame["bay_length_mm"] * np.array([0.5, *[1.0] * (bays - 1), 0.5])
    weights = floor_weight(frame, spans, heights[:, None])
    weights[:-1] += wall_weight(frame, spans) * (1 - frame["opening_ratio"])
    weights[-1] += 1000 * frame["column_load_kn"]
    levels = np.cumsum(heights)
    return Structure(
        bay=float(frame["bay_length_mm"]),
        heights=heights,
        column=column_of(frame),
        beam=beam_of(frame),
        stirrups_mm2_per_m=float(frame["stirrups_mm2_per_m"]),
        struts=tuple(strut(storey) for storey in range(storeys)),
        weights=weights,
        floor_forces=levels / levels.sum(),
    )
