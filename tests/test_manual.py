"""The README's prediction and the guides, run as a reader would run them."""

import re
import shlex
from pathlib import Path

import pytest

from tests.helpers import ROOT, infillnet

PAGES = [ROOT / "README.md", ROOT / "data/README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page):
    """Each block of code with its language, and the text before it."""
    return re.findall(r"(.*?)```(\w+)\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def run_commands(code):
    commands = [shlex.split(line, comments=True) for line in code.replace("\\\n", " ").splitlines()]
    return [infillnet(*command[1:]).stdout for command in commands if command[0] == "infillnet"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("guide", "written"),
    [
        ("predict", ["results.xlsx", "curves.png", "sheet.html"]),
        ("assess", ["screening.html", "wrapped.toml", "options.html", "stock-results.xlsx", "stock.html"]),
        ("shake", ["histories.html", "drifts.xlsx", "fragility.xml", "options.html"]),
        ("own-analyses", ["runs/study/report.html", "results.xlsx", "drift.onnx"]),
    ],
)
def test_a_guide_runs_from_top_to_bottom(guide, written):
    for text, language, code in blocks(ROOT / f"docs/guides/{guide}.md"):
        if language == "sh":
            assert not re.search(r"^\S.*  error  ", "\n".join(run_commands(code)), re.MULTILINE)
        elif language == "python":
            exec(code, {})
        else:
            Path(re.search(r"Save this (?:one )?as `(.*?)`", text)[1]).write_text(code)
    assert all(Path(name).stat().st_size for name in written)


def test_the_readme_shows_what_its_prediction_gives():
    _, (_, _, command), (_, _, shown), *_ = blocks(ROOT / "README.md")
    (output,) = run_commands(command)
    results = dict(line.split() for line in output.partition("\n\n")[0].splitlines())
    for name, value in map(str.split, shown.splitlines()):
        assert results[name] == value or float(results[name]) == pytest.approx(float(value), rel=0.002)


def test_every_link_leads_to_a_file_and_a_heading():
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            target = page.parent / path if path else page
            assert target.exists(), f"{page.name}: {path}"
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE) if anchor else [""]
            anchors = [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
            assert anchor in anchors, f"{page.name}: {path}#{anchor}"
