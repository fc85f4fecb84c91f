"""`analyze` and `predict` against their plain alternatives, as ratios measured in one run."""

import math
import subprocess
import sys

import numpy as np

import infillnet
from benchmarks.common import best_seconds, measured, report
from infillnet.structure.frame_table import frames_in
from infillnet.surrogate import storage
from tests.helpers import COMMAND, PUSHED_FLAGS, WORKED_FLAGS, random_frames, resolved

FRAMES = 1_000_000
KERAS_FILE = storage.model_folder("strut") / storage.KERAS_FILE
KERAS_SCRIPT = """
import keras, numpy, sys
network = keras.saving.load_model(sys.argv[1])
network.predict(numpy.ones([size or 1 for size in network.input_shape], "float32"), verbose=0)
"""


def plain_capacity_kn(f):
    """The method as one would first write it: one frame, one dense solve."""
    bays, storeys, length, height = int(f.bays), int(f.storeys), f.bay_length_mm, f.storey_height_mm
    hc, t, ec, fy, fck = f.column_depth_mm, f.infill_thickness_mm, f.concrete_e_mpa, f.steel_fyk_mpa, f.concrete_fck_mpa
    ac, ab, m = hc * f.column_width_mm, f.beam_depth_mm * f.beam_width_mm, 210_000 / ec
    inertia = ac * hc**2 / 12 + m * f.column_face_steel_share * f.column_steel_mm2 * (hc / 2 - f.cover_mm) ** 2
    theta, d, r, clear = (
        math.atan2(height, length),
        math.hypot(length, height),
        length / height,
        height - f.beam_depth_mm,
    )
    lam = height * (f.masonry_e_mpa * t * math.sin(2 * theta) / (4 * ec * inertia * clear)) ** 0.25
    q = (length - hc) / clear
    area = t * d * 0.58 * q**-0.445 * lam ** (-0.335 * q**0.064)
    strut_resistance = min(
        f.masonry_fk_mpa * height * t * math.pi / (2 * lam * math.cos(theta)),
        f.masonry_fvk_mpa * height * t * 1.65 * r**0.6 * lam ** (-0.05 * r**0.5),
        f.masonry_ftk_mpa * height * t * 3.1 * r**0.96 * lam ** (-0.1 * r**0.47),
        f.stirrups_mm2_per_m / 1000 * fy * 0.9 * (hc - f.cover_mm) / math.tan(math.radians(31)) / math.cos(theta),
    )

    def axial(concrete, steel, load):
        tension = min(f.concrete_fctk_mpa * (concrete + (m - 1) * steel), 0.75 * steel * fy / 1.15)
        return tension + load, 2 / 3 * fck * concrete + steel * (fy - 2 / 3 * fck) - load

    members = []
    for floor in range(1, storeys + 1):
        for line in range(bays + 1):
            node, span, above = floor * (bays + 1) + line, length / (2 if line in (0, bays) else 1), storeys - floor
            load = (25e-6 * (ac * height + ab * span) + f.floor_load_kn_per_m * span) * (above + 1)
            load += 12e-6 * t * height * span * above
            members.append((node - bays - 1, node, 0, 1, ec * ac / height, axial(ac, f.column_steel_mm2, load)))
            if line < bays:
                members.append((node, node + 1, 1, 0, ec * ab / length, axial(ab, f.beam_steel_mm2, 0)))
                members.append(
                    (node, node - bays, length / d, -height / d, f.masonry_e_mpa * area / d, [strut_resistance] * 2)
                )
    size, fixed = 2 * (bays + 1) * (storeys + 1), 2 * (bays + 1)
    matrix, loads, displacements = np.zeros((size, size)), np.zeros(size), np.zeros(size)
    for first, second, cos, sin, stiffness, _ in members:
        unknowns, along = [2 * first, 2 * first + 1, 2 * second, 2 * second + 1], np.array([-cos, -sin, cos, sin])
        matrix[np.ix_(unknowns, unknowns)] += stiffness * np.outer(along, along)
    loads[size - fixed] = 1
    displacements[fixed:] = np.linalg.solve(matrix[fixed:, fixed:], loads[fixed:])
    u, limits = displacements.tolist(), []
    for first, second, cos, sin, stiffness, resistances in members:
        force = stiffness * (cos * (u[2 * second] - u[2 * first]) + sin * (u[2 * second + 1] - u[2 * first + 1]))
        if abs(force) > 1e-9:
            limits.append(resistances[force < 0] / abs(force))
    return min(limits) / 1000


def against_the_plain_loop(frames):
    sample = list(frames.head(2000).itertuples())
    expected = [plain_capacity_kn(frame) for frame in sample]
    np.testing.assert_allclose(infillnet.analyze(frames.head(2000)).capacity_kn, expected, rtol=1e-8)
    loop = best_seconds(lambda: [plain_capacity_kn(frame) for frame in sample]) / len(sample)
    ours = best_seconds(lambda: infillnet.analyze(frames)) / len(frames)
    figure = f"{loop / ours:.0f} times faster, {1e6 * ours:.2f} against {1e6 * loop:.0f} us a frame"
    report("analyze, a million frames", figure, "100 times", loop / ours >= 100)


def cold(model, flags):
    def seconds(command):
        return best_seconds(lambda: subprocess.run(command, capture_output=True, check=True), repeats=5)

    command = [*COMMAND, "predict", "--model", model, *flags]
    script = [sys.executable, "-c", KERAS_SCRIPT, storage.model_folder(model) / storage.KERAS_FILE]
    ours, keras, megabytes = seconds(command), seconds(script), max(measured(command)[1])
    figure = f"{keras / ours:.1f} times faster, {ours:.2f} against {keras:.1f} s; {megabytes:.0f} MB"
    holds = keras / ours >= 10 and megabytes < 200
    report(f"predict, one frame, cold, by {model}", figure, "10 times, under 200 MB", holds)


def against_keras(frames):
    import keras

    network = keras.saving.load_model(KERAS_FILE)
    features = np.ascontiguousarray(storage.load(KERAS_FILE.parent).encoding.encode(frames_in(resolved(frames)))[0].T)
    theirs = best_seconds(lambda: network.predict(features[:1], verbose=0), repeats=30)
    for kind, frame in (("a mapping", frames.iloc[0].to_dict()), ("a DataFrame", frames.head(1))):
        ours = best_seconds(lambda frame=frame: infillnet.predict(frame), repeats=300)
        figure = f"{theirs / ours:.0f} times faster, {1e3 * ours:.2f} against {1e3 * theirs:.0f} ms"
        report(f"predict, one frame as {kind}, warm", figure, "50 times", theirs / ours >= 50)
    theirs = best_seconds(lambda: network.predict(features, batch_size=4096, verbose=0))
    ours = best_seconds(lambda: infillnet.predict(frames))
    figure = f"{ours / theirs:.2f} times Keras's time, {ours:.2f} against {theirs:.2f} s"
    report("predict, a million frames", figure, "at most 2 times", ours / theirs <= 2)


if __name__ == "__main__":
    million = random_frames(FRAMES, seed=21)
    against_the_plain_loop(million)
    cold("strut", WORKED_FLAGS)
    cold("pushover", [*PUSHED_FLAGS, "--column-depth-mm", "[[400, 350, 320]]"])
    against_keras(million)
