"""`init` and `models`."""

from pathlib import Path
from typing import Annotated

import typer

from infillnet.calculate.models import summary_of
from infillnet.cli import options
from infillnet.cli.delivery import wants_json
from infillnet.cli.model_view import error_summary
from infillnet.cli.terminal import aligned, show, show_json, tell
from infillnet.support.files import shipped, write_text
from infillnet.surrogate import storage

_NEXT_STEPS = {
    "frames.csv": "infillnet predict",
    "irregular-frames.csv": "infillnet predict --model pushover",
    "config.toml": "infillnet run",
    "simulator.py": "",
    "simulator.toml": "infillnet run",
    "study.py": "",
    "study.toml": "infillnet run",
    "building.toml": "infillnet assess",
    "option-jackets.toml": "",
    "option-wraps.toml": "",
    "option-walls.toml": "",
    "records/simulated-1.AT2": "infillnet shake building.toml",
    "records/simulated-2.AT2": "",
    "records/simulated-3.AT2": "",
}


def init(
    folder: Annotated[Path, typer.Argument(help="Where to put them.")] = Path(), force: options.Force = False
) -> None:
    """Write example tables of frames, commented configs, two simulators, a building with options, and records."""
    for name, command in _NEXT_STEPS.items():
        path = folder / name
        if path.exists() and not force:
            tell(f"{path} exists and was kept; --force replaces it.")
        else:
            write_text(path, (shipped("data") / "examples" / name).read_text(encoding="utf-8"))
            show(f"Wrote {path}." + (f" Try: {command} {path}" if command else ""))


def models(format_name: options.SummaryFormat = "table") -> None:
    """List the shipped models with their domain and measured error."""
    as_json = wants_json(format_name)
    listed = [summary_of(name, storage.load(storage.model_folder(name))) for name in storage.shipped_models()]
    if as_json:
        show_json(listed)
        return
    for model in listed:
        show(f"{model['name']}\n{'=' * len(model['name'])}\n{model['meaning']}\n")
        show(error_summary(model["metrics"], with_baselines=False) + "\n")
        show(aligned(("input", "trained on"), model["domain"].items()) + "\n")
