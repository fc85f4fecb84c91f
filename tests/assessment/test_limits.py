"""Buildings and stocks beyond the stated limits are refused quickly."""

import shutil
from pathlib import Path

import pytest

import infillnet
from infillnet import InputError
from tests.assessment.buildings import FRAME, SITE_AND_FLOORS, block
from tests.helpers import FAULTS, infillnet_capped


def write_chain(length):
    shutil.copy(FAULTS / "buildings/block.toml", "1.toml")
    for number in range(2, length + 1):
        Path(f"{number}.toml").write_text(f'based_on = "{number - 1}.toml"')


@pytest.mark.slow
def test_a_chain_of_thousands_of_files():
    write_chain(3000)
    Path("stock.csv").write_text("based_on\n" + "3000.toml\n" * 1000)
    refusal = infillnet_capped("assess", "3000.toml", "stock.csv").stderr
    assert "3000.toml starts a chain of more than 50 files" in refusal and len(refusal) < 2000


def test_a_chain_has_the_same_limit_when_its_files_are_known_already():
    write_chain(51)
    assert infillnet.assess(["30.toml", "50.toml", "51.toml"]).error.notna().tolist() == [False, False, True]


def test_a_circle_of_files_is_named():
    write_chain(3)
    Path("1.toml").write_text('based_on = "3.toml"')
    with pytest.raises(InputError, match=r"3\.toml is based on itself, by way of 1\.toml"):
        infillnet.assess("3.toml")


@pytest.mark.slow
def test_a_stock_of_too_many_rows():
    Path("stock.csv").write_text("based_on,year\n" + "a.toml,1972\n" * 400_000)
    assert "more than 100,000 buildings" in infillnet_capped("assess", "stock.csv").stderr


@pytest.mark.slow
def test_a_building_of_the_most_frames_bays_and_storeys():
    frames = "".join(FRAME.format(name=at, position=at) for at in range(100)).replace("bays = 3", "bays = 30")
    text = SITE_AND_FLOORS.replace("[100, 100, 100]", str([5000] * 40)) + frames.replace("= 25", "= 0")
    Path("building.toml").write_text(text.replace("section = 5", "section = 6"))
    assert "3,100 columns in each storey" in infillnet_capped("assess", "building.toml").stderr


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"frames": block()["frames"] * 34}, "at most 100 items"),
        ({"uncertain": {"samples": 10**9}}, "less than or equal to 10000"),
        ({"based_on": FAULTS / "buildings/block.toml", "panels": [{"name": "A"}] * 5000}, "more than 1,000"),
    ],
)
def test_too_many_frames_panels_or_samples(changes, message):
    with pytest.raises(InputError, match=message):
        infillnet.assess(block() | changes)


def test_a_large_building_takes_fewer_samples():
    scatter = {"samples": 10_000, "masonry_fk_mpa": {"distribution": "normal", "cov": 0.1}}
    with pytest.raises(InputError, match="with the 372 columns of direction x: at most 5,376"):
        infillnet.assess(block({"*": {"bays": 30}}, uncertain=scatter))
