"""How far a verdict from the network's curves lies from that of OpenSees, on buildings of one random frame."""

import numpy as np

from benchmarks.common import report
from infillnet.assessment.building import Building
from infillnet.assessment.capacity import NETWORK_FACTORS, n2_check
from infillnet.assessment.demand import linear_demand
from infillnet.assessment.frame_curves import CurveSource
from infillnet.methods.pushover.method import Pushover
from infillnet.methods.pushover.problem import structure_of
from infillnet.methods.pushover.settings import Settings
from infillnet.support.arrays import row_of
from infillnet.surrogate import storage
from tests.helpers import random_pushover_frames, resolved

BUILDINGS = 1000


def limits(frame, model):
    """The acceleration and the base shear at the limit, or nothing if the curve does not come from where it should."""
    structure = structure_of(frame, Settings())
    floors = {name: float(frame[name]) for name in ("storey_height_mm", "ground_storey_height_mm")}
    floors["floor_masses_t"] = [float(structure.floor_masses_t.mean())] * structure.storeys
    site, frames = {"agr_m_per_s2": 1.0, "ground": "B"}, [{"name": "A", "position_m": 0.0}]
    building = Building.model_validate({"site": site, "building": floors, "frames": frames})
    source = CurveSource(building, Pushover(Settings()), model)
    pushed = source.pushed("first-mode", [frame], [structure])
    if source.notes or not pushed.curves:
        return np.nan, np.nan
    values = n2_check(building, linear_demand(building, [frame], [structure]), pushed, False)[0].values
    return values["agr_at_limit_m_per_s2"], values["base_shear_at_limit_kn"]


if __name__ == "__main__":
    network, sample = storage.load(storage.model_folder("pushover")), resolved(random_pushover_frames(BUILDINGS, 32))
    rows = [row_of(sample, row) for row in range(BUILDINGS)]
    ratios = np.array([np.divide(limits(row, network), limits(row, None)) for row in rows])
    ratios = ratios[np.isfinite(ratios).all(axis=1)]
    for (name, factor), ratio in zip(NETWORK_FACTORS.items(), ratios.T, strict=True):
        least, low, high, most = np.quantile(ratio, [0, 0.025, 0.975, 1])
        within = np.mean(abs(np.log(ratio)) < np.log(factor))
        figure = f"95 % from {low:.2f} to {high:.2f}, all from {least:.2f} to {most:.2f}, {within:.1%} within {factor}"
        report(f"{name}, network over analysis, {len(ratio)} buildings", figure, "98 % within", within >= 0.98)
