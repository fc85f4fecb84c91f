"""A model's predictions on rows that it never saw, and their scores."""

from dataclasses import dataclass, field
from typing import Any

from infillnet.evaluation.metrics import FORMAT_VERSION, all_metrics, hard_places
from infillnet.structure.frame_table import frames_in
from infillnet.support.arrays import Values, length_of
from infillnet.surrogate.model import Surrogate


@dataclass(frozen=True)
class Evaluation:
    """A model's predictions, and those of its baselines, on rows that none of them learned from."""

    model: Surrogate
    true: Values
    predicted: Values
    baselines: dict[str, Values] = field(default_factory=dict)

    @classmethod
    def of(cls, model: Surrogate, true: Values, baselines: dict[str, Values] | None = None) -> "Evaluation":
        """Let the model predict the rows of `true`."""
        estimates, intervals, _ = model.predict(frames_in(true))
        return cls(model, true, estimates | intervals, baselines or {})

    def metrics(self) -> dict[str, Any]:
        """The core of `metrics.json`."""
        schema = self.model.schema
        return {
            "format_version": FORMAT_VERSION,
            "method": self.model.about["method"],
            "learner": {"chosen": self.model.learner},
            "rows": {"test": length_of(self.true), "test_in_domain": int(self.predicted["in_domain"].sum())},
            "test": all_metrics(schema, self.predicted, self.true),
            "hard_places": hard_places(schema, self.model.domain, self.predicted, self.true),
            "baselines": {name: all_metrics(schema, rows, self.true) for name, rows in self.baselines.items()},
        }
