"""A model and its baselines on rows that none of them has learned."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from infillnet.evaluation.bootstrap import Bootstrap
from infillnet.evaluation.metrics import FORMAT_VERSION, all_metrics
from infillnet.structure.frame_table import FrameTable, frames_in, with_largest
from infillnet.support.arrays import Array, Values, length_of, take
from infillnet.surrogate.domain import Domain
from infillnet.surrogate.model import Surrogate
from infillnet.surrogate.places import KINDS, continuous_bounds, kind_of, share_at_edges

CORNER_SHARE = 0.4  # of a row's inputs lie at an edge of their range, where the row is in a corner
MODE_CHANGE_SHARE = 0.02  # the two weakest modes lie this close, where a row is near a change of mode


def places_of(domain: Domain, frames: FrameTable) -> dict[str, Array]:
    """Masks of the rows that are scored apart: at an edge or in a corner of the domain, and each kind of structure."""
    share = share_at_edges(continuous_bounds(domain, frames), frames)
    places = {"edges": share > 0, "corners": share >= CORNER_SHARE}
    if domain.takes_irregular:
        kinds = kind_of(frames)
        places |= {name: kinds == position for position, name in enumerate(KINDS)}
    return places


@dataclass(frozen=True)
class Evaluation:
    """A model's predictions, and those of its baselines, on rows that none of them learned from."""

    model: Surrogate
    true: Values
    row_numbers: Array
    """By which the user finds each row."""
    units: Array
    """For each row, a number that it shares with the rows that it belongs with."""
    baselines: dict[str, Values] = field(default_factory=dict)
    failed_rows: dict[str, list[int]] = field(default_factory=dict)
    """The numbers of the rows that have no result, by their reason."""

    @cached_property
    def predicted(self) -> Values:
        estimates, intervals, _ = self.model.predict(frames_in(self.true))
        return estimates | intervals

    @cached_property
    def varied_inputs(self) -> Values:
        """The inputs that differ among the rows, the user's own first. Where members differ, the largest counts."""
        schema = self.model.schema
        columns = with_largest(self.true)
        inputs = {name: columns[name].astype(float) for name in (*schema.own_inputs, *schema.frame_inputs)}
        return {name: cells for name, cells in inputs.items() if np.fmin.reduce(cells) < np.fmax.reduce(cells)}

    def _hard_places(self) -> dict[str, Any]:
        """The metrics on the rows where a network is most likely to be wrong."""
        schema = self.model.schema
        places = places_of(self.model.domain, frames_in(self.true))
        for target in schema.targets:
            has_modes = target.rule == "minimum" or target.is_of_other_targets
            if has_modes and len(target.parts) > 1 and all(part in self.true for part in target.parts):
                sign = -1 if target.rule == "greatest" else 1
                first, second = np.sort([sign * self.true[part] for part in target.parts], axis=0)[:2]
                is_near = second < first + MODE_CHANGE_SHARE * abs(first)
                places["near_mode_change"] = is_near | places.get("near_mode_change", False)
        return {
            name: {"rows": int(rows.sum()), **all_metrics(schema, take(self.predicted, rows), take(self.true, rows))}
            for name, rows in places.items()
            if rows.any()
        }

    def _scores(self, predicted: Values, bootstrap: Bootstrap) -> dict[str, dict[str, Any]]:
        scores = all_metrics(self.model.schema, predicted, self.true)
        for target in self.model.schema.scored_targets:
            if target.name in scores:
                scores[target.name]["bootstrap"] = bootstrap.intervals(target, predicted, self.true)
                if predicted is not self.predicted:
                    scores[target.name]["beats_the_model"] = bootstrap.beats(
                        target, predicted, self.predicted, self.true
                    )
        return scores

    def metrics(self) -> dict[str, Any]:
        """The core of `metrics.json`."""
        bootstrap = Bootstrap(self.units)
        return {
            "format_version": FORMAT_VERSION,
            "method": self.model.about["method"],
            "learner": {"chosen": self.model.learner},
            "rows": {"test": length_of(self.true), "test_in_domain": int(self.predicted["in_domain"].sum())},
            "test": self._scores(self.predicted, bootstrap),
            "hard_places": self._hard_places(),
            "baselines": {name: self._scores(rows, bootstrap) for name, rows in self.baselines.items()},
        }
