import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from infillnet.tables.problems import Problems
from infillnet.tables.row_warnings import RowWarning, Warnings
from tests.helpers import WORKED_FLAGS, infillnet


@given(st.lists(st.lists(st.booleans(), min_size=4, max_size=4), min_size=1, max_size=20))
def test_each_row_keeps_exactly_its_own_warnings(rows):
    """The first three cells of a row say which warnings it has, and the last whether it is bad."""
    kinds, masks, problems = [("a", "one"), ("b", "two"), ("a", "three")], np.array(rows).T, Problems(len(rows))
    problems.add_text(masks[3], "why")
    part = Warnings.gather([RowWarning(*kind, mask) for kind, mask in zip(kinds, masks, strict=False)], problems)
    warnings = Warnings.concatenate([part, part])
    expected = 2 * [[("bad_row", "why")] if row[3] else [kinds[i] for i in range(3) if row[i]] for row in rows]
    assert [list(warnings.of_row(row)) for row in range(len(warnings))] == expected
    assert warnings.as_text().tolist() == [" | ".join(f"{code}: {text}" for code, text in row) for row in expected]
    counts = {code: sum(code in dict(row) for row in expected) for code in ("a", "b", "bad_row")}
    assert warnings.row_counts() == {code: count for code, count in counts.items() if count}


def test_a_bar_in_a_users_cell_does_not_make_a_second_warning():
    arguments = ["analyze", *WORKED_FLAGS, "--cover-mm", "25 | 30", "--keep-going"]
    assert infillnet(*arguments).stdout.count("Warning") == 1
    assert infillnet(*arguments, "--format", "csv").stderr.count("Warning") == 1
