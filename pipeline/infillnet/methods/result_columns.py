"""The names and the order of the result columns of all methods."""

from functools import cache

from infillnet.methods.method import Method
from infillnet.methods.pushover.results import CURVE_COLUMNS
from infillnet.methods.registry import METHODS

_LEADING = (
    *("capacity_kn", "displacement_mm", "drift_percent", "failure_mode", "method", "computed_by", "warnings"),
    *("capacity_low_kn", "capacity_high_kn", "displacement_low_mm", "displacement_high_mm", "in_domain"),
)


@cache
def _names(kinds: tuple[type[Method], ...]) -> dict[str, None]:
    methods = [kind({"version": version}) for kind in kinds for version in kind.versions]
    results = [column.name for method in methods for column in method.result_columns]
    intervals = [name for method in methods for target in method.schema.targets for name in target.interval or ()]
    return dict.fromkeys([*_LEADING, *results, *intervals, *CURVE_COLUMNS])


def result_names() -> dict[str, None]:
    """Every column that any version of any method can give, as an ordered set."""
    return _names(tuple(METHODS.values()))
