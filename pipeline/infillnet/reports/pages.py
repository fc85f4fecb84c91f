"""Self-contained HTML pages and their figures."""

import base64
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import jinja2
import matplotlib as mpl
from cycler import cycler
from markupsafe import Markup, escape
from matplotlib.figure import Figure

from infillnet.support.arrays import Values
from infillnet.support.files import list_files, replacing
from infillnet.support.text import figure_text
from infillnet.support.version import __version__
from infillnet.tables.writers.files import write_rows

COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555")  # safe for colour blindness
_POWERS = {"2": "²", "3": "³"}
_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e8e8e8",
    "legend.frameon": False,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
}


def styled() -> Any:
    """The project's style as a context or a decorator. It leaves the user's own Matplotlib settings alone."""
    return mpl.rc_context(_STYLE)


def plain(text: object) -> str:
    """A user's text made safe for a label, where a dollar sign would start a formula."""
    return str(text).replace("$", r"\$")


def new_figure(
    rows: int = 1, columns: int = 1, size: tuple[float, float] = (3.7, 3.0), **shared: Any
) -> tuple[Figure, Any]:
    """A figure and its flat array of axes; `size` is that of one of them, in inches."""
    figure = Figure(figsize=(size[0] * columns, size[1] * rows), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **shared).ravel()


@dataclass(frozen=True)
class Plot:
    name: str
    title: str
    caption: str
    figure: Figure
    data: Values = field(default_factory=dict)
    """The numbers behind it, where they are saved beside it."""

    def _draw(self, target: Path | io.BytesIO, **options: Any) -> None:
        with styled():
            self.figure.savefig(target, **options)
        self.figure.set_layout_engine(None)  # the layout takes most of the time, and is now settled

    def save(self, path: Path) -> None:
        with replacing(path) as scratch:
            self._draw(scratch, dpi=200)

    @property
    def data_url(self) -> str:
        """The figure as a PNG that a page can hold."""
        picture = io.BytesIO()
        self._draw(picture, format="png", dpi=130)
        return "data:image/png;base64," + base64.b64encode(picture.getvalue()).decode()


def _free_name(wanted: str, taken: set[str]) -> str:
    name = wanted
    number = 1
    while name.casefold() in taken:
        number += 1
        name = f"{wanted}-{number}"
    return name


def save_figures(figures: Sequence[Plot], folder: Path) -> None:
    """Write each figure as PNG and PDF, with its numbers as CSV. Files that are there already keep their names."""
    taken = {path.stem.casefold() for path in folder.glob("*")}
    with replacing(folder) as scratch:
        scratch.mkdir()
        for plot in figures:
            name = _free_name(plot.name, taken)
            taken.add(name.casefold())
            plot.save(scratch / f"{name}.png")
            plot.save(scratch / f"{name}.pdf")
            write_rows([plot.data], scratch / f"{name}.csv")
        list_files(scratch)


def _figure(value: Any, digits: int = 3) -> str:
    return figure_text(None if isinstance(value, jinja2.Undefined) else value, digits)


def _typeset(text: object) -> Markup:
    """A sentence of the terminal for a page: with raised powers in its units, and `code` set as such."""
    raised = re.sub(r"(?<=\d )(m/s|m)([23])\b", lambda unit: unit[1] + _POWERS[unit[2]], str(escape(text)))
    unbroken = re.sub(r"(?<=\d) (?=(m/s²|m²|m³|g)\b)", "\N{NO-BREAK SPACE}", raised)
    return Markup(re.sub("`([^`]+)`", r"<code>\1</code>", unbroken))


_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("infillnet.reports"), autoescape=True, trim_blocks=True, lstrip_blocks=True
)
_TEMPLATES.filters["figure"] = _figure
_TEMPLATES.filters["typeset"] = _typeset


def render(template: str, **context: Any) -> str:
    return _TEMPLATES.get_template(template).render(version=__version__, **context)
