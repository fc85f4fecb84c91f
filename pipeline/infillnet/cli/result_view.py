"""Result rows for a person to read."""

from collections.abc import Iterator

from infillnet.cli.terminal import aligned
from infillnet.support.arrays import Values, length_of
from infillnet.tables.row_warnings import SEPARATOR
from infillnet.tables.writers import plain_cells

_INPUT_WIDTH = 44
_ONLY_FOR_ONE_ROW = ("displacement_low_mm", "displacement_high_mm", "stiffness_kn_per_mm", "storey_drift_percent")


def warning_lines(texts: list[str]) -> Iterator[str]:
    rows_of: dict[str, list[int]] = {}
    for number, text in enumerate(texts, 1):
        for warning in filter(None, text.split(SEPARATOR)):
            rows_of.setdefault(warning, []).append(number)
    for warning, rows in rows_of.items():
        listed = ", ".join(map(str, rows[:12])) + (f" and {len(rows) - 12} more" if len(rows) > 12 else "")
        yield f"Warning {warning}" if len(texts) == 1 else f"Warning for no. {listed}: {warning}"


def _telling_inputs(inputs: Values) -> dict[str, list[object]]:
    """The first few input columns that tell the rows apart."""
    chosen, width = {}, 0
    for name, cells in inputs.items():
        values = plain_cells(cells)
        needed = max([len(name), *(len(value) for value in values if isinstance(value, str))])
        if any(value != values[0] for value in values) and width + needed <= _INPUT_WIDTH:
            chosen[name], width = values, width + needed + 2
    return chosen


def result_table(inputs: Values, results: Values, meaning: str) -> str:
    """Warnings come first: a brittle column or a frame outside the domain changes how the numbers are to be read."""
    count = length_of(results)
    columns = {name: plain_cells(cells) for name, cells in results.items() if not name.startswith("curve_")}
    warnings = "\n".join(warning_lines(columns.pop("warnings")))
    if count == 1:
        body = aligned(("", ""), ((name, cells[0]) for name, cells in columns.items()))
    else:
        repeated = [name for name in ("method", "computed_by") if len(set(columns[name])) == 1]
        shown = {name: cells for name, cells in columns.items() if name not in (*repeated, *_ONLY_FOR_ONE_ROW)}
        shown = {"no.": list(range(1, count + 1)), **_telling_inputs(inputs), **shown}
        body = aligned(list(shown), zip(*shown.values(), strict=True))
    if "in_domain" in columns:
        meaning += "\nThe intervals hold 95 % of the network's errors against what it learned, not against reality."
    return "\n\n".join(filter(None, (warnings, body, meaning)))
