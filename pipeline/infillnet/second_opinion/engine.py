"""Running a script in OpenSees, which is an optional extra. It comes as either `opensees` or `openseespy`."""

import importlib.util
import os
import platform
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

from infillnet.processes.threads import ONE_THREAD
from infillnet.support.arrays import Array
from infillnet.support.errors import InputError

PATIENCE_S = 600
# The oldest release of `opensees` that we allow on each machine, as in pyproject.toml.
_OLDEST_RELEASE = {("linux", "x86_64"): "0.1.31", ("win32", "AMD64"): "0.1.31", ("darwin", "arm64"): "0.1.26"}


def _table_and_remarks(printed: str, first_column: str) -> tuple[Array, dict[str, str]]:
    """The CSV table as [column, step], and its comment lines. OpenSees may have printed something before them."""
    lines = printed[printed.index(f"\n{first_column},") + 1 :].splitlines()
    table = np.loadtxt(lines, delimiter=",", skiprows=1, ndmin=2).T
    return table, dict(line.removeprefix("# ").split(": ") for line in lines if line.startswith("# "))


class Opinion(NamedTuple):
    """What the script of a push printed."""

    roof_mm: Array
    shear_kn: Array
    peak_kn: float
    failing_storey: int
    has_converged: bool

    @classmethod
    def read(cls, printed: str) -> "Opinion":
        (roof_mm, shear_kn, *_), said = _table_and_remarks(printed, "roof_mm")
        return cls(roof_mm, shear_kn, float(said["peak_kn"]), int(said["failing_storey"]), said["converged"] == "yes")


class TimeHistoryOpinion(NamedTuple):
    """What the script of a time history printed."""

    time_s: Array
    roof_mm: Array
    drifts_percent: Array
    """Indexed [step, storey]."""
    peak_drift_percent: float
    failing_storey: int
    has_collapsed: bool
    has_converged: bool

    @classmethod
    def read(cls, printed: str) -> "TimeHistoryOpinion":
        table, said = _table_and_remarks(printed, "time_s")
        return cls(
            time_s=table[0],
            roof_mm=table[1],
            drifts_percent=table[2:].T,
            peak_drift_percent=float(said["peak_drift_percent"]),
            failing_storey=int(said["failing_storey"]),
            has_collapsed=said["collapsed"] == "yes",
            has_converged=said["converged"] == "yes",
        )


def _is_installed(module: str) -> bool:
    return importlib.util.find_spec(module) is not None


def has_engine() -> bool:
    """Whether a script can run here. `opensees` drives its solver through Tcl."""
    has_tcl = (_is_installed("_tkinter") and _is_installed("tkinter")) or _is_installed("tcinter")
    return (_is_installed("opensees") and has_tcl) or _is_installed("openseespy")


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
            "Export the script, and run it on x86-64 Linux or Windows, or on Apple silicon."
        )
    return (
        f'Install it with: pip install "opensees>={oldest}". Its licence allows noncommercial or internal use only, '
        "and it brings the mesher Triangle, which may not be sold."
    )


def require_engine() -> None:
    """Refuse to go on without OpenSees, and say how to get it."""
    if not has_engine():
        raise InputError(f"the second opinion needs OpenSees. {_advice()} The analysis itself needs none.")


def _environment() -> dict[str, str]:
    environment = {**os.environ, **ONE_THREAD}
    linux_build = importlib.util.find_spec("openseespylinux")
    if linux_build and linux_build.origin:  # that build does not find the libraries that it ships
        folders = [str(Path(linux_build.origin).parent / "lib"), environment.get("LD_LIBRARY_PATH")]
        environment["LD_LIBRARY_PATH"] = os.pathsep.join(filter(None, folders))
    return environment


def printed_by(script: str) -> str:
    """Run a script as its reader would. In a process of its own, OpenSees may hang or crash without harm."""
    require_engine()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "script.py")
        path.write_text(script, encoding="utf-8")
        try:
            done = subprocess.run(
                [sys.executable, path], capture_output=True, errors="replace", env=_environment(), timeout=PATIENCE_S
            )
        except subprocess.TimeoutExpired:
            raise InputError(f"OpenSees was stopped after {PATIENCE_S} s") from None
    if done.returncode:
        said = done.stderr.strip().splitlines()
        cause = said[-1] if said else f"exit status {done.returncode}"
        raise InputError(f"OpenSees failed: {cause}")
    return done.stdout


def opinion_of(script: str) -> Opinion:
    """Run the script of a push."""
    return Opinion.read(printed_by(script))
