"""A small dynamic analysis, to show a whole study. Put your own in its place: this one is too crude to judge a frame.

The ground storey takes all the sway. Its columns yield, its walls crack and soften, and a random record shakes it.
"""

import zlib

import numpy as np

G_MM_PER_S2 = 9810
STEP_S = 0.002
DURATION_S = 15
DAMPING = 0.03
WALL_DRIFTS = (0, 0.001, 0.004, 0.015)
WALL_SHARES = (0, 0.8, 1, 0.1)  # of the walls' strength, at those drifts
COLLAPSE_DRIFT = 0.04


def record_in_g(pga_g: float, random: np.random.Generator) -> np.ndarray:
    """Noise through the filter of Kanai and Tajimi, which swells and fades."""
    time_s = np.arange(0, DURATION_S, STEP_S)
    ratio = np.fft.rfftfreq(len(time_s), STEP_S) / random.uniform(1.5, 4)  # to the ground's own frequency
    ground = (1 + 1.2j * ratio) / (1 - ratio**2 + 1.2j * ratio) * ratio**2 / (0.02 + ratio**2)
    shaking = np.fft.irfft(np.fft.rfft(random.normal(size=len(time_s))) * ground) * time_s**2 * np.exp(-time_s / 1.5)
    return pga_g * shaking / abs(shaking).max()


def peak_drift(frame: dict, record: np.ndarray) -> float | None:
    """By central differences, in N, mm and s. None if the storey collapses."""
    height = frame["storey_height_mm"] - frame["beam_depth_mm"]
    length = frame["bays"] * frame["bay_length_mm"]
    depth = frame["column_depth_mm"]
    columns = frame["bays"] + 1
    weight = frame["storeys"] * length * (frame["floor_load_kn_per_m"] + 10)  # with beams and walls
    mass = weight / G_MM_PER_S2
    stiffness = columns * 0.35 * frame["concrete_e_mpa"] * frame["column_width_mm"] * depth**3 / height**3
    strength = (0.8 * columns * frame["column_steel_mm2"] * frame["steel_fyk_mpa"] + 0.7 * weight) * depth / height
    of_walls = 0.12 * frame["masonry_fk_mpa"] ** 0.5 * frame["infill_thickness_mm"] * length
    damper = 2 * DAMPING * (stiffness * mass) ** 0.5

    sway = velocity = in_columns = 0.0
    largest = 1e-6
    for ground in record:
        wall_secant = of_walls * np.interp(largest / height, WALL_DRIFTS, WALL_SHARES) / largest
        resisting = in_columns + (wall_secant - weight / height) * sway + damper * velocity
        velocity -= (resisting / mass + ground * G_MM_PER_S2) * STEP_S
        sway += velocity * STEP_S
        in_columns = min(max(in_columns + stiffness * velocity * STEP_S, -strength), strength)
        largest = max(largest, abs(sway))
        if largest > COLLAPSE_DRIFT * height:
            return None
    return largest / height


def simulate(row: dict) -> dict:
    """A class is a text. Beside one, a number may be missing."""
    seed = zlib.crc32(repr(row).encode())  # each row has its own record, and the same one each time
    drift = peak_drift(row, record_in_g(row["pga_g"], np.random.default_rng(seed)))
    if drift is None:
        return {"damage": "collapse"}
    return {"drift_percent": 100 * drift, "damage": "light" if drift < 0.004 else "heavy"}
