"""What an incremental dynamic analysis would find, from the network's chance of each drift at rising intensities."""

import numpy as np
from scipy.special import ndtr

from infillnet.assessment.fragility.earthquakes import Factors
from infillnet.calculate.shaking.network import DriftNetwork
from infillnet.methods.drift.demands import STRENGTH_RATIO, demand_columns
from infillnet.methods.drift.outline import Outline
from infillnet.motions.spectra import Spectra
from infillnet.support.arrays import Array, Values

_THE_ONE = np.zeros((1, 1), dtype=int)
_WEAKEST_STRENGTH_RATIO = 0.002
_LEVELS = 16  # at which the network is asked
_STEPS = 240  # in which the chances are added up, since they may rise steeply between two levels
_OUTSIDE_SHARE = 0.25  # of the spectra. A few odd ones do not move a curve


def _at(demands: Values, strength_ratios: Array) -> dict[str, Array]:
    """Each spectrum at each of these strengths."""
    factors = strength_ratios / demands[STRENGTH_RATIO]
    return {name: values * factors for name, values in demands.items()}


def by_network(network: DriftNetwork, outline: Outline, spectra: Spectra, limits: Array) -> tuple[Factors, list[str]]:
    """The factors for these drift ratios, and why the network may be wrong about this one structure.

    A limit that is not reached by the strongest earthquake that the network learned counts as reached there.
    """
    demands = demand_columns(outline, spectra, _THE_ONE)
    levels = np.append(_WEAKEST_STRENGTH_RATIO, np.geomspace(*network.strength_ratios, _LEVELS))
    estimate = network.estimate(outline, _at(demands, levels), _THE_ONE)

    steps = np.log(np.geomspace(levels[0], levels[-1], _STEPS))
    weights = np.array([np.interp(steps, np.log(levels), of_level) for of_level in np.eye(len(levels))])
    margins = (np.log(estimate.median_percent) @ weights - np.log(100 * limits)[:, None, None]) / (
        estimate.beta @ weights
    )
    collapses = estimate.collapse_probability @ weights
    chances = np.maximum.accumulate(collapses + (1 - collapses) * ndtr(margins), axis=-1)
    first_reached = np.diff(chances, prepend=0, append=1)
    middles = np.concatenate([steps[:1], (steps[1:] + steps[:-1]) / 2, steps[-1:]])
    means = first_reached @ middles
    variances = (first_reached * (middles - means[..., None]) ** 2).sum(axis=-1)

    unlearned = network.unlearned(outline, spectra, _at(demands, np.ones(1)), _THE_ONE)
    is_outside = np.sum([warning.rows for warning in unlearned]) > _OUTSIDE_SHARE * len(spectra)
    doubts = [max(unlearned, key=lambda warning: warning.rows.sum()).message] if is_outside else []
    return Factors(means - np.log(demands[STRENGTH_RATIO][:, 0]), variances), doubts
