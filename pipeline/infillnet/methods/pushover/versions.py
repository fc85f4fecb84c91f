"""The versions of the pushover. Each is a set of values for the one code path, and never changes once released."""

from dataclasses import dataclass
from typing import NamedTuple

from infillnet.methods.pushover.settings import Settings


@dataclass(frozen=True)
class Assumptions:
    """The constants of the fibre model and the stop rules. A user chooses them only by choosing a version."""

    steel_hardening: float
    crushed_strength_share: float
    """What is left of the concrete's strength from `crushed_strain` on."""
    crushed_strain: float
    peak_passed_share: float
    """The push stops once the load has fallen to this share of its peak."""
    drift_limit: float
    """The push stops once a storey has this drift ratio."""


class Version(NamedTuple):
    defaults: Settings
    """The strut's constants and the ranges are what `infillnet validate` fits to the laboratory tests."""
    assumptions: Assumptions


VERSIONS = {
    1: Version(
        Settings(
            strengths="fitted",
            tau_factor=0.236,
            confinement_exponent=0.316,
            width="mainstone_1974",
            backbone="de_risi",
            peak_factor=None,
            opening="decanini",
            thrust_share=1.0,
            test_ranges={"solid": [0.64, 1.74], "opening": [0.64, 2.77], "bare": [0.95, 2.11]},
        ),
        Assumptions(
            steel_hardening=0.001,  # with 1 %, bare portals carry a fifth more than their plastic mechanism
            crushed_strength_share=0.2,
            crushed_strain=0.04,
            peak_passed_share=0.8,
            drift_limit=0.04,
        ),
    ),
}
