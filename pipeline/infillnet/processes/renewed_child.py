"""A child process that is replaced when it has leaked enough memory, and when it hangs or crashes."""

import math
from collections.abc import Callable
from typing import Any, TypeVar

from infillnet.processes.child import Child, ChildRaised, ChildTimedOut
from infillnet.support.errors import ChildDied

Result = TypeVar("Result")


class Abandoned(RuntimeError):
    """Nobody waits for this work any more."""


class ChildDidNotStart(RuntimeError):
    """The process failed before it was given any work, so the work is not to blame."""


class RenewedChild:
    """One process at a time, which is started when it is first needed. `prepare` readies it for its first use."""

    def __init__(
        self,
        start: Callable[[], Child],
        most_uses: float = math.inf,
        prepare: Callable[[Child], None] = lambda child: None,
    ) -> None:
        self._start = start
        self._most_uses = most_uses
        self._prepare = prepare
        self._child: Child | None = None
        self._uses = 0
        self._is_abandoned = False

    def _twice(self, work: Callable[[], Any]) -> Any:
        """A process may be killed from outside, while a crash that the work causes repeats."""
        try:
            return self._closing_on_error(work)
        except ChildTimedOut:
            raise
        except (ChildDied, ChildRaised):
            return self._closing_on_error(work)

    def _closing_on_error(self, work: Callable[[], Any]) -> Any:
        try:
            return work()
        except BaseException:
            self.close()  # it may still owe an answer
            raise

    def _launch(self) -> None:
        self._child = self._start()
        if self._is_abandoned:
            raise Abandoned
        self._prepare(self._child)

    def started(self) -> Child:
        """The process, for one more use."""
        if self._uses >= self._most_uses:
            self.close()
        if self._child is None:
            try:
                self._twice(self._launch)
            except (ChildDied, ChildRaised) as error:
                raise ChildDidNotStart(str(error)) from error
        assert self._child is not None
        self._uses += 1
        return self._child

    def use(self, work: Callable[[Child], Result]) -> Result:
        """What the work gives. If it crashes, it gets a second try in a new process."""
        return self._twice(lambda: work(self.started()))

    def abandon(self) -> None:
        """Stop the work of another thread, which then raises `Abandoned`."""
        self._is_abandoned = True
        if child := self._child:
            child.kill()

    def close(self) -> None:
        """End the process. The next use starts another."""
        if self._child is not None:
            self._child.close()
        self._child = None
        self._uses = 0
