"""The curves of some pushes, with their peaks."""

import numpy as np

from infillnet.mechanics.n2 import Oscillator
from infillnet.methods.pushover.members.moments import at_steps
from infillnet.solver.frames import PEAK_PASSED_SHARE
from infillnet.support.arrays import Array

_FULLNESS_RANGE = (0.1, 0.99)  # at 1, the oscillator would yield without moving


def has_fallen(shears: Array) -> Array:
    """For each push and step, whether the load has fallen from its peak. A dip that the next step undoes is no fall."""
    is_low = shears < PEAK_PASSED_SHARE * np.maximum.accumulate(shears, axis=1)
    is_low[:, :-1] &= is_low[:, 1:]
    return np.logical_or.accumulate(is_low, axis=1)


def first_peak_steps(shears: Array) -> Array:
    """Where each push has its largest load before its first fall."""
    return np.where(has_fallen(shears), -np.inf, shears).argmax(axis=1)


class Curves:
    """In kN and mm. Arrays are indexed [push, step] or [push], and the drifts [storey, push, step]."""

    def __init__(self, base_shear_kn: Array, drifts: Array, storey_heights_mm: Array) -> None:
        self.shear = base_shear_kn
        self.drifts = drifts
        self.roof = (drifts * storey_heights_mm[..., None]).sum(axis=0)
        self.farthest = np.maximum.accumulate(self.roof, axis=1)
        """What an earthquake must move the roof by to get to each step, though the roof may spring back."""
        self.peak = first_peak_steps(self.shear)
        self.peak_kn = at_steps(self.shear, self.peak)
        self.is_up_to_peak = np.arange(self.shear.shape[1]) <= self.peak[:, None]

    @property
    def fullness(self) -> Array:
        """The area under the curve up to the peak, over the peak load times its displacement."""
        strips = np.diff(self.farthest, axis=1) * (self.shear[:, 1:] + self.shear[:, :-1]) / 2
        area = np.cumsum(strips * self.is_up_to_peak[:, 1:], axis=1)[:, -1]  # in order, so the padding cannot round it
        return area / (self.peak_kn * at_steps(self.farthest, self.peak))

    def oscillator(self, masses_t: Array, shapes: Array) -> Oscillator:
        """That of the N2 method, with the same area up to the peak. The arguments are indexed [push, floor]."""
        at_peak_m = at_steps(self.roof, self.peak) / 1000
        area_knm = np.clip(self.fullness, *_FULLNESS_RANGE) * self.peak_kn * at_peak_m
        return Oscillator.of(masses_t, shapes, self.peak_kn, at_peak_m, area_knm)
