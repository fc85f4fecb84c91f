"""Fragility curves as a fragility model for OpenQuake, in its format NRML 0.5. Intensities are in g."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, count, pairwise
from typing import NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

import numpy as np

from infillnet.mechanics.lognormal import Lognormal, in_order
from infillnet.structure.limit_states import LIMIT_STATES, in_words
from infillnet.support.arrays import Array
from infillnet.support.errors import InputError

_NAMESPACE = "http://openquake.org/xmlns/nrml/0.5"
_DEFAULT_DESCRIPTION = "Fragility curves from infillnet"
_SPECTRAL_ACCELERATION = re.compile(r"SA\((\d+\.?\d*|\.\d+)\)")

_LONGEST_ID = 75
_ID_WITHOUT_NAME = "building"
_UNKNOWN_TAXONOMY = "?"  # OpenQuake's own mark for an asset that has none
_REFUSED_IN_ID = re.compile("[#'\"]")
_UNWRITABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]+")  # breaks a line, or the XML

# Weak earthquakes are so frequent that a curve's foot weighs much in an annual risk. So it is followed further.
_BETAS_BELOW_MEDIAN = 4.5  # a probability of 0.000003
_BETAS_ABOVE_MEDIAN = 3.5  # 0.9998
_LARGEST_ERROR = 0.001
_LARGEST_RELATIVE_ERROR = 0.02
_NEGLIGIBLE_ERROR = 1e-6

_ROUNDING_IN_BETAS = 1e-9
_LEAST_PROBABILITY = 1e-12  # in the place of a 0
_MOST_HALVINGS = 30


class FragilityFunction(NamedTuple):
    """The curves of one building."""

    name: str
    """Any text. `ids_of` gives the id that it becomes."""
    curves: Sequence[Lognormal]
    """In g, one for each of `LIMIT_STATES`, in their order."""


def ids_of(names: Sequence[str]) -> list[str]:
    """A valid and distinct id for each name, which an exposure model gives as the building's taxonomy.

    A valid name stays as it is the first time that it occurs. Where an id is taken, it gains _2, _3 and so on.
    """
    stems = [_valid_id(name) for name in names]
    unclaimed = {name for name, stem in zip(names, stems, strict=True) if name == stem}
    taken = set(unclaimed)  # so that no changed name takes the id of a later one that needs no change
    candidates = {stem: _numbered(stem) for stem in stems}
    ids = []
    for name, stem in zip(names, stems, strict=True):
        if name in unclaimed:
            unclaimed.remove(name)
            ids.append(name)
        else:
            free = next(candidate for candidate in candidates[stem] if candidate not in taken)
            taken.add(free)
            ids.append(free)
    return ids


def fragility_model(functions: Sequence[FragilityFunction], imt: str, description: str) -> str:
    """The XML text, to be stored as UTF-8. The curves' intensity measure `imt` is PGA, AvgSA, or such as SA(0.3)."""
    if not functions:
        raise InputError("A fragility model for OpenQuake needs at least one building with curves.")
    imt = _checked_imt(imt)
    root = Element("nrml", xmlns=_NAMESPACE)
    model = SubElement(root, "fragilityModel", id="infillnet", assetCategory="buildings", lossCategory="structural")
    SubElement(model, "description").text = _one_line(description) or _DEFAULT_DESCRIPTION
    SubElement(model, "limitStates").text = " ".join(LIMIT_STATES)
    ids = ids_of([function.name for function in functions])
    for function_id, function in zip(ids, functions, strict=True):
        _check_curves(function)
        model.append(_function_element(function_id, function.curves, imt))
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="utf-8", xml_declaration=True).decode() + "\n"


def _one_line(text: str) -> str:
    return _UNWRITABLE.sub(" ", text).strip()


def _valid_id(name: str) -> str:
    shortened = _one_line(name)[:_LONGEST_ID].rstrip()
    if shortened in ("", _UNKNOWN_TAXONOMY):
        return _ID_WITHOUT_NAME
    return _REFUSED_IN_ID.sub("_", shortened)


def _numbered(stem: str) -> Iterator[str]:
    yield stem
    for number in count(2):
        suffix = f"_{number}"
        yield stem[: _LONGEST_ID - len(suffix)] + suffix


def _checked_imt(imt: str) -> str:
    """As OpenQuake itself spells it, which is SA(1.0) for SA(1)."""
    if imt in ("PGA", "AvgSA"):
        return imt
    spectral = _SPECTRAL_ACCELERATION.fullmatch(imt)
    if spectral and (period_s := float(spectral[1])) > 0:
        return f"SA({period_s})"
    raise InputError(
        f"The intensity measure is {imt!r}; allowed: PGA, AvgSA, or SA with a period above 0 s, as in SA(0.3)"
    )


def _check_curves(function: FragilityFunction) -> None:
    """OpenQuake would read a 0 or a NaN in silence."""
    if len(function.curves) != len(LIMIT_STATES):
        raise InputError(
            f"Building {function.name!r} has {len(function.curves)} fragility curves; "
            f"it needs one for each of {', '.join(LIMIT_STATES)}"
        )
    for state, curve in zip(LIMIT_STATES, function.curves, strict=True):
        if not (0 < curve.median < math.inf and 0 < curve.beta < math.inf):
            raise InputError(
                f"Building {function.name!r} has a median of {curve.median:g} g and a beta of {curve.beta:g} "
                f"for {in_words(state)}; both must be finite and above 0"
            )


def _function_element(function_id: str, curves: Sequence[Lognormal], imt: str) -> Element:
    lowest_g, highest_g = _range_g(curves)
    element = Element("fragilityFunction", id=function_id)
    levels = SubElement(element, "imls", imt=imt, minIML=_text(lowest_g), maxIML=_text(highest_g))
    # Without this limit, the weakest shaking would do the damage of minIML.
    levels.set("noDamageLimit", _text(lowest_g))
    if _keep_their_order(curves, lowest_g) and _keep_their_order(curves, highest_g):
        element.set("format", "continuous")
        element.set("shape", "logncdf")
        element.extend(map(_moments_element, LIMIT_STATES, curves))
    else:
        element.set("format", "discrete")
        levels_g = _levels_g(curves, lowest_g, highest_g)
        levels.text = _list_text(levels_g)
        probabilities = np.maximum(in_order(curves, levels_g), _LEAST_PROBABILITY)
        for state, of_state in zip(LIMIT_STATES, probabilities, strict=True):
            SubElement(element, "poes", ls=state).text = _list_text(of_state)
    return element


def _moments_element(state: str, curve: Lognormal) -> Element:
    mean_g = curve.median * math.exp(curve.beta**2 / 2)
    stddev_g = mean_g * math.sqrt(math.expm1(curve.beta**2))
    # With all digits, since rounding could make close curves cross.
    return Element("params", ls=state, mean=str(mean_g), stddev=str(stddev_g))


def _range_g(curves: Sequence[Lognormal]) -> tuple[float, float]:
    """Below this range OpenQuake gives no damage, and above it the probabilities of its end."""
    lightest = curves[0]  # no other state is ever likelier
    lowest_g = lightest.median * math.exp(-_BETAS_BELOW_MEDIAN * lightest.beta)
    highest_g = max(curve.median * math.exp(_BETAS_ABOVE_MEDIAN * curve.beta) for curve in curves)
    return _as_written(lowest_g), _as_written(highest_g)


def _keep_their_order(curves: Sequence[Lognormal], intensity_g: float) -> bool:
    """Two curves cross once at most, so those in order at both ends of a range are so throughout."""
    # The probabilities themselves would hide a crossing where they round to 1.
    betas_above_median = [math.log(intensity_g / curve.median) / curve.beta for curve in curves]
    return all(graver <= lighter + _ROUNDING_IN_BETAS for lighter, graver in pairwise(betas_above_median))


def _levels_g(curves: Sequence[Lognormal], lowest_g: float, highest_g: float) -> Array:
    """Intensities so close that straight lines between them, which OpenQuake draws, follow the curves."""
    kinks_g = _crossings_g(curves, lowest_g, highest_g)
    levels_g = np.unique([lowest_g, *kinks_g, highest_g])
    for _ in range(_MOST_HALVINGS):
        too_wide = _steps_too_wide(curves, levels_g)
        if not too_wide.any():
            break
        middles_g = np.sqrt(levels_g[:-1] * levels_g[1:])
        levels_g = np.union1d(levels_g, middles_g[too_wide])
    return np.unique([_as_written(level_g) for level_g in levels_g])  # OpenQuake refuses a repeated level


def _crossings_g(curves: Sequence[Lognormal], lowest_g: float, highest_g: float) -> Iterator[float]:
    for one, other in combinations(curves, 2):
        if one.beta != other.beta:
            weighted_logs = other.beta * math.log(one.median) - one.beta * math.log(other.median)
            log_crossing = weighted_logs / (other.beta - one.beta)
            if math.log(lowest_g) < log_crossing < math.log(highest_g):
                yield math.exp(log_crossing)


def _steps_too_wide(curves: Sequence[Lognormal], levels_g: Array) -> Array:
    """For each step from one level to the next, whether a straight line strays too far from any curve."""
    # The middle alone would not do, since a line may meet an S-shaped curve just there.
    shares = np.array([[0.25], [0.5], [0.75]])
    probes_g = levels_g[:-1] * (levels_g[1:] / levels_g[:-1]) ** shares
    exact = in_order(curves, probes_g)  # [state, share, step]
    on_lines = np.array([np.interp(probes_g, levels_g, of_state) for of_state in in_order(curves, levels_g)])
    allowed = np.clip(_LARGEST_RELATIVE_ERROR * exact, _NEGLIGIBLE_ERROR, _LARGEST_ERROR)
    return np.any(np.abs(on_lines - exact) > allowed, axis=(0, 1))


def _text(number: float) -> str:
    return f"{number:.6g}"


def _as_written(number: float) -> float:
    return float(_text(number))


def _list_text(numbers: Iterable[float]) -> str:
    return " ".join(map(_text, numbers))
