"""What a network of the pushover learns."""

from infillnet.methods.pushover import quantities
from infillnet.structure.limit_states import DAMAGE_LIMITATION, NEAR_COLLAPSE, SIGNIFICANT_DAMAGE
from infillnet.structure.schema import Target, interval_columns

_CAPACITY = Target("capacity_kn", interval=interval_columns("capacity_kn"), weight=3.0)
_STOREYS = tuple(range(1, len(quantities.STOREY_DRIFTS) + 1))

OF_REGULAR_FRAMES = (
    _CAPACITY,
    Target("displacement_mm", interval=interval_columns("displacement_mm"), weight=0.3),
    Target("stiffness_kn_per_mm", weight=0.5),
    Target("period_s", weight=0.5),
    Target("storey_drift_percent", "maximum", quantities.STOREY_DRIFTS, "critical_storey", _STOREYS, weight=0.1),
    *(Target(name, weight=0.1) for name in quantities.FIRST_RISING_POINTS),
    Target("shear_utilisation_to_peak", threshold=1.0),
    Target("shear_utilisation", threshold=1.0, weight=0.2),
    Target("column_shear_kn", weight=0.2),
)
"""The targets of version 1."""


def _storey(name: str, weight: float, by_storey: str = "") -> Target:
    return Target(name, "storey", logarithmic=False, weight=weight, by_storey=by_storey)


def _roof(name: str, weight: float) -> Target:
    return Target(
        name, weight=weight, by_storey=quantities.by_storey(name) if name in quantities.ROOFS_BY_STOREY else ""
    )


def _utilisation(name: str, weight: float) -> Target:
    return Target(name, threshold=1.0, weight=weight, by_storey=quantities.by_storey(name))


def _limit_state(state: str, other: str, gate: str = "") -> tuple[Target, Target]:
    """It is the earliest of a rotation or a drift, an axial failure, and one `other` roof displacement."""
    name = quantities.LIMIT_STATE_MM[state]
    by_drift = quantities.ROOF_AT[state]
    causes = (quantities.DUCTILE_ROOF_AT[state], quantities.AXIAL_FAILURE_ROOF_AT[state])
    ends = interval_columns(name)
    return (
        Target(by_drift, "earliest", causes, gates=("", quantities.AXIAL_FAILURE_UTILISATION), weight=0),
        Target(name, "earliest", (by_drift, other), gates=("", gate), interval=ends, weight=0.3, is_minor=True),
    )


_UP_TO_THE_END = (
    _CAPACITY,
    Target("displacement_mm", interval=interval_columns("displacement_mm"), weight=0.2),
    Target("stiffness_kn_per_mm", weight=0.2),
    Target("period_s", weight=0.2),
    Target("storey_drift_percent", weight=0.05, by_storey=quantities.DRIFTS_AT_PEAK),
    _storey("critical_storey", 0.005, quantities.DRIFTS_AT_PEAK),
    *(Target(name, weight=0.025) for name in quantities.RISING_POINTS),
    Target(quantities.FULLNESS, weight=0.02),
    *(Target(name, logarithmic=False, weight=0.04) for name in quantities.FALLING_POINTS),
)
_AT_THE_END = (
    Target(quantities.LAST_DRIFT, weight=0.1, by_storey=quantities.LAST_DRIFTS),
    _storey("failing_storey", 0.08, quantities.LAST_DRIFTS),
    *(Target(name, logarithmic=False, threshold=at, weight=0.03) for name, at in quantities.MECHANISM_SIGNS.items()),
)
OF_THE_CURVE = (*_UP_TO_THE_END, *_AT_THE_END)
_OWN_SHEAR = quantities.SHEAR[quantities.ALONG_COLUMN]
_SHEAR_LOAD = quantities.ANY_SHEAR.load_kn


def _of_shear_failure(names: quantities.ShearNames, weight: float) -> tuple[Target, ...]:
    return (
        _utilisation(names.utilisation_to_peak, 0.1),
        _utilisation(names.utilisation, weight),
        _roof(names.roof_mm, weight),
        _storey(names.storey, 0.005),
    )


OF_ANY_STRUCTURE = (
    *OF_THE_CURVE,
    *_of_shear_failure(_OWN_SHEAR, 0.5),
    *_of_shear_failure(quantities.SHEAR[quantities.AT_STRUT], 0.05),
    Target(_SHEAR_LOAD, interval=interval_columns(_SHEAR_LOAD), weight=0.15, is_minor=True),
    *(_roof(name, 0.3) for name in quantities.DUCTILE_ROOF_AT.values()),
    *(_roof(name, 0.25) for name in quantities.AXIAL_FAILURE_ROOF_AT.values()),
    _utilisation(quantities.AXIAL_FAILURE_UTILISATION, 0.25),
    *_limit_state(NEAR_COLLAPSE, _OWN_SHEAR.roof_mm, gate=_OWN_SHEAR.utilisation),
    *_limit_state(SIGNIFICANT_DAMAGE, quantities.LIMIT_STATE_MM[NEAR_COLLAPSE]),
    *_limit_state(DAMAGE_LIMITATION, quantities.LIMIT_STATE_MM[SIGNIFICANT_DAMAGE]),
)
"""The targets of version 2."""


def _of_earlier_shear_failure(names: quantities.ShearNames) -> tuple[Target, ...]:
    *of_utilisation, roof, storey = _of_shear_failure(names, 0.1)
    return (*of_utilisation, Target(names.load_kn, weight=0.1), roof, storey)


OF_EARLIER_DATASETS = (
    *_UP_TO_THE_END,
    *(Target(name, weight=0.3) for name in quantities.ROOF_AT.values()),
    *(_storey(name, 0.005) for name in quantities.STOREY_AT.values()),
    *_AT_THE_END,
    *(target for names in quantities.SHEAR.values() for target in _of_earlier_shear_failure(names)),
)
"""Before revision 4, a dataset held no parts of the limit states. A checkpoint of its training rests on this order."""
