"""How cautiously the members are checked. The push itself always runs on mean strengths."""

from dataclasses import dataclass
from typing import Literal

CONFIDENCE_FACTORS = {"KL1": 1.35, "KL2": 1.2, "KL3": 1.0}
"""For each knowledge level of EN 1998-3."""


@dataclass(frozen=True)
class Level:
    """The factors that divide the strengths and the capacities, and what is assumed of the stirrups."""

    confidence_factor: float = 1.0
    """On the strengths of the existing concrete and steel. New materials take none."""
    concrete_factor: float = 1.0
    steel_factor: float = 1.0
    """These two are only for shear."""
    rotation_factor: float = 1.0
    """gamma_el, on the ultimate rotation and the drift at axial failure."""
    shear_formula: Literal["sezen_moehle", "en_1998"] = "sezen_moehle"
    """For a column's own shear."""
    checks_unknown_stirrups: bool = True
    """As none at all. Otherwise such a column is not checked in shear."""
    assumes_spacing: bool = True
    """Whether stirrups that are only an area get the spacing of two legs of 10 mm. Otherwise they count fully."""
    deviations: float = 0.0
    """Raises each capacity by so many standard deviations of its formula against tests."""


OF_RESULT_COLUMNS = Level(rotation_factor=1.5, checks_unknown_stirrups=False, assumes_spacing=False)
"""Of `analyze`, and so of what a network learns."""
EXPECTED = Level()
"""Of the fragility curves."""


def design_level(knowledge_level: str) -> Level:
    """Of a building's verdict."""
    return Level(
        confidence_factor=CONFIDENCE_FACTORS[knowledge_level],
        concrete_factor=1.5,
        steel_factor=1.15,
        rotation_factor=1.5,
        shear_formula="en_1998",
    )
