"""What is kept of each step of a push, once the columns' shear has been checked against their resistance."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from infillnet.mechanics.sections import Section, shear_degradation, undegraded_shear_resistance, yield_drift
from infillnet.methods.pushover.case import PushoverCase
from infillnet.solver.frames import History
from infillnet.structure.structure import left_and_right
from infillnet.support.arrays import Array

_BY_STEP = ("base_shear_kn", "drifts", "shear_utilisation")


def _shear_utilisations(case: PushoverCase, pushes: slice, history: History, thrust_share: float) -> Array:
    """The columns' shear over their resistance, indexed [cause, storey, line, push, step]. Unknown stirrups give 0."""

    def own(of_group: Array) -> Array:
        return of_group[..., pushes, None]

    structure = case.structure
    columns = Section(**{name: own(values) for name, values in vars(structure.columns).items()})
    heights = own(structure.clear_heights_mm)
    stirrups = own(structure.stirrups_mm2_per_m)
    is_checked = stirrups > 0
    has_strut_beside = np.logical_or(*left_and_right(own(case.has_strut)))

    compression = history.by_push(history.columns["compression"])
    moments = history.by_push(history.columns["start_moment"] + history.columns["end_moment"])
    drifts = history.by_push(history.drifts)
    thrusts = history.by_push(history.bays["thrust"])

    shear_spans = np.array([heights / 2, np.zeros_like(heights)])  # a strut bears right beside the joint
    resistances = undegraded_shear_resistance(columns, stirrups, compression, shear_spans)
    resistances *= shear_degradation(np.abs(drifts)[:, None] / yield_drift(columns, heights))
    along_column, at_strut = resistances
    own_shear = np.abs(moments) * (is_checked / heights)
    # The panel to the right bears on a column's top, the one to the left on its foot: the larger counts.
    bearing = np.maximum(*left_and_right(thrusts)) * (thrust_share * is_checked)
    return np.array([own_shear / along_column, (own_shear + bearing) * has_strut_beside / at_strut])


class Traces(NamedTuple):
    """Pushes of structures with the same number of storeys. The causes are those of `quantities.SHEAR`.

    Arrays end in the axis [push], and those of `_BY_STEP` in [push, step]. A push that has ended repeats its last step.
    """

    base_shear_kn: Array
    drifts: Array
    shear_utilisation: Array
    """That of the worst column, indexed [cause, push, step]."""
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

    @classmethod
    def of(cls, case: PushoverCase, pushes: slice, history: History, thrust_share: float) -> "Traces":
        """`pushes` are the structures of the case's group that the history is of."""
        structure = case.structure
        base_shear = history.by_push(history.base_shear)
        by_member = _shear_utilisations(case, pushes, history, thrust_share)
        by_column = by_member.reshape(len(by_member), -1, *base_shear.shape)  # [cause, column, push, step]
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
        return cls(
            base_shear_kn=base_shear / 1000,
            drifts=history.by_push(history.drifts),
            shear_utilisation=worst,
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

    @classmethod
    def joined(cls, parts: Sequence["Traces"]) -> "Traces":
        """The pushes of all parts, each padded to the most steps of any."""
        steps = np.arange(max(part.drifts.shape[-1] for part in parts))

        def joined(name: str) -> Array:
            arrays = [getattr(part, name) for part in parts]
            if name in _BY_STEP:
                return np.concatenate([array.take(steps, axis=-1, mode="clip") for array in arrays], axis=-2)
            return np.concatenate(arrays, axis=-1)

        return cls(*map(joined, cls._fields))
