"""The frames of a design space, in an order that depends only on the space and the seed."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.stats import qmc

from infillnet.datasets.space import Space
from infillnet.datasets.variety import Varier, moved_to_corners
from infillnet.frames.columns import BY_NAME
from infillnet.frames.resolve import resolve_frames
from infillnet.methods.method import Method
from infillnet.structure.quantities import reference_of
from infillnet.support.arrays import Array, concatenate, length_of, take
from infillnet.support.errors import InputError
from infillnet.surrogate.domain import Domain
from infillnet.tables.table import Table, objects

_BLOCK = 2**16  # Sobol points are balanced in powers of two
_VARIED_BLOCK = 2**8  # varying takes a millisecond a structure, and few may be wanted
_LOWEST_YIELD = 0.002


def _draws(space: Space, seed: int) -> Iterator[dict[str, Array]]:
    if space.sampling == "factorial":
        grid = space.grid
        for start in range(0, space.size, _BLOCK):
            positions = np.arange(start, min(start + _BLOCK, space.size))
            indices = np.unravel_index(positions, [len(levels) for levels in grid.values()])
            yield {name: np.array(grid[name])[index] for name, index in zip(grid, indices, strict=True)}
        return
    if space.sampling == "sobol":
        engine, block = qmc.Sobol(len(space.columns), rng=seed), min(_BLOCK, 2 ** math.ceil(math.log2(space.size)))
    else:
        engine, block = qmc.LatinHypercube(len(space.columns), rng=seed), min(_BLOCK, space.size)
    block = min(block, _VARIED_BLOCK) if space.has_lists else block
    while True:
        uniform = engine.random(block).T
        yield {
            name: factor.drawn(BY_NAME[name], u)
            for (name, factor), u in zip(space.columns.items(), uniform, strict=True)
        }


def _as_table(space: Space, drawn: dict[str, Array]) -> Table:
    rows, cells = np.arange(length_of(drawn)), {}
    for name, values in drawn.items():
        column = BY_NAME[name]
        if not space.columns[name].times:
            cells[name] = objects(column.choices)[values.astype(int)] if column.choices else values
    ratios = {name: factor.times for name, factor in space.columns.items() if factor.times}
    known = resolve_frames(Table(cells, rows), ()).values if ratios else {}
    for name, references in ratios.items():
        cells[name] = known[name] = drawn[name] * reference_of(known, name, references)
    return Table(cells, rows, "space.columns")


class Sampler:
    """Draws frames and leaves out those that break a constraint or that the method refuses."""

    def __init__(self, space: Space, method: Method, seed: int) -> None:
        self._space, self._method, self._seed = space, method, seed
        self.refused = 0
        self.first_refusal = ""

    def _usable(self) -> Iterator[dict[str, Array]]:
        space, inputs, drawn_count, kept_count = self._space, self._method.schema.inputs, 0, 0
        variety, random = space.variety, np.random.default_rng([self._seed, 1])
        varier = Varier(space, variety, self._seed) if variety and not variety.is_only_corners else None
        # A varied structure can leave the ranges that its regular frame lay in.
        allowed = space.domain(inputs) if varier else Domain(tuple(limit.bound for limit in space.constraints))
        for drawn in _draws(space, self._seed):
            if variety:
                drawn = varier.moved(drawn) if varier else moved_to_corners(space, variety.corners, drawn, random)
            table = _as_table(space, drawn)
            frames = resolve_frames(table, inputs)
            if varier and space.has_lists:
                frames.values = varier.varied(drawn, frames.values)
            self._method.check(frames.values, frames.problems)
            wanted = np.ones(len(table), dtype=bool)
            for warning in allowed.warnings(frames.values):
                wanted &= ~warning.rows
            refused = np.flatnonzero(wanted & frames.problems.bad)
            if len(refused):
                self.refused += len(refused)
                self.first_refusal = self.first_refusal or frames.problems.reasons(refused[0])[0]
            kept = wanted & ~frames.problems.bad
            drawn_count, kept_count = drawn_count + len(table), kept_count + int(kept.sum())
            if self._space.samples and kept_count < _LOWEST_YIELD * drawn_count - 2:
                break
            shorthand = {name: cells for name, cells in table.columns.items() if name not in frames.values}
            yield take(shorthand | frames.values, kept)
        if self._space.samples or not kept_count:
            cause = self.first_refusal or "they break space.constraints"
            raise InputError(f"only {kept_count} of {drawn_count} frames of this space can be used: {cause}")

    def batches(self, rows: int) -> Iterator[dict[str, Array]]:
        """Complete frames, `rows` at a time, with the shorthand that they came from."""
        remaining, waiting = self._space.size, None
        for frames in self._usable():
            waiting = frames if waiting is None else concatenate([waiting, frames])
            while length_of(waiting) >= (count := min(rows, remaining)):
                yield take(waiting, slice(count))
                waiting, remaining = take(waiting, slice(count, None)), remaining - count
                if not remaining:
                    return
        if waiting is not None and length_of(waiting):
            yield waiting
