"""The earthquakes that fragility curves rest on, and what the search for their strength gives."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np

from infillnet.calculate.shaking.network import DriftNetwork
from infillnet.mechanics.lognormal import Lognormal
from infillnet.mechanics.spectra import Spectrum
from infillnet.motions.given import records_from
from infillnet.motions.intensity import PGA, Intensity
from infillnet.motions.record import Record
from infillnet.motions.spectra import Spectra
from infillnet.motions.suite import suite_around
from infillnet.support.arrays import Array
from infillnet.support.errors import OptionError
from infillnet.support.text import counted

FEWEST_RECORDS = 3


@cache
def _shipped_network() -> DriftNetwork:
    return DriftNetwork.named("drift")


@dataclass(frozen=True)
class Earthquakes:
    """Records are run as time histories, unless a network is chosen. Without any, a network takes the site's suite."""

    intensity: Intensity = PGA
    """The measure that all buildings of a comparison share."""
    records: Sequence[Record] = ()
    chosen_network: DriftNetwork | None = None

    def __post_init__(self) -> None:
        if 0 < len(self.records) < FEWEST_RECORDS:
            raise OptionError(
                f"{counted(len(self.records), 'record')} cannot tell the scatter between earthquakes; ",
                f"give at least {FEWEST_RECORDS}, and better 20, or leave out {{records}}",
            )

    @classmethod
    def given(
        cls,
        intensity: str,
        records: Any,
        model: str | os.PathLike[str] | None,
        unit: str | None,
        time_step_s: float | None,
    ) -> "Earthquakes":
        """From a user's options."""
        measure = Intensity.named(intensity)
        if records is None and (unit, time_step_s) != (None, None):
            raise OptionError("", "{unit} and {time_step_s} describe {records}, but there are none")
        read = () if records is None else records_from(records, unit, time_step_s)
        return cls(measure, read, None if model is None else DriftNetwork.named(model))

    @property
    def network(self) -> DriftNetwork | None:
        return self.chosen_network or (None if self.records else _shipped_network())

    @cached_property
    def _spectra_of_records(self) -> Spectra:
        return Spectra.of_records(self.records)

    def spectra_at(self, site: Spectrum) -> Spectra:
        return self._spectra_of_records if self.records else suite_around(site)


OF_THE_SITE = Earthquakes()


class Factors(NamedTuple):
    """By how much each earthquake must be scaled to reach each limit state. Indexed [limit state, earthquake]."""

    logs: Array
    variances: Array
    """Of those logarithms, where only the earthquake's spectrum is known."""

    def curve(self, state: int, intensities: Array) -> Lognormal:
        """In the measure of which each earthquake has these values as it is."""
        logs = self.logs[state] + np.log(intensities)
        return Lognormal(float(np.exp(logs.mean())), float(np.sqrt(logs.var(ddof=1) + self.variances[state].mean())))
