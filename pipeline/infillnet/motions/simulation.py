"""Simulated records, by the stochastic method of Boore (2003): noise in a window, with an earthquake's spectrum.

Stored datasets know each record only by its `Earthquake`. So a change here is a new revision of the method `drift`.
"""

from typing import NamedTuple

import numpy as np

from infillnet.motions.record import Record
from infillnet.support.arrays import Array

TIME_STEP_S = 0.01
_SHEAR_WAVE_KM_PER_S = 3.5
_STRESS_DROPS_BAR = (30.0, 200.0)
_LOW_CUTS_HZ = (0.03, 0.25)  # as real records are filtered
_QUALITY = (180.0, 0.45)  # Q is the first times the frequency to the power of the second
_PATH_S_PER_KM = 0.12
_CRUST = (0.5, 0.3)  # it amplifies by 1 + the frequency over the first, to the power of the second
_LEAST_DURATION_S = 1.0
_WINDOW_PEAK = 0.2  # Saragoni and Hart's window peaks at this share of its length,
_WINDOW_END = 0.05  # and ends at this share of its peak
_BUMPS_HZ = np.geomspace(0.1, 25, 10)
_SD_OF_LOG_BUMPS = 0.25  # layers and basins, which one filter does not have
_LEAD_S = 1.0  # the filter spreads the motion both ways in time


class Earthquake(NamedTuple):
    """What a simulated record follows from. Its noise does too, so equal earthquakes give equal records."""

    magnitude: float
    distance_km: float
    kappa_s: float
    """How much the rock takes away of high frequencies."""
    ground_frequency_hz: float
    ground_damping: float
    """These two are of the soil's filter, after Kanai and Tajimi."""


def _log_uniform(random: np.random.Generator, ends: tuple[float, float]) -> float:
    return float(np.exp(random.uniform(*np.log(ends))))


def _corner_hz(magnitude: float, stress_drop_bar: float) -> float:
    """Brune's (1970)."""
    moment_dyne_cm = 10 ** (1.5 * magnitude + 16.05)
    return 4.9e6 * _SHEAR_WAVE_KM_PER_S * (stress_drop_bar / moment_dyne_cm) ** (1 / 3)


def _window(points: int) -> Array:
    share = np.arange(points) / points / _WINDOW_PEAK
    power = np.log(_WINDOW_END) / (1 - np.log(_WINDOW_PEAK) - 1 / _WINDOW_PEAK)
    return (share * np.exp(1 - share)) ** power


def _amplitudes(quake: Earthquake, corner_hz: float, frequencies_hz: Array, random: np.random.Generator) -> Array:
    """The shape of the Fourier spectrum: of the source, the path, the rock, the soil and the instrument's filter."""
    source = frequencies_hz**2 / (1 + (frequencies_hz / corner_hz) ** 2)
    quality, exponent = _QUALITY
    path = np.exp(-np.pi * frequencies_hz ** (1 - exponent) * quake.distance_km / (quality * _SHEAR_WAVE_KM_PER_S))
    from_hz, power = _CRUST
    rock = (1 + frequencies_hz / from_hz) ** power * np.exp(-np.pi * quake.kappa_s * frequencies_hz)
    tuning = frequencies_hz / quake.ground_frequency_hz
    damped = (2 * quake.ground_damping * tuning) ** 2
    soil = np.sqrt((1 + damped) / ((1 - tuning**2) ** 2 + damped))
    bumps = random.normal(0, _SD_OF_LOG_BUMPS, len(_BUMPS_HZ))
    layers = np.exp(np.interp(np.log(np.maximum(frequencies_hz, _BUMPS_HZ[0])), np.log(_BUMPS_HZ), bumps))
    passing = (frequencies_hz / _log_uniform(random, _LOW_CUTS_HZ)) ** 4
    return source * path * rock * soil * layers * passing / (1 + passing)


def simulated(quake: Earthquake) -> Record:
    """A record with a peak of 1 m/s2, which is meant to be scaled."""
    random = np.random.default_rng(np.array(quake, dtype=np.float32).view(np.uint32))
    corner_hz = _corner_hz(quake.magnitude, _log_uniform(random, _STRESS_DROPS_BAR))
    strong_s = max(1 / corner_hz + _PATH_S_PER_KM * quake.distance_km, _LEAST_DURATION_S)
    points = round(2 * strong_s / TIME_STEP_S)
    lead = round(_LEAD_S / TIME_STEP_S)
    noise = np.pad(_window(points) * random.normal(size=points), lead)
    padded = 2 ** int(np.ceil(np.log2(2 * len(noise))))
    amplitudes = _amplitudes(quake, corner_hz, np.fft.rfftfreq(padded, TIME_STEP_S), random)
    ground = np.fft.irfft(np.fft.rfft(noise, padded) * amplitudes)[: len(noise)]
    ground *= np.minimum(np.minimum(np.arange(len(ground)), np.arange(len(ground))[::-1]) / lead, 1)
    return Record("simulated", TIME_STEP_S, ground / abs(ground).max())
