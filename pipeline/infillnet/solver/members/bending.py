"""What columns and beams share: the rigid joints at their ends, and the spring between their hinges.

`sway` is how far the second joint has moved across the member against the first, clockwise.
"""

from infillnet.solver.frames import numbers
from infillnet.solver.kernels import Record, formula, indices
from infillnet.solver.linear import inverse

PLACE = indices(
    *("storey", "position"),
    *("start", "end"),  # its joints, of which the first has the lower number
    "sway",  # of its storey, in a vector
    "band",  # where in the first joint's row of the matrix the second one stands
)
BENDING = [
    *PLACE,
    *indices("hinges"),  # where the unknowns of its hinges begin in a vector
    *indices("block", "lane"),  # where its first hinge is. The second is in the next lane
    *numbers("per_length", "start_offset", "end_offset", "ultimate_rotation"),
    *numbers("near_flexibility", "far_flexibility", "near_stiffness", "far_stiffness"),  # of the spring
    *numbers("start_rotation", "end_rotation", "start_moment", "end_moment"),  # chord rotations, the spring's moments
]


@formula
def set_bending(member: Record, given: Record) -> None:
    """The spring is the whole member less its hinges, as in the Gauss-Radau rule of Scott and Fenves (2006)."""
    member.per_length = 1 / given.length
    member.start_offset = given.start_offset
    member.end_offset = given.end_offset
    member.ultimate_rotation = given.ultimate_rotation
    near = (given.length / 3 - given.hinge_length) / given.bending_stiffness
    far = -given.length / 6 / given.bending_stiffness
    member.near_flexibility = near
    member.far_flexibility = far
    member.near_stiffness, member.far_stiffness, _ = inverse(near, far, near)


@formula
def chord_rotations(member: Record, start_turn: float, end_turn: float, sway: float) -> tuple[float, float]:
    """The rotation of each end against the chord between the joints' faces."""
    chord = (sway + member.start_offset * start_turn + member.end_offset * end_turn) * member.per_length
    return start_turn + chord, end_turn + chord


@formula
def bend(member: Record, rotations: tuple[float, float], start_hinge: float, end_hinge: float) -> tuple[float, float]:
    """Set the chord rotations, and the moments from the part of them that the hinges leave to the spring."""
    member.start_rotation, member.end_rotation = rotations
    start = member.start_rotation - start_hinge
    end = member.end_rotation - end_hinge
    member.start_moment = member.near_stiffness * start + member.far_stiffness * end
    member.end_moment = member.far_stiffness * start + member.near_stiffness * end
    return member.start_moment, member.end_moment


@formula
def joint_forces(member: Record, start_moment: float, end_moment: float) -> tuple[float, float, float]:
    """From the moments at the faces to those at the joints' centres, and the shear."""
    shear = (start_moment + end_moment) * member.per_length
    return start_moment + member.start_offset * shear, end_moment + member.end_offset * shear, shear


@formula
def joint_stiffness(
    member: Record, start: float, coupled: float, end: float
) -> tuple[float, float, float, float, float, float]:
    """From the stiffness in chord rotations to that in the joints' turns and the sway.

    The entries are: start and start, start and end, end and end, start and sway, end and sway, sway and sway.
    """
    start_shear = (start + coupled) * member.per_length
    end_shear = (coupled + end) * member.per_length
    start_sway, end_sway, sway_sway = joint_forces(member, start_shear, end_shear)
    start_start = start + member.start_offset * (start_shear + start_sway)
    start_end = coupled + member.end_offset * start_shear + member.start_offset * end_sway
    end_end = end + member.end_offset * (end_shear + end_sway)
    return start_start, start_end, end_end, start_sway, end_sway, sway_sway
