"""The columns' shear against their resistance, at each step of a push."""

import numpy as np

from infillnet.mechanics.sections import shear_resistance, yield_drift
from infillnet.methods.pushover.case import PushoverCase
from infillnet.methods.pushover.history import History
from infillnet.methods.pushover.quantities import ALONG_COLUMN, AT_STRUT
from infillnet.support.arrays import Array


def shear_utilisations(case: PushoverCase, history: History, drifts: Array, thrust_share: float) -> dict[str, Array]:
    """For each cause, shear over resistance, indexed [step, storey, column line]. Unknown stirrups give 0."""
    structure, heights = case.structure, case.column_heights_mm
    columns, stirrups = structure.columns, structure.stirrups_mm2_per_m
    ductility = np.abs(drifts)[:, :, None] / yield_drift(columns, heights)

    def resistance(shear_span: Array | float) -> Array:
        known = shear_resistance(columns, stirrups, history.column_compression, shear_span, ductility)
        return np.where(stirrups > 0, known, np.inf)

    def beside_columns(of_panels: Array) -> Array:
        """The panel to the right bears on a column's top, the one to the left on its foot: the larger counts."""
        padded = np.pad(of_panels, ((0, 0), (0, 0), (1, 1)))
        return np.maximum(padded[..., 1:], padded[..., :-1])

    cos = structure.bay_lengths_mm / np.hypot(structure.bay_lengths_mm, structure.storey_heights_mm[:, None])
    bearing = thrust_share * beside_columns(np.maximum(history.strut_compression, 0) * cos)
    own_shear = np.abs(history.column_shear)
    return {
        ALONG_COLUMN: own_shear / resistance(heights / 2),
        AT_STRUT: (own_shear + bearing) / resistance(0.0) * beside_columns(case.has_strut[None]),
    }
