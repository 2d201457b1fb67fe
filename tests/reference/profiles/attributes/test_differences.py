"""Each row of "Differences from the published design": the fault as published, and its absence here."""

from datetime import date, timedelta
from hashlib import sha256
from secrets import token_bytes

import pytest
from support import stored_input, verdict

from zkauth.primitives.poseidon2_t4 import hash_elements as H
from zkauth.profiles.attributes import BLINDED, ZENTITY, dates, dedup_key, public_inputs, sybil
from zkauth.profiles.attributes.groups import root_from
from zkauth.profiles.attributes.relations import BITS, SIBLINGS
from zkauth_conformance.generators.attributes.statements import some_statement
from zkauth_conformance.generators.ultrahonk.circuit import POINTS, Trace
from zkauth_conformance.generators.ultrahonk.designs import cancelling_words
from zkauth_conformance.generators.ultrahonk.forging import Plan
from zkauth_conformance.operations import ultrahonk
from zkauth_conformance.operations.attributes import evaluate
from zkauth_conformance.operations.attributes.server import serve
from zkauth_service.attributes.testing import forgeable_setup


def inputs(relation, suite, **changes):
    return some_statement(token_bytes, relation, suite, **changes).elements()


def test_1_the_binding_names_its_document():
    def shared(suite, document):
        pair = ("identity_binding", 7), ("age_verification", document)
        shown = [
            set(
                public_inputs(relation, inputs(relation, suite, document_hash=d, document_blinder=9), suite)[
                    :-1
                ]
            )
            for relation, d in pair
        ]
        return len(shown[0] & shown[1])

    assert shared(ZENTITY, 7) == shared(ZENTITY, 8) == shared(BLINDED, 8) == 0
    assert shared(BLINDED, 7) == 1
    assert verdict(serve, stored_input("attributes/serve/two-documents")) == "attributes.one-document"


def test_2_a_claim_hides_the_birth_date():
    def guesses(suite):
        x = inputs("age_verification", suite, dob_days=33_008)
        return [day for day in range(32_900, 33_100) if x["claim_hash"] == H(day, x["document_hash"])]

    assert (guesses(ZENTITY), guesses(BLINDED)) == ([33_008], [])


def test_3_numbers_do_not_wrap():
    x = inputs("face_match", ZENTITY, score=2**32 + 8200)
    assert x["threshold"] <= x["score"] % 2**32 <= 10_000
    assert verdict(public_inputs, "face_match", x, ZENTITY) == "attributes.ranges"


def test_4_the_padding_is_no_member():
    statement = stored_input("attributes/evaluate/zentity/nationality-membership/padding")
    x = statement.elements()
    assert root_from(0, [x[name] for name in SIBLINGS], [x[name] for name in BITS]) == x["root"]
    assert verdict(evaluate, statement) == "attributes.ranges"


def test_5_nobody_comes_of_age_early():
    births = [date(2005, 3, 1) + timedelta(i) for i in range(1461)]
    eves = [(born, date(born.year + 18, born.month, 1) + timedelta(born.day - 2)) for born in births]
    assert 0.49 < sum((eve - born).days >= int(365.25 * 18) for born, eve in eves) / len(eves) < 0.51
    assert not any((eve - born).days >= dates.min_age_days(18, eve) for born, eve in eves)


def test_6_a_birth_date_has_one_spelling():
    published = {sybil._mac(b"k", "dedup-key", "AB1", "DEU", born) for born in ("1990-05-17", "17/05/1990")}
    assert len(published) == 2
    assert dedup_key(b"k", "AB1", "DEU", "1990-05-17") in published
    assert verdict(dedup_key, b"k", "AB1", "DEU", "17/05/1990") == "attributes.date-form"


def test_7_a_forged_proof_of_version_4_is_refused():
    history = stored_input("attributes/serve/version-4")
    forged = history.events[-1].proofs[1]
    claim = ultrahonk.Claim(
        key=history.pinned[0].key, inputs=forged.inputs, proof=forged.proof, tau=history.tau
    )
    assert (verdict(ultrahonk.verify, claim), verdict(serve, history)) == (None, "attributes.version")


@pytest.mark.parametrize(
    ("version", "zk", "expected"),
    [
        ("3.0.3", True, "attributes.version"),
        ("3.0.0-nightly", True, "attributes.version"),
        ("3.0.3", False, "attributes.zero-knowledge"),
    ],
)
def test_7_a_valid_proof_of_version_3_is_refused(version, zk, expected):
    history = stored_input("attributes/serve/version-4")
    request = history.events[-1]
    age = request.proofs[1]
    setup = forgeable_setup(POINTS)
    trace = Trace(token_bytes, fault="")
    values = [int.from_bytes(word, "big") for word in age.inputs] + cancelling_words(setup, 16, token_bytes)
    variables = [trace.variable(value) for value in values]
    trace.public = variables[:-8]
    claim = Plan(trace.task(setup, "keccak", zk, variables[-8:]), version).forge()

    age = age.but(circuit_id=sha256(claim.key).digest(), proof=claim.proof)
    history = history.but(
        pinned=[history.pinned[0].but(key=claim.key), *history.pinned[1:]],
        events=[*history.events[:-1], request.but(proofs=[request.proofs[0], age, *request.proofs[2:]])],
    )
    assert claim.inputs == age.inputs
    assert (verdict(ultrahonk.verify, claim), verdict(serve, history)) == (None, expected)
