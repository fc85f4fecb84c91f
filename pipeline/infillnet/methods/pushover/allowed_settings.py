"""The values that a pushover's settings may have. Importing this loads pydantic."""

from typing import Annotated, Literal

from pydantic import Field

from infillnet.mechanics.backbones import BACKBONES
from infillnet.mechanics.openings import OPENINGS
from infillnet.mechanics.widths import WIDTHS
from infillnet.structure.reading.fresco import KINDS
from infillnet.support.strict import Strict

_LowAndHigh = Annotated[list[Annotated[float, Field(ge=0, le=100)]], Field(min_length=2, max_length=2)]


class AllowedSettings(Strict):
    """The keys of [settings], which `Settings` explains."""

    version: int | None = None
    strengths: Literal["fitted", "measured"]
    tau_factor: Annotated[float, Field(ge=0.01, le=2)]
    confinement_exponent: Annotated[float, Field(ge=0, le=1)]
    width: Literal[*WIDTHS]  # type: ignore[valid-type]
    backbone: Literal[*BACKBONES]  # type: ignore[valid-type]
    peak_factor: Annotated[float, Field(ge=1, le=3)] | None
    opening: Literal[*OPENINGS]  # type: ignore[valid-type]
    thrust_share: Annotated[float, Field(ge=0, le=1)]
    test_ranges: dict[Literal[*KINDS], _LowAndHigh]  # type: ignore[valid-type]
