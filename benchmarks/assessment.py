"""How far a verdict from the network's curves lies from that of OpenSees, on buildings of one random frame.

With `--record MODEL`, it measures that model's error factors on other frames, and writes them into its manifest.
"""

import argparse
import math

import numpy as np

from benchmarks.common import report
from infillnet.assessment.building import Building
from infillnet.assessment.capacity import n2_check
from infillnet.assessment.demand import linear_demand
from infillnet.assessment.frame_curves import FIRST_MODE, CurveSource
from infillnet.calculate.models import method_of
from infillnet.support.arrays import row_of
from infillnet.surrogate import storage
from tests.helpers import random_pushover_frames, resolved

BUILDINGS = 1000
QUANTITIES = {"acceleration": "agr_at_limit_m_per_s2", "storey_shear": "base_shear_at_limit_kn"}
SEED_TO_CHECK, SEED_TO_RECORD = 32, 33


def at_the_limit(frame, method, model):
    """Each of `QUANTITIES`, or NaN if the curve does not come from where it should."""
    case = method.case_of(frame)
    floors = {name: float(frame[name]) for name in ("storey_height_mm", "ground_storey_height_mm")}
    floors["floor_masses_t"] = [float(case.structure.floor_masses_t.mean())] * case.structure.storeys
    site, frames = {"agr_m_per_s2": 1.0, "ground": "B"}, [{"name": "A", "position_m": 0.0}]
    building = Building.model_validate({"site": site, "building": floors, "frames": frames})
    source = CurveSource(building, method, model)
    curves = source.under(FIRST_MODE, [frame], [case])
    if source.notes or not curves.curves:
        return [np.nan] * len(QUANTITIES)
    values = n2_check(building, linear_demand(building, [frame], [case]), curves, False)[0].values
    return [values[key] for key in QUANTITIES.values()]


def network_over_analysis(model, seed):
    method, sample = method_of(model), resolved(random_pushover_frames(BUILDINGS, seed))
    frames = [row_of(sample, row) for row in range(BUILDINGS)]
    ratios = np.array([np.divide(at_the_limit(f, method, model), at_the_limit(f, method, None)) for f in frames])
    return dict(zip(QUANTITIES, ratios[np.isfinite(ratios).all(axis=1)].T, strict=True))


def check_the_shipped_model():
    model = storage.load(storage.model_folder("pushover-1"))
    for name, ratios in network_over_analysis(model, SEED_TO_CHECK).items():
        factor = model.error_factors[name]
        least, low, high, most = np.quantile(ratios, [0, 0.025, 0.975, 1])
        within = np.mean(abs(np.log(ratios)) < np.log(factor))
        figure = f"95 % from {low:.2f} to {high:.2f}, all from {least:.2f} to {most:.2f}, {within:.1%} within {factor}"
        report(f"{name}, network over analysis, {len(ratios)} buildings", figure, "98 % within", within >= 0.98)


def record(folder):
    """The factors hold 99 % here, so that they hold 98 % of other buildings."""
    factors = {
        name: math.ceil(100 * np.exp(np.quantile(abs(np.log(ratios)), 0.99))) / 100
        for name, ratios in network_over_analysis(storage.load(folder), SEED_TO_RECORD).items()
    }
    storage.record_measurements(folder, error_factors=factors)
    print(f"Recorded in {folder}: {factors}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--record", metavar="MODEL")
    if model_name := parser.parse_args().record:
        record(storage.model_folder(model_name))
    else:
        check_the_shipped_model()
