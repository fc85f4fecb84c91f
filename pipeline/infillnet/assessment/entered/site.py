"""The table [site] of a building's file: the earthquakes to check for."""

from dataclasses import replace
from functools import cached_property
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from infillnet.assessment.entered.measures import Measured
from infillnet.mechanics.gravity import GRAVITY_M_PER_S2
from infillnet.mechanics.spectra import IMPORTANCE_FACTORS, PLATEAU_FACTOR, Spectrum
from infillnet.structure.limit_states import LIMIT_STATES

_REFERENCE_YEARS = 475  # the return period of agR
RETURN_PERIODS_YEARS = dict(zip(LIMIT_STATES, (225, _REFERENCE_YEARS, 2475), strict=True))
Acceleration = Annotated[float, Field(gt=0, le=15)]
Period = Annotated[float, Field(gt=0, le=10)]


def in_g(acceleration_m_per_s2: float) -> float:
    return acceleration_m_per_s2 / GRAVITY_M_PER_S2


class Site(Measured):
    """The ground's acceleration, and the shape of its spectrum."""

    agr_m_per_s2: Acceleration
    agr_225_years_m_per_s2: Acceleration | None = None
    agr_2475_years_m_per_s2: Acceleration | None = None
    ground: Literal["A", "B", "C", "D", "E"] | None = None
    soil_factor: Annotated[float, Field(ge=0.5, le=3)] | None = None
    corner_periods_s: Annotated[list[Period], Field(min_length=3, max_length=3)] | None = None
    plateau_factor: Annotated[float, Field(ge=1.5, le=4)] = PLATEAU_FACTOR
    importance_class: Literal["I", "II", "III", "IV"] = "II"
    spectrum_type: Literal[1, 2] = 1
    damping_percent: Annotated[float, Field(ge=1, le=30)] = 5.0

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.ground is None and (self.soil_factor is None or self.corner_periods_s is None):
            raise ValueError("ground is missing; in its place you may give both soil_factor and corner_periods_s")
        if not self.spectrum.tb < self.spectrum.tc < self.spectrum.td:
            raise ValueError(f"corner_periods_s is {self.corner_periods_s}; allowed: [TB, TC, TD] in rising order")
        accelerations = list(self.agr_by_limit_state.values())
        if accelerations != sorted(accelerations):
            found = ", ".join(f"{agr:.3g}" for agr in accelerations)
            raise ValueError(f"agR for 225, 475 and 2,475 years is {found}; it must not fall with the return period")
        return self

    @cached_property
    def spectrum(self) -> Spectrum:
        """That of the ground, with the site's own values in the place of those that it gives."""
        ag = IMPORTANCE_FACTORS[self.importance_class] * self.agr_m_per_s2
        usual = Spectrum.of(self.spectrum_type, self.ground or "A", ag, self.damping_percent)
        tb, tc, td = self.corner_periods_s or (usual.tb, usual.tc, usual.td)
        return replace(usual, soil=self.soil_factor or usual.soil, tb=tb, tc=tc, td=td, plateau=self.plateau_factor)

    @property
    def agr_by_limit_state(self) -> dict[str, float]:
        """Where the site gives none of its own, agR grows with the cube root of the return period."""
        own = (self.agr_225_years_m_per_s2, self.agr_m_per_s2, self.agr_2475_years_m_per_s2)
        return {
            state: given or self.agr_m_per_s2 * (years / _REFERENCE_YEARS) ** (1 / 3)
            for (state, years), given in zip(RETURN_PERIODS_YEARS.items(), own, strict=True)
        }
