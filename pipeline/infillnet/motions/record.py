"""One component of a ground motion."""

import math
from dataclasses import dataclass, replace

import numpy as np

from infillnet.support.arrays import Array


@dataclass(frozen=True, eq=False)
class Record:
    """The ground's acceleration at even steps. It runs straight between them, and is positive to the right."""

    name: str
    time_step_s: float
    accelerations_m_per_s2: Array

    @property
    def peak_m_per_s2(self) -> float:
        return float(np.abs(self.accelerations_m_per_s2).max())

    @property
    def duration_s(self) -> float:
        return self.time_step_s * (len(self.accelerations_m_per_s2) - 1)

    def scaled(self, factor: float) -> "Record":
        return replace(self, accelerations_m_per_s2=factor * self.accelerations_m_per_s2)

    def with_step_of_at_most(self, longest_s: float) -> "Record":
        """The same motion, with each step cut into equal parts, so that no peak is lost."""
        parts = math.ceil(self.time_step_s / longest_s - 1e-6)
        if parts <= 1:
            return self
        points = np.arange(len(self.accelerations_m_per_s2))
        between = np.arange(parts * points[-1] + 1) / parts
        return Record(self.name, self.time_step_s / parts, np.interp(between, points, self.accelerations_m_per_s2))
