"""pyproject.toml declares what the code imports, and nothing else."""

import ast
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.helpers import FAULTS, ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
OURS = {"infillnet", "tests", "benchmarks"}
BROUGHT_BY = {"distributed": "dask", "openseespy": "opensees"}
"""An extra of the other, and a package that a user may install in the other's place."""
NOT_IMPORTED = {"sqlalchemy"}
"""MLflow and Optuna read our URLs with it."""


def declared(*extras):
    requirements = PROJECT["dependencies"] + [
        line for extra in extras for line in PROJECT["optional-dependencies"][extra]
    ]
    return {canonicalize_name(Requirement(line).name) for line in requirements}


def modules_in(file):
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module


@pytest.fixture(scope="module")
def imported():
    """For some folders, the distributions that their code imports."""
    distributions = packages_distributions()

    def distribution_of(package):
        return BROUGHT_BY.get(package) or min(map(canonicalize_name, distributions.get(package, [package])), key=len)

    def in_folders(*folders):
        files = [file for folder in folders for file in (ROOT / folder).rglob("*.py") if FAULTS not in file.parents]
        packages = {module.partition(".")[0] for file in files for module in modules_in(file)}
        return set(map(distribution_of, packages - OURS - sys.stdlib_module_names))

    return in_folders


def test_the_package_declares_just_what_it_imports(imported):
    assert imported("pipeline") | NOT_IMPORTED == declared("onnx", "opensees")


def test_what_the_tests_and_the_tools_import_is_declared(imported):
    assert imported("tests", "benchmarks", ".ci") <= declared(*PROJECT["optional-dependencies"])


def test_every_dependency_has_a_tested_version():
    lines = (ROOT / "constraints.txt").read_text().splitlines()
    pinned = {canonicalize_name(line.partition("==")[0]) for line in lines if "==" in line and line[0] != "#"}
    assert declared(*PROJECT["optional-dependencies"]) <= pinned
