"""The real solver, which hangs on one bay length and crashes on another."""

import os
import time

from infillnet.methods.pushover.push import Solver

HANGS, CRASHES = 4001, 4002


class FaultySolver(Solver):
    def run(self, case):
        if case.structure.bay_lengths_mm[0] == HANGS:
            time.sleep(600)
        if case.structure.bay_lengths_mm[0] == CRASHES:
            os._exit(139)
        return super().run(case)
