"""Starting another Python that finds the modules which this one finds."""

import sys
from pathlib import Path


def _search_path() -> list[str]:
    """`sys.path`, with the user's own folders last, where a `random.py` in them is not taken for the library."""
    script = getattr(sys.modules["__main__"], "__file__", "")
    own_folders = (Path.cwd(), Path(script).resolve().parent if script else Path.cwd())
    entries = [str(Path(entry).absolute()) if Path(entry).exists() else str(entry) for entry in sys.path]
    return sorted(entries, key=lambda entry: Path(entry) in own_folders)


def command_for(module: str, function: str, *arguments: str) -> list[str]:
    """The command that calls a function with these texts. PYTHONPATH would also reach the programs that it starts."""
    program = f"import sys; sys.path[:] = {_search_path()!r}; import {module}; {module}.{function}(*sys.argv[1:])"
    return [sys.executable, "-c", program, *arguments]
