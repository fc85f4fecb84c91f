"""What is kept of each step of a push, once its members have been checked."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from infillnet.methods.pushover.members.capacities import Capacities
from infillnet.methods.pushover.members.checks import (
    AXIAL_FAILURE,
    BEAM_ROTATION,
    COLUMN_ROTATION,
    STOREY_DRIFT,
    Kind,
    MemberChecks,
)
from infillnet.methods.pushover.members.response import Response, joined_by_step
from infillnet.solver.frames import History
from infillnet.structure.limit_states import LIMIT_STATES
from infillnet.support.arrays import Array

_BY_STEP = ("base_shear_kn", "drifts", "shear_utilisation", "ductile_utilisation", "axial_utilisation")


def _limit_utilisation(checks: MemberChecks, kinds: Sequence[Kind]) -> Array:
    """The largest ratio of these kinds in each storey, indexed [limit state, storey, push, step]."""
    of_states = map(checks.uses, LIMIT_STATES)
    largest = np.array([np.maximum.reduce([uses[kind].ratio.max(axis=1) for kind in kinds]) for uses in of_states])
    largest[..., 0] = 0  # as for shear
    return largest


class Traces(NamedTuple):
    """Pushes of structures with the same number of storeys. The causes are those of `quantities.SHEAR`.

    Arrays end in the axis [push], and those of `_BY_STEP` in [push, step]. A push that has ended repeats its last step.
    """

    base_shear_kn: Array
    drifts: Array
    shear_utilisation: Array
    """That of the worst column, indexed [cause, storey, push, step]."""
    ductile_utilisation: Array
    """Of the rotations and the drift, indexed [limit state, storey, push, step]."""
    axial_utilisation: Array
    """The same for the drift of the columns that a strut shears."""
    axial_failure_nearness: Array
    """Of the worst column: the lesser of its shear with a strut's thrust and its drift, each over its limit."""
    ending: Array
    step_count: Array
    lines: Array
    storey_heights_mm: Array
    floor_forces: Array
    floor_masses_t: Array
    is_shear_checked: Array
    column_tension_share: Array
    """The largest tension of any column at any step, over the yield force of its bars."""
    last_tilts: Array
    """The mean slope of each storey's bays at the end, as their windward columns have stretched."""
    first_shear_failure: Array
    """The column that is used most when the first fails, counted storey by storey. Indexed [cause, push]."""

    @classmethod
    def of(cls, capacities: Capacities, pushes: slice, history: History) -> "Traces":
        """`pushes` are the structures of the group that the history is of."""
        structure = capacities.structure
        response = Response.of(structure, pushes, history)
        checks = MemberChecks(capacities, response)
        by_member = np.array([checks.shear.ratio, checks.thrust.ratio])
        by_member[..., 0] = 0  # a column that gravity alone would shear fails in the first step, so no result is zero
        by_column = by_member.reshape(len(by_member), -1, *response.base_shear.shape)  # [cause, column, push, step]
        worst = by_member.max(axis=2)
        failing_step = (worst >= 1).any(axis=1).argmax(axis=-1)
        nearness = np.minimum(by_member[-1].max(axis=-1), checks.drift_once_sheared.ratio.max(axis=-1))
        at_failure = np.take_along_axis(by_column, failing_step[:, None, :, None], axis=-1)[..., 0]

        ends = np.cumsum(history.step_counts)
        starts = ends - history.step_counts
        tension = -np.moveaxis(np.minimum.reduceat(history.columns["compression"], starts), 0, -1)
        yield_force = structure.columns.steel_area * structure.columns.fy
        last_uplift = np.moveaxis(history.columns["uplift"][ends - 1], 0, -1)
        slopes = -np.diff(last_uplift, axis=1) / structure.bay_lengths_mm[..., pushes]
        is_bay = ~structure.is_gap[..., pushes]
        return cls(
            base_shear_kn=response.base_shear / 1000,
            drifts=response.drifts,
            shear_utilisation=worst,
            ductile_utilisation=_limit_utilisation(checks, (COLUMN_ROTATION, BEAM_ROTATION, STOREY_DRIFT)),
            axial_utilisation=_limit_utilisation(checks, (AXIAL_FAILURE,)),
            axial_failure_nearness=nearness.max(axis=1),
            ending=history.endings,
            step_count=history.step_counts,
            lines=np.full(len(history.endings), structure.bays + 1),
            storey_heights_mm=structure.storey_heights_mm[..., pushes],
            floor_forces=structure.floor_forces[..., pushes],
            floor_masses_t=structure.floor_masses_t[..., pushes],
            is_shear_checked=capacities.is_checked_in_shear[..., pushes].max(axis=(0, 1)),
            column_tension_share=(tension / yield_force[..., pushes]).max(axis=(0, 1)),
            last_tilts=(slopes * is_bay).sum(axis=1) / is_bay.sum(axis=0),
            first_shear_failure=at_failure.argmax(axis=1),
        )

    @classmethod
    def joined(cls, parts: Sequence["Traces"]) -> "Traces":
        """The pushes of all parts, each padded to the most steps of any."""

        def joined(name: str) -> Array:
            arrays = [getattr(part, name) for part in parts]
            return joined_by_step(arrays) if name in _BY_STEP else np.concatenate(arrays, axis=-1)

        return cls(*map(joined, cls._fields))
