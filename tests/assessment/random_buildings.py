"""Buildings as a user would enter them, old and new, drawn without the package's sampler."""

import itertools

import numpy as np


def _between(random, low, high):
    """Evenly on a logarithmic scale."""
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def _walls(random, storeys, bays, is_outer, is_open_below):
    fk = _between(random, 1.2, 10)
    has_wall = (random.random(bays) < (0.85 if is_outer else 0.25)) & (random.random((storeys, bays)) < 0.97)
    has_wall[0] &= not (is_open_below and storeys > 1)
    return {
        "infill_thickness_mm": (
            has_wall * (random.uniform(120, 350) if is_outer else random.uniform(70, 200))
        ).tolist(),
        "masonry_fk_mpa": fk,
        "masonry_e_mpa": fk * random.uniform(450, 1000),
        "opening_ratio": [(random.uniform(0.05, 0.35, bays) * (random.random(bays) < 0.4)).tolist()],
    }


def weights_t(frames, building):
    """What frames such as these weigh at each floor, with its columns below it and its walls on top of it."""
    storeys = len(building["floor_masses_t"])
    heights_m = np.append(building["ground_storey_height_mm"], [building["storey_height_mm"]] * (storeys - 1)) / 1000
    weights_kn = np.zeros(storeys)
    for frame in frames:
        lengths_m = np.array(frame["bay_length_mm"]) / 1000
        beam_kn_per_m = 25e-6 * frame["beam_depth_mm"] * frame["beam_width_mm"]
        weights_kn += (beam_kn_per_m + np.array(frame["floor_load_kn_per_m"])) * lengths_m.sum()
        column_kn_per_m = 25e-6 * np.multiply(frame["column_depth_mm"], frame["column_width_mm"])
        weights_kn += column_kn_per_m * heights_m * (frame["bays"] + 1)
        solid_mm = np.array(frame["infill_thickness_mm"]) * (1 - np.array(frame["opening_ratio"]))
        weights_kn[:-1] += (12e-3 * solid_mm @ lengths_m * heights_m)[1:]
    return weights_kn / 9.81


def random_building(seed, number):
    random = np.random.default_rng([seed, number])
    storeys = int(random.integers(1, 8))
    bays = int(random.integers(1, 6))
    frames = int(random.integers(2, 6))
    lengths = random.uniform(2.8, 6.5, bays)
    spacing = random.uniform(3, 5.5)
    height = random.uniform(2700, 3500)
    concrete = random.uniform(14, 40)
    axial_ratio = random.uniform(0.1, 0.4)
    floor_kn_per_m2 = random.uniform(4, 8)
    carried_kn = (floor_kn_per_m2 + 3) * spacing * lengths.mean() * np.arange(storeys, 0, -1)
    carried_kn = np.maximum(carried_kn, random.uniform(0.2, 1) * carried_kn[0])  # where the columns stop tapering
    sides = np.clip(50 * np.ceil(np.sqrt(1000 * carried_kn / (axial_ratio * concrete)) / 50), 250, 650)
    beam_depth = random.uniform(300, 650)
    beam_width = random.uniform(220, 380)
    shared = {
        "bays": bays,
        "bay_length_mm": (1000 * lengths).tolist(),
        "beam_depth_mm": beam_depth,
        "beam_width_mm": beam_width,
        "beam_steel_mm2": beam_depth * beam_width * random.uniform(0.006, 0.02),
        "stirrups_mm2_per_m": _between(random, 170, 1500),
        "concrete_fck_mpa": concrete,
        "steel_fyk_mpa": random.uniform(260, 560),
        "seismic_detailing": bool(random.random() < 0.3),
    }
    steel_ratio = _between(random, 0.006, 0.025)
    is_open_below = random.random() < 0.25
    entered = []
    for line in range(frames):
        is_outer = line in (0, frames - 1)
        elongation = random.uniform(0.85, 1.2)
        own = {
            "column_depth_mm": (sides * elongation).tolist(),
            "column_width_mm": (sides / elongation).tolist(),
            "column_steel_mm2": (steel_ratio * sides**2).tolist(),
            "floor_load_kn_per_m": floor_kn_per_m2 * spacing / (2 if is_outer else 1),
        }
        walls = _walls(random, storeys, bays, is_outer, is_open_below)
        entered.append({"name": "ABCDE"[line], "position_m": line * spacing} | shared | own | walls)
    mass_over_weight = random.uniform(0.9, 1.1, storeys)
    lighter_roof = np.append(np.ones(storeys - 1), random.uniform(0.6, 1))
    for frame in entered:
        frame["floor_load_kn_per_m"] = (frame["floor_load_kn_per_m"] * lighter_roof).tolist()
    building = {"floor_masses_t": [0] * storeys, "storey_height_mm": height}
    building["ground_storey_height_mm"] = height * max(random.uniform(0.7, 1.4), 1)
    building["floor_masses_t"] = (mass_over_weight * weights_t(entered, building)).tolist()
    site = {"agr_m_per_s2": _between(random, 0.4, 3), "ground": str(random.choice(list("ABCD")))}
    return {"name": f"Building {number}", "site": site, "building": building, "frames": entered}


def old_building(seed, number):
    """One of two storeys or more that was designed for gravity alone, with thin stirrups and solid walls."""
    random = np.random.default_rng([seed, number, 1])
    candidates = (random_building(seed, 1000 * number + attempt) for attempt in itertools.count())
    building = next(filter(_is_old, candidates))
    stirrups = f"d{random.choice([6, 6, 8])}/{random.choice([150, 200, 250])}"
    for frame in building["frames"]:
        frame |= {"stirrups_mm2_per_m": stirrups, "seismic_detailing": False, "opening_ratio": [[0] * frame["bays"]]}
    building["building"]["floor_masses_t"] = weights_t(building["frames"], building["building"]).tolist()
    return building | {"name": f"Block {number}"}


def sheared_by_a_strut():
    """Strong walls shear the columns of this tower early, and its drift ends at their axial failure."""
    return old_building(22, 19)


def better_with_windows():
    """Its solid walls overturn, and so take the compression that a column's shear resistance needs."""
    return old_building(22, 87)


def _is_old(building):
    first = building["frames"][0]
    steel_ratio = first["column_steel_mm2"][0] / (first["column_depth_mm"][0] * first["column_width_mm"][0])
    has_walls_below = any(any(frame["infill_thickness_mm"][0]) for frame in building["frames"])
    is_plain = first["concrete_fck_mpa"] < 28 and first["steel_fyk_mpa"] < 460 and steel_ratio < 0.014
    return is_plain and has_walls_below and len(first["column_depth_mm"]) > 1
