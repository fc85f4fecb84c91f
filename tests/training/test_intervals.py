"""Intervals hold in each part of the domain, tried with invented errors whose size depends on the place."""

from dataclasses import replace

import numpy as np
import pytest

from infillnet.config.config import load_config
from infillnet.datasets.sampling import Sampler
from infillnet.evaluation.evaluation import places_of
from infillnet.structure.frame_table import frames_in
from infillnet.support.arrays import concatenate, length_of, take
from infillnet.surrogate import storage
from infillnet.surrogate.model import Calibration
from infillnet.surrogate.places import continuous_bounds, share_at_edges
from infillnet.training.conformal import calibrated


@pytest.mark.slow
def test_intervals_hold_for_each_kind_of_structure_and_in_the_corners_also_after_saving(tmp_path):
    folder = storage.model_folder("pushover")
    model, config = storage.load(folder), load_config("pushover", {"space": {"samples": 8000}})
    rows = concatenate(list(Sampler(config.sections.space, config.method, seed=9).batches(8000)))
    frames = frames_in(rows)
    places = places_of(model.domain, frames)
    at_edges = share_at_edges(continuous_bounds(model.domain, frames), frames)
    spread = np.where(places["regular_frames"], 0.01, 0.03) * (1 + 4 * at_edges)
    noise = np.exp(np.random.default_rng(0).normal(0, spread, (2, length_of(rows))))
    estimates = model.estimate(frames)[0]
    rows |= {name: estimates[name] * own for name, own in zip(("capacity_kn", "displacement_mm"), noise, strict=True)}

    model = calibrated(
        replace(model, calibration=Calibration()),
        model.schema.main_targets,
        take(rows, slice(2000)),
        take(rows, slice(2000, 5000)),
    )
    storage.save(model, tmp_path / "model", take(rows, slice(5)), np.array([]), folder / storage.KERAS_FILE)
    intervals = storage.load(tmp_path / "model").predict(frames)[1]

    is_covered = (intervals["capacity_low_kn"] <= rows["capacity_kn"]) & (
        rows["capacity_kn"] <= intervals["capacity_high_kn"]
    )
    is_fresh = (np.arange(length_of(rows)) >= 5000) & intervals["in_domain"]
    for kind in ("regular_frames", "irregular_frames", "buildings"):
        assert 0.92 <= is_covered[places[kind] & is_fresh].mean() <= 0.98
    assert is_covered[places["corners"] & is_fresh].mean() >= 0.9
