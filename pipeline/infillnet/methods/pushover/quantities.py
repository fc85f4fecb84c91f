"""The names of what one push computes. A dataset holds these, and a network learns them."""

from typing import NamedTuple

from infillnet.structure.columns import MAX_STOREYS
from infillnet.structure.limit_states import LIMIT_STATES

ALONG_COLUMN = "along_column"
AT_STRUT = "at_strut"
"""The causes of a shear failure: a column's own shear, or that with the thrust of a strut that bears on it."""

OWN_SHEAR = "own_shear"
STRUT_THRUST = "strut_thrust"
"""The same two as a user reads them."""


class ShearNames(NamedTuple):
    """The names of what is known about the first shear failure of a kind."""

    utilisation_to_peak: str
    """The largest shear over resistance of any column, up to the peak."""
    utilisation: str
    """The same over the whole push. The others are known only where this reaches 1."""
    load_kn: str
    roof_mm: str
    storey: str
    column: str


def _shear_names(stem: str, failure: str) -> ShearNames:
    utilisations = (f"{stem}_utilisation_to_peak", f"{stem}_utilisation")
    return ShearNames(*utilisations, f"{failure}_kn", f"{failure}_mm", f"{stem}_storey", f"{stem}_column")


ANY_SHEAR = _shear_names("shear", "column_shear")
SHEAR = {cause: _shear_names(f"shear_{cause}", f"shear_{cause}") for cause in (ALONG_COLUMN, AT_STRUT)}

STOREY_DRIFTS = tuple(f"storey_{storey}_drift_percent" for storey in range(1, MAX_STOREYS + 1))
"""Version 1 gives each storey's drift at the peak in a column of its own."""
DRIFTS_AT_PEAK = "drifts_at_peak_percent"
LAST_DRIFTS = "last_drifts_percent"
"""Version 2 gives all storeys' drifts as a list, at the peak and at the end of the push."""
LAST_DRIFT = "last_drift_percent"
"""The largest of those at the end."""
RISING_POINTS = {f"displacement_at_{percent}_percent_mm": percent / 100 for percent in (25, 50, 75, 90, 97)}
"""The roof displacement at these shares of the peak load."""
FIRST_RISING_POINTS = tuple(RISING_POINTS)[:4]
"""Those that version 1 has."""
FULLNESS = "fullness_to_peak"
"""The area under the curve up to the peak, over the peak load times its displacement."""
FALLING_POINTS = {f"load_share_{percent}_percent_on": percent / 100 for percent in (10, 25, 50, 75, 100)}
"""The load over the peak load, at these shares of the way from the peak to near collapse."""

ROOF_AT = {state: f"roof_at_{state}_drift_mm" for state in LIMIT_STATES}
"""Where a rotation or a drift first reaches a limit state. A column's own shear may reach it earlier."""
LIMIT_STATE_MM = {state: f"{state}_mm" for state in LIMIT_STATES}
"""The earlier of both, which a user sees."""
STOREY_AT = {state: f"{state}_storey" for state in LIMIT_STATES}
DUCTILE_ROOF_AT = {state: f"roof_at_{state}_rotation_mm" for state in LIMIT_STATES}
AXIAL_FAILURE_ROOF_AT = {state: f"roof_at_{state}_thrust_mm" for state in LIMIT_STATES}
"""`ROOF_AT` is the earlier of these two. The second, of a column that a strut has sheared, may never come."""
AXIAL_FAILURE_UTILISATION = "axial_failure_utilisation"
"""It is 1 or more if such a column loses its load before the push ends, and changes smoothly through 1."""


def by_storey(name: str) -> str:
    """The list beside a quantity: each storey's own utilisation, or its share of a roof displacement."""
    return f"{name}_by_storey"


ROOFS_BY_STOREY = (*DUCTILE_ROOF_AT.values(), AXIAL_FAILURE_ROOF_AT["near_collapse"], SHEAR[ALONG_COLUMN].roof_mm)
UTILISATIONS_BY_STOREY = (
    *(name for names in SHEAR.values() for name in (names.utilisation_to_peak, names.utilisation)),
    AXIAL_FAILURE_UTILISATION,
)
LISTS = (DRIFTS_AT_PEAK, LAST_DRIFTS, *map(by_storey, (*ROOFS_BY_STOREY, *UTILISATIONS_BY_STOREY)))
"""All quantities that have a value for each storey."""

SECOND_DRIFT_SHARE = "second_largest_drift_share"
"""The second largest storey drift at the end, over the largest."""
COLUMN_TENSION = "column_tension_share"
"""The largest tension of a column, over the yield force of its bars."""
TILT_SHARE = "tilt_share"
"""The share of the failing storey's last drift that is a tilt of its bays, as their windward columns stretch."""
IS_CRUSHED = "ends_with_crushed_column"
"""1 if a column gave way under its compression before any member was near collapse. Only an analysis knows it."""
MECHANISM_SIGNS = {SECOND_DRIFT_SHARE: 0.5, COLUMN_TENSION: 0.95, TILT_SHARE: 0.3}
"""From these values on, a second storey takes part, a column has yielded in tension, and the storey tilts."""
