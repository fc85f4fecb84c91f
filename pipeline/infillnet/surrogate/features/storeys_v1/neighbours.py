"""Values of the neighbouring members and storeys. Arrays start with the storey, and then the position."""

import numpy as np

from infillnet.support.arrays import Array


def left_and_right(of_bays: Array) -> tuple[Array, Array]:
    """From each bay's value to those on either side of each column line; 0 beyond the ends."""
    storeys, bays, count = of_bays.shape
    padded = np.zeros((storeys, bays + 2, count), of_bays.dtype)
    padded[:, 1:-1] = of_bays
    return padded[:, :-1], padded[:, 1:]


def mean_of_sides(of_lines: Array) -> Array:
    """From each column line's value, or one for them all, to the mean of each bay's two."""
    return of_lines if of_lines.shape[1] == 1 else (of_lines[:, :-1] + of_lines[:, 1:]) / 2


def of_storey_below(values: Array) -> Array:
    """For each storey, the values of the one below; 0 for the ground storey."""
    below = np.zeros(values.shape, values.dtype)
    below[1:] = values[:-1]
    return below


def of_storey_above(values: Array) -> Array:
    """For each storey, the values of the one above; 0 for the top storey."""
    above = np.zeros(values.shape, values.dtype)
    above[:-1] = values[1:]
    return above


def upwards_sum(values: Array) -> Array:
    """For each storey, the sum over it and all storeys above."""
    sums = np.array(values)
    for storey in range(len(sums) - 2, -1, -1):  # much faster than `cumsum` along a short first axis
        sums[storey] += sums[storey + 1]
    return sums


def downwards_sum(values: Array) -> Array:
    """For each storey, the sum over it and all storeys below."""
    return upwards_sum(values[::-1])[::-1]


def running_maximum(values: Array) -> Array:
    """Along the first axis."""
    most = np.array(values)
    for at in range(1, len(most)):
        np.maximum(most[at], most[at - 1], out=most[at])
    return most
