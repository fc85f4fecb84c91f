"""Split conformal intervals, and the guards that are estimated from a model's rows."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from infillnet.support.arrays import Array, Values, length_of, take
from infillnet.surrogate.domain import Bound, Domain, Quantity, nearest_distance
from infillnet.surrogate.model import COVERAGE, Calibration, Surrogate, error_of

_ROWS_FOR_A_HEAD = 2000
_MAX_ANCHORS = 5000
_UNUSUAL_SHARE, _FLAGGED_SHARE = 0.0005, 0.007


def conformal_quantile(scores: Array, coverage: float = COVERAGE) -> float | None:
    """The smallest score that covers a fresh one with this probability, or None if there are too few to say."""
    known = np.sort(scores[np.isfinite(scores)])
    rank = math.ceil((len(known) + 1) * coverage)
    return float(known[rank - 1]) if rank <= len(known) else None


def _errors(model: Surrogate, rows: Values) -> Array:
    predicted, _ = model.estimate(rows)
    return np.array([error_of(t, predicted[t.name], rows[t.name]) for t in model.schema.main_targets])


def _error_head(model: Surrogate, rows: Values) -> Array:
    """A linear estimate of the log error, so that intervals are wide where the network errs."""
    from sklearn.linear_model import GammaRegressor

    hidden = model.network.last_hidden(model.encoding.encode(rows)[0]).T.astype(float)
    centre, spread = hidden.mean(axis=0), hidden.std(axis=0) + 1e-6
    head = []
    for errors in _errors(model, rows):
        relative = np.clip(errors / errors.mean(), 1e-3, 30)
        fitted = GammaRegressor(alpha=0.02, solver="newton-cholesky").fit((hidden - centre) / spread, relative)
        slopes = fitted.coef_ / spread
        head.append([*slopes, fitted.intercept_ - slopes @ centre])
    return np.array(head, dtype=np.float32)


def _calibration(model: Surrogate, scores: Array, head: Array | None = None) -> Calibration:
    quantiles = {t.name: conformal_quantile(row) for t, row in zip(model.schema.main_targets, scores, strict=True)}
    known = {name: value for name, value in quantiles.items() if value is not None}
    return Calibration(known, head) if len(known) == len(quantiles) else Calibration()


def calibrated(model: Surrogate, validation: Values, calibration: Values) -> Surrogate:
    """The model with intervals: shaped on the validation rows, and sized on the calibration rows."""
    head = _error_head(model, validation) if length_of(validation) >= _ROWS_FOR_A_HEAD else None
    unit = replace(model, calibration=Calibration({target.name: 1.0 for target in model.schema.main_targets}, head))
    widths = np.array(list(unit.estimate(calibration)[1].values()))
    return replace(model, calibration=_calibration(model, _errors(model, calibration) / widths, head))


def calibrated_by_folds(model: Surrogate, folds: Sequence[tuple[Surrogate, Values]]) -> Surrogate:
    """The model with intervals from the errors of each fold's network on the rows that it left out."""
    return replace(model, calibration=_calibration(model, np.hstack([_errors(*fold) for fold in folds])))


def guarded(model: Surrogate, rows: Values, pairs: Sequence[tuple[Array, Array]], seed: int) -> Surrogate:
    """The model with a domain that is estimated from its rows.

    A row is inside if each input is in its range, and it lies as near a trained row as 99 % of held-out rows did.
    Each pair holds the positions of trained rows, and of rows that were held out from them.
    """
    schema, features = model.schema, model.encoding.encode(rows)[0].T
    trained = np.unique(np.concatenate([pair[0] for pair in pairs]))
    anchors = np.sort(np.random.default_rng(seed).permutation(trained)[:_MAX_ANCHORS])
    distances = [nearest_distance(features[held], features[np.intersect1d(anchors, kept)]) for kept, held in pairs]
    seen = take(rows, np.unique(np.concatenate([positions for pair in pairs for positions in pair])))
    numeric = [name for name in schema.inputs if name not in schema.choices]
    bounds = tuple(Bound(Quantity(name), float(seen[name].min()), float(seen[name].max())) for name in numeric)
    radius = float(np.quantile(np.concatenate(distances), 0.99, method="higher")) * (1 + 1e-4)
    return replace(model, domain=Domain(bounds, (), radius), anchors=features[anchors])


def guarded_by_storey(model: Surrogate, train: Values, held_out: Values) -> Surrogate:
    """The model with a guard against combinations within its bounds that are unlike any that it trained on.

    A row is inside if its storeys' features are no more unusual than those of all but a few held-out rows.
    """
    blocks = model.encoding.encode(train)[0]
    features = np.hstack([block.features.reshape(len(block.features), -1) for block in blocks])
    anchors = np.nanquantile(features, [_UNUSUAL_SHARE, 1 - _UNUSUAL_SHARE], axis=1).astype(np.float32)
    distances = model.encoding.distance(model.encoding.encode(held_out)[0], anchors)
    radius = float(np.nanquantile(distances, 1 - _FLAGGED_SHARE, method="higher")) * (1 + 1e-4)
    return replace(model, domain=replace(model.domain, radius=max(radius, 1.001)), anchors=anchors)
