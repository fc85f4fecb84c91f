"""A wall strip that spans between pinned ends, with a sprayed overlay on its tension face (Gunkler 1993)."""

from dataclasses import dataclass, replace

from infillnet.support.arrays import Real

SHEAR_STRENGTH_MPA = 0.35  # his lower bound for anchored mesh
_BLOCK_FULLNESS = 0.76  # the mean stress in the compressed depth, over the strength
_BLOCK_CENTRE = 0.4  # where its force acts, as a share of that depth


@dataclass(frozen=True)
class Strip:
    width: Real
    wall_thickness: Real
    effective_depth: Real
    span: Real
    compression: Real
    tension: Real
    """What the overlay can carry; 0 for a plain wall."""
    strength: Real
    deflection: Real


def compressed_depth(strip: Strip) -> Real:
    """The depth x of masonry that balances the axial load and the overlay, in mm."""
    return (strip.compression + strip.tension) / (_BLOCK_FULLNESS * strip.width * strip.strength)


def moment(strip: Strip) -> Real:
    """The strip's bending resistance about the masonry's centre, in N*mm."""
    block = _BLOCK_CENTRE * compressed_depth(strip)
    return strip.tension * (strip.effective_depth - block) + strip.compression * (strip.wall_thickness / 2 - block)


def bending_pressure(strip: Strip) -> Real:
    """The pressure at which the strip fails in bending, in MPa."""
    second_order_moment = strip.compression * strip.deflection
    return max(0.0, 8 * (moment(strip) - second_order_moment) / (strip.width * strip.span**2))


def shear_pressure(strip: Strip, shear_strength: Real = SHEAR_STRENGTH_MPA) -> Real:
    """The pressure at which the strip shears at its supports, in MPa."""
    return 2 * shear_strength * strip.effective_depth / strip.span


def capacity(strip: Strip, anchored: bool, shear_strength: Real = SHEAR_STRENGTH_MPA) -> Real:
    """The pressure that the strip carries. Unanchored overlays sheared off in the tests, so they earn nothing."""
    if not anchored:
        return bending_pressure(replace(strip, tension=0.0))
    return min(bending_pressure(strip), shear_pressure(strip, shear_strength))
