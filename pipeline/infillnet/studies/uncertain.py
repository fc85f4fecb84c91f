"""The distributions that a user gives to inputs: in a file's [uncertain], or as `name=lognormal:0.3`."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from infillnet.support.distributions import Distribution
from infillnet.support.errors import InputError
from infillnet.support.strict import Strict, checked, read_toml


class _Uncertain(Strict):
    uncertain: dict[str, Distribution]


def _content_of(text: str) -> dict[str, Any]:
    if found := re.fullmatch(r"(.+)=(\w+):(\d*\.?\d+)", text.strip()):
        name, distribution, cov = found.groups()
        return {"uncertain": {name.strip(): {"distribution": distribution, "cov": float(cov)}}}
    if not Path(text).is_file():
        raise InputError(
            f"the distribution is {text!r}; allowed: a TOML file, or a form like masonry_fk_mpa=lognormal:0.3"
        )
    return {key: value for key, value in read_toml(Path(text)).items() if key == "uncertain"}


def read_distributions(texts: Sequence[str]) -> dict[str, Distribution]:
    """Each text is a file's path, or one distribution in the short form."""
    distributions: dict[str, Distribution] = {}
    for text in texts:
        own = checked(_Uncertain, _content_of(text), text).uncertain
        if repeated := own.keys() & distributions.keys():
            raise InputError(f"{min(repeated)} is given two distributions")
        distributions |= own
    return distributions
