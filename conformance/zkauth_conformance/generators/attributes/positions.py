"""Each fault that one proof can have, in the first, a middle and the last proof of a presentation.

The other proofs are honest, so a server that looks at only some of them accepts. A wrong hash is wrong in its last
byte in the middle proof, and in its first byte in the last.
"""

from collections.abc import Callable, Sequence

from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.profiles.attributes.relations import BINDING, Relation, public_names
from zkauth.profiles.attributes.server import NONCE_LIFETIME
from zkauth_conformance.generators.attributes.story import THREE, TWO, Story
from zkauth_conformance.generators.field import plus_p
from zkauth_conformance.operations.attributes.server import History, ProofFields

Fault = Callable[[Story, Relation], Story]

_FIRST_RULE, _LAST_RULE = THREE.rules
PLACES = {"first": (TWO, BINDING), "middle": (THREE, _FIRST_RULE), "last": (THREE, _LAST_RULE)}
EVERYWHERE = "first", "middle", "last"
BEFORE_THE_LAST = "first", "middle"
"""For a fault that `serve` has in the last proof."""
RULES = "middle", "last"
"""For a fault that the binding cannot have."""


def _in_places(places: Sequence[str], name: str, requirement: str, what: str, fault: Fault) -> None:
    def declare(place: str) -> None:
        base, relation = PLACES[place]
        why = f"The {place} proof {what}."
        base.spoiled(f"{place}-proof/{name}", requirement, why, lambda story: fault(story, relation))

    for place in places:
        declare(place)


def with_other_quotient(proof: ProofFields) -> ProofFields:
    """W is the generator, which only the verifier's last check sees."""
    return proof.but(proof=proof.proof[:-64] + F.encode(1, 2))


def with_input(proof: ProofFields, name: str, edit: Callable[[bytes], bytes]) -> ProofFields:
    inputs = list(proof.inputs)
    i = public_names(proof.relation).index(name)
    inputs[i] = edit(inputs[i])
    return proof.but(inputs=inputs)


def _near_miss(name: str) -> Fault:
    return lambda story, relation: story.miss(relation, name, "last" if relation == _FIRST_RULE else "first")


def _false_result(story: Story, relation: Relation) -> Story:
    return story.claim(relation, result=2 if relation == _LAST_RULE else 0)


def _pinned_as_a_face(place: str) -> None:
    base, relation = PLACES[place]

    def edit(case: History) -> History:
        pinned = [key.but(relation="face_match") if key.relation == relation else key for key in case.pinned]
        return case.but(pinned=pinned)

    why = f"The {place} proof's key is pinned, as that of a face."
    base.edited(f"{place}-proof/key-of-other-relation", "pinned-key", why, edit)


_in_places(
    EVERYWHERE,
    "does-not-verify",
    "ultrahonk.opening",
    "has another W",
    lambda story, relation: story.edit(relation, with_other_quotient),
)
_in_places(
    EVERYWHERE,
    "foreign-nonce",
    "challenge.single-use",
    "has a nonce that was issued to Bob",
    lambda story, relation: story.edit_challenge(relation, username="bob"),
)
_in_places(
    EVERYWHERE,
    "expired-nonce",
    "challenge.expiry",
    "has a nonce that was issued exactly 15 minutes ago",
    lambda story, relation: story.edit_challenge(relation, now=story.now - NONCE_LIFETIME),
)
_in_places(EVERYWHERE, "false-result", "result", "has a result other than 1", _false_result)
_in_places(
    BEFORE_THE_LAST,
    "no-zero-knowledge",
    "zero-knowledge",
    "is valid, and of the other flavour",
    lambda story, relation: story.claim(relation, zk=False),
)
_in_places(
    BEFORE_THE_LAST,
    "version-4",
    "version",
    "is valid under a key that is pinned in the form of 4.0.4",
    lambda story, relation: story.claim(relation, version="4.0.4"),
)
_in_places(
    BEFORE_THE_LAST,
    "nonce-plus-p",
    "field.canonical",
    "has a second spelling of its nonce",
    lambda story, relation: story.edit(relation, lambda proof: with_input(proof, "nonce", plus_p)),
)
_in_places(
    ["middle"],
    "input-short",
    "field.length",
    "has a nonce without its first byte, which is 0",
    lambda story, relation: story.edit(relation, lambda p: with_input(p, "nonce", lambda nonce: nonce[1:])),
)
_in_places(
    BEFORE_THE_LAST,
    "extra-input",
    "presentation-form",
    "has a 1 after its result",
    lambda story, relation: story.edit(relation, lambda p: p.but(inputs=[*p.inputs, F.encode(1)])),
)
_in_places(
    RULES, "other-document", "one-document", "is of another document", _near_miss("document_commitment")
)
_in_places(RULES, "unsigned-claim", "claim-signed", "opens another hash", _near_miss("claim_hash"))
_in_places(RULES, "unknown-group", "known-group", "has another root", _near_miss("root"))
for _place in BEFORE_THE_LAST:
    _pinned_as_a_face(_place)
