import ast
import pickle
import re
from pathlib import Path

import pytest

import infillnet
from infillnet import InputError
from tests.helpers import ROOT, WORKED_EXAMPLE
from tests.helpers import infillnet as command

PACKAGE = ROOT / "pipeline/infillnet"


def test_python_and_the_command_line_each_name_their_own_option():
    command("generate", "thesis", "--out", "run", "--seed", 2)
    with pytest.raises(InputError, match=r"Choose another `out`, or replace it with `force=True`$") as refusal:
        infillnet.run("thesis", "run")
    assert str(pickle.loads(pickle.dumps(refusal.value))) == str(refusal.value)
    told = command("generate", "thesis", "--out", "run", expect=2).stderr
    assert told.endswith("Choose another --out, or replace it with --force\n")


def test_braces_in_a_users_cell_are_no_option():
    with pytest.raises(InputError, match=r"(?s)bays is '\{force\}'.*`keep_going=True` gives each row's reason"):
        infillnet.analyze([WORKED_EXAMPLE | {"bays": "{force}"}] * 201)


def test_no_error_below_the_command_line_names_a_flag():
    sources = [path for path in PACKAGE.rglob("*.py") if path.parent.name != "cli"]
    calls = [node for path in sources for node in ast.walk(ast.parse(path.read_text())) if isinstance(node, ast.Call)]
    errors = [ast.unparse(call) for call in calls if getattr(call.func, "id", "").endswith("Error")]
    assert len(errors) > 50 and not [error for error in errors if re.search(r"--[a-z]", error)]


@pytest.mark.parametrize(
    ("line", "remedy"),
    [
        ('format_version = "1"', "write it without quotes: format_version = 1"),
        ('format_version = "2"', "write it without quotes: format_version = 1"),
        ("format_version = 1.0", "write it as a whole number from 1: format_version = 1"),
        ('seed = "3"', "seed is the text '3'; write it without quotes"),
    ],
)
def test_a_number_in_the_wrong_form_gets_the_right_form_as_its_remedy(line, remedy):
    Path("config.toml").write_text(f'{line}\nmethod = "strut"\n')
    told = command("generate", "config.toml", expect=2).stderr
    assert remedy in told and "upgrade" not in told
