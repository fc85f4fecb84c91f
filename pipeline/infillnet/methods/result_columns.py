"""The result columns: their order, and how they sit beside the input columns."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from infillnet.support.arrays import Array, Values
from infillnet.tables.table import Table

RESULT_COLUMNS = (
    *("capacity_kn", "displacement_mm", "drift_percent", "failure_mode", "method", "computed_by", "warnings"),
    *("capacity_low_kn", "capacity_high_kn", "displacement_low_mm", "displacement_high_mm", "in_domain"),
    *("stiffness_kn_per_mm", "period_s", "storey_drift_percent", "critical_storey", "column_shear_kn"),
    *("real_peak_low_kn", "real_peak_high_kn", "solver_status", "curve_displacement_mm", "curve_shear_kn"),
)
_UNIT_ENDINGS = ("_kn", "_mm", "_s", "_mpa", "_percent")


def interval_columns(target: str) -> tuple[str, str]:
    ending = next((ending for ending in _UNIT_ENDINGS if target.endswith(ending)), "")
    stem = target.removesuffix(ending)
    return f"{stem}_low{ending}", f"{stem}_high{ending}"


def arranged(results: Values) -> dict[str, Array]:
    """In the order above, after any targets of the user's own."""
    ordered = {name: cells for name, cells in results.items() if name not in RESULT_COLUMNS}
    ordered |= {name: results[name] for name in RESULT_COLUMNS if name in results}
    if "critical_storey" in ordered and not np.isnan(ordered["critical_storey"]).any():
        ordered["critical_storey"] = ordered["critical_storey"].astype(np.int64)
    return ordered


def without_old_results(table: Table, own_targets: Collection[str]) -> Table:
    """A file of ours that is fed in again gets new results in the place of all its old ones."""
    if "computed_by" not in table.columns or "method" not in table.columns:
        return table
    old = {*RESULT_COLUMNS, *(name for target in own_targets for name in (target, *interval_columns(target)))}
    return replace(table, columns={name: cells for name, cells in table.columns.items() if name not in old})


def carried_headers(headers: list[str], results: Collection[str]) -> list[str]:
    """A user's column that is named like a result, such as a measured capacity_kn, gets the prefix `input_`."""

    def free(header: str) -> str:
        name = f"input_{header}"
        return free(name) if name in headers else name

    return [free(header) if header in results or header in RESULT_COLUMNS else header for header in headers]
