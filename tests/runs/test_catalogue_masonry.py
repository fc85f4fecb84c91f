"""Spaces that give the catalogue's masonry another strength or thickness."""

import shutil
import tomllib

import pandas as pd
import pytest

from infillnet import InputError
from infillnet.config.config import load_config
from infillnet.datasets.sampling import Sampler
from infillnet.structure.frame_table import frames_in
from infillnet.tables.table import from_mapping
from tests.helpers import ROOT, WORKED_EXAMPLE, infillnet
from tests.runs.own_analyses import generate

STORED = ROOT / "tests" / "formats" / "v2-catalogue-modulus"
CONFIG = STORED / "config.toml"
MODULUS_OVER_STRENGTH = {"porotherm-25-38": 4000 / 4, "hollow-clay-strong": 1652 / 3.51}


def drawn(changes):
    config = load_config(tomllib.loads(CONFIG.read_text()), changes)
    return frames_in(next(Sampler(config.sections.space, config.source.method, 1).batches(64)))


def test_a_stored_run_grows_with_the_catalogues_modulus():
    shutil.copytree(STORED / "run", "run")
    infillnet("generate", CONFIG, "--out", "run", "--samples", 128, "--csv", "rows.csv")
    rows = pd.read_csv("rows.csv")
    assert len(rows) == 128 and set(rows.masonry_e_mpa) == {4000, 1652}


def test_in_a_new_run_the_modulus_follows_and_the_domain_holds_such_frames():
    infillnet("generate", CONFIG, "--out", "run")
    rows = pd.read_parquet("run/dataset")
    ratios = rows.masonry_e_mpa / rows.masonry_fk_mpa
    assert ratios.tolist() == pytest.approx(rows.masonry.map(MODULUS_OVER_STRENGTH).tolist())
    frame = {"bays": 2, "storeys": 2, "aspect": 1.5, "section": 4, "concrete": "C20/25", "masonry_fk_mpa": 2}
    frames = frame | {"masonry": "porotherm-25-38", "masonry_e_mpa": [None, 4000]}
    source = load_config(CONFIG).source
    (outside,) = source.domain.warnings(frames_in(source.method.resolve(from_mapping(frames)).values))
    assert outside.rows.tolist() == [False, True]


def test_the_modulus_follows_in_every_panel_of_a_varied_frame():
    columns = {"masonry": ["porotherm-25-38"], "floor_load_kn_per_m": [20]}
    frames = drawn({"method": "pushover", "space": {"columns": columns, "variety": {"irregular": 1.0}}})
    assert frames.differs("masonry_fk_mpa").any()
    for group in frames.groups:
        assert group["masonry_e_mpa"] == pytest.approx(1000 * group["masonry_fk_mpa"], nan_ok=True)


def test_no_wall_overrules_a_drawn_thickness():
    columns = {"masonry": ["porotherm-25-38", "no-wall"], "infill_thickness_mm": [120], "floor_load_kn_per_m": [20]}
    frames = drawn({"method": "pushover", "space": {"columns": columns}})
    assert set(frames.largest["infill_thickness_mm"].tolist()) == {0, 120}


def test_own_masonry_is_swept_by_strut_or_else_refused_with_what_it_lacks():
    space = {"sampling": "factorial", "columns": WORKED_EXAMPLE | {"masonry": ["adobe", "porotherm-25-38"]}}
    adobe = {"infill_thickness_mm": 300, "masonry_fk_mpa": 1.4, "masonry_fvk_mpa": 0.1}
    config = {"method": "strut", "masonry": {"adobe": adobe}, "space": space}
    with pytest.raises(InputError, match=r"'adobe' has no masonry_ftk_mpa.*add it under \[masonry.adobe\]"):
        generate(config)
    adobe["masonry_ftk_mpa"] = 0.08
    assert generate(config)[0].masonry.tolist() == ["adobe", "porotherm-25-38"]
