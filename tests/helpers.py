"""Frames, reference values and ways of running the product that many tests share."""

import io
import json
import re
import socket
import subprocess
import sys
import time
import tomllib
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
import pytest

from infillnet import predict
from infillnet.cli.main import main
from infillnet.second_opinion import engine
from infillnet.structure.buildings import as_building, with_floor_forces
from infillnet.structure.frame_table import frames_in
from infillnet.structure.reading.resolve import resolve_frames
from infillnet.tables.table import from_mapping, from_records

ROOT = Path(__file__).parents[1]
REFERENCE = ROOT / "data" / "reference"
REFERENCE_BUILDINGS = [path.stem for path in sorted(REFERENCE.glob("buildings/*.toml"))]
EXAMPLES = ROOT / "data" / "examples"
FAULTS = ROOT / "tests" / "faults"
SHARED = ROOT.parent / "shared"
COMMAND = [sys.executable, "-m", "infillnet"]

WORKED_EXAMPLE = {
    "bays": 2,
    "storeys": 2,
    "aspect": 2,
    "section": 3,
    "concrete": "C30/37",
    "masonry": "porotherm-25-38",
}
WORKED_FLAGS = [text for name, value in WORKED_EXAMPLE.items() for text in (f"--{name}", str(value))]
PUSHED_EXAMPLE = WORKED_EXAMPLE | {"floor_load_kn_per_m": 0}
PUSHED_FLAGS = [*WORKED_FLAGS, "--floor-load-kn-per-m", "0"]
PORTAL = {
    **{"bays": 1, "storeys": 1, "bay_length_mm": 4000, "storey_height_mm": 3000, "infill_thickness_mm": 0},
    **{"column_depth_mm": 300, "column_width_mm": 300, "column_steel_mm2": 1200, "column_face_steel_share": 1},
    **{"beam_depth_mm": 500, "beam_width_mm": 300, "beam_steel_mm2": 2400, "stirrups_mm2_per_m": 1000},
    **{"concrete_fck_mpa": 30, "steel_fyk_mpa": 500, "floor_load_kn_per_m": 0},
}
INFILLED = PORTAL | {"infill_thickness_mm": 120, "masonry_fk_mpa": 2.5}
BLOCK = INFILLED | {"bays": 3, "storeys": 3, "floor_load_kn_per_m": 20}
IRREGULAR = BLOCK | {
    "bay_length_mm": [5000, 3000, 4200],
    "column_depth_mm": [[450, 400, 400, 350], 350, 300],
    "infill_thickness_mm": [[240, 0, 120]],
    "opening_ratio": [0, [0.2, 0, 0], 0.1],
}

needs_opensees = pytest.mark.skipif(
    not engine.has_engine(), reason="OpenSees has no build for this machine, or is not installed"
)


def needs_shared(name):
    return pytest.mark.skipif(not (SHARED / name).exists(), reason=f"the data set {name} is not beside the checkout")


def reference(file):
    return json.loads((REFERENCE / f"{file}_examples.json").read_text())


def _checked(done, expect):
    assert done.returncode == expect, done.stderr
    assert "Traceback" not in done.stderr
    return done


def infillnet(*arguments, expect=0, input=""):
    """Run the command inside this process, which spares it seconds of imports."""
    streams = [io.TextIOWrapper(io.BytesIO(text.encode()), encoding="utf-8") for text in (input, "", "")]
    stdin, stdout, stderr = streams
    argv = ["infillnet", *map(str, arguments)]
    with mock.patch.multiple(sys, argv=argv, stdin=stdin, stdout=stdout, stderr=stderr):
        with pytest.raises(SystemExit) as ending:
            main()
        texts = []
        for stream in (stdout, stderr):
            stream.seek(0)
            texts.append(stream.read())
    return _checked(subprocess.CompletedProcess(argv, ending.value.code, *texts), expect)


def infillnet_process(*arguments, expect=0, **options):
    """Run the command as a user does, so that whatever a library prints is seen too."""
    done = subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, encoding="utf-8", **options)
    return _checked(done, expect)


def infillnet_capped(*arguments, expect=2, memory_mb=2000, cpu_s=30):
    """Run the command in a process that the system ends if it takes more memory or CPU time than this."""
    resource = pytest.importorskip("resource")

    def set_caps():
        resource.setrlimit(resource.RLIMIT_DATA, (memory_mb * 2**20, memory_mb * 2**20))
        resource.setrlimit(resource.RLIMIT_CPU, (cpu_s, cpu_s))

    return infillnet_process(*arguments, expect=expect, preexec_fn=set_caps)


def resolved(frames):
    """Every column of regular frames."""
    complete = resolve_frames(from_mapping(dict(frames)), ())
    assert not complete.problems
    return frames_in(complete.values).largest


def resolved_rows(frames):
    """A list of frames, whose cells may hold lists, as the methods take them."""
    complete = resolve_frames(from_records(frames), ())
    assert not complete.problems
    return frames_in(complete.values)


def building_row(frames, floor_forces):
    return with_floor_forces(as_building(resolved_rows(frames)), np.array(floor_forces, dtype=float))


def reference_building(case):
    """One of `data/reference/buildings` under mass times height, and what the independent model gives for it."""
    content = tomllib.loads((REFERENCE / f"buildings/{case}.toml").read_text())
    masses = content["building"]["floor_masses_t"]
    shared = {"storeys": len(masses), "storey_height_mm": content["building"]["storey_height_mm"]}
    row = building_row([shared | frame for frame in content["frames"]], masses * np.arange(1, len(masses) + 1))
    return row, pd.read_csv(REFERENCE / "buildings/expected.csv", index_col="case").loc[case]


def random_frames(count, seed, share_at_ends=0):
    """The space of the `strut` model, drawn without the package's sampler. A share of inputs is at an end."""
    random = np.random.default_rng(seed)
    ranges = {
        "bay_length_mm": (2500, 8000),
        "storey_height_mm": (2500, 4500),
        "column_depth_mm": (200, 700),
        "column_width_mm": (200, 500),
        "column_steel_mm2": (0.006, 0.04),
        "column_face_steel_share": (0.6, 1),
        "beam_depth_mm": (150, 700),
        "beam_width_mm": (200, 400),
        "beam_steel_mm2": (0.005, 0.025),
        "stirrups_mm2_per_m": (150, 1600),
        "cover_mm": (25, 50),
        "concrete_fck_mpa": (12, 50),
        "concrete_fctk_mpa": (0.85, 1.15),
        "concrete_e_mpa": (0.85, 1.15),
        "steel_fyk_mpa": (220, 600),
        "infill_thickness_mm": (80, 380),
        "masonry_fk_mpa": (1, 15),
        "masonry_e_mpa": (400, 1100),
        "masonry_fvk_mpa": (0.05, 0.6),
        "masonry_ftk_mpa": (0.05, 0.6),
        "floor_load_kn_per_m": (0, 50),
    }
    drawn = count + count // (1 if share_at_ends else 4) + 10
    f = pd.DataFrame({name: random.integers(1, 7, drawn) for name in ("bays", "storeys")})
    f = f.assign(**{name: random.uniform(*ends, drawn) for name, ends in ranges.items()})
    for name, ends in (ranges | {"bays": (1, 6), "storeys": (1, 6)}).items() if share_at_ends else ():
        f[name] = np.where(random.random(drawn) < share_at_ends, random.choice(ends, drawn), f[name])
    column, beam = f.column_depth_mm * f.column_width_mm, f.beam_depth_mm * f.beam_width_mm
    f["column_steel_mm2"] *= column
    f["beam_steel_mm2"] *= beam
    f["concrete_fctk_mpa"] *= 0.21 * f.concrete_fck_mpa ** (2 / 3)
    f["concrete_e_mpa"] *= 9500 * (f.concrete_fck_mpa + 8) ** (1 / 3)
    f["masonry_e_mpa"] *= f.masonry_fk_mpa
    span = f.bay_length_mm * np.where(f.bays > 1, 1, 0.5)
    floors = (25e-6 * (column * f.storey_height_mm + beam * span) + f.floor_load_kn_per_m * span) * f.storeys
    load = floors + 12e-6 * f.infill_thickness_mm * f.storey_height_mm * span * (f.storeys - 1)
    return f[load <= 0.55 * column * f.concrete_fck_mpa].head(count).reset_index(drop=True)


def random_pushover_frames(count, seed):
    frames, random = random_frames(count, seed), np.random.default_rng([seed, 1])
    return frames.assign(
        opening_ratio=random.uniform(0, 0.5, count) * (random.random(count) < 0.5),
        open_ground_storey=random.random(count) < 0.2,
        ground_storey_height_mm=frames.storey_height_mm * np.maximum(random.uniform(0.6, 1.6, count), 1),
        infill_thickness_mm=frames.infill_thickness_mm * (random.random(count) < 0.9),
    )


def random_irregular_frames(count, seed):
    """Frames with lists as a user gives them, drawn without the package's sampler."""
    frames, random = random_pushover_frames(count, seed).to_dict("records"), np.random.default_rng([seed, 2])
    for frame in frames:
        bays, storeys = frame["bays"], frame["storeys"]
        depths = np.maximum(frame["column_depth_mm"] * np.linspace(1, random.uniform(0.7, 1), storeys), 200)
        frame["bay_length_mm"] = (frame["bay_length_mm"] * random.uniform(0.8, 1, bays)).tolist()
        frame["column_steel_mm2"] = (frame["column_steel_mm2"] * depths / depths[0]).tolist()
        frame["column_depth_mm"] = depths.tolist()
        frame["infill_thickness_mm"] = [(frame["infill_thickness_mm"] * (random.random(bays) < 0.7)).tolist()]
    return pd.DataFrame(frames)


def capacities(frames, model="strut"):
    """What a model gives for clean frames, to compare with what it gives for the same frames in another form."""
    return pytest.approx(predict(frames, model).capacity_kn.tolist(), rel=1e-5)


def errors(predicted, true, name):
    return 100 * (predicted[name] / true[name] - 1).abs()


def elasticities(calculate, frames, name, step):
    """By central differences: how many per cent each numeric result gains for each per cent of an input."""
    low, high = (calculate(frames.assign(**{name: frames[name] * factor})) for factor in (1 - step, 1 + step))
    results = ["capacity_kn", "damage_limitation_mm", "significant_damage_mm", "near_collapse_mm"]
    return np.log(high[results] / low[results]) / (2 * step)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.05)


def listens(port):
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0


def guide_example(number):
    """The Python code blocks of docs/extending.md, counted from 0."""
    return re.findall(r"```python\n(.*?)```", (ROOT / "docs/extending.md").read_text(), re.DOTALL)[number]


def only_these_engines(monkeypatch, *modules):
    """Make the package see only these among OpenSees's packages and Tcl's."""
    monkeypatch.setattr(engine, "_is_installed", lambda module: module in modules)
