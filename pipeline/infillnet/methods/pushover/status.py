"""How a push ended."""

from enum import StrEnum


class Status(StrEnum):
    """The values of the column `solver_status`."""

    PEAK_PASSED = "peak_passed"
    DRIFT_LIMIT = "drift_limit"
    NO_PEAK = "no_peak"
    STUCK_AFTER_NEAR_COLLAPSE = "stuck_after_near_collapse"
    """It stopped converging before the load had fallen far enough, but beyond every limit state."""
    STUCK_AFTER_PEAK = "stuck_after_peak"
    """It stopped converging between the peak's passing and near collapse."""
    NOT_CONVERGED = "not_converged"
    GRAVITY_FAILED = "gravity_failed"


FAILURES = {
    Status.NOT_CONVERGED: "the analysis stopped converging before it reached a stop rule",
    Status.GRAVITY_FAILED: "the frame does not stand under its own gravity load",
}
"""The endings that leave no result, each with its reason."""
