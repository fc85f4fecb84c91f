"""Elastic oscillators under a record, solved exactly after Nigam and Jennings (1969). Importing this loads Numba."""

import numpy as np

from infillnet.motions.record import Record
from infillnet.support.arrays import Array
from infillnet.support.compiling import compiled

_LONGEST_STEP_S = 0.005  # or else the peak of a stiff oscillator would fall between two steps


@compiled(fastmath=True)
def _follow(ground: Array, factors: Array, states: Array) -> None:
    """`states` ends with each oscillator's last displacement and velocity, and with its peak displacement."""
    for step in range(1, len(ground)):
        before = ground[step - 1]
        after = ground[step]
        for one in range(states.shape[1]):
            moved = states[0, one]
            speed = states[1, one]
            of_ground = factors[2, one] * before + factors[3, one] * after
            states[0, one] = factors[0, one] * moved + factors[1, one] * speed + of_ground
            of_ground = factors[6, one] * before + factors[7, one] * after
            states[1, one] = factors[4, one] * moved + factors[5, one] * speed + of_ground
            states[2, one] = max(states[2, one], abs(states[0, one]))


def _amplitudes(poles: Array, moved: Array, speed: Array) -> Array:
    """A free vibration from this state is the real part of amplitude*exp(pole*time)."""
    return moved + 1j * (poles.real * moved - speed) / poles.imag


def _factors(poles: Array, step_s: float) -> Array:
    """What a displacement, a velocity and the ground at both ends of a step give of the next displacement and velocity.

    A ground that runs straight has a response that runs straight. The rest is a free vibration.
    """
    squares = abs(poles) ** 2
    moved, speed, before, after = np.eye(4)[:, :, None]
    creep = (before - after) / step_s / squares
    offset = (2 * poles.real * creep - before) / squares
    free = _amplitudes(poles, moved - offset, speed - creep) * np.exp(poles * step_s)
    return np.vstack([free.real + offset + creep * step_s, (free * poles).real + creep])


def _next_free_peaks(poles: Array, moved: Array, speed: Array) -> Array:
    """A slow oscillator may have its peak after the record has ended."""
    amplitudes = _amplitudes(poles, moved, speed)
    until_at_rest_s = (np.pi / 2 - np.angle(amplitudes * poles)) % np.pi / poles.imag
    return abs((amplitudes * np.exp(poles * until_at_rest_s)).real)


def spectral_accelerations(record: Record, periods_s: Array, damping: float) -> Array:
    """The peak displacement at each period times its squared frequency, in m/s2."""
    record = record.with_step_of_at_most(_LONGEST_STEP_S)
    frequencies = 2 * np.pi / periods_s
    poles = frequencies * complex(-damping, (1 - damping**2) ** 0.5)
    states = np.zeros((3, len(periods_s)))
    _follow(record.accelerations_m_per_s2, _factors(poles, record.time_step_s), states)
    moved, speed, peaks = states
    return np.maximum(peaks, _next_free_peaks(poles, moved, speed)) * frequencies**2
