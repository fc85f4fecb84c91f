"""When OpenSees counts as installed, and the advice where there is none."""

import platform
import sys
import tomllib

import pytest
from packaging.requirements import Requirement

from infillnet import InputError
from infillnet.second_opinion import engine
from tests.helpers import ROOT, only_these_engines

TCL = ("tkinter", "_tkinter")
MACHINES = [("linux", "x86_64"), ("win32", "AMD64"), ("darwin", "arm64"), ("linux", "aarch64"), ("darwin", "x86_64")]


def advice():
    with pytest.raises(InputError) as refusal:
        engine.require_engine()
    return str(refusal.value)


@pytest.mark.parametrize(
    ("installed", "usable"),
    [
        (("opensees", *TCL), True),
        (("openseespy",), True),
        (("opensees", "tkinter"), False),
        (("opensees", "tcinter"), True),
    ],
)
def test_opensees_counts_only_with_tcl(monkeypatch, installed, usable):
    only_these_engines(monkeypatch, *installed)
    assert engine.has_engine() == usable


def test_a_missing_tkinter_is_named(monkeypatch):
    only_these_engines(monkeypatch, "opensees")
    assert "needs Python's tkinter" in advice()


@pytest.mark.parametrize(("system", "machine"), MACHINES)
def test_the_advice_is_what_the_extra_installs_on_that_machine(monkeypatch, system, machine):
    extra = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["optional-dependencies"]["opensees"]
    environment = {"sys_platform": system, "platform_machine": machine}
    wanted = [each for each in map(Requirement, extra) if each.marker.evaluate(environment)]
    only_these_engines(monkeypatch)
    monkeypatch.setattr(sys, "platform", system)
    monkeypatch.setattr(platform, "machine", lambda: machine)
    if wanted:
        assert f'pip install "opensees{wanted[0].specifier}"' in advice() and "noncommercial or internal" in advice()
    else:
        assert "pip install" not in advice() and machine in advice()
