"""Compiled code is kept, also where little can be written, is never stale, and is the same in every process."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow
PROGRAM = """
import re
from pathlib import Path
import inner
from infillnet.support.compiling import compiled

@compiled(notice="Compiling.", sources=[Path(inner.__file__)])
def outer():
    return inner.value()

print(outer())
if outer.stats.cache_misses:  # in place of a weak copy, only this process would run another one
    (linkage,) = re.findall(r"^define (\\w+) .*inner5value", outer.inspect_llvm(()), re.MULTILINE)
    assert linkage == "internal", linkage
"""
INNER = """
from numba import types
from numba.extending import intrinsic, register_jitable

@intrinsic
def stay_a_function(_):
    return types.void(), lambda context, builder, *_: builder.function.attributes.add("noinline")

@register_jitable
def value():
    stay_a_function()
    return {}
"""


def run(**environment):
    usual = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    done = subprocess.run([sys.executable, "-B", "program.py"], env=usual | environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip(), done.stderr.strip()


@pytest.fixture(autouse=True)
def _program(_in_a_scratch_folder):
    Path("program.py").write_text(PROGRAM)
    Path("inner.py").write_text(INNER.format(1))


@pytest.fixture
def read_only(tmp_path):
    """A file in the place of each cache's folder stops even root from writing there."""
    Path("__pycache__").touch()
    Path("home").touch()
    Path("temporary").mkdir()
    return {
        "HOME": str(tmp_path / "home"),
        "XDG_CACHE_HOME": str(tmp_path / "home"),
        "TMPDIR": str(tmp_path / "temporary"),
    }


def test_it_compiles_once_says_so_and_notices_a_change_in_another_file():
    assert [run(), run()] == [("1", "Compiling."), ("1", "")]
    Path("inner.py").write_text(INNER.format(2))
    assert run() == ("2", "Compiling.")


@pytest.mark.skipif(os.name == "nt", reason="Windows finds the user's cache by other means")
def test_a_read_only_install_with_a_read_only_home_still_compiles_once(read_only):
    assert [run(**read_only), run(**read_only)] == [("1", "Compiling."), ("1", "")]


@pytest.mark.skipif(os.name == "nt", reason="Windows has no shared temporary folder")
def test_a_temporary_folder_that_others_can_write_to_is_not_used(read_only):
    shared = Path("temporary", f"infillnet-compiled-{os.getuid()}")
    shared.mkdir()
    shared.chmod(0o777)
    assert run(**read_only) == ("1", "Compiling.") and not list(shared.iterdir())
