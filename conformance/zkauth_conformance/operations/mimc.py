"""Operations of `spec/primitives/mimc.md`."""

from pydantic import Field

from zkauth.conventions import Observer
from zkauth.primitives import mimc
from zkauth_conformance.operations.field import Element, InField
from zkauth_conformance.registry import operation
from zkauth_conformance.wire import Hex


class Plaintext(InField):
    rounds: int = Field(ge=1, le=10_000)
    key: Hex
    plaintext: Hex


@operation("mimc.encrypt", steps={"constants": "mimc.constants", "states": "mimc.rounds"})
def encrypt(given: Plaintext, observe: Observer) -> Element:
    """Encrypt one element. The steps are the lists `constants` and `states`."""
    F = given.F
    states = mimc.states(F, F.decode(given.key), F.decode(given.plaintext), given.rounds)
    observe("constants", F.encode(*mimc.round_constants(F, given.rounds)))
    observe("states", F.encode(*states))
    return Element(element=F.encode(states[-1]))
