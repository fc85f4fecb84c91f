"""The member table: each column and beam at each limit state's demand, against its capacity at the design level."""

from collections.abc import Iterator

import numpy as np

from infillnet.assessment.capacity.member_uses import MemberUses, Worst
from infillnet.assessment.capacity.places import member_name, positions_by_frame
from infillnet.assessment.entered.resolved_building import Direction
from infillnet.assessment.verdict import Assessment
from infillnet.methods.pushover.members.checks import BEAM, BEAM_ROTATION, COLUMN, COLUMN_ROTATION, ROTATION
from infillnet.methods.pushover.members.events import ENDS
from infillnet.methods.pushover.quantities import OWN_SHEAR, STRUT_THRUST
from infillnet.support.arrays import Array, concatenate, repeated
from infillnet.tables.table import objects

_TEXTS = ("limit_state", "direction", "member", "frame", "kind", "retrofit", "cause", "end")
HEADERS = (
    *("limit_state", "direction", "member", "frame", "storey", "kind", "position", "retrofit", "ratio", "cause"),
    *("end", "rotation_rad", "rotation_capacity_rad", "rotation_ratio"),
    *("shear_kn", "shear_capacity_kn", "shear_ratio"),
    *("thrust_ratio", "drift_percent", "axial_failure_drift_percent", "axial_failure_ratio"),
    "is_lower_bound",
)
_RETROFITS = objects([None, "wrap", "jacket", "jacket and wrap"])


def _of_rotation(rotation: Worst, ends: tuple[str, str]) -> dict[str, Array]:
    return {
        "end": objects(ends)[rotation.end],
        "rotation_rad": rotation.demand,
        "rotation_capacity_rad": rotation.capacity,
        "rotation_ratio": rotation.ratio,
    }


def _retrofits(direction: Direction) -> Array:
    of_frames = []
    for case in direction.cases:
        structure = case.structure
        code = (structure.wraps.thickness > 0) + 2 * (structure.jacket_thicknesses_mm > 0)
        of_frames.append(np.broadcast_to(code, structure.columns.depth.shape))
    return _RETROFITS[np.hstack(of_frames)]


def _of_columns(direction: Direction, uses: MemberUses) -> dict[str, Array]:
    ratios = {OWN_SHEAR: uses.shear.ratio, STRUT_THRUST: uses.axial_failure.ratio, ROTATION: uses.column_rotation.ratio}
    return _of_rotation(uses.column_rotation, ENDS[COLUMN_ROTATION]) | {
        "retrofit": _retrofits(direction),
        "ratio": uses.column_ratios,
        "cause": objects(list(ratios))[np.nanargmax(list(ratios.values()), axis=0)],
        "shear_kn": uses.shear.demand / 1000,
        "shear_capacity_kn": uses.shear.capacity / 1000,
        "shear_ratio": uses.shear.ratio,
        "thrust_ratio": uses.thrust.ratio,
        "drift_percent": np.where(np.isnan(uses.axial_failure.capacity), np.nan, 100 * uses.axial_failure.demand),
        "axial_failure_drift_percent": 100 * uses.axial_failure.capacity,
        "axial_failure_ratio": uses.axial_failure.ratio,
    }


def _of_beams(uses: MemberUses) -> dict[str, Array]:
    ratios = uses.beam_rotation.ratio
    causes = np.full(ratios.shape, ROTATION, dtype=object)
    return _of_rotation(uses.beam_rotation, ENDS[BEAM_ROTATION]) | {"ratio": ratios, "cause": causes}


def _empty(count: int) -> dict[str, Array]:
    return {name: repeated(None, count) if name in _TEXTS else np.full(count, np.nan) for name in HEADERS}


def _of_frames(direction: Direction, state: str, uses: MemberUses) -> Iterator[dict[str, Array]]:
    for kind, of_row in ((COLUMN, _of_columns(direction, uses)), (BEAM, _of_beams(uses))):
        for frame, own in positions_by_frame(direction, kind).items():
            storeys, positions = np.indices(of_row["ratio"][:, own].shape).reshape(2, -1)
            count = len(storeys)
            names = [member_name(storey, frame, kind, at) for storey, at in zip(storeys, positions, strict=True)]
            labels = {"limit_state": state, "direction": direction.name, "frame": frame, "kind": kind}
            yield (
                _empty(count)
                | {header: repeated(text, count) for header, text in labels.items()}
                | {"member": objects(names), "storey": storeys + 1, "position": positions + 1}
                | {header: values[:, own].ravel() for header, values in of_row.items()}
                | {"is_lower_bound": np.full(count, uses.is_beyond_the_push)}
            )


def member_table(assessment: Assessment) -> dict[str, Array]:
    """A direction without a curve has no rows."""
    parts = [
        part
        for each in assessment.directions
        if each.pushover
        for name, state in each.pushover.limit_states.items()
        for part in _of_frames(each.direction, name, state.members)
    ]
    return concatenate(parts or [_empty(0)])
