"""What a network sees of a response spectrum: its ordinates around a structure's periods, over that one's strength.

Stored models rest on what these columns mean.
"""

import itertools

import numpy as np

from infillnet.methods.drift.outline import DRIFTS_PERCENT, Outline
from infillnet.motions.spectra import Spectra
from infillnet.support.arrays import Array

STRENGTH_RATIO = "spectrum_over_yield"
"""The geometric mean of the spectrum from half of T* to twice that, over the yield acceleration."""
ELASTIC_DRIFT = "elastic_drift_percent"
_AROUND_T_STAR = 2.0
_BAND_EDGES = 2.0 ** (np.arange(-13, 13) / 4 + 1 / 8)  # times T*
_BANDS = tuple(f"spectrum_at_{(low * high) ** 0.5:.2f}_t_star" for low, high in itertools.pairwise(_BAND_EDGES))
_AROUND_A_SECANT = 1.15
_LEAST_LOAD_SHARE = 0.05  # of the peak, so that every secant has a period


def strength_ratios(outline: Outline, spectra: Spectra, of_structures: Array) -> Array:
    """Indexed [spectrum, case]. `of_structures` is indexed alike, and says which structure each meets."""
    period_s = np.asarray(outline.oscillator.period)[of_structures]
    mean = spectra.mean_between(period_s / _AROUND_T_STAR, period_s * _AROUND_T_STAR)
    return mean / outline.yield_m_per_s2[of_structures]


def _at_secants(outline: Outline, spectra: Spectra, of_structures: Array) -> Array:
    """The acceleration that the spectrum asks for at the secant to each point of the curve, over that of the point."""
    roofs_mm, loads = (values.T[of_structures] for values in outline.at_drifts)
    loads = np.maximum(loads, _LEAST_LOAD_SHARE)
    to_peak = (outline.secant_period_s**2 / outline.roof_at_peak_mm)[of_structures, None]
    periods_s = np.sqrt(to_peak * roofs_mm / loads)
    return spectra.mean_between(periods_s / _AROUND_A_SECANT, periods_s * _AROUND_A_SECANT) / loads


def demand_columns(outline: Outline, spectra: Spectra, of_structures: Array) -> dict[str, Array]:
    """Indexed like `strength_ratios`. Each grows in proportion to its spectrum."""
    period_s = np.asarray(outline.oscillator.period)[of_structures]
    edges_s = period_s[..., None] * _BAND_EDGES
    bands = np.moveaxis(spectra.mean_between(edges_s[..., :-1], edges_s[..., 1:]), -1, 0)
    secants = np.moveaxis(_at_secants(outline, spectra, of_structures), -1, 0)
    accelerations = {
        "spectrum_at_no_period": np.broadcast_to(spectra.peaks[:, None], bands.shape[1:]),
        "spectrum_at_elastic_period": spectra.at(outline.elastic_period_s[of_structures]),
        "spectrum_at_secant_period": spectra.at(outline.secant_period_s[of_structures]),
        **dict(zip(_BANDS, bands, strict=True)),
        **{f"demand_at_{drift:g}_percent": own for drift, own in zip(DRIFTS_PERCENT, secants, strict=True)},
    }
    columns = {name: values / outline.yield_m_per_s2[of_structures] for name, values in accelerations.items()}
    columns[STRENGTH_RATIO] = strength_ratios(outline, spectra, of_structures)
    to_yield = outline.columns["drift_at_peak_percent"] / outline.columns["secant_period_share"] ** 2
    columns[ELASTIC_DRIFT] = columns[STRENGTH_RATIO] * to_yield[of_structures]
    return columns
