"""Work in a process of a pool. Code that makes many short NumPy calls gains nothing from threads alone."""

from collections.abc import Callable
from typing import Any, TypeVar

from infillnet.processes.child import Child, ChildRaised
from infillnet.processes.child_pool import ChildDidNotStart, ChildPool, RenewedChild
from infillnet.processes.threads import ONE_THREAD
from infillnet.support.errors import ChildDied

Result = TypeVar("Result")

HELPERS = ChildPool()
# glibc would hand each freed array back to the system, and fetch it again page by page.
_KEEP_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(2**25), "MALLOC_TOP_PAD_": str(2**26)}


class Helper:
    """What a child serves."""

    def call(self, function: Callable[..., Result], *arguments: Any) -> Result:
        return function(*arguments)


def _new_helper() -> RenewedChild:
    return RenewedChild(
        lambda: Child(f"{__name__}:Helper", ONE_THREAD | _KEEP_MEMORY), lambda child: child.call("__repr__")
    )


def helped(function: Callable[..., Result], *arguments: Any) -> Result:
    """Call a function of the package in a helper process, while this thread waits."""
    with HELPERS.borrowed(_new_helper) as helper:
        try:
            return helper.call("call", function, *arguments)
        except (ChildDidNotStart, ChildDied, ChildRaised):  # a helper only saves time, and an error shows best here
            return function(*arguments)
