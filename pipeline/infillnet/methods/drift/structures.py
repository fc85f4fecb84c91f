"""Structures of one shape with their masses, ready to be shaken."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from infillnet.methods.drift.outline import Outline
from infillnet.methods.pushover.analysis.curves import Curves
from infillnet.methods.pushover.analysis.outcome import failure_reasons
from infillnet.methods.pushover.analysis.solver_input import frames_of
from infillnet.methods.pushover.case import PushoverCase
from infillnet.methods.pushover.members.capacities import Capacities
from infillnet.methods.pushover.members.levels import EXPECTED
from infillnet.methods.pushover.members.response import joined_by_step
from infillnet.methods.pushover.settings import Settings
from infillnet.solver.frames import Ending, Frames
from infillnet.structure.frame_table import FrameTable
from infillnet.support.arrays import Array


@dataclass(frozen=True)
class Structures:
    """Arrays end in the axis [structure]."""

    rows: Array
    """Where they stand in their table."""
    case: PushoverCase
    masses_t: Array
    """Indexed [floor, structure]."""
    is_asymmetric: Array

    @classmethod
    def of(cls, frames: FrameTable, settings: Settings, masses_t: Array | None = None) -> list["Structures"]:
        """Those of each shape. Unless the floors' masses are given, they are those of the gravity load."""
        is_asymmetric = frames.is_asymmetric
        shapes = []
        for group in frames.groups:
            case = PushoverCase.of(group, settings)
            own_t = case.structure.floor_masses_t if masses_t is None else np.tile(masses_t[:, None], len(group.rows))
            forces = own_t * np.cumsum(case.structure.storey_heights_mm, axis=0)
            case = replace(case, structure=replace(case.structure, floor_forces=forces / forces.sum(axis=0)))
            shapes.append(cls(group.rows, case, own_t, is_asymmetric[group.rows]))
        return shapes

    @cached_property
    def frames(self) -> Frames:
        return frames_of(self.case, until=None)

    @cached_property
    def capacities(self) -> Capacities:
        return Capacities(self.case, EXPECTED)

    @cached_property
    def _pushed(self) -> tuple[Outline, Array]:
        from infillnet.solver.push import histories  # a bad file must be refused without loading Numba

        count = len(self.rows)
        mirrored = np.flatnonzero(self.is_asymmetric)
        parts = [part for _, part in histories(self.frames.with_mirror_images_of(mirrored))]
        shears_kn = joined_by_step([part.by_push(part.base_shear) for part in parts]) / 1000
        drifts = joined_by_step([part.by_push(part.drifts) for part in parts])
        endings = np.concatenate([part.endings for part in parts])
        heights_mm = self.case.structure.storey_heights_mm
        peaks_kn = Curves(shears_kn, drifts, np.hstack([heights_mm, heights_mm[:, mirrored]])).peak_kn
        ways = np.tile(np.arange(count), (2, 1))
        ways[1, mirrored] = count + np.arange(len(mirrored))
        weaker, stronger = np.take_along_axis(ways, peaks_kn[ways].argsort(axis=0, kind="stable"), axis=0)
        curves = Curves(shears_kn[weaker], drifts[:, weaker], heights_mm)
        has_no_curve = (endings[weaker] == Ending.GRAVITY_FAILED) | ~(curves.peak_kn > 0)
        failures = np.where(has_no_curve, failure_reasons(endings[weaker]), "")
        return Outline(self.case, self.masses_t, curves, peaks_kn[stronger]), failures

    @property
    def outline(self) -> Outline:
        """From their pushes under mass times height."""
        return self._pushed[0]

    @property
    def failures(self) -> Array:
        """Why each cannot be shaken, or an empty text."""
        return self._pushed[1]
