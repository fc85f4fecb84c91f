"""The warm process that starts a simulator's rows. It never runs the user's code itself."""

import sys
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from infillnet.methods.simulator import row
from infillnet.methods.simulator.places import RowFolder, is_installed
from infillnet.methods.simulator.row import Answer, Program
from infillnet.processes.alone import Crash, Starter


def _is_projects_own(entry: str, project: Path) -> bool:
    path = Path(entry)
    return path.is_relative_to(project) and not is_installed(path) and not path.is_file()


class SimulatorWorker:
    """Each row gets a process of its own from it."""

    def prepare(self, program: Program, forks: bool) -> None:
        """This machine's own modules come first, in case the program was sent from another."""
        search_path = tuple(dict.fromkeys([*sys.path, str(program.project), *program.search_path]))
        copied = frozenset(entry for entry in search_path if _is_projects_own(entry, program.project))
        self._program = program._replace(search_path=search_path, copied_entries=copied)
        self._starter = Starter(forks)

    def run(self, folder: RowFolder, inputs: dict[str, Any] | None, targets: Mapping[str, bool]) -> Answer | Crash:
        """One row, in a folder that already holds its copies."""
        answer = self._starter.call(partial(row.run, self._program, folder, inputs, targets), folder.root)
        if isinstance(answer, Crash):
            return answer
        self._starter.share(answer.libraries)
        return answer._replace(libraries={})
