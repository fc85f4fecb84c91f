"""The ground accelerations that `assess` finds with the network, against those that it finds with OpenSees.

The analyses of the fresh buildings take about 20 minutes on two cores, and are kept in `runs/fresh-buildings`.
With `--record`, it measures the model's error factors on other buildings, and writes them into its manifest.
"""

import argparse
import pickle
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.common import report
from infillnet import InputError
from infillnet.assessment.capacity import Capacity
from infillnet.assessment.capacity_checks import DECIDING_STATE
from infillnet.assessment.demand import linear_demands
from infillnet.assessment.network_error import ACCELERATION, DOUBTFUL, SHEAR_ROOF, SHEAR_UTILISATION, widening
from infillnet.assessment.pushes import PushSource
from infillnet.assessment.resolved_building import resolve_building
from infillnet.assessment.storey_strengths import HandStrengths
from infillnet.assessment.verdict import assess
from infillnet.methods.pushover.quantities import ALONG_COLUMN, SHEAR
from infillnet.structure.limit_states import LIMIT_STATES
from infillnet.support.files import replacing
from infillnet.support.threads import map_on_cores
from infillnet.surrogate import storage
from tests.assessment.random_buildings import random_building

BUILDINGS, SEED = 1000, 32
BUILDINGS_TO_RECORD, SEED_TO_RECORD = 500, 33
FOLDER = Path("runs/fresh-buildings")


def with_kept_analyses(seed, number):
    resolved, path = resolve_building(random_building(seed, number), "building"), FOLDER / f"{seed}-{number}.pickle"
    analyze = resolved.method.analyze

    def kept(rows):
        if not path.exists():
            computed = analyze(rows)
            with replacing(path) as scratch:
                scratch.write_bytes(pickle.dumps(computed))
        return pickle.loads(path.read_bytes())

    resolved.method.analyze = kept
    return resolved


def both_ways(seed, number, model):
    resolved = with_kept_analyses(seed, number)
    network, analysis = (assess(resolved, model, opensees) for opensees in (False, True))
    predicted, analysed = network.directions[0].pushover, analysis.directions[0].pushover
    if not analysed or not predicted or predicted.computed_by != "network":
        return {"has_analysis": bool(analysed)}
    row = {"has_analysis": True, "cause": analysed.limit_states["significant_damage"].limit.cause}
    for state in LIMIT_STATES:
        row[state] = predicted.limit_states[state].limit.agr_m_per_s2 / analysed.limit_states[state].limit.agr_m_per_s2
    return row | {
        "is_doubtful": predicted.limit_states["significant_damage"].check.has_reason(DOUBTFUL.code),
        "needs_confirming": network.needs_confirming,
        "is_same_verdict": network.verdict == analysis.verdict,
    }


def main(count, model):
    rows = pd.DataFrame(map_on_cores(lambda number: both_ways(SEED, number, model), range(count)))
    print(f"Of {count} buildings, {rows.has_analysis.sum()} have all their analyses,", end=" ")
    rows = rows.dropna().infer_objects()
    print(f"and {len(rows)} of those lie in the network's domain.")
    for name, ratios in [*rows[list(LIMIT_STATES)].items(), *rows.groupby("cause").significant_damage]:
        ends = np.quantile(ratios, [0, 0.025, 0.5, 0.975, 1]).round(2).tolist()
        print(f"       {name}, {len(ratios)}: {ratios.between(0.9, 1.1).mean():.1%} within 10 %; quantiles {ends}")
    close, safe = rows.significant_damage.between(0.9, 1.1), (rows.significant_damage <= 1.3) | rows.is_doubtful
    report("agR at significant damage within 10 %", f"{close.mean():.1%}", "95 %", close.mean() >= 0.95)
    figure = f"{safe.mean():.1%}; {rows.is_doubtful.mean():.1%} carry the warning"
    report("at most 1.3 times too high, or with a warning", figure, "99.5 %", safe.mean() >= 0.995)
    wrong = ~rows.is_same_verdict
    print(f"       {wrong.sum()} verdicts differ, {(wrong & ~rows.needs_confirming).sum()} of them without a warning;")
    print(f"       {rows.needs_confirming.mean():.1%} of all verdicts ask to be confirmed")


def log_errors(number, model):
    """For each error factor, the network's errors on one building."""
    resolved = with_kept_analyses(SEED_TO_RECORD, number)
    building, (direction,) = resolved.building, resolved.directions
    try:
        network, analysis = (PushSource(building, resolved.method, by).pushed(direction) for by in (model, None))
    except InputError:
        return {}
    if network.half_widths is None:
        return {}
    errors = {SHEAR_UTILISATION: [], SHEAR_ROOF: []}
    for names in SHEAR.values():
        is_near = analysis.computed[names.utilisation] > 0.7
        for key, name in ((SHEAR_UTILISATION, names.utilisation), (SHEAR_ROOF, names.roof_mm)):
            errors[key] += abs(np.log(network.computed[name][is_near] / analysis.computed[name][is_near])).tolist()
    shares, torsion = HandStrengths.of(direction).wall_shares, linear_demands(building, [direction])[0].torsion.largest
    ours, theirs = (Capacity(building, p.pushes, p.rows, p.computed, shares, torsion) for p in (network, analysis))
    if all(np.isinf(each.shear_roof_mm(ALONG_COLUMN)).all() for each in (ours, theirs)):
        error = abs(np.log(ours.agr(DECIDING_STATE).min() / theirs.agr(DECIDING_STATE).min()))
        errors[ACCELERATION] = [error - np.log(widening(ours, network.half_widths, DECIDING_STATE))]
    return errors


def record(folder):
    model = storage.load(folder)
    errors = map_on_cores(lambda number: log_errors(number, model), range(BUILDINGS_TO_RECORD))
    factors = {
        key: round(float(np.exp(np.nanquantile([error for own in errors for error in own.get(key, ())], share))), 2)
        for key, share in ((ACCELERATION, 0.99), (SHEAR_UTILISATION, 0.95), (SHEAR_ROOF, 0.95))
    }
    storage.record_measurements(folder, error_factors=factors)
    print(f"Recorded in {folder}: {factors}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--buildings", type=int, default=BUILDINGS)
    parser.add_argument("--model", default="pushover")
    parser.add_argument("--record", action="store_true")
    options = parser.parse_args()
    FOLDER.mkdir(parents=True, exist_ok=True)
    if options.record:
        record(storage.model_folder(options.model))
    else:
        main(options.buildings, storage.load(storage.model_folder(options.model)))
