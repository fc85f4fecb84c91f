"""Build the wheel, install it outside the checkout, and run and predict from there.

Its dependencies come from the development environment, which spares a second TensorFlow.
"""

import json
import site
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).parents[1]
SMALL_BUDGET = ("--samples", "512", "--trials", "0")

with tempfile.TemporaryDirectory() as scratch:

    def output(*command: object) -> str:
        return subprocess.run(
            list(map(str, command)), cwd=scratch, check=True, stdout=subprocess.PIPE, text=True
        ).stdout

    output(sys.executable, "-m", "build", "--outdir", "dist", ROOT)
    environment = Path(scratch, "environment")
    venv.create(environment)
    python, command = environment / "bin/python", environment / "bin/infillnet"
    (wheel,) = Path(scratch, "dist").glob("*.whl")
    output(sys.executable, "-m", "pip", "--python", python, "install", "--quiet", "--no-deps", wheel)
    packages = Path(output(python, "-c", "import site; print(site.getsitepackages()[0])").strip())
    (packages / "dependencies.pth").write_text("\n".join(site.getsitepackages()))
    assert output(python, "-c", "import infillnet; print(infillnet.__file__)").startswith(str(packages))

    output(command, "init")
    output(command, "run", "config.toml", *SMALL_BUDGET)
    for model in ("thesis", "strut", "pushover", "runs/config"):
        rows = json.loads(output(command, "predict", "frames.csv", "--model", model, "--format", "json"))
        assert [row["capacity_kn"] > 0 for row in rows] == [True] * 3, rows
    output(command, "predict", "irregular-frames.csv", "--model", "pushover")
    output(command, "assess", "building.toml", "--sheet", "sheet.html", "--export-opensees", "scripts")
    assert (packages / "infillnet/second_opinion/templates/time_history.py").exists()
    assert (packages / "infillnet/web/static/page.js").exists()
    assert (packages / "infillnet/_shipped/configs/thesis.toml").exists()
    print(f"{wheel.name} runs and predicts outside the checkout")
