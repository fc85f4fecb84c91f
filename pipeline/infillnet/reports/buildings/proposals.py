"""A proposed retrofit in words, as plain data, and as an option's file."""

import os
from pathlib import Path
from typing import Any

import tomlkit

from infillnet.assessment.checks import FAILS
from infillnet.assessment.entered.building import FORMAT_VERSION, RETROFITS
from infillnet.assessment.entered.inheritance import BASED_ON
from infillnet.assessment.retrofit.entries import JACKET_SIZES
from infillnet.assessment.retrofit.proposal import Proposal
from infillnet.assessment.retrofit.quantities import quantities_of
from infillnet.assessment.retrofit.wrapping import MOST_LAYERS
from infillnet.reports.buildings.conclusion import accelerations_of, retrofit_caveats, summary_of, thin_margin
from infillnet.support.files import write_text


def _in_words(proposal: Proposal) -> str:
    assessment = proposal.assessment
    if not proposal.tables and proposal.passes:
        return "The building passes as it is, and needs no retrofit."
    if not proposal.tables:
        return f"No wrap or jacket can make it pass. {summary_of(assessment)}"
    outcome = f"{summary_of(assessment)} {accelerations_of(assessment)}"
    if proposal.passes:
        return " ".join(
            [
                f"The least retrofit found has {quantities_of(assessment)}.",
                outcome,
                *thin_margin(assessment),
                *retrofit_caveats(assessment),
            ]
        )
    deciding = [check for each in assessment.directions for check in each.state_checks.values() if check.decides]
    if all(check.status != FAILS for check in deciding):
        return f"The members need {quantities_of(assessment)}, but something else stops a pass. {outcome}"
    tried = f"up to {MOST_LAYERS} layers of fibre and jackets of up to {JACKET_SIZES[-1].thickness_mm} mm"
    return f"Nothing passes with {tried}. The best has {quantities_of(assessment)}. {outcome}"


def proposal_json(proposal: Proposal) -> dict[str, Any]:
    """The quantities include any retrofit that the building had already."""
    tables = {name: proposal.tables.get(name, []) for name in RETROFITS}
    return {
        "passes": proposal.passes,
        "summary": _in_words(proposal),
        **quantities_of(proposal.assessment)._asdict(),
        **tables,
    }


def _path_from(folder: Path, path: Path) -> str:
    """Relative, so that the two files can move together. Another drive allows only the whole path."""
    if folder.anchor != path.anchor:
        return path.as_posix()
    return Path(os.path.relpath(path, folder)).as_posix()


def write_option(proposal: Proposal, building: Path, path: Path) -> None:
    """The proposal as an option of the building's file."""
    document = tomlkit.document()
    document.add(tomlkit.comment(f"The least retrofit found to pass: {quantities_of(proposal.assessment)}."))
    for caveat in retrofit_caveats(proposal.assessment):
        document.add(tomlkit.comment(caveat))
    document["format_version"] = FORMAT_VERSION
    document[BASED_ON] = _path_from(path.parent.resolve(), building.parent.resolve() / building.name)
    document["name"] = f"{proposal.assessment.building.name}, retrofitted"
    document.update(proposal.tables)
    write_text(path, tomlkit.dumps(document))
