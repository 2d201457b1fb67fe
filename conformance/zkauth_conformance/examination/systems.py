"""Which proof system's module reads the files."""

from typing import Protocol, cast

from zkauth_conformance.discovery import import_named, names_in
from zkauth_conformance.errors import UsageError
from zkauth_conformance.examination.claims import Claim, Description, Given, Unsupported
from zkauth_conformance.reading.documents import Document


class System(Protocol):
    """What each module of `formats` has."""

    def recognises(self, given: Given) -> bool:
        """Whether the files show that they are of this system, or of a relative that `read` refuses by name."""

    def read(self, given: Given) -> Claim:
        """Raises `UsageError` for a part that is missing or unreadable, and never `Rejected`."""

    def describe(self, document: Document) -> list[Description]:
        """The parts of this system that the file holds. Another system's file has none."""


def named(name: str) -> System:
    return cast(System, import_named("formats", name, "proof system"))


def all_systems() -> dict[str, System]:
    return {name: named(name) for name in names_in("formats")}


def told_by(given: Given) -> str:
    """The system of files that came without its name."""
    systems = all_systems()
    fitting = [name for name, system in systems.items() if system.recognises(given)]
    if not fitting:
        raise UsageError(f"the files do not tell their proof system; name one of {', '.join(systems)}")
    if len(fitting) > 1:
        raise UsageError(f"the files could be read as {' or as '.join(fitting)}; name the proof system")
    return fitting[0]


def read(name: str, given: Given) -> Claim:
    if given.srs and name != "ultrahonk":
        raise UsageError("--srs is for ultrahonk alone")
    if given.jwks and name != "oidc":
        raise UsageError("--jwks is for oidc alone")
    if given.network and name != "oidc":
        raise UsageError(f"{given.network}: no such file; Sui's key of that name is for oidc alone")
    try:
        return named(name).read(given)
    except Unsupported:
        raise
    except UsageError as error:
        raise _with_likely_system(error, name, given) from None


def _with_likely_system(error: UsageError, name: str, given: Given) -> UsageError:
    try:
        likely = told_by(given)
    except UsageError:
        return error
    if likely == name:
        return error
    return UsageError(f"{error} (these look like files of {likely}, not of {name})")
