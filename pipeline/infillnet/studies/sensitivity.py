"""What matters around one frame: Sobol indices and one-at-a-time curves."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from SALib.analyze import sobol as sobol_analysis
from SALib.sample import sobol as sobol_sampling

from infillnet.calculate.calculation import Calculation
from infillnet.frames.columns import BY_NAME
from infillnet.frames.grids import member_values
from infillnet.methods.method import Method
from infillnet.support.arrays import Array, Values, repeated, row_of
from infillnet.support.errors import InputError, OptionError
from infillnet.support.progress import Progress
from infillnet.surrogate.model import Surrogate
from infillnet.tables.column import Column, Formula
from infillnet.tables.resolved import FROM_DEFAULT, ResolvedRows
from infillnet.tables.table import Table, objects, stacked

_CURVE_POINTS = 21
_MOST_SLOW_ANALYSES = 10_000


@dataclass(frozen=True)
class Sensitivity:
    """The result of a sensitivity study."""

    targets: list[str]
    indices: Values
    """One row for each input, the most important first."""
    curves: Values
    meaning: str
    notes: list[str]


class _Neighbourhood:
    """The frames around one frame: which inputs vary, how far, and what results they give."""

    def __init__(self, calculation: Calculation, rows: ResolvedRows, spread: float) -> None:
        self.calculation, frame = calculation, row_of(rows.values, 0)
        self.grids = {name: grid for name, grid in member_values(frame).items() if np.ndim(grid)}
        """Where members differ, all of them vary by one factor, and the input's value is that of the largest."""
        schema = calculation.method.schema
        self.targets = [target.name for target in schema.main_targets]

        def follows_others(column: Column) -> bool:
            """Whether a column moves with another, as a default modulus or an ordinary ground storey does."""
            if isinstance(column.default, Formula) and rows.origins.get(column) == FROM_DEFAULT:
                return True
            if column is not BY_NAME["ground_storey_height_mm"]:
                return False
            return "storey_height_mm" in self.grids or frame[column.name] == frame["storey_height_mm"]

        inputs = [column for column in calculation.known_columns if column.name in schema.inputs]
        given = [column for column in inputs if not follows_others(column)]
        self.cells = {c.name: c.show(frame[c.name]) if c.choices else frame[c.name] for c in given}
        varied = [column for column in given if column.kind == "number" and abs(frame[column.name]) > 0]
        self.names = [column.name for column in varied]
        self.centre = np.array([frame[name] for name in self.names])
        reach = spread * abs(self.centre)
        self.low = np.maximum(self.centre - reach, [column.low * self._over_least(column.name) for column in varied])
        self.high = np.minimum(self.centre + reach, [column.high for column in varied])
        self.outside = self.count = 0

    def _over_least(self, name: str) -> float:
        """A column's largest entry over its least that is not zero."""
        grid = self.grids.get(name, np.ones(1))
        return float(np.nanmax(grid) / grid[grid > 0].min())

    def _as_cells(self, name: str, values: Array) -> Array:
        if name not in self.grids:
            return values
        grids = self.grids[name] * (values / np.nanmax(self.grids[name]))[:, None, None]
        is_nested = len(BY_NAME[name].runs_over) > 1
        return objects((grids if is_nested else grids.reshape(len(values), -1)).tolist())

    def results(self, points: Array) -> Values:
        """The results where the varied inputs take the values in each row of `points`."""
        count = len(points)
        fixed = {
            name: repeated(cell, count) if isinstance(cell, str) else np.full(count, cell)
            for name, cell in self.cells.items()
        }
        varied = {name: self._as_cells(name, values) for name, values in zip(self.names, points.T, strict=True)}
        table = Table(fixed | varied, np.arange(1, count + 1))
        (batch,) = self.calculation.batches([table], echo=False)
        results = batch.results
        failed = np.flatnonzero(~np.isfinite([results[target] for target in self.targets]).all(axis=0))
        if len(failed):
            raise OptionError(f"a varied frame has no result ({results['warnings'][failed[0]]}); ", "lower {spread}")
        self.count += count
        self.outside += int((~results["in_domain"]).sum()) if "in_domain" in results else 0
        return results


def _indices(around: _Neighbourhood, samples: int, seed: int) -> Values:
    problem = {
        "num_vars": len(around.names),
        "names": around.names,
        "bounds": np.column_stack([around.low, around.high]),
    }
    results = around.results(sobol_sampling.sample(problem, samples, calc_second_order=False, seed=seed))
    table = {"input": objects(around.names), "value": around.centre}
    for target in around.targets:
        found = sobol_analysis.analyze(problem, results[target], calc_second_order=False, seed=seed + 1)
        for column, key in (("first_order", "S1"), ("total", "ST"), ("total_error", "ST_conf")):
            table[f"{target}_{column}"] = np.nan_to_num(np.ravel(found[key])).round(4) + 0.0
    order = np.argsort(-table[f"{around.targets[0]}_total"], kind="stable")
    return {name: cells[order] for name, cells in table.items()}


def _curves(around: _Neighbourhood) -> Values:
    moved = np.repeat(np.arange(len(around.names)), _CURVE_POINTS)
    values = np.linspace(around.low, around.high, _CURVE_POINTS).T.ravel()
    points = np.tile(around.centre, (len(moved), 1))
    points[np.arange(len(moved)), moved] = values
    results, change = around.results(points), 100 * (values - around.centre[moved]) / abs(around.centre[moved])
    table = {"input": objects(around.names)[moved], "value": values, "change_percent": change}
    return table | {name: results[name] for name in (*around.targets, "failure_mode") if name in results}


def study_sensitivity(
    method: Method,
    model: Surrogate | None,
    tables: Iterable[Table],
    spread: float,
    samples: int,
    seed: int,
    progress: Progress,
) -> Sensitivity:
    """Vary the first frame of `tables`. A model answers where there is one, else the method itself."""
    falls_back = model is not None and method.can_analyze and not method.is_slow
    outside = "analyze" if falls_back else "warn"
    calculation = Calculation(method, model, outside=outside, keep_going=True, progress=progress)
    table = calculation.prepare(stacked(list(tables)))
    if not len(table):
        raise InputError(f"{table.source} has no frame")
    notes = [f"the table has {len(table)} frames; this is about the first"] if len(table) > 1 else []
    notes += calculation.notes
    table = table.part(slice(1))
    rows = calculation.resolve(table)
    rows.problems.refuse(table)
    notes += dict.fromkeys([*rows.notes, *(warning.message for warning in rows.warnings if warning.rows.any())])
    around = _Neighbourhood(calculation, rows, spread)
    if not around.names:
        raise InputError("no input of this row is a number that can be varied")
    samples = 2 ** math.ceil(math.log2(samples))
    if model is None and method.is_slow and samples * (len(around.names) + 2) > _MOST_SLOW_ANALYSES:
        cause = f"{samples} samples would take over {_MOST_SLOW_ANALYSES:,} analyses; "
        raise OptionError(cause, "lower {samples}, or use {model}")
    indices, curves = _indices(around, samples, seed), _curves(around)
    calculation.finish()
    if around.outside:
        how = "the method calculated those" if falls_back else "the network's values there are unproven"
        notes.append(f"{around.outside / around.count:.0%} of the varied frames lie outside the model's domain; {how}")
    meaning = (
        f"Each input is uniform within {spread:.0%} of its value; an index is its share of the result's variance, "
        "alone (first order) or with all its interactions (total)."
    )
    if around.grids:
        meaning += " Where members differ, all vary by one factor, and the value shown is the largest."
    if method.meaning:
        meaning += f"\n{method.description}"
    return Sensitivity(around.targets, indices, curves, meaning, notes)
