"""The shipped models on frames that they never saw, against the methods themselves."""

import itertools
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import infillnet
from infillnet import InputError
from infillnet.datasets.row_keys import row_hashes
from infillnet.methods.first_failure.member_limits import first_failures
from infillnet.methods.first_failure.modes import LIMITS
from infillnet.structure import catalogues
from infillnet.surrogate import storage
from tests.helpers import (
    FAULTS,
    PUSHED_EXAMPLE,
    PUSHED_FLAGS,
    ROOT,
    WORKED_EXAMPLE,
    errors,
    random_frames,
    resolved,
)

CONCRETES = ["C20/25", "C25/30", "C30/37", "C40/50"]
MASONRIES = ["ytong-pv4-060", "porotherm-25-38", "porotherm-25-38-objekt"]
LEVELS = [(1, 2, 3), (1, 2, 3), (1, 1.5, 2, 2.5), range(1, 7), CONCRETES, MASONRIES]
GRID = pd.DataFrame(itertools.product(*LEVELS), columns=list(WORKED_EXAMPLE))


def coverage(predicted, true, stem, unit):
    return true[f"{stem}_{unit}"].between(predicted[f"{stem}_low_{unit}"], predicted[f"{stem}_high_{unit}"]).mean()


def test_thesis_on_its_test_rows():
    folder = storage.model_folder("thesis")
    unseen = GRID[~np.isin(row_hashes(resolved(GRID), storage.load(folder).schema.inputs), storage.seen_rows(folder))]
    predicted = infillnet.predict(unseen, "thesis")
    true = infillnet.analyze(unseen, "thesis")
    assert len(unseen) == 648 and predicted.in_domain.all()
    for name in ("capacity_kn", "displacement_mm"):
        assert errors(predicted, true, name).mean() <= 0.03 and errors(predicted, true, name).max() <= 1.5
    assert (predicted.failure_mode == true.failure_mode).mean() >= 0.995


def test_strut_on_fresh_frames():
    frames = random_frames(40_000, seed=11)
    predicted = infillnet.predict(frames)
    true = infillnet.analyze(frames)
    assert predicted.in_domain.all() and infillnet.predict(GRID).in_domain.all()
    for stem, unit in (("capacity", "kn"), ("displacement", "mm")):
        error = errors(predicted, true, f"{stem}_{unit}")
        assert error.mean() <= 0.015 and error.quantile(0.99) <= 0.12
        assert 0.93 <= coverage(predicted, true, stem, unit) <= 0.97
    assert (predicted.failure_mode == true.failure_mode).mean() >= 0.998
    assert (predicted.warnings == true.warnings).mean() >= 0.995
    alone = infillnet.predict(frames.iloc[[33_333]])
    assert alone.capacity_high_kn.item() == pytest.approx(predicted.capacity_high_kn[33_333], rel=1e-5)


@pytest.mark.parametrize("share_at_ends", [0.5, 1])
def test_strut_in_the_corners_of_its_space(share_at_ends):
    frames = random_frames(20_000, seed=12, share_at_ends=share_at_ends)
    frames = pd.concat([frames, pd.read_csv(FAULTS / "frames/strut-corner.csv")], ignore_index=True)
    predicted = infillnet.predict(frames)
    true = infillnet.analyze(frames)
    assert predicted.in_domain.all()
    for stem, unit in (("capacity", "kn"), ("displacement", "mm")):
        assert errors(predicted, true, f"{stem}_{unit}").max() <= 2 and coverage(predicted, true, stem, unit) >= 0.93


def test_strut_where_two_modes_nearly_tie():
    frames = random_frames(40_000, seed=13)
    computed = first_failures(resolved(frames), shear_in_every_storey=True)
    first, second = np.sort([computed[limit] for limit in LIMITS], axis=0)[:2]
    frames = frames[second < 1.02 * first]
    predicted = infillnet.predict(frames)
    true = infillnet.analyze(frames)
    assert len(frames) > 800 and errors(predicted, true, "capacity_kn").mean() <= 0.025
    assert coverage(predicted, true, "capacity", "kn") >= 0.9
    assert (predicted.failure_mode == true.failure_mode).mean() >= 0.98


@pytest.mark.parametrize("model", ["strut", "pushover"])
def test_every_masonry_of_the_catalogue_is_in_the_domain(model):
    walls = [name for name in catalogues.MASONRIES if name != catalogues.NO_WALL]
    assert infillnet.predict(PUSHED_EXAMPLE | {"masonry": walls}, model).in_domain.all()


@pytest.mark.parametrize(
    ("model", "change", "message"),
    [
        ("strut", {"storeys": 8}, "storeys is outside the trained range, 1 to 6"),
        ("strut", {"column_steel_mm2": 400}, "column_steel_mm2 / column_depth_mm / column_width_mm is outside"),
        ("strut", {"column_load_kn": 100}, "column_load_kn is none of the trained values, 0"),
        ("strut", {"storeys": 6, "floor_load_kn_per_m": 50}, "axial_load_ratio is outside the trained range, at most"),
        ("pushover", {"infill_thickness_mm": 50}, "60 to 400, or 0"),
        ("pushover", {"column_depth_mm": [900, 320]}, "column_depth_mm is outside the trained range, 200 to 800"),
        ("pushover", {"infill_thickness_mm": [[250, 50]]}, "60 to 400, or 0"),
        ("thesis", {"aspect": 1.75}, "aspect is none of the trained values, 1, 1.5, 2, 2.5"),
        ("thesis", {"beam_depth_mm": 300}, "section is none of the trained values"),
        ("thesis", {"masonry_e_mpa": 6180}, "masonry is none of the trained values"),
    ],
)
def test_outside_the_domain_there_is_a_warning_and_no_interval(model, change, message):
    inside, outside = infillnet.predict([PUSHED_EXAMPLE, PUSHED_EXAMPLE | change], model).itertuples()
    assert inside.in_domain and inside.capacity_low_kn < inside.capacity_kn < inside.capacity_high_kn
    assert not outside.in_domain and np.isnan(outside.capacity_low_kn) and np.isnan(outside.displacement_high_mm)
    assert "outside_domain: " in outside.warnings and message in outside.warnings


def test_outside_can_refuse_or_analyse():
    frames = [WORKED_EXAMPLE, WORKED_EXAMPLE | {"bays": 9}]
    with pytest.raises(InputError, match="row 2: bays is outside the trained range"):
        infillnet.predict(frames, outside="refuse")
    rows = infillnet.predict(frames, "thesis", outside="analyze")
    assert rows.computed_by.tolist() == ["network", "analysis"] and rows.in_domain.tolist() == [True, False]
    assert rows.capacity_kn[1] == infillnet.analyze(frames[1], "thesis").capacity_kn[0]


def test_each_model_is_under_5_mb():
    sizes = {path.name: sum(file.stat().st_size for file in path.iterdir()) for path in (ROOT / "models").iterdir()}
    assert sorted(sizes) == ["drift", "pushover", "strut", "thesis"] and max(sizes.values()) < 5e6


@pytest.mark.parametrize("model", ["strut", "pushover"])
def test_predicting_imports_no_heavy_library_and_no_solver(model):
    command = [sys.executable, "-X", "importtime", "-m", "infillnet", "predict", "--model", model, *PUSHED_FLAGS]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()
    imported = {line.rpartition("|")[2].strip().partition(".")[0] for line in lines}
    heavy = {"tensorflow", "keras", "pandas", "pydantic", "pyarrow", "numba", "scipy", "mlflow", "opensees"}
    assert "numpy" in imported and not imported & heavy


@pytest.mark.parametrize("name", ["thesis", "strut", "pushover"])
def test_a_frame_outside_the_domain_is_analysed_by_default(name):
    frames = [PUSHED_EXAMPLE, PUSHED_EXAMPLE | {"bays": 12}]
    usual = infillnet.predict(frames, name)
    flagged = infillnet.predict(frames, name, outside="warn")
    assert usual.computed_by.tolist() == ["network", "analysis"] and set(flagged.computed_by) == {"network"}
    assert usual.capacity_kn.tolist() == [flagged.capacity_kn[0], infillnet.analyze(frames[1], name).capacity_kn[0]]
    assert usual.equals(infillnet.predict(frames, name, outside="analyze"))
    assert list(usual) == list(infillnet.predict(frames[:1], name))  # every part of a file gets the same columns
