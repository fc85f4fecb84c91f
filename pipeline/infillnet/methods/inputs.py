"""The columns that the methods read. Stored models and datasets rest on these lists, so a new column joins none."""

OF_SOLID_FRAMES = (
    *("bays", "storeys", "bay_length_mm", "storey_height_mm"),
    *("column_depth_mm", "column_width_mm", "column_steel_mm2", "beam_depth_mm", "beam_width_mm", "beam_steel_mm2"),
    *("stirrups_mm2_per_m", "concrete_fck_mpa", "steel_fyk_mpa"),
    *("infill_thickness_mm", "masonry_fk_mpa", "masonry_fvk_mpa", "masonry_ftk_mpa"),
    *("cover_mm", "column_face_steel_share", "concrete_fctk_mpa", "concrete_e_mpa", "masonry_e_mpa"),
    *("floor_load_kn_per_m", "column_load_kn"),
)
"""Of frames with equal storeys, and a solid wall in every panel."""
OF_ANY_FRAME = (*OF_SOLID_FRAMES, "opening_ratio", "open_ground_storey", "ground_storey_height_mm", "seismic_detailing")
