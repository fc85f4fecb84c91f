"""What matters around one frame: Sobol indices and one-at-a-time curves."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from SALib.analyze import sobol as sobol_analysis
from SALib.sample import sobol as sobol_sampling

from infillnet.calculate.calculation import Calculation
from infillnet.frames.columns import Column, Formula
from infillnet.frames.resolve import Frames
from infillnet.methods.method import described
from infillnet.reports.pages import COLOURS, Plot, new_figure, plain, styled
from infillnet.support.arrays import Array, Values, row_of
from infillnet.support.errors import InputError
from infillnet.tables.table import Table, objects

_CURVE_POINTS = 21
_CURVES_SHOWN = 6
_MOST_SLOW_ANALYSES = 10_000


@dataclass(frozen=True)
class Sensitivity:
    targets: list[str]
    indices: Values
    """One row for each input, the most important first."""
    curves: Values
    meaning: str
    notes: list[str]

    @styled()
    def plot(self) -> Plot:
        figure, axes = new_figure(len(self.targets), 2, (4.8, 3.8))
        for target, bars, lines in zip(self.targets, axes[::2], axes[1::2], strict=True):
            order = np.argsort(-self.indices[f"{target}_total"], kind="stable")[:12]
            names, places = self.indices["input"][order], np.arange(len(order))
            for shift, kind in ((-0.2, "total"), (0.2, "first_order")):
                colour = COLOURS[0] if kind == "total" else COLOURS[5]
                bars.barh(
                    places + shift,
                    self.indices[f"{target}_{kind}"][order],
                    0.4,
                    color=colour,
                    label=kind.replace("_", " "),
                )
            bars.set_yticks(places, map(plain, names))
            bars.set(xlabel="Sobol index", title=plain(target), ylim=(len(order) - 0.5, -0.5), xlim=0)
            bars.legend(loc="lower right")
            for name in names[:_CURVES_SHOWN]:
                rows = self.curves["input"] == name
                lines.plot(self.curves["change_percent"][rows], self.curves[target][rows], label=plain(name))
            lines.set(xlabel="change of one input, %", ylabel=plain(target))
            lines.legend(fontsize=7)
        return Plot("sensitivity", "Sensitivity", self.meaning, figure, self.indices)


class _Neighbourhood:
    def __init__(self, calculation: Calculation, frames: Frames, spread: float) -> None:
        self.calculation, frame = calculation, row_of(frames.values, 0)
        schema = calculation.schema
        self.targets = [target.name for target in schema.targets if target.interval]

        def follows_others(column: Column) -> bool:
            """A modulus that was left to its formula moves with its strength, as does an ordinary ground storey."""
            same_height = column.name == "ground_storey_height_mm" and frame[column.name] == frame["storey_height_mm"]
            return same_height or (isinstance(column.default, Formula) and frames.origins.get(column.name) == "default")

        columns = [c for c in calculation.known_columns if c.name in schema.inputs and not follows_others(c)]
        self.frame = {c.name: c.show(frame[c.name]) if c.choices else frame[c.name] for c in columns}
        varied = [c for c in columns if c.kind == "number" and abs(frame[c.name]) > 0]
        self.names = [column.name for column in varied]
        self.centre = np.array([frame[name] for name in self.names])
        reach = spread * abs(self.centre)
        self.low = np.maximum(self.centre - reach, [column.low for column in varied])
        self.high = np.minimum(self.centre + reach, [column.high for column in varied])
        self.outside = self.count = 0

    def results(self, points: Array) -> Values:
        columns = {
            n: objects([v] * len(points)) if isinstance(v, str) else np.full(len(points), v)
            for n, v in self.frame.items()
        }
        table = Table(columns | dict(zip(self.names, points.T, strict=True)), np.arange(1, len(points) + 1))
        ((_, results),) = self.calculation.apart([table], echo=False)
        failed = np.flatnonzero(~np.isfinite([results[target] for target in self.targets]).all(axis=0))
        if len(failed):
            raise InputError(
                f"a varied frame has no result; lower --spread. Its reason: {results['warnings'][failed[0]]}"
            )
        self.count += len(points)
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
    calculation: Calculation, tables: Iterable[Table], spread: float, samples: int, seed: int
) -> Sensitivity:
    table, method = calculation.prepared(next(iter(tables))), calculation.method
    if not len(table):
        raise InputError(f"{table.source} has no frame")
    notes = [f"the table has {len(table)} frames; this is about the first"] if len(table) > 1 else []
    notes += table.notes
    table = table.part(slice(1))
    frames = calculation.resolve(table)
    frames.problems.refuse(table)
    falls_back = bool(calculation.model and method and not method.is_slow)
    around = _Neighbourhood(
        replace(calculation, outside="analyze" if falls_back else "warn", keep_going=True), frames, spread
    )
    if not around.names:
        raise InputError("no input of this row is a number that can be varied")
    samples = 2 ** math.ceil(math.log2(samples))
    if (
        calculation.model is None
        and method
        and method.is_slow
        and samples * (len(around.names) + 2) > _MOST_SLOW_ANALYSES
    ):
        raise InputError(
            f"--samples {samples} would take over {_MOST_SLOW_ANALYSES:,} analyses; lower it, or use --model"
        )
    indices, curves = _indices(around, samples, seed), _curves(around)
    around.calculation.finish()
    if around.outside:
        how = "the method calculated those" if falls_back else "the network's values there are unproven"
        notes.append(f"{around.outside / around.count:.0%} of the varied frames lie outside the model's domain; {how}")
    meaning = (
        f"Each input is uniform within {spread:.0%} of its value; an index is its share of the result's variance, "
        "alone (first order) or with all its interactions (total)."
    )
    return Sensitivity(around.targets, indices, curves, f"{meaning}\n{described(method)}" if method else meaning, notes)
