"""Prints the requirements of the package and its `service` extra, each pinned to its declared lower bound."""

import re
import tomllib
from pathlib import Path

PYPROJECT = Path(__file__).parents[2] / "pyproject.toml"


def pinned(requirement):
    """`name>=1.2` as `name==1.2`. Any other form is refused, so that no requirement goes untested."""
    bounded = re.fullmatch(r"([\w.\[\]-]+)>=([\d.]+)", requirement)
    if not bounded:
        raise SystemExit(f"pyproject.toml: {requirement!r} does not have the form NAME>=VERSION")
    name, version = bounded.groups()
    return f"{name}=={version}"


def requirements():
    project = tomllib.loads(PYPROJECT.read_text())["project"]
    declared = project["dependencies"] + project["optional-dependencies"]["service"]
    return [pinned(requirement) for requirement in declared]


if __name__ == "__main__":
    print("\n".join(requirements()))
