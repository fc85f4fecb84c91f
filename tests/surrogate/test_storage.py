import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import infillnet
from infillnet import InputError
from infillnet.surrogate import storage
from tests.helpers import ROOT, WORKED_EXAMPLE, resolved


@pytest.fixture
def folder():
    return Path(shutil.copytree(ROOT / "models/thesis", "copy"))


def edit_manifest(folder, change):
    manifest = json.loads((folder / "manifest.json").read_text())
    change(manifest)
    (folder / "manifest.json").write_text(json.dumps(manifest))


def test_a_copy_predicts_alike_without_its_keras_file(folder):
    (folder / "network.keras").unlink()
    assert infillnet.load(folder).predict(WORKED_EXAMPLE).equals(infillnet.predict(WORKED_EXAMPLE, "thesis"))


DAMAGE = {
    "it has no manifest.json": lambda f: (f / "manifest.json").unlink(),
    "not valid JSON": lambda f: (f / "manifest.json").write_text("{"),
    "arrays.npz is missing": lambda f: (f / "arrays.npz").unlink(),
    "does not match its checksum": lambda f: (f / "arrays.npz").write_bytes((f / "arrays.npz").read_bytes()[:-9]),
    "lacks 'scaling'": lambda f: edit_manifest(f, lambda m: m.pop("scaling")),
    "format_version 99": lambda f: edit_manifest(f, lambda m: m.update(format_version=99)),
    "its feature set is 'truss/9'": lambda f: edit_manifest(f, lambda m: m["schema"].update(features="truss/9")),
    "no longer gives the stored": lambda f: edit_manifest(f, lambda m: m["scaling"]["features"]["mean"].reverse()),
    "stored half width": lambda f: edit_manifest(f, lambda m: m["calibration"]["quantiles"].update(capacity_kn=0.0)),
    "is damaged": lambda f: edit_manifest(f, lambda m: m.update(domain=[])),
}


@pytest.mark.parametrize("message", DAMAGE)
def test_damage_is_named_even_after_the_model_was_loaded_once(folder, message):
    infillnet.load(folder)
    DAMAGE[message](folder)
    with pytest.raises(InputError, match=message):
        infillnet.load(folder)


def test_an_unknown_name_lists_the_shipped_ones():
    with pytest.raises(InputError, match=r"did you mean 'strut'.*allowed: drift, pushover, strut, thesis"):
        infillnet.load("strutt")


def test_a_model_of_a_million_rows_is_small_and_still_knows_each_of_them():
    seen, fresh = np.random.default_rng(1).integers(2**64, size=(2, 1_000_000), dtype=np.uint64)
    folder = ROOT / "models/thesis"
    storage.save(storage.load(folder), Path("large"), resolved(WORKED_EXAMPLE), seen, folder / storage.KERAS_FILE)
    assert sum(path.stat().st_size for path in Path("large").iterdir()) < 5e6
    assert storage.has_seen(Path("large"), seen).all()
    assert storage.has_seen(Path("large"), fresh).mean() == pytest.approx(1e6 / 2**32, rel=0.3)
