"""The members and panels of regular frames, from their columns. Each takes one frame or many."""

from infillnet.mechanics.panel import Panel
from infillnet.mechanics.sections import Section
from infillnet.mechanics.widths import Bay
from infillnet.structure.storeys import storey_height_mm
from infillnet.support.arrays import Real, Values


def _section(frames: Values, member: str, face_share: Real) -> Section:
    return Section(
        depth=frames[f"{member}_depth_mm"],
        width=frames[f"{member}_width_mm"],
        steel_area=frames[f"{member}_steel_mm2"],
        face_share=face_share,
        cover=frames["cover_mm"],
        fc=frames["concrete_fck_mpa"],
        fct=frames["concrete_fctk_mpa"],
        modulus=frames["concrete_e_mpa"],
        fy=frames["steel_fyk_mpa"],
    )


def column_of(frames: Values) -> Section:
    return _section(frames, "column", frames["column_face_steel_share"])


def beam_of(frames: Values) -> Section:
    """The beams' section, with half its steel at the top and half at the bottom."""
    return _section(frames, "beam", 1.0)


def panel_of(frames: Values, storey: int = 1) -> Panel:
    """A panel of this storey; by default of an ordinary one, above the ground storey."""
    height = storey_height_mm(frames, storey)
    return Panel(
        bay=frames["bay_length_mm"],
        storey=height,
        length=frames["bay_length_mm"] - frames["column_depth_mm"],
        height=height - frames["beam_depth_mm"],
        thickness=frames["infill_thickness_mm"],
        modulus=frames["masonry_e_mpa"],
    )


def bay_of(frames: Values, storey: int) -> Bay:
    """A panel of this storey with the members around it."""
    column, beam = column_of(frames), beam_of(frames)
    return Bay(
        panel_of(frames, storey), column.modulus, column.gross_inertia, beam.gross_inertia, column.area, beam.area
    )
