"""How far a central opening weakens a panel. The opening has the panel's shape; `ratio` is its share of the area."""

from collections.abc import Callable

import numpy as np

from infillnet.support.arrays import Real


def papia(ratio: Real) -> Real:
    """The opening factor of Papia (2003), as Nica (2023, eq. 3-55) gives it."""
    xi = np.sqrt(ratio)  # the opening's length over the panel's
    return np.clip(1 - 5.176 * xi**2 + 6.35 * xi**3 - 2.17 * xi**4, 0, 1)


def mondal_jain(ratio: Real) -> Real:
    """The opening factor of Mondal and Jain (2008), as Nica (2023, eq. 3-56) gives it."""
    return np.where(ratio < 0.05, 1.0, np.clip(1 - 2.6 * ratio, 0, 1))


def decanini(ratio: Real) -> Real:
    """The opening factor of Decanini (2014)."""
    area_percent = 100 * ratio
    length_percent = 100 * np.sqrt(ratio)
    factor = 0.55 * np.exp(-0.035 * area_percent) + 0.44 * np.exp(-0.025 * length_percent)
    return np.where(ratio > 0, factor, 1.0)


def asce41(ratio: Real) -> Real:
    """The opening factor of ASCE 41, as recalled. Half of the panel open leaves no strut."""
    return np.maximum(1 - 2 * ratio, 0)


def al_chaar(ratio: Real) -> Real:
    """The opening factor of Al-Chaar (2002), as recalled."""
    return 1 - 1.6 * ratio + 0.6 * ratio**2


OPENINGS: dict[str, Callable[[Real], Real]] = {
    "decanini": decanini,
    "papia": papia,
    "mondal_jain": mondal_jain,
    "asce41": asce41,
    "al_chaar": al_chaar,
}
