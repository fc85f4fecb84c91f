"""Print pip constraints that hold each dependency of pyproject.toml at its lower bound."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
for requirement in [*project["dependencies"], *project["optional-dependencies"]["opensees"]]:
    found = re.fullmatch(r"([\w.-]+)(?:\[.*\])?>=([\d.]+)[^;]*(;.*)?", requirement)
    assert found, f"{requirement!r} has no lower bound"
    name, version, marker = found.groups("")
    print(f"{name}=={version}{marker}")
