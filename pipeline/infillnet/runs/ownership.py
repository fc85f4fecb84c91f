"""Which files in a run's folder infillnet wrote. No other file is ever removed or replaced, not even by force."""

import json
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from infillnet.datasets.generation import MANIFEST as DATASET_MANIFEST
from infillnet.datasets.splitting.splitter import SPLIT_FILE, holds_a_split
from infillnet.support.errors import InputError
from infillnet.support.files import listed_files
from infillnet.surrogate import storage

_FOOTER = re.compile(rb"<footer>infillnet \S+ is a research and screening tool")
_TELLING_KEY_OF = {"metrics.json": "test", "validation.json": "scores", "run.json": "made_from"}
_NAMES_IN = {
    "dataset": re.compile(rf"{DATASET_MANIFEST}|part-\d{{6}}\.parquet"),
    "tuning": re.compile(r"study\.journal(\.lock.*)?"),
    "checkpoint": re.compile(rf"[0-9a-f]{{16}}\.npz|{storage.KERAS_FILE}"),
    "model": re.compile("|".join(storage.FILES)),
}
_SCRATCH = re.compile(r"\..*\.[0-9a-f]{8}\.partial(\.\w+)?")


def _is_our_json(path: Path, key: str) -> bool:
    with suppress(OSError, ValueError):
        content = json.loads(path.read_bytes())
        return isinstance(content, dict) and {"format_version", key} <= content.keys()
    return False


def _is_our_file(path: Path) -> bool:
    if path.name == SPLIT_FILE:
        return holds_a_split(path)
    if path.name in _TELLING_KEY_OF:
        return _is_our_json(path, _TELLING_KEY_OF[path.name])
    return path.suffix == ".html" and bool(_FOOTER.search(path.read_bytes()))


def _our_figures(folder: Path) -> list[Path]:
    """The first release kept no list. Its figures are those that come in three forms, beside a report of ours."""
    if files := listed_files(folder):
        return files
    if not our_files(folder.parent / "report.html"):
        return []
    for picture in folder.glob("*.png"):
        forms = [picture.with_suffix(ending) for ending in (".png", ".pdf", ".csv")]
        if all(path.is_file() for path in forms):
            files += forms
    return files


def _is_our_folder(folder: Path) -> bool:
    """Others name their files as we do, so a dataset and a model must show that they are ours."""
    if folder.name == "dataset":
        return _is_our_json(folder / DATASET_MANIFEST, "recipe")
    if folder.name == "model":  # a damaged one is known by its other files
        return _is_our_json(folder / storage.MANIFEST, "schema") or (folder / storage.SEEN_ROWS).is_file()
    return True


def our_files(output: Path) -> list[Path]:
    """The files that infillnet wrote as one of a run's outputs, such as `report.html` or `model`."""
    if not output.is_dir():
        return [output] if output.is_file() and _is_our_file(output) else []
    if output.name == "figures":
        return _our_figures(output)
    if output.name not in _NAMES_IN or not _is_our_folder(output):
        return []
    names = _NAMES_IN[output.name]
    return [path for path in output.iterdir() if names.fullmatch(path.name) or _SCRATCH.fullmatch(path.name)]


def remove_ours(outputs: Iterable[Path]) -> None:
    """Remove our files among these outputs, and each folder that this leaves empty."""
    files_of = {output: our_files(output) for output in outputs}  # all first, since one may vouch for another
    for output, files in files_of.items():
        for path in files:
            path.unlink()
        if files and output.is_dir() and not output.is_symlink() and not any(output.iterdir()):
            output.rmdir()


def _is_in_the_way(output: Path) -> bool:
    if not output.exists() or our_files(output):
        return False
    if output.suffix or not output.is_dir():
        return True
    if output.name == "figures":
        return False  # ours go beside the user's, under names that are still free
    return any(_NAMES_IN[output.name].fullmatch(path.name) or path.suffix == ".parquet" for path in output.iterdir())


def refuse_to_replace_others(outputs: Iterable[Path], inputs: Iterable[Path] = ()) -> None:
    """Refuse to write where a file of the user's lies, or one that the command itself reads."""
    given = {path.resolve() for path in inputs}
    for output in outputs:
        if _is_in_the_way(output):
            raise InputError(f"{output} is in the way, and infillnet did not write it; move it, or use another folder")
        if given & {path.resolve() for path in (output, *our_files(output))}:
            raise InputError(f"{output} is an input of this command, and would be replaced; use another folder")
