"""The search for the least retrofit that passes: wraps where they suffice, and else jackets from the ground up."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from infillnet.assessment.capacity.accelerations import Capacity
from infillnet.assessment.capacity.places import positions_by_frame
from infillnet.assessment.capacity.pushed import pushed_as_entered
from infillnet.assessment.capacity.pushes import pushes_of
from infillnet.assessment.capacity.storey_strengths import hand_strengths
from infillnet.assessment.checks import FAILS, PASSES
from infillnet.assessment.demand.linear import linear_demands
from infillnet.assessment.entered.building import Building
from infillnet.assessment.entered.inheritance import Content, merged
from infillnet.assessment.entered.resolved_building import resolve_building
from infillnet.assessment.retrofit.entries import JACKET_SIZES, Entry, jacket_entries, wrap_entries
from infillnet.assessment.retrofit.wrapping import CARBON_SHEET, Wrapping
from infillnet.assessment.verdict import Assessment, assess, checked_panels
from infillnet.methods.pushover.members.checks import COLUMN
from infillnet.support.arrays import Array
from infillnet.support.errors import InputError
from infillnet.support.notices import applicable

MOST_TRIALS = 150


@dataclass(frozen=True)
class Proposal:
    """The tables to add to a building, and its assessment with them. If nothing passes, they are the best tried."""

    tables: dict[str, list[Entry]]
    assessment: Assessment

    @property
    def passes(self) -> bool:
        return self.assessment.verdict == PASSES


@dataclass(frozen=True)
class _Trial:
    """The building with some jackets, analysed."""

    sizes: Array
    """As `jacket_entries` takes them."""
    wrappings: list[Wrapping]
    """For each direction."""
    obstacles: set[str]
    """What else stops a pass, such as a failing panel."""

    @property
    def worse(self) -> Wrapping:
        return max(self.wrappings, key=lambda wrapping: wrapping.at_best[0])

    @property
    def utilisation(self) -> float:
        """With all the wraps that a proposal may use."""
        return self.worse.at_best[0]


def _frame_sets(building: Building) -> list[Array]:
    """Masks of the frames whose jackets change together: all, and then each pair at one distance from the middle.

    Jackets on one side would twist the building. With two directions it is not known which columns two frames share,
    and a jacket stiffens both, so only whole storeys get them.
    """
    everything = np.ones(len(building.frames), dtype=bool)
    direction, *others = building.directions
    positions_m = building.positions_m(direction)
    distances_m = abs(positions_m - (positions_m.min() + positions_m.max()) / 2).round(1)
    if others or not np.ptp(distances_m):
        return [everything]
    return [everything, *(distances_m == distance for distance in np.unique(distances_m))]


class _Search:
    """A jacket needs one at least as large below it, to stand on and to anchor its bars."""

    def __init__(self, content: Content, present: Assessment) -> None:
        self._content = content
        building = present.building
        self._fibre = building.wraps[-1] if building.wraps else CARBON_SHEET
        self._frames = {
            frame.name: each.direction.frames.frame(row)
            for each in present.directions
            for row, frame in enumerate(each.direction.entered)
        }
        self._frame_sets = _frame_sets(building)
        self._storeys = len(building.masses_t)
        self._trials = 0

    def _analysed(self, sizes: Array) -> _Trial:
        jackets = jacket_entries(self._frames, sizes)
        resolved = resolve_building(merged(self._content, {"jackets": jackets} if jackets else {}), "")
        demands = linear_demands(resolved.building, resolved.directions)
        wrappings = []
        obstacles = set()
        for direction, demand in zip(resolved.directions, demands, strict=True):
            pushes = pushes_of(direction)
            _, wall_shares = hand_strengths(direction.case)
            pushed = pushed_as_entered(direction, pushes)
            wrappings.append(
                Wrapping(Capacity(direction, pushes, pushed, wall_shares, demand.torsion.largest), self._fibre)
            )
            obstacles |= {notice.code for notice in applicable(demand.torsion.unchecked)}
            of_panels = [check for panel in checked_panels(direction, demand) for check in panel.checks]
            obstacles |= {check.name + check.subject for check in of_panels if check.status == FAILS}
        return _Trial(sizes, wrappings, obstacles)

    def _tried(self, sizes: Array) -> _Trial | None:
        """None if the jackets do not fit, if there is no curve, or if the search has taken its share of time."""
        self._trials += 1
        try:
            return self._analysed(sizes) if self._trials <= MOST_TRIALS else None
        except InputError:
            return None

    def _enlarged(self, trial: _Trial) -> _Trial | None:
        """With the next size in the storey that governs, or else in the lowest above it that can still grow."""
        _, limit = trial.worse.at_best
        sizes = trial.sizes.copy()
        for storey in range(limit.event.storey, self._storeys):
            size = sizes[:, storey].min() + 1
            if size <= len(JACKET_SIZES):
                sizes[:, : storey + 1] = np.maximum(sizes[:, : storey + 1], size)
                return self._tried(sizes)
        return None

    def _smaller_sizes(self, sizes: Array) -> Iterator[Array]:
        """One size less in one storey, from the top, for each set of frames."""
        can_shrink = sizes > np.pad(sizes[:, 1:], ((0, 0), (0, 1)))
        for frames in self._frame_sets:
            for storey in reversed(range(self._storeys)):
                if can_shrink[frames, storey].all():
                    smaller = sizes.copy()
                    smaller[frames, storey] -= 1
                    yield smaller

    def _thinned(self, trial: _Trial) -> _Trial:
        """Take away what a pass does not need. What was in vain once is not tried again."""
        in_vain = set()
        has_changed = True
        while has_changed:
            has_changed = False
            for sizes in self._smaller_sizes(trial.sizes):
                step = np.where(sizes != trial.sizes, trial.sizes, 0).tobytes()
                smaller = None if step in in_vain else self._tried(sizes)
                if smaller and smaller.utilisation <= 1 and smaller.obstacles <= trial.obstacles:
                    trial = smaller
                    has_changed = True
                    break
                in_vain.add(step)
        return trial

    def best(self) -> _Trial | None:
        """The least that passes, or else the one that comes nearest."""
        trial = self._tried(np.zeros((len(self._frames), self._storeys), dtype=int))
        best = trial
        while trial and best and trial.utilisation > 1:
            trial = self._enlarged(trial)
            best = min(best, trial or best, key=lambda each: each.utilisation)
        return self._thinned(best) if best and best.utilisation <= 1 else best

    def tables_of(self, trial: _Trial) -> dict[str, list[Entry]]:
        layers: dict[str, Array] = {}
        for wrapping in trial.wrappings:
            of_row = wrapping.least_layers()
            positions = positions_by_frame(wrapping.capacity.direction, COLUMN)
            layers |= {name: of_row[:, own] for name, own in positions.items()}
        tables = {"jackets": jacket_entries(self._frames, trial.sizes), "wraps": wrap_entries(layers, self._fibre)}
        return {name: entries for name, entries in tables.items() if entries}


def propose(content: Content, present: Assessment) -> Proposal:
    """`present` is the assessment of the building that `content` describes. One that passes gets no tables."""
    search = _Search(content, present)
    trial = None if present.verdict == PASSES else search.best()
    tables = search.tables_of(trial) if trial else {}
    if not tables:
        return Proposal({}, present)
    without_samples = {key: value for key, value in merged(content, tables).items() if key != "uncertain"}
    return Proposal(tables, assess(resolve_building(without_samples, "the proposal")))
