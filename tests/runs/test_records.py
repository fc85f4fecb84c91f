"""How two records of a piece of work compare."""

import json

from infillnet.datasets.sources.records import difference
from tests.helpers import ROOT

STORED = json.loads((ROOT / "tests/formats/v1/run/run.json").read_text())["made_from"]["tune"]


def test_a_key_that_is_changed_added_or_removed_is_named():
    split = STORED["split"]
    assert difference(STORED, STORED | {"split": split | {"test": 0.2}}) == "split.test was 0.15 and is now 0.2"
    with_a_column = STORED | {"split": split | {"column": "part"}}
    assert difference(STORED, with_a_column) == "split.column was None and is now 'part'"
    assert difference(with_a_column, STORED) == "split.column was 'part' and is now None"


def test_only_the_order_of_a_spaces_columns_matters():
    space = STORED["space"] | {"columns": dict(reversed(STORED["space"]["columns"].items()))}
    assert difference(STORED, STORED | {"space": space}) == "the order of space.columns differs"
    assert difference(STORED, dict(reversed(STORED.items()))) == ""
