"""What a network of the pushover learns."""

from infillnet.methods.pushover import quantities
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


def _of_shear_failure(names: quantities.ShearNames) -> tuple[Target, ...]:
    return (
        Target(names.utilisation_to_peak, threshold=1.0, weight=0.15),
        Target(names.utilisation, threshold=1.0, weight=0.15),
        Target(names.load_kn, weight=0.1),
        Target(names.roof_mm, weight=0.1),
        _storey(names.storey, 0.01),
    )


OF_ANY_STRUCTURE = (
    _CAPACITY,
    Target("displacement_mm", interval=interval_columns("displacement_mm"), weight=0.25),
    Target("stiffness_kn_per_mm", weight=0.2),
    Target("period_s", weight=0.2),
    Target("storey_drift_percent", weight=0.1, by_storey=quantities.DRIFTS_AT_PEAK),
    _storey("critical_storey", 0.01, quantities.DRIFTS_AT_PEAK),
    *(Target(name, weight=0.05) for name in quantities.RISING_POINTS),
    Target(quantities.FULLNESS, weight=0.1),
    *(Target(name, logarithmic=False, weight=0.08) for name in quantities.FALLING_POINTS),
    *(Target(name, weight=0.3) for name in quantities.ROOF_AT.values()),
    *(_storey(name, 0.005) for name in quantities.STOREY_AT.values()),
    Target(quantities.LAST_DRIFT, weight=0.1, by_storey=quantities.LAST_DRIFTS),
    _storey("failing_storey", 0.06, quantities.LAST_DRIFTS),
    *(Target(name, logarithmic=False, threshold=at, weight=0.05) for name, at in quantities.MECHANISM_SIGNS.items()),
    *(target for names in quantities.SHEAR.values() for target in _of_shear_failure(names)),
)
"""The targets of version 2."""
