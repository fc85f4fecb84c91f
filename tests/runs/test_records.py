"""A stored run against the same config in a release that has more keys."""

import json

import pytest

from infillnet.config import records
from infillnet.datasets.splitting.splits import SplitSettings
from infillnet.support.strict import Strict
from tests.helpers import ROOT

STORED = json.loads((ROOT / "tests/formats/v1/run/run.json").read_text())["made_from"]["tune"]
STORED_STUDY = "infillnet-f33a2b896d79a8e6"


class LaterSplit(SplitSettings):
    stratified: bool = False


class LaterSection(Strict):
    size: int = 3


@pytest.fixture(autouse=True)
def _a_later_release(monkeypatch):
    monkeypatch.setitem(records.SECTIONS, "split", LaterSplit)
    monkeypatch.setitem(records.SECTIONS, "later", LaterSection)


def with_split(**keys):
    return STORED | {"settings": {"version": 1}, "split": keys | STORED["split"]}


def test_a_new_key_at_its_default_is_the_same_work_and_the_same_study():
    assert records.difference(STORED, with_split(stratified=False)) == ""
    assert records.study_name(with_split(stratified=False)) == STORED_STUDY


def test_a_new_key_with_another_value_is_other_work_and_another_study():
    assert records.difference(STORED, with_split(stratified=True)) == "split.stratified was False and is now True"
    assert records.study_name(with_split(stratified=True)) != STORED_STUDY


def test_a_new_section_counts_only_where_it_differs_from_its_defaults():
    assert records.difference(STORED, {"later": {"size": 3}} | STORED) == ""
    assert records.study_name(STORED | {"later": {"size": 3}}) == STORED_STUDY
    assert records.difference(STORED, STORED | {"later": {"size": 4}}) == "later.size was 3 and is now 4"
    assert records.study_name(STORED | {"later": {"size": 4}}) != STORED_STUDY


def test_the_order_of_a_spaces_columns_matters():
    space = STORED["space"] | {"columns": dict(reversed(STORED["space"]["columns"].items()))}
    assert records.difference(STORED, STORED | {"space": space}) == "the order of its keys differs"


def test_a_record_that_this_release_cannot_read_is_other_work_and_no_crash():
    assert "settings.version was 7" in records.difference(STORED | {"settings": {"version": 7}}, STORED)
    assert records.difference(STORED | {"split": {"unheard_of": 1}}, STORED).startswith("split.")
