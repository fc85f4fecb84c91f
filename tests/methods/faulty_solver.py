"""The real solver, which hangs on one bay length and crashes on another."""

import os
import time
from unittest import mock

from infillnet.methods.pushover import push

HANGS, CRASHES = 4001, 4002


class FaultySolver(push.Solver):
    def run(self, case):
        if case.structure.bay_lengths_mm[0] == HANGS:
            time.sleep(600)
        if case.structure.bay_lengths_mm[0] == CRASHES:
            os._exit(139)
        return super().run(case)

    def run_for(self, case, steps):
        """A push that gets no further than so many steps."""
        with mock.patch.object(push, "MAX_STEPS", steps):
            return self._run_once(case, 1.0)
