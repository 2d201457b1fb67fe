"""Planting a fault in our server from outside."""

from threading import RLock
from unittest.mock import patch


def nothing(*arguments, **options):
    return None


def around(owner, name, wrapper):
    """Replace a function by `wrapper(honest, *arguments)`."""
    honest = getattr(owner, name)
    return patch.object(owner, name, lambda *arguments, **options: wrapper(honest, *arguments, **options))


def without(module, *requirements):
    """The module's checks of these requirements always pass. One may be narrowed as `requirement:clause`."""

    def require(honest, holds, id, *clause, **facts):
        dropped = id in requirements or ":".join([id, *clause]) in requirements
        return honest(holds or dropped, id, *clause, **facts)

    return around(module, "require", require)


def during(owner, name, fault):
    """The fault is there only while that function runs, so on one route alone."""
    # Patches that overlap in several threads would restore one another, and leave the fault in for good.
    one_at_a_time = RLock()

    def wrapper(honest, *arguments, **options):
        with one_at_a_time, fault():
            return honest(*arguments, **options)

    return around(owner, name, wrapper)
