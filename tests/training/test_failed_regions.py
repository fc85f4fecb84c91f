"""The regions in which a simulator failed, against the rule by which it did."""

import json

import numpy as np
import pytest
from scipy.stats import qmc

from infillnet.structure.frame_table import FrameTable
from infillnet.structure.schema import Schema
from infillnet.surrogate.domain import Bound, Domain, Levels, Quantity
from infillnet.training.learners.failed_regions import failed_regions

NUMBERS = ("x", "y", "idle", "northing_m")
SCHEMA = Schema((*NUMBERS, "support"), (), "table/1", True, {"support": ("fixed", "free", "pinned")})
OFFSET_M = 5_300_000
SHAPES = {
    "slab": lambda rows: rows["x"] > 2 / 3,
    "two ends": lambda rows: abs(rows["x"] - 0.5) > 0.35,
    "corner": lambda rows: (rows["x"] > 0.75) & (rows["y"] > 0.75),
    "oblique": lambda rows: rows["x"] + rows["y"] > 1.3,
    "disc": lambda rows: np.hypot(rows["x"] - 0.5, rows["y"] - 0.5) < 0.22,
    "category": lambda rows: (rows["support"] == 1) & (rows["x"] > 0.5),
    "narrow range": lambda rows: rows["northing_m"] > OFFSET_M + 0.7,
}


def rows_at(points):
    rows = dict(zip(NUMBERS, points.T, strict=False))
    return rows | {"northing_m": rows["northing_m"] + OFFSET_M, "support": np.floor(3 * points[:, -1])}


def domain_for(fails, scattered_share, seed):
    """As it is read from a saved model of 256 rows."""
    rows = rows_at(qmc.Sobol(5, seed=seed).random(256))
    has_failed = fails(rows) | (np.random.default_rng(seed).random(256) < scattered_share)
    rows["failure"] = np.where(has_failed, "it buckles", "").astype(object)
    domain = Domain(failed_regions=failed_regions(rows, SCHEMA, Domain()))
    return Domain.from_json(json.loads(json.dumps(domain.to_json())))


def rates(fails, scattered_share, seeds=4):
    """The shares of fresh sound rows that are inside, and of fresh failing rows that are outside."""
    fresh = rows_at(np.random.default_rng(99).random((4000, 5)))
    outside = np.zeros((seeds, 4000), dtype=bool)
    for seed in range(seeds):
        for warning in domain_for(fails, scattered_share, seed).warnings(FrameTable(fresh)):
            outside[seed] |= warning.rows
    failing = fails(fresh)
    return 1 - outside[:, ~failing].mean(), outside[:, failing].mean() if failing.any() else None


@pytest.mark.parametrize("scattered_share", [0, 0.05])
@pytest.mark.parametrize("shape", SHAPES)
def test_a_failed_region_is_left_out_and_the_rest_is_kept(shape, scattered_share):
    kept, left_out = rates(SHAPES[shape], scattered_share)
    assert kept > 0.96 and left_out > (0.8 if shape in ("oblique", "disc") else 0.9)


@pytest.mark.parametrize("scattered_share", [0.02, 0.2])
def test_scattered_failures_leave_the_domain_whole(scattered_share):
    assert rates(lambda rows: rows["x"] > 1, scattered_share)[0] > 0.98


def test_the_reason_names_the_region_and_the_failure():
    (region,) = domain_for(SHAPES["category"], 0, seed=0).failed_regions
    assert "support is free and x is at least 0.5" in region.message and region.message.endswith(": it buckles")


def test_a_narrow_range_is_not_widened_by_its_tolerance():
    domain = Domain((Bound(Quantity("x"), 5_300_002, 5_300_008),))
    (warning,) = domain.warnings(FrameTable({"x": np.array([5_300_008, 5_300_012.0])}))
    assert warning.rows.tolist() == [False, True] and "5300002 to 5300008" in warning.message


def test_any_of_many_levels_is_found():
    levels = Levels("x", (Quantity("x"),), tuple((float(level),) for level in range(100)), "")
    assert levels.excludes({"x": np.array([0, 33, 99, 40.5])}).tolist() == [False, False, False, True]
