"""What matters around one frame: Sobol indices, quantiles of the results, and one-at-a-time curves."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
from SALib.analyze import sobol as sobol_analysis
from SALib.sample import sobol as sobol_sampling

from infillnet.calculate.calculation import Calculation
from infillnet.methods.method import Method
from infillnet.structure.columns import BY_NAME
from infillnet.structure.frame_table import frames_in
from infillnet.structure.reading.masonry import MODULUS, STRENGTH, modulus_follows_strength
from infillnet.support.arrays import Array, Values, repeated, row_of, take
from infillnet.support.distributions import Distribution
from infillnet.support.errors import InputError, OptionError, not_one_of
from infillnet.support.progress import Progress
from infillnet.surrogate.model import Surrogate
from infillnet.tables.column import Column, Formula
from infillnet.tables.resolved import FROM_DEFAULT, ResolvedRows
from infillnet.tables.table import Table, objects, stacked

USUAL_SPREAD = 0.1
_CURVE_POINTS = 21
_QUANTILES_PERCENT = (5, 16, 50, 84, 95)
_MOST_SLOW_ANALYSES = 10_000


@dataclass(frozen=True)
class Sensitivity:
    targets: list[str]
    indices: Values
    """One row for each input, the most important first."""
    quantiles: Values
    """One row for each result."""
    curves: Values
    meaning: str
    notes: list[str]


class _Neighbourhood:
    """The frames around one frame: which inputs vary, how far, and what results they give."""

    def __init__(
        self, calculation: Calculation, rows: ResolvedRows, spread: float | None, uncertain: Mapping[str, Distribution]
    ) -> None:
        self.calculation = calculation
        frames = frames_in(rows.values)
        frame = row_of(frames.largest, 0)
        self.members = {name: frames.frame(0)[name] for name in frames.listed_names}
        """Where members differ, all of them vary by one factor, and the input's value is that of the largest."""
        schema = calculation.method.schema
        self.targets = [target.name for target in schema.main_targets]

        def follows_others(column: Column) -> bool:
            """Whether a column moves with another, as a default modulus or an ordinary ground storey does."""
            if isinstance(column.default, Formula) and rows.origins.get(column) == FROM_DEFAULT:
                return True
            if column is not BY_NAME["ground_storey_height_mm"]:
                return False
            return "storey_height_mm" in self.members or frame[column.name] == frame["storey_height_mm"]

        inputs = [column for column in calculation.known_columns if column.name in schema.inputs]
        given = [column for column in inputs if column.name in uncertain or not follows_others(column)]
        self.cells = {c.name: c.show(frame[c.name]) if c.choices else frame[c.name] for c in given}
        is_from_catalogue = MODULUS in self.cells and modulus_follows_strength(rows.origins)
        self._modulus_follows = is_from_catalogue and MODULUS not in uncertain
        self._units = {column.name: column.unit for column in given if column.is_own and column.has_unit}
        varied = [column for column in given if column.kind == "number" and abs(frame[column.name]) > 0]
        varied = [column for column in varied if not (column.name == MODULUS and self._modulus_follows)]
        if unknown := uncertain.keys() - {column.name for column in varied}:
            raise InputError(not_one_of("an uncertain input", min(unknown), [column.name for column in varied]))
        usual = None if spread is None else Distribution(distribution="uniform", min=1 - spread, max=1 + spread)
        distributions = {column: uncertain.get(column.name, usual) for column in varied}
        self._distributions = {column: own for column, own in distributions.items() if own}
        self.names = [column.name for column in self._distributions]
        self.centre = np.array([frame[name] for name in self.names])
        self.count = 0
        self.outside = 0
        """How many of the `count` frames so far lay outside the model's domain."""

    def values_at(self, probabilities: Array) -> Array:
        """The inputs at these points of their distributions, indexed [point, input], within the columns' limits."""
        values = []
        for number, (column, distribution) in enumerate(self._distributions.items()):
            centre = self.centre[number]
            least, most = sorted([column.low * self._over_least(column.name) / centre, column.high / centre])
            values.append(centre * distribution.factors(probabilities[:, number], least, most))
        return np.column_stack(values)

    def ends(self) -> Array:
        """The low and the high end of each input's curve: its range, or else its 1st and 99th percentile."""
        tails = np.array([0.0 if own.distribution == "uniform" else 0.01 for own in self._distributions.values()])
        return self.values_at(np.array([tails, 1 - tails]))

    def _over_least(self, name: str) -> float:
        """A column's largest entry over its least that is not zero."""
        members = self.members.get(name, np.ones(1))
        return float(np.nanmax(members) / members[members > 0].min())

    def _as_cells(self, name: str, values: Array) -> Array:
        if name not in self.members:
            return values
        lists = self.members[name] * (values / np.nanmax(self.members[name]))[:, None, None]
        is_nested = len(BY_NAME[name].runs_over) > 1
        return objects((lists if is_nested else lists.reshape(len(values), -1)).tolist())

    def results(self, points: Array) -> Values:
        """The results where the varied inputs take the values in each row of `points`."""
        count = len(points)
        fixed = {
            name: repeated(cell, count) if isinstance(cell, str) else self._as_cells(name, np.full(count, cell))
            for name, cell in self.cells.items()
        }
        values = dict(zip(self.names, points.T, strict=True))
        if self._modulus_follows and STRENGTH in values:
            values[MODULUS] = self.cells[MODULUS] * values[STRENGTH] / self.cells[STRENGTH]
        varied = {name: self._as_cells(name, own) for name, own in values.items()}
        table = Table(fixed | varied, np.arange(1, count + 1), units=self._units)
        (batch,) = self.calculation.batches([table], echo=False)
        results = batch.results
        failed = np.flatnonzero(~np.isfinite([results[target] for target in self.targets]).all(axis=0))
        if len(failed):
            reason = results["warnings"][failed[0]] or "its class has no number"
            cause = f"a varied frame has no result ({reason}); "
            raise OptionError(cause, "lower {spread}, or the scatter in {uncertain}")
        self.count += count
        self.outside += int((~results["in_domain"]).sum()) if "in_domain" in results else 0
        return results


def _quantiles(results: Values, targets: list[str], count: int) -> Values:
    """Of each `count` + 2 points of a Sobol design, the first and the last are independent draws."""
    points = np.array([results[name] for name in targets])
    draws = np.hstack([points[:, :: count + 2], points[:, count + 1 :: count + 2]])
    table = {"result": objects(targets), "mean": draws.mean(axis=1), "sd": draws.std(axis=1, ddof=1)}
    return table | {f"quantile_{share}_percent": np.percentile(draws, share, axis=1) for share in _QUANTILES_PERCENT}


def _indices_and_quantiles(around: _Neighbourhood, samples: int, seed: int) -> tuple[Values, Values]:
    problem = {"num_vars": len(around.names), "names": around.names, "bounds": [[0.0, 1.0]] * len(around.names)}
    design = sobol_sampling.sample(problem, samples, calc_second_order=False, seed=seed)
    results = around.results(around.values_at(design))
    table = {"input": objects(around.names), "value": around.centre}
    for target in around.targets:
        found = sobol_analysis.analyze(problem, results[target], calc_second_order=False, seed=seed + 1)
        for column, key in (("first_order", "S1"), ("total", "ST"), ("total_error", "ST_conf")):
            table[f"{target}_{column}"] = np.nan_to_num(np.ravel(found[key])).round(4) + 0.0  # so that none is -0.0
    order = np.argsort(-table[f"{around.targets[0]}_total"], kind="stable")
    return take(table, order), _quantiles(results, around.targets, len(around.names))


def _curves(around: _Neighbourhood) -> Values:
    moved = np.repeat(np.arange(len(around.names)), _CURVE_POINTS)
    low, high = around.ends()
    values = np.linspace(low, high, _CURVE_POINTS).T.ravel()
    points = np.tile(around.centre, (len(moved), 1))
    points[np.arange(len(moved)), moved] = values
    results = around.results(points)
    change = 100 * (values - around.centre[moved]) / abs(around.centre[moved])
    table = {"input": objects(around.names)[moved], "value": values, "change_percent": change}
    return table | {name: results[name] for name in (*around.targets, "failure_mode") if name in results}


def study_sensitivity(
    method: Method,
    model: Surrogate | None,
    tables: Iterable[Table],
    spread: float | None,
    uncertain: Mapping[str, Distribution],
    samples: int,
    seed: int,
    progress: Progress,
) -> Sensitivity:
    """Vary the first frame of `tables`. A model answers where it can, as in `predict`, else the method itself.

    The `uncertain` inputs get their distributions, and the others a uniform `spread`, or none.
    """
    if not method.schema.main_targets:
        raise InputError("this model gives only classes, and a sensitivity needs a number")
    calculation = Calculation(method, model, keep_going=True, progress=progress)
    table = calculation.prepare(stacked(list(tables)))
    if not len(table):
        raise InputError(f"{table.source} has no frame")
    notes = [f"the table has {len(table)} frames; this is about the first"] if len(table) > 1 else []
    notes += calculation.notes
    table = table.part(slice(1))
    rows = calculation.resolve(table)
    rows.problems.refuse(table)
    notes += rows.notes
    around = _Neighbourhood(calculation, rows, spread, uncertain)
    if not around.names:
        raise InputError("no input of this row is a number that can be varied")
    samples = 2 ** math.ceil(math.log2(samples))
    if model is None and method.is_slow and samples * (len(around.names) + 2) > _MOST_SLOW_ANALYSES:
        cause = f"{samples} samples would take over {_MOST_SLOW_ANALYSES:,} analyses; "
        raise OptionError(cause, "lower {samples}, or use {model}")
    indices, quantiles = _indices_and_quantiles(around, samples, seed)
    curves = _curves(around)
    calculation.finish()
    if around.outside:
        how = (
            "the method calculated those"
            if calculation.outside == "analyze"
            else "the model's values there are unproven"
        )
        notes.append(f"{around.outside / around.count:.0%} of the varied frames lie outside the model's domain; {how}")
    scatter = [f"{name} is {distribution}" for name, distribution in uncertain.items()]
    if spread is None:
        scatter.append("the other inputs are fixed")
    else:
        scatter.append(f"{'each other' if uncertain else 'Each'} input is uniform within {spread:.0%} of its value")
    meaning = (
        f"{'; '.join(scatter)}. An index is an input's share of the result's variance, alone (first order) or with "
        "all its interactions (total). The quantiles hold only this scatter, and no error of the method or the model."
    )
    if around.members:
        meaning += " Where members differ, all vary by one factor, and the value shown is the largest."
    if method.meaning:
        meaning += f"\n{method.description}"
    return Sensitivity(around.targets, indices, quantiles, curves, meaning, notes)
