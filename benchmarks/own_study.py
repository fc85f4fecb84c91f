"""Noise, classes and kinks in a user's table, against functions whose truth is known; and the time of a default run."""

import argparse
import resource
import subprocess
import tempfile
import time
from contextlib import chdir
from pathlib import Path

import numpy as np
import pandas as pd
import tomlkit
from scipy.special import softmax
from scipy.stats import expon, lognorm, norm

import infillnet
from benchmarks.common import report
from infillnet.processes.workers import Workers
from infillnet.runs.stages import run_stages
from infillnet.support.progress import SILENT
from tests.helpers import COMMAND

RANGES = {"pga_g": (0.1, 1.0), "period_s": (0.2, 1.2), "strength_ratio": (0.1, 0.5), "damping": (0.02, 0.1)}
SEEDS = (11, 12, 13)
FRESH_ROWS = 10_000
CLASSES = np.array(["light", "heavy", "collapse"])


def inputs(count, random):
    return pd.DataFrame({name: random.uniform(*ends, count) for name, ends in RANGES.items()})


def median_drift(x):
    strength_factor = x.pga_g / x.strength_ratio
    return 2 * x.pga_g * x.period_s * (0.05 / x.damping) ** 0.3 * (1 + strength_factor * np.exp(-3 * x.period_s))


NOISES = {
    "lognormal, 0.1 to 0.5": lambda x: lognorm(0.1 + 0.4 * (x.pga_g - 0.1) / 0.9, scale=median_drift(x)),
    "normal, 0.05 to 0.6": lambda x: norm(np.sin(5 * x.pga_g) * x.period_s, 0.05 + 0.55 * x.pga_g**2),
    "exponential": lambda x: expon(x.period_s - 0.7, 0.1 + 0.5 * x.pga_g),
}


def trained(rows, seed, names, stage="train", **sections):
    bounds = {name: list(ends) for name, ends in RANGES.items()}
    table = {"path": "rows.csv", "inputs": list(RANGES), "targets": names, "bounds": bounds}
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        rows.to_csv("rows.csv", index=False)
        pipeline = run_stages({"seed": seed, "table": table} | sections, None, stage, {}, Workers(), False, SILENT)
        return infillnet.Model(pipeline.model_folder)


def is_covered(predicted, true, low, high):
    return true.between(predicted[low], predicted[high]).where(predicted.in_domain).astype(float)


def noise(learner):
    for name, distribution in NOISES.items():
        misses = []
        thirds = []
        for seed in SEEDS:
            random = np.random.default_rng(seed)
            x = inputs(1000, random)
            rows = x.assign(y=distribution(x).rvs(random_state=random))
            model = trained(rows, seed, ["y"], training={"learner": learner})
            fresh = inputs(FRESH_ROWS, random)
            truth = distribution(fresh)
            for value in rows.y.quantile([0.25, 0.5, 0.75]):
                predicted = model.predict(fresh, exceeds={"y": value})
                misses.append((predicted.y_exceeds - truth.sf(value)).abs().mean())
            covered = is_covered(predicted, pd.Series(truth.rvs(random_state=random)), "y_low", "y_high")
            thirds += covered.groupby(pd.cut(fresh.pga_g, 3)).mean().tolist()
        figure = f"{np.mean(misses):.3f}, and {max(misses):.3f} at worst"
        report(f"{name}: the chance of exceeding is off by", figure, "0.05", max(misses) <= 0.05)
        figure = f"{min(thirds):.1%} to {max(thirds):.1%}"
        report(f"{name}: each third is covered to", figure, "92 to 98 %", min(thirds) >= 0.92 and max(thirds) <= 0.98)


def chances_of_classes(x):
    demand = np.log(median_drift(x).to_numpy())
    return softmax([0 * demand, 4 * (demand + 0.7), 4 * (demand + 0.7) + 5 * (demand - 0.7)], axis=0)


def classes(learner):
    scores = []
    for seed in SEEDS:
        random = np.random.default_rng(seed)
        x = inputs(1000, random)
        damage = CLASSES[(chances_of_classes(x).cumsum(axis=0) < random.random(len(x))).sum(axis=0)]
        options = {"training": {"learner": learner}, "evaluation": {"size_curve": False}}
        model = trained(x.assign(damage=damage), seed, ["damage"], "evaluate", **options)
        fresh = inputs(FRESH_ROWS, random)
        given = model.predict(fresh)[[f"damage_probability_{name}" for name in CLASSES]].to_numpy().T
        ours = model.metrics["test"]["damage"]
        boosting = model.metrics["baselines"]["gradient_boosting"]["damage"]
        miss = np.nanmean(abs(given - chances_of_classes(fresh)))
        scores.append([miss, ours["accuracy"], boosting["accuracy"], ours["brier_score"], boosting["brier_score"]])
    miss, right, boosting_right, brier, boosting_brier = np.mean(scores, axis=0)
    report("the probability of a class is off by", f"{miss:.3f}", "0.05", miss <= 0.05)
    figure = f"{right:.1%} right against {boosting_right:.1%}, Brier score {brier:.3f} against {boosting_brier:.3f}"
    report("classes against gradient boosting", figure, "no worse", brier <= boosting_brier)


def with_parts(x):
    shear = 400 * x.strength_ratio * (1 + np.tanh(3 * x.period_s - 2)) + 60 * np.sqrt(x.pga_g)
    bending = 150 * np.exp(np.sin(4 * x.pga_g) * x.period_s / 2) * (x.damping / 0.05) ** 0.2
    return x.assign(shear_kn=shear, bending_kn=bending, capacity_kn=np.minimum(shear, bending))


def kinks(learner):
    ways = {"as it is": {}, "by its parts": {"targets": {"capacity_kn": {"minimum_of": ["shear_kn", "bending_kn"]}}}}
    for count in (100, 300):
        for way, sections in ways.items():
            covered = []
            errors = []
            for seed in SEEDS:
                random = np.random.default_rng(seed)
                rows = with_parts(inputs(count, random))
                model = trained(rows, seed, ["capacity_kn"], training={"learner": learner}, **sections)
                fresh = with_parts(inputs(10 * FRESH_ROWS, random))
                near = fresh[abs(fresh.shear_kn / fresh.bending_kn - 1) < 0.05]
                predicted = model.predict(near[list(RANGES)])
                covered.append(is_covered(predicted, near.capacity_kn, "capacity_low_kn", "capacity_high_kn").mean())
                errors.append((predicted.capacity_kn / near.capacity_kn - 1).abs().mean())
            figure = f"{min(covered):.1%} to {max(covered):.1%}, with a mean error of {np.mean(errors):.2%}"
            target = "90 %" if sections else "none"
            report(
                f"{count} rows, {way}: within 5 % of the kink, intervals cover",
                figure,
                target,
                min(covered) >= 0.9 or not sections,
            )


def seconds_of_a_run(config):
    """On the clock and on the processors, of the command and all that it starts."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "study.toml").write_text(tomlkit.dumps(config))
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        started = time.perf_counter()
        subprocess.run([*COMMAND, "run", "study.toml"], cwd=folder, check=True, capture_output=True)
        return np.array([time.perf_counter() - started, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before])


def default_run(_):
    random = np.random.default_rng(SEEDS[0])
    x = inputs(200, random)
    results = {"exact": median_drift(x), "noisy": median_drift(x) * random.lognormal(0, 0.3, len(x))}
    results["rough"] = median_drift(x) * (1.5 + np.sin(9 * x.pga_g) * np.cos(7 * x.period_s))
    for name, y in results.items():
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "rows.csv")
            x.assign(y=y).to_csv(path, index=False)
            config = {"table": {"path": str(path), "inputs": list(RANGES), "targets": ["y"]}}
            alone = seconds_of_a_run(config | {"training": {"learner": "gaussian_process"}})
            ratios = seconds_of_a_run(config) / alone
        figure = f"{ratios[0]:.2f} times the {alone[0]:.0f} s of the process alone; in processor time {ratios[1]:.2f}"
        report(f"a default run on 200 {name} rows", figure, "1.5", ratios.max() <= 1.5)


PARTS = {part.__name__: part for part in (noise, classes, kinks, default_run)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(PARTS))
    parser.add_argument("--learner", default="auto")
    options = parser.parse_args()
    for part in options.parts:
        PARTS[part](options.learner)
