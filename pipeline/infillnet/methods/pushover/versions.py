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
    """The peak is the largest load before the first fall to this share of it."""
    drift_limit: float
    """The push stops once a storey has this drift ratio."""
    leap_drift: float
    """A step that adds more to a storey's drift ratio while the load rises has skipped a part of the curve."""
    is_member_by_member: bool
    """Whether each member and panel has its own values. If not, an outer column stands for all in confining a wall."""
    has_rigid_floors: bool
    has_rigid_joints: bool
    goes_to_near_collapse: bool
    """If not, the push stops once its peak has passed, and gives no limit states."""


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
            leap_drift=0.02,
            is_member_by_member=False,
            has_rigid_floors=False,
            has_rigid_joints=False,
            goes_to_near_collapse=False,
        ),
    ),
    2: Version(
        Settings(
            strengths="fitted",
            tau_factor=0.235,
            confinement_exponent=0.452,
            width="mainstone_1974",
            backbone="sassun",
            peak_factor=None,
            opening="asce41",
            thrust_share=0.5,
            test_ranges={"solid": [0.76, 1.79], "opening": [0.76, 2.08], "bare": [0.9, 1.95]},
        ),
        Assumptions(
            steel_hardening=0.001,
            crushed_strength_share=0.2,
            crushed_strain=0.04,
            peak_passed_share=0.8,
            drift_limit=0.04,
            leap_drift=0.005,  # a sound step adds up to 0.0035
            is_member_by_member=True,
            has_rigid_floors=True,
            has_rigid_joints=True,
            goes_to_near_collapse=True,
        ),
    ),
}
