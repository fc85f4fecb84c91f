"""The measures in which the strength of an earthquake is given."""

import re
from typing import NamedTuple

import numpy as np

from infillnet.motions.spectra import PERIODS_S, Spectra
from infillnet.support.arrays import Array
from infillnet.support.errors import InputError

AVERAGED_PERIODS_S = (0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.75, 1.0, 1.5, 2.0)
_AT_A_PERIOD = re.compile(r"sa\(([0-9]*[.,]?[0-9]*)s?\)")


class Intensity(NamedTuple):
    """The geometric mean of the spectrum at some periods, or without any the ground's own peak."""

    name: str
    """As OpenQuake spells it."""
    periods_s: tuple[float, ...] = ()

    @classmethod
    def at_period(cls, period_s: float) -> "Intensity":
        return cls(f"SA({period_s!r})", (period_s,))

    @classmethod
    def named(cls, given: str) -> "Intensity":
        """Case and spaces do not matter."""
        text = "".join(str(given).split()).casefold()
        for intensity in (PGA, AVERAGE):
            if text == intensity.name.casefold():
                return intensity
        found = _AT_A_PERIOD.fullmatch(text)
        period_s = float(found[1].replace(",", ".")) if found and found[1].strip(".,") else 0.0
        if PERIODS_S[0] <= period_s <= PERIODS_S[-1]:
            return cls.at_period(period_s)
        raise InputError(
            f"intensity is {given!r}; allowed: PGA, AvgSA, or SA with a period of {PERIODS_S[0]:g} to "
            f"{PERIODS_S[-1]:g} s, as in SA(0.3)"
        )

    @property
    def meaning(self) -> str:
        periods = ", ".join(f"{period_s:g}" for period_s in self.periods_s)
        if len(self.periods_s) > 1:
            return f"the geometric mean of the spectral accelerations at {periods} s"
        return f"the spectral acceleration at {periods} s" if periods else "the peak acceleration of the site's surface"

    def of(self, spectra: Spectra) -> Array:
        """That of each spectrum, in m/s2."""
        if not self.periods_s:
            return spectra.peaks
        return np.exp(np.log(spectra.at(np.array([self.periods_s]))).mean(axis=1))


PGA = Intensity("PGA")
AVERAGE = Intensity("AvgSA", AVERAGED_PERIODS_S)
