"""A folder of scripts. Their readers extend them, so an export replaces only those that are as they were written."""

import hashlib
from collections.abc import Mapping
from pathlib import Path

from infillnet.support.errors import InputError
from infillnet.support.files import write_text

MOST_SCRIPTS = 2000
_SEAL = "\n\n# A later export replaces this file only while it is unchanged. Checksum: "


def _sealed(script: str) -> str:
    return f"{script}{_SEAL}{hashlib.sha256(script.encode()).hexdigest()[:16]}\n"


def _is_as_written(path: Path) -> bool:
    content = path.read_text(encoding="utf-8", errors="replace") if path.is_file() else ""
    return content == _sealed(content.rpartition(_SEAL)[0])


def write_scripts(scripts: Mapping[str, str], folder: Path) -> None:
    """Write each script under its name, or none of them."""
    paths = {name: folder / f"{name}.py" for name in scripts}
    for path in paths.values():
        if path.exists() and not _is_as_written(path):
            raise InputError(f"{path} is not as infillnet wrote it, and is kept; move it, or choose another folder")
    for name, script in scripts.items():
        write_text(paths[name], _sealed(script))
