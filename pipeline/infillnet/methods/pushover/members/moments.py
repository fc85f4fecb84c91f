"""Moments of a push. A moment counts steps, and may lie between two. Arrays by step end in the axes [push, step]."""

import numpy as np

from infillnet.support.arrays import Array, Real


def at_steps(by_step: Array, steps: Array) -> Array:
    """Each push's value at its own step."""
    return by_step[..., np.arange(steps.shape[-1]), steps]


def at_moments(by_step: Array, moments: Array) -> Array:
    """Each push's value at its own moment. One beyond the last step, such as infinity, stands for that step."""
    moments = np.clip(np.nan_to_num(moments), 0, by_step.shape[-1] - 1)
    before = np.minimum(moments.astype(int), by_step.shape[-1] - 2)
    share = moments - before
    return (1 - share) * at_steps(by_step, before) + share * at_steps(by_step, before + 1)


def when_first_reached(level: Real, rising: Array) -> Array:
    """The moment at which each push's `rising` first reaches its level. It means nothing if that never happens."""
    after = np.maximum((rising >= np.reshape(level, (-1, 1))).argmax(axis=1), 1)
    low = at_steps(rising, after - 1)
    high = at_steps(rising, after)
    return after - 1 + np.clip((level - low) / (high - low), 0, 1)


def first_moments(margins: Array) -> Array:
    """From margins indexed [..., step] to the moment at which each is first used up; infinite if it never is.

    One that gravity alone uses up counts from the first step on, so that no result is zero.
    """
    is_spent = margins[..., 1:] <= 0
    moments = np.full(margins.shape[:-1], np.inf)
    spent = np.nonzero(is_spent.any(axis=-1))
    before = is_spent[spent].argmax(axis=-1)
    left = margins[(*spent, before)]
    lacking = -margins[(*spent, before + 1)]
    moments[spent] = before + np.divide(left, left + lacking, out=np.ones(len(left)), where=left > 0)
    return moments
