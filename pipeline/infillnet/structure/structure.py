"""Frames under common floors, storey by storey and bay by bay. Analyses, networks and drawings all start from it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from infillnet.mechanics.gravity import CONCRETE_WEIGHT_N_PER_MM3, GRAVITY_M_PER_S2, MASONRY_WEIGHT_N_PER_MM3
from infillnet.mechanics.panel import Panel
from infillnet.mechanics.sections import Section, plastic_moment
from infillnet.mechanics.widths import Bay
from infillnet.mechanics.wraps import Wrap
from infillnet.structure import retrofit
from infillnet.structure.columns import PHYSICAL
from infillnet.structure.group import FLOOR_FORCES, FrameGroup
from infillnet.structure.regular import beam_of, column_of
from infillnet.support.arrays import Array, Real

MATERIALS = ("concrete_fck_mpa", "concrete_fctk_mpa", "concrete_e_mpa", "steel_fyk_mpa", "cover_mm")
"""They have one value in a frame, so in a building a beam has those of the column on its left."""
_GAP_MM = 5000.0


@dataclass(frozen=True)
class Walls:
    """The infill of each panel, indexed [storey, bay]. Where there is none, the thickness is 0 and the masonry NaN."""

    thickness: Array
    opening_ratio: Array
    fk: Array
    fvk: Array
    ftk: Array
    modulus: Array


@dataclass(frozen=True)
class Structure:
    """Geometry, members, walls and loads. Storeys count from the ground, bays and column lines from the left.

    The frames of a building stand in a row, with a gap between each two: a bay with no beam, wall or load. The floors
    tie them together. Many structures of one shape may share an instance, whose arrays then have one more axis, last.
    """

    bay_lengths_mm: Array
    is_gap: Array
    storey_heights_mm: Array
    columns: Section
    """Indexed [storey, column line], with their jackets. The next five fields are theirs too."""
    stirrups_mm2_per_m: Array
    stirrup_spacing_mm: Array
    """0 where it is not known."""
    has_seismic_detailing: Array
    jacket_thicknesses_mm: Real
    wraps: Wrap
    beams: Section
    """Indexed [storey, bay]. A storey's beams lie on top of it."""
    beams_have_detailing: Array
    walls: Walls
    joint_weights_n: Array
    """On top of each column, indexed [storey, column line]."""
    floor_forces: Array
    """The lateral load on each floor, as a share of the base shear. It pushes to the right."""

    @classmethod
    def of(cls, group: FrameGroup) -> "Structure":
        """The structure of one frame, or of a group. A bay of length 0 is a gap."""
        group = _completed(group)
        walls = _walls(group)
        of_left_column = {name: group[name][:, :-1] for name in MATERIALS}
        beams = beam_of({**group.values, **of_left_column}).repeated(walls.thickness.shape)
        columns = retrofit.jacketed(column_of(group.values), group).repeated(group["column_depth_mm"].shape)
        has_detailing = retrofit.of_jacket_or_column(group, "seismic_detailing") > 0
        lengths = group["bay_length_mm"][0]
        heights = group.storey_heights_mm
        return cls(
            bay_lengths_mm=np.where(lengths == 0, _GAP_MM, lengths),
            is_gap=lengths == 0,
            storey_heights_mm=heights,
            columns=columns,
            stirrups_mm2_per_m=retrofit.of_jacket_or_column(group, "stirrups_mm2_per_m"),
            stirrup_spacing_mm=retrofit.of_jacket_or_column(group, "stirrup_spacing_mm"),
            has_seismic_detailing=np.broadcast_to(has_detailing, columns.depth.shape),
            jacket_thicknesses_mm=retrofit.jacket_thicknesses_mm(group),
            wraps=retrofit.wraps_of(group),
            beams=beams,
            beams_have_detailing=group["seismic_detailing"][:, :-1] > 0,
            walls=walls,
            joint_weights_n=_joint_weights_n(group, heights[:, None], columns, beams, walls),
            floor_forces=_floor_forces(group, heights),
        )

    @property
    def bays(self) -> int:
        return len(self.bay_lengths_mm)

    @property
    def storeys(self) -> int:
        return len(self.storey_heights_mm)

    @property
    def line_positions_mm(self) -> Array:
        """The distance of each column line from the left one. `fsum` keeps equal bays on exact multiples."""
        return np.array([math.fsum(self.bay_lengths_mm[:line]) for line in range(self.bays + 1)])

    @property
    def floor_levels_mm(self) -> Array:
        """The height of each floor above the base, which is not itself among them."""
        return np.cumsum(self.storey_heights_mm, axis=0)

    @cached_property
    def joint_depths_mm(self) -> Array:
        """The depth of the deeper beam on top of each column."""
        return np.maximum(*left_and_right(self.beams.depth * ~self.is_gap))

    @cached_property
    def clear_heights_mm(self) -> Array:
        """Each column's height between the faces of its joints."""
        return self.storey_heights_mm[:, None] - (self.joint_depths_mm + of_storey_below(self.joint_depths_mm)) / 2

    @cached_property
    def clear_lengths_mm(self) -> Array:
        """Each panel's length between the faces of its columns, and that of the beam on top of it."""
        return self.bay_lengths_mm - mean_of_sides(self.columns.depth)

    @cached_property
    def panels(self) -> Bay:
        """Each panel with the mean of its two columns and the beam on top, whose whole depth comes off its height."""
        heights = self.storey_heights_mm[:, None]
        panel = Panel(
            bay=self.bay_lengths_mm,
            storey=heights,
            length=self.clear_lengths_mm,
            height=heights - self.beams.depth,
            thickness=self.walls.thickness,
            modulus=self.walls.modulus,
        )
        column_inertia = mean_of_sides(self.columns.gross_inertia)
        column_area = mean_of_sides(self.columns.area)
        return Bay(panel, self.beams.modulus, column_inertia, self.beams.gross_inertia, column_area, self.beams.area)

    @cached_property
    def column_loads_n(self) -> Array:
        """The gravity load of each column: the weights on its line, from its top to the roof."""
        return np.cumsum(self.joint_weights_n[::-1], axis=0)[::-1]

    @cached_property
    def beam_moments_nmm(self) -> Array:
        """The plastic moment of each beam."""
        return plastic_moment(self.beams)

    @property
    def floor_masses_t(self) -> Array:
        return self.joint_weights_n.sum(axis=1) / (1000 * GRAVITY_M_PER_S2)


def left_and_right(of_bays: Array) -> tuple[Array, Array]:
    """From values by [storey, bay] to those on either side of each column line; 0 beyond the ends."""
    nothing = np.zeros_like(of_bays[:, :1])
    padded = np.concatenate([nothing, of_bays, nothing], axis=1)
    return padded[:, :-1], padded[:, 1:]


def mean_of_sides(of_lines: Array) -> Array:
    """From values by [storey, column line] to the mean of each bay's two."""
    return (of_lines[:, :-1] + of_lines[:, 1:]) / 2


def of_storey_below(values: Array) -> Array:
    """For each storey, the values of the one below; 0 for the ground storey."""
    return np.concatenate([np.zeros_like(values[:1]), values[:-1]])


def of_storey_above(values: Array) -> Array:
    """For each storey, the values of the one above; 0 for the top storey."""
    return np.concatenate([values[1:], np.zeros_like(values[:1])])


def _completed(group: FrameGroup) -> FrameGroup:
    """Stored rows lack the columns that their model does not read, and those that were added since."""
    absent = [column for column in PHYSICAL if column.name not in group]
    defaults = {c.name: c.default if isinstance(c.default, int | float) else math.nan for c in absent}
    return group.with_values({name: np.array(default) for name, default in defaults.items()})


def _walls(group: FrameGroup) -> Walls:
    return Walls(
        thickness=group.wall_thicknesses_mm,
        opening_ratio=group["opening_ratio"],
        fk=group["masonry_fk_mpa"],
        fvk=group["masonry_fvk_mpa"],
        ftk=group["masonry_ftk_mpa"],
        modulus=group["masonry_e_mpa"],
    )


def _joint_weights_n(group: FrameGroup, heights: Array, columns: Section, beams: Section, walls: Walls) -> Array:
    """A joint carries the column below it, and half of each adjoining beam with the wall that stands on it."""
    walls_per_mm = MASONRY_WEIGHT_N_PER_MM3 * walls.thickness * heights * (1 - walls.opening_ratio)
    per_mm = CONCRETE_WEIGHT_N_PER_MM3 * beams.area + group["floor_load_kn_per_m"] + of_storey_above(walls_per_mm)
    from_left, from_right = left_and_right(per_mm * group["bay_length_mm"] / 2)
    weights = CONCRETE_WEIGHT_N_PER_MM3 * columns.area * heights + from_left + from_right
    weights[-1:] += 1000 * group["column_load_kn"]
    return weights


def _floor_forces(group: FrameGroup, heights: Array) -> Array:
    forces = np.cumsum(heights, axis=0)  # a triangle
    if FLOOR_FORCES in group:
        given = group[FLOOR_FORCES][:, 0]
        forces = np.where(np.isnan(given), forces, given)
    return forces / forces.sum(axis=0)
