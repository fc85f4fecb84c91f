"""The frames of a design space, in an order that depends only on the space and the seed."""

import math
from collections.abc import Callable, Iterator

import numpy as np
from scipy.stats import qmc

from infillnet.datasets.space import Space
from infillnet.datasets.variety import Varier, moved_to_corners
from infillnet.methods.method import Method
from infillnet.structure.quantities import reference_of
from infillnet.structure.reading.resolve import resolve_frames
from infillnet.support.arrays import Array, Values, concatenate, length_of, take
from infillnet.support.errors import InputError
from infillnet.surrogate.domain import Domain
from infillnet.tables.problems import Problems
from infillnet.tables.resolved import ResolvedRows
from infillnet.tables.table import Table, objects

_BLOCK = 2**16  # Sobol points are balanced in powers of two
_VARIED_BLOCK = 2**8  # varying takes a millisecond a structure, and few may be wanted
_LONG_VARIED_BLOCK = 2**11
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
    if space.has_lists:
        # Frames of one shape are checked together, so large blocks are quicker. They change no Sobol point.
        is_long = space.sampling == "sobol" and space.size >= 2 * _LONG_VARIED_BLOCK
        block = min(block, _LONG_VARIED_BLOCK if is_long else _VARIED_BLOCK)
    while True:
        uniform = engine.random(block).T
        yield {
            name: factor.drawn(space.column(name), u)
            for (name, factor), u in zip(space.columns.items(), uniform, strict=True)
        }


def _as_table(space: Space, drawn: dict[str, Array], resolve: Callable[[Table], Values]) -> Table:
    rows, cells = np.arange(length_of(drawn)), {}
    for name, values in drawn.items():
        column = space.column(name)
        if not space.columns[name].times:
            cells[name] = objects(column.choices)[values.astype(int)] if column.choices else values
    ratios = {name: factor.times for name, factor in space.columns.items() if factor.times}
    known = dict(resolve(Table(cells, rows))) if ratios else {}
    for name, references in ratios.items():
        cells[name] = known[name] = drawn[name] * reference_of(known, name, references)
    return Table(cells, rows, "space.columns")


class Sampler:
    """Draws frames and leaves out those that break a constraint or that the method refuses."""

    def __init__(self, space: Space, method: Method, seed: int) -> None:
        self._space, self._method, self._seed = space, method, seed
        self.refused = 0
        self.first_refusal = ""

    def _resolved(self, table: Table, needed: tuple[str, ...]) -> ResolvedRows:
        if not self._method.schema.own_columns:
            return resolve_frames(table, needed, masonry=self._method.masonry)
        return ResolvedRows(dict(table.columns), Problems(len(table)), {}, [], [])  # texts stay texts in a dataset

    def _usable(self) -> Iterator[dict[str, Array]]:
        space, inputs, drawn_count, kept_count = self._space, self._method.schema.inputs, 0, 0
        variety, random = space.variety, np.random.default_rng([self._seed, 1])
        varier = Varier(space, variety, self._seed) if variety and not variety.is_only_corners else None
        # A varied structure can leave the ranges that its regular frame lay in.
        allowed = space.domain(inputs) if varier else Domain(tuple(limit.bound for limit in space.constraints))
        for drawn in _draws(space, self._seed):
            if variety:
                drawn = varier.moved(drawn) if varier else moved_to_corners(space, variety.corners, drawn, random)
            table = _as_table(space, drawn, lambda others: self._resolved(others, ()).values)
            frames = self._resolved(table, inputs)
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

    def _usable_after(self, count: int) -> Iterator[dict[str, Array]]:
        for frames in self._usable():
            yield take(frames, slice(count, None))
            count = max(count - length_of(frames), 0)

    def batches(self, rows: int, after: int = 0) -> Iterator[dict[str, Array]]:
        """Complete frames, `rows` at a time, with the shorthand that they came from. The first `after` are skipped."""
        remaining, waiting = self._space.size - after, None
        for frames in self._usable_after(after):
            waiting = frames if waiting is None else concatenate([waiting, frames])
            while length_of(waiting) >= (count := min(rows, remaining)):
                yield take(waiting, slice(count))
                waiting, remaining = take(waiting, slice(count, None)), remaining - count
                if not remaining:
                    return
        if waiting is not None and length_of(waiting):
            yield waiting
