import json
from pathlib import Path

import pytest

import infillnet
from infillnet import InputError
from infillnet.structure.own_masonry import MasonryCatalogue
from tests.helpers import BLOCK
from tests.helpers import infillnet as command
from tests.runs.own_analyses import PROCESS, generate

ADOBE = {"infill_thickness_mm": 300, "masonry_fk_mpa": 1.4, "masonry_e_mpa": 700}
BARE = {name: value for name, value in BLOCK.items() if name not in ADOBE}
CONFIG = {"method": "pushover", "masonry": {"adobe": ADOBE}}


def test_it_gives_the_results_of_its_values_also_in_a_list_beside_shipped_kinds():
    named = [BARE | {"masonry": "Adobe"}, BARE | {"masonry": ["no-wall", "adobe", "adobe"]}]
    spelt_out = [BARE | ADOBE, BARE | ADOBE | {"infill_thickness_mm": [0, 300, 300]}]
    found = infillnet.predict(named, "pushover", config=CONFIG).capacity_kn
    assert found.tolist() == pytest.approx(infillnet.predict(spelt_out, "pushover").capacity_kn.tolist(), rel=1e-5)
    with pytest.raises(InputError, match="masonry is 'Adobe'"):
        infillnet.predict(named, "pushover")


def test_a_modulus_that_is_left_out_follows_the_strength():
    catalogue = MasonryCatalogue.of({"adobe": {"infill_thickness_mm": 300, "masonry_fk_mpa": 2}})
    assert catalogue.own["adobe"]["masonry_e_mpa"] == 1100


def test_the_command_takes_it_from_a_config():
    entry = "\n".join(f"{key} = {value}" for key, value in ADOBE.items())
    Path("own.toml").write_text(f'method = "pushover"\n[masonry.adobe]\n{entry}')
    Path("frame.json").write_text(json.dumps([BARE | {"masonry": "adobe"}]))
    shown = command("predict", "frame.json", "--model", "pushover", "--config", "own.toml", "--format", "json").stdout
    expected = infillnet.predict(BARE | ADOBE, "pushover").capacity_kn[0]
    assert json.loads(shown)[0]["capacity_kn"] == pytest.approx(expected, rel=1e-5)


@pytest.mark.slow
def test_a_space_samples_it_and_the_model_remembers_it():
    adobe = ADOBE | {"masonry_fvk_mpa": 0.1, "masonry_ftk_mpa": 0.1}
    columns = BARE | {"masonry": ["adobe", "hollow-clay-weak"], "bay_length_mm": {"min": 3000, "max": 6000}}
    config = {"method": "strut", "masonry": {"adobe": adobe}, "space": {"samples": 64, "columns": columns}} | PROCESS
    assert (generate(config)[0].masonry_fk_mpa == 1.4).sum() == 32
    found = infillnet.predict(BARE | {"masonry": "adobe"}, infillnet.run(config).model)
    assert found.in_domain[0]
    assert found.capacity_kn[0] == pytest.approx(infillnet.analyze(BARE | adobe).capacity_kn[0], rel=0.01)


@pytest.mark.parametrize(
    ("masonry", "message"),
    [
        ({"Hollow clay weak": ADOBE}, "is named like 'hollow-clay-weak'"),
        ({"adobe": {"masonry_fk_mpa": 2}}, "masonry.adobe.infill_thickness_mm is missing"),
        ({"adobe": ADOBE | {"fk": 2}}, "a key in masonry.adobe is 'fk'"),
        ({"adobe": ADOBE | {"masonry_fk_mpa": -2}}, "masonry_fk_mpa is -2; allowed"),
    ],
)
def test_a_bad_entry_is_refused(masonry, message):
    with pytest.raises(InputError, match=message):
        infillnet.predict(BLOCK, "pushover", config=CONFIG | {"masonry": masonry})
