"""Finding OpenSees, which is an optional extra. It comes as either of two packages, `opensees` or `openseespy`."""

import contextlib
import ctypes
import importlib.util
import platform
import sys
from pathlib import Path
from typing import Any

from infillnet.support.errors import InputError

# The oldest release of `opensees` that we allow on each machine, as in pyproject.toml.
_OLDEST_RELEASE = {("linux", "x86_64"): "0.1.31", ("win32", "AMD64"): "0.1.31", ("darwin", "arm64"): "0.1.26"}
_WITHOUT_ENGINE = "Predicting with the model 'pushover' needs no OpenSees."


def _is_installed(module: str) -> bool:
    return importlib.util.find_spec(module) is not None


def installed_engines() -> list[str]:
    """The packages that may work here, the preferred one first. `opensees` drives its solver through Tcl."""
    has_tcl = _is_installed("_tkinter") and _is_installed("tkinter")
    works = {
        "opensees": _is_installed("opensees") and (has_tcl or _is_installed("tcinter")),
        "openseespy": _is_installed("openseespy"),
    }
    return [name for name in works if works[name]]


def _advice() -> str:
    """How to get OpenSees on this machine."""
    if _is_installed("opensees"):
        return (
            "The package opensees is installed, but needs Python's tkinter, which is not. Install that "
            "(on Debian and Ubuntu: apt install python3-tk), or else the package openseespy."
        )
    oldest = _OLDEST_RELEASE.get((sys.platform, platform.machine()))
    if oldest is None:
        return (
            f"We know of no usable build of it for {platform.system()} on {platform.machine()}. "
            "Run the analyses on x86-64 Linux or Windows, or on Apple silicon; a Dask cluster of such machines will do."
        )
    return (
        f'Install it with: pip install "opensees>={oldest}". Its licence allows noncommercial or internal use only, '
        "and it brings the mesher Triangle, which may not be sold."
    )


def require_engine() -> None:
    if not installed_engines():
        raise InputError(f"the method 'pushover' needs OpenSees. {_advice()} {_WITHOUT_ENGINE}")


def _import(engine: str) -> Any:
    if engine == "opensees":
        return importlib.import_module("opensees.openseespy")
    linux_build = importlib.util.find_spec("openseespylinux")
    if linux_build and linux_build.origin:
        blas = Path(linux_build.origin).parent / "lib" / "libblas.so.3"
        if blas.exists():  # that build does not find the library it ships
            ctypes.CDLL(str(blas), mode=ctypes.RTLD_GLOBAL)
    return importlib.import_module("openseespy.opensees")


def load_engine() -> Any:
    """The OpenSees commands of the first package that loads. Call this only in a child process."""
    *others, last = installed_engines()
    for engine in others:
        with contextlib.suppress(ImportError):  # such as a tkinter whose Tk library is missing
            return _import(engine)
    return _import(last)
