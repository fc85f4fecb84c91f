"""How a model's error changes along each of its inputs."""

from typing import NamedTuple

import numpy as np

from infillnet.evaluation.evaluation import Evaluation
from infillnet.evaluation.metrics import row_errors
from infillnet.structure.schema import Schema, Target
from infillnet.support.arrays import Array
from infillnet.support.text import figure_text

_FEWEST_ROWS_OF_A_PART = 8
_WORSE_BY = 1.5
_SIGNIFICANT = 3.5  # standard deviations of a part's mean rank; many parts of many inputs are tried


class Part(NamedTuple):
    """Some rows that lie together along one input."""

    rows: Array
    middle: float
    in_words: str


def parts_along(name: str, values: Array, schema: Schema, count: int) -> list[Part]:
    """Each category or level, or else up to so many parts with about as many rows each."""
    levels = np.unique(values[np.isfinite(values)])
    if name in schema.choices:
        return [Part(values == level, level, schema.choices[name][int(level)]) for level in levels]
    edges = levels if len(levels) <= count else np.unique(np.nanquantile(values, np.arange(count) / count))
    positions = np.where(np.isfinite(values), np.searchsorted(edges, values, side="right") - 1, -1)
    parts = []
    for position in np.unique(positions[positions >= 0]):
        own = values[positions == position]
        ends = dict.fromkeys(
            f"{end:g}" if end.is_integer() else figure_text(end) for end in map(float, (own.min(), own.max()))
        )
        parts.append(Part(positions == position, float(np.median(own)), " to ".join(ends)))
    return parts


class WeakPlace(NamedTuple):
    """A part of one input's range in which the mean error is far larger than elsewhere."""

    error: float
    elsewhere: float
    in_words: str


def weakest_place(evaluation: Evaluation, target: Target) -> WeakPlace | None:
    """The third of an input's range that stands out most, if any does beyond chance."""
    errors = row_errors(target, evaluation.predicted, evaluation.true)
    is_known = np.isfinite(errors)
    errors = errors[is_known]
    _, positions, ties = np.unique(errors, return_inverse=True, return_counts=True)
    ranks = (np.cumsum(ties) - ties / 2)[positions]
    places = []
    for name, values in evaluation.varied_inputs.items():
        for part in parts_along(name, values, evaluation.model.schema, count=3):
            inside = part.rows[is_known]
            counts = np.array([inside.sum(), (~inside).sum()])
            if counts.min() < _FEWEST_ROWS_OF_A_PART:
                continue
            place = WeakPlace(errors[inside].mean(), errors[~inside].mean(), f"{name} is {part.in_words}")
            by_chance = ranks.std() * (1 / counts).sum() ** 0.5
            is_significant = ranks[inside].mean() - ranks[~inside].mean() > _SIGNIFICANT * by_chance
            if is_significant and place.error > _WORSE_BY * place.elsewhere:
                places.append(place)
    return max(places, key=lambda place: place.error - place.elsewhere, default=None)
