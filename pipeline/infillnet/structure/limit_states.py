"""The limit states of EN 1998-3:2005, from the lightest to the gravest."""

from typing import Final

DAMAGE_LIMITATION = "damage_limitation"
SIGNIFICANT_DAMAGE: Final = "significant_damage"
NEAR_COLLAPSE = "near_collapse"
LIMIT_STATES = (DAMAGE_LIMITATION, SIGNIFICANT_DAMAGE, NEAR_COLLAPSE)
SIGNIFICANT_DAMAGE_SHARE = 0.75  # of a rotation or a drift at near collapse


def in_words(state: str) -> str:
    return state.replace("_", " ")


NO_LIMIT_STATE = "none"
"""What an earthquake has reached if it reached none of them."""
