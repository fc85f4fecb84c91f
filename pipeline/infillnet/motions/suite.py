"""Spectra for a site that has no records: they scatter as those of earthquakes do, around the site's own."""

from dataclasses import replace
from functools import cache

import numpy as np

from infillnet.mechanics.spectra import Spectrum
from infillnet.motions.simulation import Earthquake, simulated
from infillnet.motions.spectra import DAMPING, Spectra

SUITE_SIZE = 40
_SEED = 1998
_LEAST = Earthquake(magnitude=5.5, distance_km=10, kappa_s=0.02, ground_frequency_hz=1.5, ground_damping=0.4)
_MOST = Earthquake(magnitude=7.2, distance_km=50, kappa_s=0.06, ground_frequency_hz=8, ground_damping=0.9)


@cache
def _scatter() -> Spectra:
    """Simulated spectra over their geometric mean. Each record has a peak of 1."""
    random = np.random.default_rng(_SEED)
    shares = np.array([random.permutation(SUITE_SIZE) + 0.5 for _ in Earthquake._fields]).T / SUITE_SIZE
    quakes = np.multiply(_LEAST, np.divide(_MOST, _LEAST) ** shares)
    spectra = Spectra.of_records([simulated(Earthquake(*quake)) for quake in quakes])
    return Spectra(spectra.logs - spectra.logs.mean(axis=0), spectra.peaks)


def at_usual_damping(site: Spectrum) -> Spectrum:
    """The site's spectrum at the damping at which every measure of intensity is given."""
    return replace(site, damping_percent=100 * DAMPING)


def suite_around(site: Spectrum) -> Spectra:
    """Their geometric mean is the site's spectrum, at every period."""
    median = Spectra.of_formula(at_usual_damping(site).elastic)
    scatter = _scatter()
    return Spectra(median.logs + scatter.logs, median.peaks * scatter.peaks)
