"""What else people call the columns of a frame. `a|b` is either word, and the words may come in any order."""

_WALL = "wall|infill|masonry|panel|brick|inf"
_COLUMN = "column|col|pillar"
_BEAM = "beam|bm|girder"
_STOREY = "storey|story|stories|floor|level"
_GROUND = "ground|first|bottom|base"
_HEIGHT = "height|ht|h"
_BARS = "steel|bar|rebar|reinforcement|reinf|as|rho"
_HOOPS = "stirrup|hoop|tie|link"
_OPENING = "opening|window|door"
_CONCRETE = "concrete|conc"
_MODULUS = "modulus|e|em|ec|ecm|emod"
_ELASTIC = "elastic|elasticity|young"
_LOAD = "load|loading|udl"

ALIASES = {
    "bays": ("number of bays", "no of bays", "num bays", "n bays"),
    "storeys": ("number of storeys", "no of storeys", "num storeys", "n storeys"),
    "open_ground_storey": ("pilotis", "piloti", "open ground floor"),
}
"""These can mean nothing else, and are read."""

OTHER_WORDS = {
    "bays": ("spans",),
    "storeys": ("floors|levels|stories",),
    "bay_length_mm": ("bay|span length|width|span|size", f"{_COLUMN} spacing", "spannweite|feldweite|campata"),
    "storey_height_mm": (f"{_STOREY}|interstorey|interstory {_HEIGHT}", "geschosshohe|stockwerkshohe|interpiano"),
    "ground_storey_height_mm": (
        f"{_GROUND} {_STOREY} {_HEIGHT}",
        f"ground|gf {_HEIGHT}",
        "erdgeschosshohe",
        "altezza piano terra",
        "altura planta baja",
    ),
    "column_depth_mm": (f"{_COLUMN} depth|h|d|size|section|dimension", "hc mm|cm", "stutzentiefe"),
    "column_width_mm": (f"{_COLUMN} width|breadth|b|w", "bc mm|cm", "stutzenbreite"),
    "column_steel_mm2": (f"{_COLUMN} {_BARS}", f"{_COLUMN} {_BARS} area|diameter", f"longitudinal|main {_BARS}"),
    "beam_depth_mm": (f"{_BEAM} depth|height|h|d|size|section|dimension", "hb mm|cm", "balkenhohe|riegelhohe"),
    "beam_width_mm": (f"{_BEAM} width|breadth|b|w", "bb mm|cm", "balkenbreite|riegelbreite"),
    "beam_steel_mm2": (f"{_BEAM} {_BARS}", f"{_BEAM} {_BARS} area|longitudinal|diameter"),
    "stirrups_mm2_per_m": (
        "stirrup|hoop|asw|bugel|staffe|estribo|etrier|etriye",
        f"{_HOOPS} diameter|dia|area|{_COLUMN}",
        "transverse|shear reinforcement|reinf|steel",
        "shear link",
    ),
    "stirrup_spacing_mm": (f"{_HOOPS} spacing|pitch", "bugelabstand", "passo staffe"),
    "concrete_fck_mpa": (
        "fck|fc|fcm|fcd|fcu|rck|betonfestigkeit",
        "f c mpa|psi|ksi",
        f"{_CONCRETE} strength|fck|fc|fcm|fk",
        f"{_CONCRETE} compressive strength",
        "cylinder|cube strength",
    ),
    "concrete_fctk_mpa": ("fctk|fct|fctm", f"{_CONCRETE} fct|fctm|ft"),
    "concrete_e_mpa": ("ec|ecm", f"{_CONCRETE} {_MODULUS}", f"{_CONCRETE} {_ELASTIC} modulus"),
    "steel_fyk_mpa": ("fyk|fy|fym|fyd", "yield strength|stress", "steel|rebar strength|grade|class|yield|fy|fyk|fym"),
    "infill_thickness_mm": (
        f"{_WALL} thickness|thick|thk|t",
        "t|tw mm|cm",
        "tinf",
        "infill width",
        "bare frame",
        "wanddicke|wandstarke|mauerdicke",
        "spessore tamponatura|tamponamento|muro|parete",
        "espesor|espessura|epaisseur muro|pared|parede|mur",
    ),
    "masonry_fk_mpa": ("fk|fm|fwc", f"{_WALL}|prism strength|fk|fm|fc|fck", f"{_WALL}|prism compressive strength"),
    "masonry_fvk_mpa": ("fvk|fvko|fv", f"{_WALL} shear|sliding strength", f"{_WALL} fv|cohesion"),
    "masonry_ftk_mpa": ("ftk", f"{_WALL} tensile|diagonal strength", f"{_WALL} ft"),
    "masonry_e_mpa": ("em|ew", f"{_WALL} {_MODULUS}", f"{_WALL} {_ELASTIC} modulus"),
    "cover_mm": (
        f"{_CONCRETE}|clear|rebar|bar|{_COLUMN}|{_BEAM} cover",
        "cover mm|cm|depth",
        "cnom|betondeckung|copriferro|recubrimiento|enrobage|paspayi",
    ),
    "column_face_steel_share": (f"face {_BARS} share|fraction|ratio", "face share"),
    "floor_load_kn_per_m": (
        f"{_STOREY}|{_BEAM}|slab|roof|line|dead|live|imposed|gravity|distributed|uniform|permanent|service {_LOAD}",
        f"{_STOREY}|{_BEAM}|slab|superimposed dead|live|line load",
        "udl|deckenlast|linienlast|streckenlast|nutzlast",
        "q|g|w|gk|qk kn m",
        "carico solaio|trave",
    ),
    "column_load_kn": (
        f"axial|vertical|{_COLUMN} load",
        "axial|normal force",
        f"{_COLUMN} axial|vertical load|force",
        f"n|ned|axial kn|{_COLUMN}",
        "normalkraft|stutzenlast",
    ),
    "opening_ratio": (
        "opening|wwr|offnung|offnungen|offnungsanteil|apertura|aperture|abertura|ouverture|hueco",
        f"{_OPENING} area|share|fraction|ratio|percent|percentage|size|width|height",
        f"{_WALL} opening",
        "open|void|perforation ratio|fraction|percent",
        f"{_OPENING} {_WALL} ratio|area",
    ),
    "open_ground_storey": (
        f"soft|open|weak|stilt {_STOREY}|ground|gf|gnd",
        f"soft|open|weak|bare {_GROUND} {_STOREY}",
        f"ground {_STOREY} infill|infilled|wall",
        "ogs|stilt|piloti|pilotis|πιλοτη|πυλωτη",
        f"pilotis {_STOREY}|piano",
        "weiches|offenes geschoss|erdgeschoss",
        "piano soffice|debole",
        "piso blando",
        "planta baja libre|diafana",
        "yumusak kat",
    ),
    "seismic_detailing": ("seismic|ductile|seismically detailing|detailed|detail|design", "ductility class"),
    "masonry": (f"{_WALL} type|kind|material", "infill|wall"),
    "concrete": ("concrete class|grade|type",),
    "section": ("section type|no|number",),
}
"""These may mean something else, or need another unit, and are asked about."""

VAGUE_WORDS = {
    "bay_length_mm": ("span",),
    "ground_storey_height_mm": ("ground storey",),
    "column_steel_mm2": ("rebar|reinforcement",),
    "infill_thickness_mm": ("thickness", "thk", "infill|infilled|bare"),
    "stirrups_mm2_per_m": ("tie|link",),
    "open_ground_storey": ("ground floor|storey|story",),
    "cover_mm": ("cover",),
    "floor_load_kn_per_m": ("load",),
    "opening_ratio": ("window|door|fenster|finestra|finestre|ventana",),
    "seismic_detailing": ("seismic|detailing|ductile",),
}
"""These are asked about only above a value of the column's kind: a `load` may also be `cyclic`."""
