"""Split conformal intervals, and the guards that are estimated from a model's rows."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from infillnet.structure.frame_table import FrameTable, frames_in
from infillnet.structure.quantities import member_quantities
from infillnet.structure.schema import Schema, Target
from infillnet.support.arrays import Array, Values, length_of
from infillnet.surrogate.domain import Bound, Domain, Quantity, nearest_distance
from infillnet.surrogate.features.storeys_v1.features import uneven_features
from infillnet.surrogate.gaussian_process import GaussianProcess
from infillnet.surrogate.model import COVERAGE, Calibration, Surrogate, error_of
from infillnet.surrogate.places import KINDS, PlaceFactors, continuous_bounds, kind_of, share_at_edges
from infillnet.surrogate.storey_encoding import StoreyEncoding

ROWS_FOR_A_SHAPE = 2000
_ROWS_FOR_A_KIND = 300
_MAX_ANCHORS = 5000
_UNUSUAL_SHARE = 0.0005  # of a feature's values, at each end of its usual range
_FLAGGED_SHARE = 0.007  # of fresh rows of the space, which the guard within the bounds calls unusual
_FLAGGED_BESIDE_AN_ERROR_NETWORK = 0.001  # which flags those that are hard, and not just unusual
_NEAR_SHARE = 0.99  # of held-out rows, which an estimated domain holds
_ABOVE_ROUNDING = 1 + 1e-4  # so that the row that gave a radius lies within it
_LEAST_RADIUS = 1.001  # just beyond the usual range of the features
_RELATIVE_ERRORS = (1e-3, 30)  # the gamma regression takes no zero, and one outlier must not steer it
_RIDGE = 0.02


def conformal_quantile(scores: Array, coverage: float = COVERAGE) -> float | None:
    """The smallest score that covers a fresh one with this probability, or None if there are too few to say."""
    known = np.sort(scores[np.isfinite(scores)])
    rank = math.ceil((len(known) + 1) * coverage)
    return float(known[rank - 1]) if rank <= len(known) else None


def sizable_targets(schema: Schema, rows: Values) -> list[Target]:
    """Those that get intervals. A minor one, such as the load at a shear failure, may be known in too few rows."""
    targets = schema.calibrated_targets
    return [target for target in targets if not target.is_minor or conformal_quantile(rows[target.name]) is not None]


def _scores(model: Surrogate, targets: Sequence[Target], rows: Values) -> Array:
    """The errors, indexed [target, row]. If the model has intervals, they are shares of their half widths."""
    frames = frames_in(rows)
    predicted, widths = model.estimate(frames)
    errors = np.array([error_of(target, predicted[target.name], rows[target.name]) for target in targets])
    errors = errors.reshape(len(targets), len(frames))  # there may be only classes
    if model.calibration.places is not None:
        widths = model.calibration.places.applied(widths, model.domain, frames)
    return errors / np.array(list(widths.values())) if widths else errors


def _log_error_fits(predictors: Array, errors_by_target: Array) -> Array:
    """For each target, the slopes and then the intercept of a linear estimate of the log error."""
    from sklearn.linear_model import GammaRegressor

    centre = predictors.mean(axis=0)
    spread = predictors.std(axis=0) + 1e-6
    fits = []
    for errors in errors_by_target:
        known = np.isfinite(errors)
        relative = np.clip(errors[known] / errors[known].mean(), *_RELATIVE_ERRORS)
        fitted = GammaRegressor(alpha=_RIDGE, solver="newton-cholesky")
        fitted.fit((predictors[known] - centre) / spread, relative)
        slopes = fitted.coef_ / spread
        fits.append([*slopes, fitted.intercept_ - slopes @ centre])
    return np.array(fits, dtype=np.float32)


def _shaped(model: Surrogate, targets: Sequence[Target], rows: Values) -> Calibration:
    """Intervals that are wide where the network errs on these rows, but have no size yet."""
    names = [target.name for target in targets]
    unsized = Calibration(dict.fromkeys(names, 1.0), errors=model.calibration.errors)
    if length_of(rows) < ROWS_FOR_A_SHAPE or not targets:
        return unsized
    assert not isinstance(model.network, GaussianProcess)
    errors = _scores(replace(model, calibration=unsized), targets, rows)
    frames = frames_in(rows)
    hidden = np.empty((len(frames), 0))  # an error network has seen it already
    if unsized.errors is None:
        hidden = model.network.last_hidden(model.encoding.encode(frames)[0]).T.astype(float)
    if not model.domain.takes_irregular:
        return unsized if unsized.errors else replace(unsized, head=_log_error_fits(hidden, errors))
    # A network that sees only each storey's sums cannot tell that the inputs lie in a corner.
    bounds = continuous_bounds(model.domain, frames)
    fits = _log_error_fits(np.column_stack([share_at_edges(bounds, frames), hidden]), errors)
    places = PlaceFactors(
        quantities=[str(bound.quantity) for bound in bounds],
        edge_slopes=dict(zip(names, fits[:, 0].tolist(), strict=True)),
        of_kinds={name: [1.0] * len(KINDS) for name in names},
    )
    return replace(unsized, head=None if unsized.errors else fits[:, 1:], places=places)


def _factors_of_kinds(scores: Array, kinds: Array, overall: float) -> list[float]:
    """Each kind's own quantile over that of all rows. A kind with few rows keeps that of all."""
    of_each_kind = [scores[kinds == position] for position in range(len(KINDS))]
    quantiles = [conformal_quantile(own) if len(own) >= _ROWS_FOR_A_KIND else None for own in of_each_kind]
    return [1.0 if quantile is None else quantile / overall for quantile in quantiles]


def _sized(shaped: Calibration, targets: Sequence[Target], scores: Array) -> Calibration:
    """No intervals at all if the scores are too few."""
    quantiles = {target.name: conformal_quantile(own) for target, own in zip(targets, scores, strict=True)}
    known = {name: value for name, value in quantiles.items() if value is not None}
    return replace(shaped, quantiles=known) if len(known) == len(quantiles) else Calibration()


def calibrated(model: Surrogate, targets: Sequence[Target], validation: Values, calibration: Values) -> Surrogate:
    """The model with intervals for these targets: shaped on the validation rows, and sized on the calibration rows."""
    shaped = _shaped(model, targets, validation)
    scores = _scores(replace(model, calibration=shaped), targets, calibration)
    sized = _sized(shaped, targets, scores)
    if sized.places is not None:
        kinds = kind_of(frames_in(calibration))
        of_kinds = {
            name: _factors_of_kinds(own, kinds, overall)
            for (name, overall), own in zip(sized.quantiles.items(), scores, strict=True)
        }
        sized = replace(sized, places=replace(sized.places, of_kinds=of_kinds))
    return replace(model, calibration=sized)


def calibrated_by_folds(model: Surrogate, folds: Sequence[tuple[Surrogate, Values]]) -> Surrogate:
    """The model with intervals that are sized by the errors of each fold's model on the rows that it left out."""
    targets = model.schema.calibrated_targets
    scores = np.hstack([_scores(of_fold, targets, rows) for of_fold, rows in folds])
    return replace(model, calibration=_sized(model.calibration, targets, scores))


def _bounds_of(frames: FrameTable, schema: Schema) -> Iterator[Bound]:
    """The range of each input, over all members where these differ."""
    groups = [] if schema.own_columns else [member_quantities(group) for group in frames.groups]
    for name in schema.inputs:
        values = np.concatenate([frames.largest[name], *(np.ravel(members[name]) for members in groups)])
        if name not in schema.choices and np.isfinite(values).any():
            yield Bound(Quantity(name), float(np.nanmin(values)), float(np.nanmax(values)))


def guarded(
    model: Surrogate, rows: Values, pairs: Sequence[tuple[Array, Array]], seed: int, declared: Domain
) -> Surrogate:
    """The model with a domain that is estimated from its rows.

    A row is inside if each input is in its range, and it lies as near a trained row as 99 % of held-out rows did.
    What is `declared` of an input takes the place of its range. Each pair holds the positions of trained rows, and of
    rows that were held out from them.
    """
    frames = frames_in(rows)
    features = model.encoding.encode(frames)[0].T
    trained = np.unique(np.concatenate([pair[0] for pair in pairs]))
    anchors = np.sort(np.random.default_rng(seed).permutation(trained)[:_MAX_ANCHORS])
    distances = [nearest_distance(features[held], features[np.intersect1d(anchors, kept)]) for kept, held in pairs]
    seen = frames[np.unique(np.concatenate([positions for pair in pairs for positions in pair]))]
    tied = {bound.quantity.name for bound in declared.bounds}
    tied |= {quantity.name for levels in declared.levels for quantity in levels.quantities}
    estimated = [bound for bound in _bounds_of(seen, model.schema) if bound.quantity.name not in tied]
    bounds = (*estimated, *declared.bounds)
    radius = float(np.quantile(np.concatenate(distances), _NEAR_SHARE, method="higher")) * _ABOVE_ROUNDING
    domain = Domain(bounds, declared.levels, radius, bool(seen.is_irregular.any()), regular_frames_fill_it=False)
    return replace(model, domain=domain, anchors=features[anchors])


def guarded_within_bounds(model: Surrogate, train: Values, held_out: Values) -> Surrogate:
    """The model with a guard against combinations within its bounds that are unlike any that it trained on.

    A row is inside if its features are no more unusual than those of all but a few held-out rows, leaving aside
    those that its error network flags anyway.
    """
    encoded = model.encoding.encode(frames_in(train))[0]
    if isinstance(model.encoding, StoreyEncoding):
        features = np.hstack([block.features.reshape(len(block.features), -1) for block in encoded])
        anchors = np.nanquantile(features, [_UNUSUAL_SHARE, 1 - _UNUSUAL_SHARE], axis=1).astype(np.float32)
    else:
        anchors = encoded.T[:_MAX_ANCHORS]
    frames = frames_in(held_out)
    distances = model.encoding.distance(model.encoding.encode(frames)[0], anchors)[~model.run(frames).are_unsure]
    flagged_share = _FLAGGED_BESIDE_AN_ERROR_NETWORK if model.calibration.errors else _FLAGGED_SHARE
    radius = float(np.nanquantile(distances, 1 - flagged_share, method="higher")) * _ABOVE_ROUNDING
    radius = max(radius, _LEAST_RADIUS)
    if isinstance(model.encoding, StoreyEncoding):
        # Strong columns that stand on weak ones do far worse than their sums, so here the usual range is the limit.
        low, high = anchors[:, uneven_features(model.encoding.constants)]
        high[:] = low + (high - low) * 2 / (1 + radius)
    return replace(model, domain=replace(model.domain, radius=radius), anchors=anchors)
