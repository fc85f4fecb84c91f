def simulate(frame):
    length_mm = frame["bays"] * (frame["bay_length_mm"] - frame["column_depth_mm"])
    return {"wall_kn": 0.15 * frame["masonry_fk_mpa"] ** 0.5 * frame["infill_thickness_mm"] * length_mm / 1000}
