"""Which OpenSees package is taken, and the advice where there is none."""

import platform
import sys
import tomllib

import pytest
from packaging.requirements import Requirement

from infillnet import InputError
from infillnet.methods.pushover import engine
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
        (("opensees", "openseespy", *TCL), ["opensees", "openseespy"]),
        (("opensees", "openseespy"), ["openseespy"]),
        (("opensees", "openseespy", "tkinter"), ["openseespy"]),
        (("opensees", "tcinter"), ["opensees"]),
    ],
)
def test_opensees_counts_only_with_tcl(monkeypatch, installed, usable):
    only_these_engines(monkeypatch, *installed)
    assert engine.installed_engines() == usable


def test_a_missing_tkinter_is_named(monkeypatch):
    only_these_engines(monkeypatch, "opensees")
    assert "needs Python's tkinter" in advice()


def test_an_opensees_that_does_not_load_gives_way_to_openseespy(monkeypatch):
    only_these_engines(monkeypatch, "opensees", "openseespy", *TCL)
    stand_in = type(sys)("openseespy.opensees")
    monkeypatch.setitem(sys.modules, "opensees.openseespy", None)  # makes its import fail
    monkeypatch.setitem(sys.modules, "openseespy.opensees", stand_in)
    assert engine.load_engine() is stand_in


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
