"""Prints the public names of whichever zkauth Python imports, with their parameters, and the commands' flags."""

import inspect
import json
from importlib import import_module
from pkgutil import walk_packages

from typer.main import get_command

from zkauth_conformance.cli import app


def parameters(function):
    """Each one's name and kind, and whether it may be left out."""
    try:
        declared = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return []
    return [[each.name, each.kind.name, each.default is not each.empty] for each in declared]


def public_names():
    for package in map(import_module, ("zkauth", "zkauth_service")):
        found = walk_packages(package.__path__, f"{package.__name__}.")
        names = [each.name for each in found if ".migrations" not in each.name]
        for module in [package, *map(import_module, names)]:
            for name in getattr(module, "__all__", ()):
                value = getattr(module, name)
                yield f"{module.__name__}.{name}", parameters(value)
                if inspect.isclass(value):
                    for member in dir(value):
                        if not member.startswith("_"):
                            yield f"{module.__name__}.{name}.{member}", parameters(getattr(value, member))


def flags(command, path):
    for parameter in command.params:
        for option in parameter.opts:
            yield f"{path} {option}", []
    for name, below in getattr(command, "commands", {}).items():
        yield f"{path} {name}", []
        yield from flags(below, f"{path} {name}")


if __name__ == "__main__":
    print(json.dumps(dict([*public_names(), *flags(get_command(app), "zkauth")])))
