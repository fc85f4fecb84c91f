"""`metrics.json`, `report.html` and `figures/`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from infillnet.evaluation.metrics import FORMAT_VERSION, all_metrics, baselines_that_win, hard_places
from infillnet.reports import model_plots as plots
from infillnet.reports.pages import Plot, render
from infillnet.support.arrays import Values, length_of
from infillnet.support.files import replacing, write_json, write_text
from infillnet.surrogate.model import Surrogate
from infillnet.tables.writers import write_rows


@dataclass(frozen=True)
class Evaluation:
    """A model's predictions, and those of its baselines, on rows that none of them learned from."""

    model: Surrogate
    true: Values
    predicted: Values
    baselines: dict[str, Values] = field(default_factory=dict)

    @classmethod
    def of(cls, model: Surrogate, true: Values, baselines: dict[str, Values] | None = None) -> "Evaluation":
        estimates, intervals, _ = model.predict(true)
        return cls(model, true, estimates | intervals, baselines or {})

    def metrics(self) -> dict[str, Any]:
        schema = self.model.schema
        return {
            "format_version": FORMAT_VERSION,
            "method": self.model.about["method"],
            "rows": {"test": length_of(self.true), "test_in_domain": int(self.predicted["in_domain"].sum())},
            "test": all_metrics(schema, self.predicted, self.true),
            "hard_places": hard_places(schema, self.model.domain, self.predicted, self.true),
            "baselines": {name: all_metrics(schema, rows, self.true) for name, rows in self.baselines.items()},
        }

    def plots(self) -> Iterator[Plot]:
        schema = self.model.schema
        targets = [target for target in schema.targets if target.interval and target.name in self.true]
        predictions = {plots.NETWORK: self.predicted, **self.baselines}
        yield plots.parity(targets, predictions, self.true)
        yield plots.error_distribution(targets, predictions, self.true)
        for label in dict.fromkeys([*(target.label_column for target in schema.targets), "failure_mode"]):
            if label in self.true:
                yield plots.error_by_label(targets, self.predicted, self.true, label)
        if not schema.own_columns:
            yield plots.error_by_size(targets, self.predicted, self.true)


def save_figures(figures: Sequence[Plot], folder: Path) -> None:
    with replacing(folder) as scratch:
        scratch.mkdir()
        for plot in figures:
            plot.save(scratch / f"{plot.name}.png")
            plot.save(scratch / f"{plot.name}.pdf")
            write_rows([plot.data], scratch / f"{plot.name}.csv")


def write_report(
    folder: Path, title: str, meaning: str, model: Surrogate, metrics: dict[str, Any], figures: Sequence[Plot]
) -> None:
    save_figures(figures, folder / "figures")
    page = render(
        "report.html",
        title=title,
        meaning=meaning,
        metrics=metrics,
        about=model.about,
        domain=model.domain.describe(),
        cautions=baselines_that_win(model.schema, metrics),
        figures=figures,
    )
    write_text(folder / "report.html", page)
    write_json(folder / "metrics.json", metrics)
