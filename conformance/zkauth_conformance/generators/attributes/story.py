"""Writing histories of the verifier's service, and declaring them as cases."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from hashlib import sha256
from typing import Any, Literal, Self

from zkauth.primitives import bn254
from zkauth.primitives.bn254 import G2
from zkauth.primitives.randomness import Randomness, SeededGenerator
from zkauth.profiles.attributes import Group, Policy, nationality_code, proving_key, public_inputs
from zkauth.profiles.attributes.relations import BINDING, Relation, public_names
from zkauth_conformance.generators.attributes import stand_ins
from zkauth_conformance.generators.attributes.holder import Holder
from zkauth_conformance.generators.drawing import word
from zkauth_conformance.operations.attributes.server import History, KeyFields, ProofFields, Request, serve
from zkauth_conformance.vectors.recipes import Recipe, accepts, rejects
from zkauth_service.attributes.testing import ISSUER, Passport, forgeable_setup

AGE: Relation = "age_verification"
MIDNIGHT = 1_800_057_600_000
"""The start of 2027-01-16."""
NATIONALITIES = [*map(nationality_code, ("AUT", "CHE", "DEU"))]
JURISDICTIONS = [40, 276, 756]


class Story:
    """Alice is registered, and has begun a presentation with her binding proof.

    The proofs are of the reference's circuits if `real`, and otherwise of their stand-ins.
    """

    def __init__(self, randomness: Randomness, real: bool = False) -> None:
        policy = Policy(18, 3500, {"DACH": Group(NATIONALITIES)}, {"DACH": Group(JURISDICTIONS)})
        seed = randomness(16)
        self.user = Holder(seed, f"{word(randomness)}.example", "alice", Passport("C01X00T47"), policy)
        self.real = real
        self.now = MIDNIGHT - 60_000
        self.events: list[Request] = []
        self.proofs: list[ProofFields] = []
        self.keys: dict[Relation, bytes] = {}
        self.public: dict[Relation, dict[str, int]] = {}
        self.register().prove(BINDING)

    def send(self, action: Any, **members: Any) -> Self:
        given = {"action": action, "now": self.now, "username": self.user.name} | members
        self.events.append(Request(**given))
        return self

    def register(self) -> Self:
        return self.send("register", base_commitment=self.user.commitment)

    def become(self, user: Holder) -> Self:
        self.user = user
        return self

    def prove(self, relation: Relation, **changes: int) -> Self:
        """Get a nonce, and put a proof in place of any other of that relation."""
        drawn = SeededGenerator(self.user.seed + relation.encode())(16)
        self.send("challenge", relation=relation, audience=self.user.audience, drawn=drawn)
        if self.real:
            key = proving_key(relation, forgeable_setup()).verifying_key
            return self._hold(self.user.proof(relation, drawn, self.now, **changes), key.encode())
        inputs = self.user.inputs(relation, drawn, self.now, **changes)
        names = [*public_names(relation), "result"]
        self.public[relation] = dict(zip(names, public_inputs(relation, inputs), strict=True))
        return self.claim(relation)

    def claim(
        self, relation: Relation, zk: bool = True, version: Literal["5.0.0", "4.0.4"] = "5.0.0", **public: int
    ) -> Self:
        """Prove the relation's stand-in again, for the same nonce, with these public inputs changed."""
        values = tuple((self.public[relation] | public).values())
        claim = stand_ins.prove(relation, values, zk, version)
        id = sha256(claim.key).digest()
        made = ProofFields(relation=relation, circuit_id=id, inputs=claim.inputs, proof=claim.proof)
        return self._hold(made, claim.key)

    def miss(self, relation: Relation, name: str, byte: Literal["first", "last"]) -> Self:
        """Claim a public input that is wrong in that byte alone, and still an element."""
        value = self.public[relation][name]
        if byte == "last":
            value ^= 1
        elif value >= 2**248:
            value -= 2**248
        else:
            value += 2**248
        return self.claim(relation, True, "5.0.0", **{name: value})

    def edit(self, relation: Relation, edit: Callable[[ProofFields], ProofFields]) -> Self:
        self.proofs = [edit(proof) if proof.relation == relation else proof for proof in self.proofs]
        return self

    def edit_challenge(self, of: Relation, **changes: object) -> Self:
        """Change the request for that relation's nonce, and keep the events in the order of their times."""
        self.events = [
            event.but(**changes) if (event.action, event.relation) == ("challenge", of) else event
            for event in self.events
        ]
        self.events.sort(key=lambda event: event.now)
        return self

    def present(self, later: int = 0, **changes: Any) -> Self:
        given = {"audience": self.user.audience, "attestation": self.user.attestation, "proofs": self.proofs}
        return self.send("verify", now=self.now + later, **given | changes)

    def history(self) -> History:
        used = {proof.relation for event in self.events for proof in event.proofs}
        return History(
            realm=self.user.realm,
            issuer=ISSUER.public_key,
            secret=self.user.seed * 2,
            tau=bn254.encode(G2, forgeable_setup(1).tau),
            pinned=[KeyFields(relation=relation, key=self.keys[relation]) for relation in sorted(used)],
            min_age=18,
            min_score=3500,
            nationalities={"DACH": NATIONALITIES},
            jurisdictions={"DACH": JURISDICTIONS},
            events=self.events,
        )

    def _hold(self, made: ProofFields, key: bytes) -> Self:
        self.keys[made.relation] = key
        self.proofs = list({proof.relation: proof for proof in (*self.proofs, made)}.values())
        return self


Telling = Callable[[Story], Story | History]
"""Goes on with a story. It gives the history itself where it changes the server's configuration."""


@accepts(serve, "attributes.attestation", "attributes.nonce", "attributes.nullifier")
def of_age(randomness: Randomness) -> History:
    """Alice shows that she is 18."""
    return Story(randomness, real=True).prove(AGE).present().history()


def valid(
    name: str, why: str, tell: Telling, features: Mapping[str, str], real: bool = False
) -> Recipe[History]:
    """`features` are what sets the history apart, each with its requirement."""
    requirements = dict.fromkeys(features.values()) or of_age.requirements
    declare = accepts(serve, *requirements, name=name, why=why, like=of_age, features=features)
    return declare(lambda randomness: _told(tell, Story(randomness, real)))


@dataclass(frozen=True)
class Base:
    """A valid presentation of these rules, from which rejections are made."""

    recipe: Recipe[History]
    rules: Sequence[Relation]

    def refused(self, name: str, requirement: str, why: str, tell: Telling) -> None:
        """The story is told from its start."""
        id = requirement if "." in requirement else f"attributes.{requirement}"
        rejects(id, base=self.recipe, name=name, why=why)(
            lambda _, randomness: _told(tell, Story(randomness))
        )

    def spoiled(self, name: str, requirement: str, why: str, spoil: Callable[[Story], Story]) -> None:
        """The proofs are made, spoiled and presented."""
        self.refused(name, requirement, why, lambda story: spoil(proving(story, self.rules)).present())

    def edited(self, name: str, requirement: str, why: str, edit: Callable[[History], History]) -> None:
        """The finished history is changed."""
        self.refused(name, requirement, why, lambda s: edit(proving(s, self.rules).present().history()))


def proving(story: Story, rules: Sequence[Relation]) -> Story:
    for rule in rules:
        story.prove(rule)
    return story


def _base(name: str, why: str, rules: Sequence[Relation], features: Mapping[str, str]) -> Base:
    return Base(valid(name, why, lambda story: proving(story, rules).present(), features), rules)


def _told(tell: Telling, story: Story) -> History:
    told = tell(story)
    return told if isinstance(told, History) else told.history()


TWO = _base("two-proofs", "The binding and the age, under the keys of other circuits.", [AGE], {})
THREE = _base(
    "three-proofs",
    "The binding, the nationality and the address.",
    ["nationality_membership", "address_jurisdiction"],
    {"groups": "attributes.known-group"},
)
