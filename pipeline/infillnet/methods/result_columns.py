"""The names and the order of the result columns of all methods."""

from collections.abc import Collection
from functools import cache

from infillnet.methods.method import Method
from infillnet.methods.own_results import OwnResults, SimulatorResults
from infillnet.methods.pushover.results.columns import CURVE_COLUMNS
from infillnet.methods.registry import METHODS

_LEADING = (
    *("capacity_kn", "displacement_mm", "drift_percent", "failure_mode", "method", "computed_by", "warnings"),
    *("capacity_low_kn", "capacity_high_kn", "displacement_low_mm", "displacement_high_mm", "in_domain"),
)
_OF_EVERY_RESULT = ("method", "computed_by", "warnings", "in_domain")


@cache
def _names(kinds: tuple[type[Method], ...]) -> dict[str, None]:
    methods = [kind({"version": version}) for kind in kinds for version in kind.versions]
    results = [column.name for method in methods for column in method.result_columns]
    ends = {target.name: target.interval for method in methods for target in method.schema.targets if target.interval}
    intervals = [name for result in (*results, *ends) for name in ends.get(result, ())]
    return dict.fromkeys([*_LEADING, *results, *intervals, *CURVE_COLUMNS])


def result_names() -> dict[str, None]:
    """Every column that `predict` can give for any version of any method, as an ordered set."""
    return _names(tuple(kind for kind in METHODS.values() if not kind.why_no_prediction))


def result_names_of(methods: Collection[str], own_targets: Collection[str]) -> set[str]:
    """The columns that these methods give. A model of a table gives `own_targets`. No method stands for any."""
    kinds = tuple(kind for name, kind in METHODS.items() if name in methods or not methods)
    names = set(_names(kinds)) if kinds else set()
    if OwnResults.name in methods or SimulatorResults.name in methods or not methods:
        names |= {*_OF_EVERY_RESULT, *(name.strip() for name in own_targets)}
    return names
