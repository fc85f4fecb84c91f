"""The columns' shear against their resistance, at each step of some pushes."""

import numpy as np

from infillnet.mechanics.sections import Section, shear_degradation, undegraded_shear_resistance, yield_drift
from infillnet.methods.pushover.case import PushoverCase
from infillnet.methods.pushover.quantities import ALONG_COLUMN, AT_STRUT
from infillnet.solver.frames import History
from infillnet.structure.structure import left_and_right
from infillnet.support.arrays import Array


def shear_utilisations(case: PushoverCase, pushes: slice, history: History, thrust_share: float) -> dict[str, Array]:
    """For each cause, shear over resistance, indexed [storey, line, push, step]. Unknown stirrups give 0.

    `pushes` are the structures of the case's group that the history is of.
    """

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
    return {
        ALONG_COLUMN: own_shear / along_column,
        AT_STRUT: (own_shear + bearing) * has_strut_beside / at_strut,
    }
