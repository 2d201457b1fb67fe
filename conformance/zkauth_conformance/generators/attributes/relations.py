"""The relations at their boundaries, in both suites, and seeded proofs."""

from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.poseidon2_t4 import hash_elements as H
from zkauth.primitives.randomness import Randomness
from zkauth.profiles.attributes import Group
from zkauth.profiles.attributes.relations import (
    BINDING,
    BITS,
    BLINDED,
    RELATIONS,
    ZENTITY,
    Relation,
    Suite,
    commitments_of,
)
from zkauth_conformance.generators.attributes.statements import some_statement
from zkauth_conformance.generators.drawing import until
from zkauth_conformance.generators.field import plus_p
from zkauth_conformance.operations.attributes import Statement, Witnessed, evaluate, prove
from zkauth_conformance.operations.ultrahonk import SetupFields
from zkauth_conformance.vectors.recipes import Recipe, accepts, rejects
from zkauth_service.attributes.testing import forgeable_setup

Edges = dict[str, dict[str, int]]

_GROUP_EDGES: tuple[Edges, Edges] = (
    {"other-root": {"root": 1}},
    {"bit-2": {BITS[1]: 2}, "first-bit-2": {BITS[0]: 2}, "last-bit-2": {BITS[-1]: 2}},
)
EDGES: dict[Relation, tuple[Edges, Edges]] = {
    "age_verification": (
        {
            "birthday": {"dob_days": 46_000 - 6574},
            "day-before": {"dob_days": 46_000 - 6573},
            "born-today": {"dob_days": 46_000, "min_age_days": 0},
            "born-in-1900": {"dob_days": 0, "current_days": 99_999},
            "largest-age": {"min_age_days": 2**32 - 1},
        },
        {
            "born-tomorrow": {"dob_days": 46_001},
            "day-100000": {"current_days": 100_000},
            "negative-birth": {"dob_days": F.p - 1},
            "age-wraps": {"min_age_days": 2**32},
            "negative-age": {"min_age_days": F.p - 1},
        },
    ),
    "doc_validity": (
        {
            "last-day": {"expiry_date": 20_260_615},
            "day-after": {"expiry_date": 20_260_614},
            "earliest": {"current_date": 20_000_101, "expiry_date": 2**32 - 1},
            "latest": {"current_date": 2**32 - 1},
        },
        {
            "too-early": {"current_date": 20_000_100},
            "expiry-wraps": {"expiry_date": 2**32 + 20_301_231},
            "expiry-on-bound": {"expiry_date": 2**32},
            "today-on-bound": {"current_date": 2**32},
            "today-wraps": {"current_date": 2**32 + 20_260_615},
        },
    ),
    "face_match": (
        {
            "equal": {"score": 3500},
            "one-below": {"score": 3499},
            "highest": {"score": 10_000, "threshold": 10_000},
        },
        {
            "score-10001": {"score": 10_001},
            "threshold-10001": {"threshold": 10_001},
            "score-wraps": {"score": 2**32 + 8200},
            "threshold-wraps": {"threshold": 2**32},
        },
    ),
    "nationality_membership": _GROUP_EDGES,
    "address_jurisdiction": _GROUP_EDGES,
    BINDING: ({"largest": dict.fromkeys(("binding_secret", "nonce"), F.p - 1)}, {}),
}
"""Inputs that are just in range, and inputs that are just out of it."""

_REQUIREMENT = {
    "claim_hash": "attributes.claim-hash",
    "document_commitment": "attributes.document-commitment",
}


def _declare(suite: Suite, relation: Relation) -> None:
    prefix, (valid, invalid) = f"{suite.removeprefix('attributes-')}/{relation}", EDGES[relation]

    def statement(randomness: Randomness, changes: dict[str, int], holds: bool = True) -> Statement:
        return some_statement(randomness, relation, suite, holds, **changes)

    def told(changes: dict[str, int]) -> str:
        return ", ".join(f"{name} is {'−1' if x == F.p - 1 else x}" for name, x in changes.items()) + "."

    def admitted(name: str, why: str, changes: dict[str, int], holds: bool = True) -> None:
        accepts(evaluate, "attributes.public-inputs", name=f"{prefix}/{name}", why=why)(
            lambda r: statement(r, changes, holds)
        )

    def out_of_range(name: str, why: str, changes: dict[str, int]) -> None:
        rejects("attributes.ranges", base=true, name=f"{prefix}/{name}", why=why)(
            lambda _, r: statement(r, changes)
        )

    def false_hash(name: str) -> None:
        id = _REQUIREMENT.get(name, "attributes.binding-commitments")
        rejects(id, base=true, name=f"{prefix}/false-{name}", why=f"`{name}` is 1.")(
            lambda case, _: case.but(inputs=case.inputs | {name: F.encode(1)})
        )

    true = accepts(evaluate, "attributes.public-inputs", name=f"{prefix}/true", why="The result is 1.")(
        lambda r: statement(r, {})
    )
    if relation != BINDING:
        admitted("false", "The result is 0, and there is still a proof.", {}, holds=False)
    for name, changes in valid.items():
        admitted(name, told(changes), changes)
    for name, changes in invalid.items():
        out_of_range(name, told(changes), changes)
    for name in commitments_of(relation, suite):
        false_hash(name)
    if EDGES[relation] is _GROUP_EDGES:

        @rejects("attributes.ranges", base=true, name=f"{prefix}/padding")
        def padding(case: Statement, randomness: Randomness) -> Statement:
            """The code 0 has a true path, from a leaf of the padding."""
            group = Group([36])
            return statement(
                randomness, group.path(36) | {"code": 0, "root": group.root, "sibling_0": H(36), BITS[0]: 1}
            )

    if relation == BINDING:
        rejects(
            "attributes.input-names", base=true, name=f"{prefix}/missing-input", why="The nonce is left out."
        )(lambda case, _: case.but(inputs={name: x for name, x in case.inputs.items() if name != "nonce"}))
        rejects("field.canonical", base=true, name=f"{prefix}/nonce-plus-p", why="It must not be reduced.")(
            lambda case, _: case.but(inputs=case.inputs | {"nonce": plus_p(case.inputs["nonce"])})
        )
        rejects(
            "attributes.input-names", base=true, name=f"{prefix}/extra-input", why="A score is given too."
        )(lambda case, _: case.but(inputs=case.inputs | {"score": bytes(32)}))


@accepts(evaluate, "attributes.public-inputs")
def leading_zero(randomness: Randomness) -> Statement:
    """`claim_hash` starts with a zero byte."""
    return until(lambda: some_statement(randomness, "face_match"), lambda s: s.inputs["claim_hash"][0] == 0)


def _false_witness(base: Recipe[Witnessed]) -> None:
    def declare(
        name: str, requirement: str, why: str, changes: dict[str, int], late: dict[str, bytes]
    ) -> None:
        @rejects(requirement, base=base, name=f"age_verification/{name}", why=why)
        def false(case: Witnessed, randomness: Randomness) -> Witnessed:
            statement = some_statement(randomness, "age_verification", BLINDED, True, **changes)
            return case.but(inputs=statement.inputs | late)

    declare("false-claim", "attributes.claim-hash", "`claim_hash` is 1.", {}, {"claim_hash": F.encode(1)})
    declare("born-tomorrow", "attributes.ranges", "The age would be negative.", {"dob_days": 46_001}, {})


def _proof(relation: Relation) -> None:
    why, slow = (
        "A seeded proof with the reference's circuit, on the test setup.",
        relation != "age_verification",
    )

    @accepts(prove, "attributes.circuit", name=relation, why=why, slow=slow)
    def seeded(randomness: Randomness) -> Witnessed:
        inputs, setup = some_statement(randomness, relation).inputs, SetupFields.of(forgeable_setup())
        return Witnessed(relation=relation, inputs=inputs, setup=setup, randomness=randomness(16))

    if not slow:
        _false_witness(seeded)


for _relation in RELATIONS:
    _declare(BLINDED, _relation)
    _declare(ZENTITY, _relation)
    _proof(_relation)
