"""Finding the modules that each profile adds."""

from functools import cache
from importlib import import_module
from pkgutil import iter_modules, walk_packages
from types import ModuleType

from zkauth_conformance.errors import UsageError, printable


@cache
def import_all(package: str) -> None:
    """Import every module under `zkauth_conformance.<package>`, so that its declarations register."""
    root = import_module(f"{__package__}.{package}")
    for module in walk_packages(root.__path__, f"{root.__name__}."):
        import_module(module.name)


def names_in(package: str) -> list[str]:
    """The modules of `package` that a user may choose from. None of them is imported."""
    root = import_module(f"{__package__}.{package}")
    return [module.name.replace("_", "-") for module in iter_modules(root.__path__) if module.name[0] != "_"]


def import_named(package: str, name: str, noun: str) -> ModuleType:
    """The module of `package` that the user chose by `name`."""
    names = names_in(package)
    if name not in names:
        raise UsageError(f"unknown {noun} '{printable(name)}'; choose from {', '.join(names)}")
    return import_module(f"{__package__}.{package}.{name.replace('-', '_')}")
