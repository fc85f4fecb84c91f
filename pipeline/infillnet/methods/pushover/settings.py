"""What a user may choose about a pushover. Each version of the method has its own defaults."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

_STRUT_KEYS = ("strengths", "tau_factor", "confinement_exponent", "width", "backbone", "peak_factor", "opening")
"""The settings that choose or scale the strut."""


@dataclass(frozen=True)
class Settings:
    """The keys of [settings], apart from the version."""

    strengths: str
    """`fitted`: tau = tau_factor*sqrt(fk)*confinement^confinement_exponent. `measured`: ftk and fvk as entered."""
    tau_factor: float
    confinement_exponent: float
    width: str
    backbone: str
    peak_factor: float | None
    """Peak force over tau*t*l, if not the backbone's own: 1 for De Risi, 1.3 for Panagiotakos and Fardis."""
    opening: str
    thrust_share: float
    """The share of a strut's horizontal force that shears the end of a column."""
    test_ranges: dict[str, list[float]]
    """For each kind of specimen: the range of measured over calculated peak that held 90 % of the tests."""

    def changed_by(self, choices: Mapping[str, Any]) -> "Settings":
        """These settings with a user's choices. The tests vouch only for the strut that was fitted to them."""
        chosen = {**asdict(self), **choices}
        if repr(chosen) == repr(asdict(self)):  # `==` would take True for 1
            return self
        # A shipped model's settings are the defaults, and predicting with it must start without pydantic.
        from infillnet.methods.pushover.allowed_settings import AllowedSettings
        from infillnet.support.strict import checked

        checked(AllowedSettings, chosen, "settings")
        defaults = self if self.has_the_strut_of(replace(self, **choices)) else replace(self, test_ranges={})
        return replace(defaults, **choices)

    def has_the_strut_of(self, other: "Settings") -> bool:
        return all(getattr(self, key) == getattr(other, key) for key in _STRUT_KEYS)

    def notes_on(self, choices: Mapping[str, Any]) -> list[str]:
        """A note for each of a user's choices that these settings cannot follow."""
        idle = {}
        if self.backbone == "bertoldi":
            idle["peak_factor"] = "the backbone 'bertoldi', whose peak follows from its failure modes"
        if self.strengths == "measured":
            idle |= dict.fromkeys(("tau_factor", "confinement_exponent"), "measured strengths")
        notes = [f"settings.{key} has no effect with {idle[key]}" for key in idle if choices.get(key) is not None]
        for kind, (low, high) in self.test_ranges.items():
            if low > high:
                notes.append(f"settings.test_ranges.{kind} is reversed, and is read from low to high")
        return notes
