"""`struts`."""

from collections.abc import Iterator
from typing import Annotated, Any

import typer

from infillnet.calculate.batches import Batch
from infillnet.cli import options
from infillnet.cli.delivery import Delivery
from infillnet.cli.result_view import warning_lines
from infillnet.cli.terminal import TerminalProgress, aligned, show, tell
from infillnet.support.arrays import length_of
from infillnet.support.errors import InputError, not_one_of
from infillnet.support.outputs import check_outputs
from infillnet.support.text import figure_text
from infillnet.tables.writers.values import plain_cells

_PANELS_SIDE_BY_SIDE = 6
_STRUT_MEANING = (
    "Widths are those of the solid panel. Area, axial stiffness (over the clear diagonal) and backbones hold the "
    "opening factor, so do not apply it again. A backbone is horizontal force against storey displacement."
)


def _side_by_side(batch: Batch) -> Iterator[str]:
    """The results with one column for each panel, a few panels at a time."""
    unused = [name for name in ("panel_storey", "panel_bay") if not any(plain_cells(batch.results[name]))]
    hidden = ("warnings", "widths_outside_limits", "width_model", "opening_model", *unused)
    columns = {name: plain_cells(cells) for name, cells in batch.results.items() if name not in hidden}
    count = length_of(batch.results)
    for row, outside in enumerate(plain_cells(batch.results["widths_outside_limits"])):
        for model in outside.split(", ") if outside else ():
            columns[f"width_{model}_mm"][row] = f"({figure_text(columns[f'width_{model}_mm'][row], 4)})"
    for start in range(0, count, _PANELS_SIDE_BY_SIDE):
        shown = range(start, min(start + _PANELS_SIDE_BY_SIDE, count))
        rows = ([name, *(cells[row] for row in shown)] for name, cells in columns.items())
        yield aligned(["", *(f"no. {row + 1}" for row in shown)], rows, numeric=range(1, len(shown) + 1)) + "\n"
    yield "A width in brackets comes from a model that is not meant for this panel."
    yield from warning_lines(batch.warnings)


@options.with_frame_flags
def struts(
    file: options.File = None,
    width: Annotated[str, typer.Option(help="The model behind the area and the stiffness.")] = "mainstone_1974",
    opening: Annotated[str, typer.Option(help="decanini, papia, mondal_jain, asce41 or al_chaar.")] = "decanini",
    format_name: options.Format = None,
    output: options.Output = None,
    keep_going: options.KeepGoing = False,
    encoding: options.Encoding = None,
    same_dialect: options.SameDialect = False,
    *,
    flags: dict[str, Any],
) -> None:
    """Strut widths by every model, with area, stiffness, opening factor and backbones, for your own program."""
    from infillnet.mechanics.openings import OPENINGS
    from infillnet.mechanics.widths import WIDTHS
    from infillnet.studies.strut_properties import StrutProperties

    delivery = Delivery.of(format_name, output, same_dialect)
    check_outputs([output], [file])
    for flag, name, allowed in (("--width", width, WIDTHS), ("--opening", opening, OPENINGS)):
        if name not in allowed:
            raise InputError(not_one_of(flag, name, allowed))
    calculation = StrutProperties(width, opening, keep_going)
    tables = options.input_tables(file, flags, calculation.known_columns, encoding, delivery.is_workbook)
    with TerminalProgress(calculation.notes) as progress:
        batch = Batch.concatenate(list(calculation.batches(delivery.fitted_to(tables, progress))))
        calculation.note_assumptions()
        rows = calculation.joined(batch.inputs, batch.results)
        if not delivery.is_for_the_terminal:
            delivery.write([rows], progress)
    meaning = f"Width model: {width}. Opening model: {opening}. {_STRUT_MEANING}"
    if delivery.is_for_the_terminal:
        show("\n".join([*_side_by_side(batch), "", meaning]))
    else:
        tell(meaning)
