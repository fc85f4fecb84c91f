"""Structures for the solver's tests and benchmarks, and OpenSees's view of them by the exported script."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from infillnet.config.config import load_config
from infillnet.datasets.sampling import Sampler
from infillnet.methods.pushover.analysis.solver_input import frames_of
from infillnet.methods.pushover.members.capacities import Capacities
from infillnet.methods.pushover.members.levels import OF_RESULT_COLUMNS
from infillnet.methods.pushover.method import Pushover
from infillnet.methods.pushover.scripts import scripts_of
from infillnet.solver.push import histories
from infillnet.structure.frame_table import frames_in
from tests.helpers import resolved_rows


def sampled(count, seed):
    """Frames and buildings of the shipped config's space."""
    space = load_config("pushover", {"space": {"samples": count}}).sections.space
    return frames_in(next(Sampler(space, Pushover(), seed).batches(count)))


def solver_frames(rows):
    """The solver's input for each shape."""
    cases = map(Pushover().case_of, rows.groups)
    return [frames_of(case, until=Capacities(case, OF_RESULT_COLUMNS)) for case in cases]


def history_of(frames):
    ((_, history),) = histories(frames)
    return history


def script_for(frame, settings=None):
    ((_, script),) = scripts_of(resolved_rows([frame]), Pushover(settings).chosen, ["a test"])
    return script


def in_opensees(script, code):
    """Run more code after a script's definitions, as an engineer who extends it would. Gives its `answer`."""
    ending = "\nimport json\nwith open('answer.json', 'w') as file:\n    json.dump(answer, file)\n"
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "extended.py").write_text(script.partition('if __name__ == "__main__":')[0] + code + ending)
        done = subprocess.run([sys.executable, "extended.py"], cwd=folder, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr[-2000:]
        return json.loads(Path(folder, "answer.json").read_text())
