"""What is kept of each step of a push, once the members' forces have been checked."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from infillnet.methods.pushover.analysis.column_shear import shear_utilisations
from infillnet.methods.pushover.case import PushoverCase
from infillnet.solver.frames import History
from infillnet.support.arrays import Array


class OfPushes(NamedTuple):
    """Arrays that end in the axis [push]."""

    ending: Array
    step_count: Array
    lines: Array
    storey_heights_mm: Array
    floor_forces: Array
    floor_masses_t: Array
    limit_drifts: Array
    """Indexed [limit state, storey, push]."""
    is_shear_checked: Array
    column_tension_share: Array
    """The largest tension of any column at any step, over the yield force of its bars."""
    last_tilts: Array
    """The mean slope of each storey's bays at the end, as their windward columns have stretched."""
    first_shear_failure: Array
    """The column that is used most when the first fails, counted storey by storey. Indexed [cause, push]."""


class OfSteps(NamedTuple):
    """Arrays that end in the axes [push, step]. A push that has ended repeats its last step."""

    base_shear_kn: Array
    drifts: Array
    shear_utilisation: Array
    """That of the worst column, indexed [cause, push, step]."""


class Traces(NamedTuple):
    """Pushes of structures with the same number of storeys."""

    pushes: OfPushes
    steps: OfSteps

    @classmethod
    def of(cls, case: PushoverCase, pushes: slice, history: History, thrust_share: float) -> "Traces":
        """`pushes` are the structures of the case's group that the history is of."""
        structure = case.structure
        base_shear = history.by_push(history.base_shear)
        by_cause = shear_utilisations(case, pushes, history, thrust_share)
        # Indexed [cause, column, push, step].
        by_column = np.array(list(by_cause.values())).reshape(len(by_cause), -1, *base_shear.shape)
        by_column[..., 0] = 0  # a column that gravity alone would shear fails in the first step, so no result is zero
        worst = by_column.max(axis=1)
        failing_step = (worst >= 1).argmax(axis=-1)
        at_failure = np.take_along_axis(by_column, failing_step[:, None, :, None], axis=-1)[..., 0]

        ends = np.cumsum(history.step_counts)
        starts = ends - history.step_counts
        tension = -np.moveaxis(np.minimum.reduceat(history.columns["compression"], starts), 0, -1)
        yield_force = structure.columns.steel_area * structure.columns.fy
        last_uplift = np.moveaxis(history.columns["uplift"][ends - 1], 0, -1)
        slopes = -np.diff(last_uplift, axis=1) / structure.bay_lengths_mm[..., pushes]
        is_bay = ~structure.is_gap[..., pushes]
        of_pushes = OfPushes(
            ending=history.endings,
            step_count=history.step_counts,
            lines=np.full(len(history.endings), structure.bays + 1),
            storey_heights_mm=structure.storey_heights_mm[..., pushes],
            floor_forces=structure.floor_forces[..., pushes],
            floor_masses_t=structure.floor_masses_t[..., pushes],
            limit_drifts=np.array(list(case.limit_drifts.values()))[..., pushes],
            is_shear_checked=structure.stirrups_mm2_per_m[..., pushes].max(axis=(0, 1)) > 0,
            column_tension_share=(tension / yield_force[..., pushes]).max(axis=(0, 1)),
            last_tilts=(slopes * is_bay).sum(axis=1) / is_bay.sum(axis=0),
            first_shear_failure=at_failure.argmax(axis=1),
        )
        return cls(of_pushes, OfSteps(base_shear / 1000, history.by_push(history.drifts), worst))

    @classmethod
    def joined(cls, parts: Sequence["Traces"]) -> "Traces":
        """The pushes of all parts, each padded to the most steps of any."""
        steps = np.arange(max(part.steps.drifts.shape[-1] for part in parts))
        of_pushes = [np.concatenate(field, axis=-1) for field in zip(*(part.pushes for part in parts), strict=True)]
        of_steps = []
        for field in zip(*(part.steps for part in parts), strict=True):
            padded = [array.take(steps, axis=-1, mode="clip") for array in field]
            of_steps.append(np.concatenate(padded, axis=-2))
        return cls(OfPushes(*of_pushes), OfSteps(*of_steps))
