"""What the members go through in some pushes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from infillnet.methods.pushover.members.moments import at_moments
from infillnet.solver.frames import History
from infillnet.structure.structure import Structure
from infillnet.support.arrays import Array


class Response(NamedTuple):
    """Arrays end in the axes [push, step], and a push that has ended repeats its last step. N, mm and radians."""

    pushes: slice
    """Which structures of their group they are of."""
    base_shear: Array
    drifts: Array
    """Indexed [storey]."""
    column_rotations: Array
    """The size of the chord rotation, indexed [end, storey, line]. A member starts at its lower or left end."""
    beam_rotations: Array
    column_shears: Array
    compressions: Array
    thrusts: Array
    """The horizontal force of each strut."""

    @classmethod
    def of(cls, structure: Structure, pushes: slice, history: History) -> "Response":
        def rotations(members: Array) -> Array:
            return history.by_push(np.abs(np.stack([members["start_rotation"], members["end_rotation"]], axis=1)))

        moments = history.by_push(history.columns["start_moment"] + history.columns["end_moment"])
        return cls(
            pushes,
            base_shear=history.by_push(history.base_shear),
            drifts=history.by_push(history.drifts),
            column_rotations=rotations(history.columns),
            beam_rotations=rotations(history.bays),
            column_shears=np.abs(moments) / structure.clear_heights_mm[..., pushes, None],
            compressions=history.by_push(history.columns["compression"]),
            thrusts=history.by_push(history.bays["thrust"]),
        )

    def at(self, moments: Array) -> "Response":
        """With a single step for each push: its state at its own moment."""
        return Response(self.pushes, *(at_moments(by_step, moments)[..., None] for by_step in self[1:]))

    @classmethod
    def joined(cls, parts: Sequence["Response"]) -> "Response":
        """The pushes of parts that follow each other in their group."""
        pushes = slice(parts[0].pushes.start, parts[-1].pushes.stop)
        by_field = zip(*(part[1:] for part in parts), strict=True)
        return cls(pushes, *map(joined_by_step, by_field))


def joined_by_step(parts: Sequence[Array]) -> Array:
    """Arrays that end in [push, step] as one, each padded to the most steps of any."""
    if len(parts) == 1:
        return parts[0]
    steps = np.arange(max(part.shape[-1] for part in parts))
    return np.concatenate([part.take(steps, axis=-1, mode="clip") for part in parts], axis=-2)
