"""What users stored with version 1 of each format. That release wrote `v1/`: never regenerate it.

Its models cover every released feature set, and each `.expected.csv` holds the results that the release gave.
"""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import infillnet
from infillnet.datasets.row_keys import row_hashes
from infillnet.surrogate import storage
from tests.helpers import infillnet as command
from tests.helpers import resolved

CHECKS_THAT_WENT = ("N2 target displacement", "storey shear", "damage limitation", "shear where a strut bears")
V1 = Path(__file__).with_name("v1")


def texts(cells):
    return ["" if pd.isna(cell) else cell for cell in cells]


def assert_as_expected(found, name, tolerance):
    """Numbers agree within the tolerance. Failure modes, warnings and all other text agree exactly."""
    expected = pd.read_csv(V1 / f"{name}.expected.csv")
    assert [column for column in found if column in expected] == list(expected)
    for column, cells in expected.items():
        if cells.dtype.kind in "fi" and cells.notna().any():
            assert found[column].astype(float).tolist() == pytest.approx(cells.tolist(), tolerance, nan_ok=True), column
        else:
            assert texts(found[column]) == texts(cells), column


@pytest.mark.parametrize("name", ["run", "models/pushover", "models/published", "models/table"])
def test_a_model_predicts_what_it_did(name):
    found = infillnet.predict(
        V1 / ("own-rows.csv" if name.endswith("table") else "frames.csv"), V1 / name, outside="warn"
    )
    assert_as_expected(found, name, 1e-4)  # another processor may round a network's sums differently


def test_a_model_still_knows_the_rows_it_saw():
    rows = resolved(pd.read_parquet(V1 / "run/dataset").select_dtypes("number").to_dict("list"))
    hashes = row_hashes(rows, storage.load(V1 / "run/model").schema.inputs)
    assert storage.has_seen(V1 / "run/model", hashes).sum() == 40 - 6  # all but the test rows


@pytest.mark.slow
def test_a_run_is_taken_up_with_its_config_dataset_study_and_model():
    shutil.copytree(V1 / "run", "run")
    run = infillnet.run(V1 / "strut.toml", "run")
    assert run.report.exists() and len(pd.read_parquet(run.dataset)) == 40
    for kept in ("model/arrays.npz", "dataset/part-000000.parquet"):
        assert (run.folder / kept).read_bytes() == (V1 / "run" / kept).read_bytes()
    assert pd.read_csv("run/figures/tuning_history.csv").number.tolist() == [0, 1]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["pushover", "table"])
def test_a_trained_run_is_up_to_date(name):
    shutil.copytree(V1 / f"{name}-run", "run")
    told = command("train", V1 / f"{name}.toml", "--out", "run").stderr
    assert told.count("is up to date") == 2 and "Tuning" not in told
    for kept in ("model/arrays.npz", "model/manifest.json", "dataset/part-000000.parquet"):
        assert Path("run", kept).read_bytes() == (V1 / f"{name}-run" / kept).read_bytes()


def test_a_building_opens():
    result = infillnet.assess(V1 / "building.toml")
    assert result["demand"]["base_shear_kn"] == pytest.approx(0.8 * 1.2 * 2.5 / 1.5 * 370 * 0.85)
    assert [row["frame"] for row in result["storeys"][::3]] == ["A", "B", "C"]
    assert "reinforced overlay" in [check["name"] for check in result["checks"]]


def key_paths(content):
    """The keys at every depth. Checks are told apart by their names."""
    if isinstance(content, list):
        return {(own.get("name"), *path) for own in content if isinstance(own, dict) for path in key_paths(own)}
    items = content.items() if isinstance(content, dict) else ()
    return {(key, *path) for key, value in items for path in {(), *key_paths(value)}}


@pytest.mark.parametrize("building", ["v1/building", "v2/option"])
def test_an_assessment_keeps_every_released_key_but_those_that_the_changelog_names(building):
    released = json.loads((V1.parent / f"{building}.expected.json").read_text())
    gone = key_paths(released) - key_paths(infillnet.assess(V1.parent / f"{building}.toml"))
    changelog = (V1.parents[2] / "CHANGELOG.md").read_text()
    gone = {path for path in gone if not set(path) & set(CHECKS_THAT_WENT)}
    assert all(f"`{name}`" in changelog for name in (*CHECKS_THAT_WENT, *(path[-1] for path in gone)))
    documented = {"verdict", "pushover", "limit_states", "strut_shear", "storey_strengths", "checks", "directions"}
    assert documented.isdisjoint(path[-1] for path in gone)


def test_a_building_of_version_2_opens():
    result = infillnet.assess(V1.parent / "v2/option.toml")
    assert result["name"] == "An option" and list(result["directions"]) == ["x", "y"]
    assert result["limit_states"]["near_collapse"]["beta_inputs"] > 0
