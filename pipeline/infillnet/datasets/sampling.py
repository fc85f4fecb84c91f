"""The frames of a design space, in an order that depends only on the space and the seed."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.stats import qmc

from infillnet.datasets.space import Space
from infillnet.datasets.variety import Varier, moved_to_corners
from infillnet.methods.method import Method
from infillnet.structure.frame_table import as_column, frames_in, with_largest
from infillnet.structure.quantities import reference_of
from infillnet.structure.reading.masonry import MODULUS, THICKNESS, is_no_wall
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
_LOWEST_YIELD = 0.002  # a space in which fewer of the frames can be used is refused
_UNLUCKY_ROWS = 2  # but not on its first few draws
_LARGEST_SEARCHED_GRID = 2_000_000  # a larger one is refused if some blocks of random frames hold no usable one
_PROBED_BLOCKS = 8


def _of_grid(space: Space, positions: Array) -> dict[str, Array]:
    """The values of the frames at these positions in a grid."""
    grid = space.grid
    indices = np.unravel_index(positions, [len(levels) for levels in grid.values()])
    return {name: np.array(grid[name])[index] for name, index in zip(grid, indices, strict=True)}


def _draws(space: Space, seed: int) -> Iterator[dict[str, Array]]:
    """Blocks of values for the space's factors: a whole grid, or else without end."""
    if space.sampling == "factorial":
        for start in range(0, space.size, _BLOCK):
            yield _of_grid(space, np.arange(start, min(start + _BLOCK, space.size)))
        return
    if space.sampling == "sobol":
        engine = qmc.Sobol(len(space.columns), rng=seed)
        block = min(_BLOCK, 2 ** math.ceil(math.log2(space.size)))
    else:
        engine = qmc.LatinHypercube(len(space.columns), rng=seed)
        block = min(_BLOCK, space.size)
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


class Sampler:
    """Draws frames and leaves out those that break a constraint or that the method refuses."""

    def __init__(self, space: Space, method: Method, seed: int) -> None:
        self._space = space
        self._method = method
        self._seed = seed
        self.refused = 0
        self.first_refusal = ""

    def _resolved(self, table: Table, needed: tuple[str, ...]) -> ResolvedRows:
        schema = self._method.schema
        if not schema.own_columns:
            own = {name: table.columns[name] for name in schema.beside_frames if name in table.columns}
            rows = resolve_frames(table.without(own), needed, masonry=self._method.masonry)
            return replace(rows, values=replace(schema, beside_frames=tuple(own)).with_positions(rows.values | own))
        values = dict(table.columns)  # texts stay texts in a dataset
        return ResolvedRows(values=values, problems=Problems(len(table)), echo={}, notes=[])

    def _as_table(self, drawn: Values) -> Table:
        """The draws as a user would enter them: choices as texts, and ratios as the values that they stand for."""
        rows = np.arange(length_of(drawn))
        ratios = {name: factor.times for name, factor in self._space.columns.items() if factor.times}
        cells = {}
        for name, values in drawn.items():
            choices = self._space.column(name).choices
            if name not in ratios:
                cells[name] = objects(choices)[values.astype(int)] if choices else values
        cells = self._with_walls_as_drawn(cells, drawn)
        known = with_largest(self._resolved(Table(cells, rows), ()).values) if ratios else {}
        for name, references in ratios.items():
            cells[name] = drawn[name] * reference_of(known, name, references)
            known[name] = cells[name]
        return Table(self._with_walls_as_drawn(cells, drawn), rows, "space.columns")

    def _with_walls_as_drawn(self, cells: dict[str, Array], drawn: Values) -> dict[str, Array]:
        """In a space, `no-wall` overrules a drawn thickness, and a stored run may keep the catalogue's modulus."""
        if "masonry" not in drawn or self._method.schema.own_columns:
            return cells
        settled = dict(cells)
        if THICKNESS in cells:
            settled[THICKNESS] = np.where(is_no_wall(drawn["masonry"]), 0.0, cells[THICKNESS])
        if self._space.has_other_masonry_strength and not self._space.modulus_follows_strength:
            settled[MODULUS] = self._method.masonry.brought[MODULUS][drawn["masonry"].astype(int)]
        return settled

    def _is_kept(self, rows: ResolvedRows, allowed: Domain) -> Array:
        """Which rows are allowed and possible. Those that are allowed but impossible are counted."""
        frames = frames_in(rows.values)
        self._method.check(frames, rows.problems)
        is_allowed = np.ones(len(frames), dtype=bool)
        for warning in allowed.warnings(frames):
            is_allowed &= ~warning.rows
        refused = np.flatnonzero(is_allowed & rows.problems.bad)
        self.refused += len(refused)
        if len(refused) and not self.first_refusal:
            self.first_refusal = rows.problems.reasons(refused[0])[0]
        return is_allowed & ~rows.problems.bad

    def _is_hopeless_grid(self, allowed: Domain) -> bool:
        """Whether frames from all over the grid are unusable too, which spares a search through millions."""
        if self._space.size <= _LARGEST_SEARCHED_GRID:
            return False
        probe = Sampler(self._space, self._method, self._seed)  # its refusals must not count
        for positions in np.random.default_rng(self._seed).integers(self._space.size, size=(_PROBED_BLOCKS, _BLOCK)):
            rows = probe._resolved(probe._as_table(_of_grid(self._space, positions)), self._method.schema.inputs)
            if probe._is_kept(rows, allowed).any():
                return False
        return True

    def _usable(self) -> Iterator[dict[str, Array]]:
        space = self._space
        variety = space.variety
        inputs = self._method.schema.inputs
        random = np.random.default_rng([self._seed, 1])
        varier = Varier(space, variety, self._seed) if variety and not variety.is_only_corners else None
        # A varied structure can leave the ranges that its regular frame lay in.
        allowed = space.domain(inputs) if varier else Domain(tuple(limit.bound for limit in space.constraints))
        drawn_count = 0
        kept_count = 0
        for drawn in _draws(space, self._seed):
            if variety:
                drawn = varier.moved(drawn) if varier else moved_to_corners(space, variety.corners, drawn, random)
            table = self._as_table(drawn)
            rows = self._resolved(table, inputs)
            if varier and space.has_lists:
                rows.values = as_column(varier.varied(drawn, frames_in(rows.values).largest))
            is_kept = self._is_kept(rows, allowed)
            drawn_count += len(table)
            kept_count += int(is_kept.sum())
            if space.samples and kept_count + _UNLUCKY_ROWS < _LOWEST_YIELD * drawn_count:
                break
            if not (space.samples or kept_count) and drawn_count == _BLOCK and self._is_hopeless_grid(allowed):
                break
            resolved_names = frames_in(rows.values).largest
            shorthand = {name: cells for name, cells in table.columns.items() if name not in resolved_names}
            own = {name: table.columns[name] for name in self._method.schema.beside_frames}
            yield take(shorthand | rows.values | own, is_kept)
        if space.samples or not kept_count:
            cause = self.first_refusal or "they break space.constraints"
            raise InputError(f"only {kept_count} of {drawn_count} frames of this space can be used: {cause}")

    def batches(self, size: int, after: int = 0) -> Iterator[dict[str, Array]]:
        """Complete frames, `size` at a time, with the shorthand that they came from. The first `after` are skipped."""
        remaining = self._space.size - after
        start = after  # of the next batch, among the waiting rows
        waiting = None
        for rows in self._usable():
            waiting = rows if waiting is None else concatenate([waiting, rows])
            while start + min(size, remaining) <= length_of(waiting):
                count = min(size, remaining)
                yield take(waiting, slice(start, start + count))
                start += count
                remaining -= count
                if not remaining:
                    return
            used = min(start, length_of(waiting))
            waiting = take(waiting, slice(used, None))
            start -= used
        if waiting is not None and length_of(waiting):
            yield waiting
