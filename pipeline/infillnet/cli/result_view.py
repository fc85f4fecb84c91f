"""Result rows for a person to read."""

from collections.abc import Iterator, Mapping

from infillnet.calculate.batches import Batch
from infillnet.cli.terminal import aligned, aligned_columns, tell
from infillnet.methods.first_failure.method import FirstFailure
from infillnet.methods.method import Method
from infillnet.methods.pushover.results.columns import CURVE_COLUMNS
from infillnet.structure.schema import interval_columns
from infillnet.support.arrays import Values, length_of
from infillnet.support.notices import Notice
from infillnet.support.text import listed
from infillnet.tables.row_warnings import Warnings
from infillnet.tables.writers.values import plain_cells

_INPUT_WIDTH = 44
_ONLY_FOR_ONE_ROW = (
    *("damage_limitation_mm", "near_collapse_mm", "push_direction", "shear_cause", "shear_place"),
    *("displacement_low_mm", "displacement_high_mm", "stiffness_kn_per_mm", "storey_drift_percent"),
    *(
        end
        for name in ("damage_limitation_mm", "near_collapse_mm", "column_shear_kn")
        for end in interval_columns(name)
    ),
)


def warning_lines(warnings: Warnings) -> Iterator[str]:
    """One line for each distinct warning, with the rows that have it."""
    rows_of: dict[Notice, list[int]] = {}
    for row in range(len(warnings)):
        for warning in warnings.of_row(row):
            rows_of.setdefault(warning, []).append(row + 1)
    for warning, rows in rows_of.items():
        yield f"Warning {warning}" if len(warnings) == 1 else f"Warning for no. {listed('', rows)}: {warning}"


def without_curves(results: Values) -> Values:
    return {name: cells for name, cells in results.items() if name not in CURVE_COLUMNS}


def _telling_inputs(inputs: Values) -> dict[str, list[object]]:
    """The first few input columns that tell the rows apart."""
    chosen = {}
    width = 0
    for name, cells in inputs.items():
        values = plain_cells(cells)
        needed = max([len(name), *(len(str(value)) for value in values if isinstance(value, str | list))])
        if any(value != values[0] for value in values) and width + needed <= _INPUT_WIDTH:
            chosen[name] = values
            width += needed + 2
    return chosen


def meaning_for_the_terminal(method: Method) -> str:
    """The method's description. That of a first failure also points to the peak load."""
    if isinstance(method, FirstFailure):
        return f"{method.description}\nFor the peak load, use `infillnet predict --model pushover`."
    return method.description


def rows_in_words(inputs: Values, results: Values) -> str:
    """One row stands upright. Several stand below each other, behind the inputs that tell them apart."""
    count = length_of(results)
    columns = {name: plain_cells(cells) for name, cells in results.items()}
    if count == 1:
        return aligned(("", ""), ((name, cells[0]) for name, cells in columns.items()))
    repeated = [name for name in ("method", "computed_by") if len(set(columns.get(name, ()))) == 1]
    shown = {name: cells for name, cells in columns.items() if name not in (*repeated, *_ONLY_FOR_ONE_ROW)}
    return aligned_columns({"no.": range(1, count + 1), **_telling_inputs(inputs), **shown})


def tell_of_warnings(rows_by_code: Mapping[str, int]) -> None:
    """For results that go to a file."""
    for code, count in rows_by_code.items():
        tell(f"Warning: {count:,} {'row has' if count == 1 else 'rows have'} {code}; see the column `warnings`")


def result_table(batch: Batch, meaning: str) -> str:
    """The results as text. Warnings come first, because they change how the numbers are to be read."""
    warnings = "\n".join(warning_lines(batch.warnings))
    columns = {name: cells for name, cells in without_curves(batch.results).items() if name != "warnings"}
    if "solver_status" in columns and not any(
        plain_cells(columns["solver_status"])
    ):  # the model answered for every row
        del columns["solver_status"]
    body = rows_in_words(batch.inputs, columns)
    if "in_domain" in columns and "analysis" in batch.results["computed_by"].tolist():
        meaning += "\nWhat lies outside the model's domain was analysed instead, and so needs no interval."
    if "in_domain" in columns and batch.results["in_domain"].any():
        meaning += "\nThe intervals hold 95 % of the model's errors against what it learned, not against reality."
    return "\n\n".join(filter(None, (warnings, body, meaning)))
