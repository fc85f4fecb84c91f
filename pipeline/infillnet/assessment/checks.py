"""The outcome of one check, with its source and its limits of use."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from infillnet.support.notices import Conditions, Notice, applicable

PASSES = "passes"
FAILS = "fails"
NOT_APPLICABLE = "not applicable"
CALCULATION_NEEDED = "calculation needed"


@dataclass(frozen=True)
class Check:
    """One demand against one capacity, for the building, a frame or a panel."""

    name: str
    subject: str
    status: str
    utilisation: float | None
    """Demand over capacity. Where the check does not apply, it is for information only."""
    source: str
    limits: str
    reasons: list[Notice]
    """Why it does not apply, and what else a reader must know."""
    unconfirmed: list[str]
    """What it rests on that no opened source confirms."""
    values: dict[str, Any]
    decides: bool


@dataclass(frozen=True)
class Basis:
    """What a check is called, where it comes from, and what it may be used for."""

    name: str
    source: str
    limits: str
    decides: bool = True
    """Whether the verdict rests on it. If not, it is for information."""

    def check(
        self,
        subject: str,
        utilisation: float | None,
        values: dict[str, Any],
        *,
        outside: Conditions | None = None,
        unchecked: Conditions | None = None,
        remarks: Conditions | None = None,
        unconfirmed: Mapping[str, bool] | None = None,
        if_exceeded: str = FAILS,
    ) -> Check:
        """A check with its status. This is the only way to one, so that nothing can pass outside its limits of use.

        If any condition in `outside` applies, the check does not. One in `unchecked` could only make things worse, so
        it stops a pass and leaves a failure. `remarks` leave the status alone. `unconfirmed` maps each doubtful rule to
        whether this result rests on it.
        """
        exclusions = applicable(outside or {})
        gaps = applicable(unchecked or {})
        if utilisation is None or exclusions:
            status = NOT_APPLICABLE
        elif utilisation > 1:
            status = if_exceeded
        else:
            status = NOT_APPLICABLE if gaps else PASSES
        reasons = exclusions + gaps + applicable(remarks or {})
        doubts = [rule for rule, is_used in (unconfirmed or {}).items() if is_used]
        return Check(
            self.name, subject, status, utilisation, self.source, self.limits, reasons, doubts, values, self.decides
        )
