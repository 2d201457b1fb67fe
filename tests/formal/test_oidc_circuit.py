"""The whole circuit at its short setting, against the plain relation."""

import hashlib
import json
from dataclasses import replace
from unittest.mock import patch

import jwt
import pytest
from cryptography.hazmat.primitives.asymmetric import rsa as library_rsa
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st
from support import stored_cases, stored_input, verdict

from formal import lemma
from formal.solver import movable_wires
from zkauth.profiles import oidc
from zkauth.profiles.oidc.circuit import base64url, bits, build, claims, relation, rsa
from zkauth.profiles.oidc.circuit.builder import Builder
from zkauth.profiles.oidc.circuit.sequences import prefix_mask
from zkauth.profiles.oidc.circuit.sha256 import sha256
from zkauth.profiles.oidc.token import find_claims
from zkauth_conformance.issuing import base64url as encode
from zkauth_conformance.setups import SHORT

KEY = library_rsa.generate_private_key(65537, 2048)
PLAIN = replace(stored_input("oidc/check/plain").witness(), modulus=KEY.public_key().public_numbers().n)
NONCE = oidc.nonce_of(PLAIN.ephemeral_key, PLAIN.max_epoch, PLAIN.randomness)


def signed(payload):
    return replace(PLAIN, token=jwt.PyJWS().encode(payload.encode(), KEY, "RS256", {"typ": None}))


def satisfied(circuit):
    return circuit.system(0).is_satisfied(circuit.witness)


def agrees(witness):
    system, wires = build(witness, SHORT)
    valid = verdict(oidc.check, witness, SHORT) is None
    return system.is_satisfied(wires) == valid and (
        not valid or wires[1] == oidc.check(witness).public_input()
    )


@st.composite
def payloads(draw):
    def text():
        spelled = json.dumps(draw(st.text('ab"\\/{}[],:é\n', max_size=4)), ensure_ascii=draw(st.booleans()))
        return spelled.replace("/", draw(st.sampled_from(["/", "\\/"])))

    decoys = ['"sub"', '{"sub":"x"}', '["}",{"iss":1}]', r'"\",\"aud\":\""', "12", "null"]
    members = [(f'"{name}"', text()) for name in ("iss", "sub", "aud")] + [('"nonce"', f'"{NONCE}"')]
    members += [
        (name, draw(st.sampled_from(decoys)))
        for name in draw(st.sets(st.sampled_from(['"x"', '"subs"', r'"\"sub"']), max_size=2))
    ]
    space = st.sampled_from(["", "", " ", "\n"])
    parts = [draw(space).join(["", name, ":", value, ""]) for name, value in draw(st.permutations(members))]
    return draw(space) + "{" + ",".join(parts) + "}"


DECOYS = (
    r'{"x":{"sub":"x"},"y":["}"],"z":"\",\"aud\":\"\\","iss":"i","sub":"s,","aud":"a",' f'"nonce":"{NONCE}"}}'
)


@lemma("oidc.circuit-agrees", "sampled")
@settings(max_examples=40)
@given(payloads())
@example(DECOYS)
def test_the_parser(payload):
    circuit, encoded = Builder(), encode(payload.encode())
    characters = [circuit.hint(byte) for byte in encoded.encode() + bytes(5)]
    marks = claims.scan(
        circuit, base64url.decode(circuit, characters, prefix_mask(circuit, len(encoded), len(characters)))
    )
    expected = find_claims(payload.encode())
    for name, claim in expected.items():
        found = claims.value_of(circuit, marks, claims.find_member(circuit, marks, name), 27)
        assert bytes(byte.value for byte in found).rstrip(b"\0") == claim.value.encode()
    run, index = claims.covering_run(
        circuit, marks, claims.find_member(circuit, marks, "iss"), characters, 64
    )
    statement = oidc.check(signed(payload))
    assert (bytes(c.value for c in run).rstrip(b"\0").decode(), index.value) == (
        statement.iss_base64,
        statement.index_mod_4,
    )
    assert satisfied(circuit)


@lemma("oidc.circuit-agrees", "sampled")
@pytest.mark.parametrize("length", [0, 55, 56, 63, 64, 119])
def test_sha256_at_each_boundary(length):
    circuit, message = Builder(), bytes(range(255, 255 - length, -1))
    words = sha256(
        circuit, [*map(circuit.hint, message.ljust(119, b"\0"))], prefix_mask(circuit, length, 119)
    )
    assert b"".join(word.value.to_bytes(4) for word in words) == hashlib.sha256(message).digest()
    assert satisfied(circuit)


def of_length(length):
    """The first token whose signed part is at least so long."""
    payloads = (f'{{"iss":"i","sub":"s","aud":"a","nonce":"{NONCE}"{" " * n}}}' for n in range(length))
    header = signed("{}").token.index(".") + 1
    return signed(next(payload for payload in payloads if header + len(encode(payload.encode())) >= length))


@pytest.mark.full
@lemma("oidc.circuit-agrees", "sampled")
@settings(max_examples=5, phases=[Phase.explicit, Phase.generate])
@given(payloads().map(signed))
@example(of_length(247))
@example(of_length(248))
@example(of_length(311))
@example(of_length(312))
@example(of_length(375))
def test_the_whole_circuit(witness):
    assert agrees(witness)


FORGERIES = [
    id
    for id, case in stored_cases().items()
    if case.op == "oidc.check" and case.reject and "oidc.circuit" in case.requirements
]


@pytest.mark.full
@lemma("oidc.circuit-agrees", "sampled")
@pytest.mark.parametrize("case", [id for id in FORGERIES if not id.endswith("spare-bits")])
def test_a_forgery_satisfies_nothing(case):
    system, wires = build(stored_input(case).witness(), SHORT)
    assert not system.is_satisfied(wires)


@pytest.mark.full
@lemma("oidc.no-free-wire", "sampled")
def test_no_wire_moves_alone_and_no_other_statement_fits():
    hints, honest = set(), bits.is_zero

    def recording(circuit, x):
        hints.update([len(circuit.witness)] * (x.value == 0))
        return honest(circuit, x)

    witness = of_length(200)
    with patch.object(claims, "is_zero", recording), patch.object(relation, "is_zero", recording):
        system, wires = build(witness, SHORT)
    assert movable_wires(system, wires) == hints
    assert system == build(of_length(300), SHORT)[0]
    statement = oidc.check(witness)
    others = [
        {"zk_id": oidc.zk_id_of(*parts)}
        for parts in [("t", "a", PLAIN.salt), ("s", "b", PLAIN.salt), ("s", "a", bytes(32))]
    ]
    for change in [*others, {"iss_base64": encode(b'{"iss":"j",')[1:]}, {"max_epoch": 1}]:
        assert not system.is_satisfied([1, replace(statement, **change).public_input(), *wires[2:]])


def test_a_free_wire_is_found():
    circuit = Builder()
    circuit.product(bits.bit(circuit, 1), circuit.hint(0))
    assert movable_wires(circuit.system(0), circuit.witness) == {1}


@pytest.mark.full
@lemma("oidc.circuit-agrees", "sampled")
def test_a_claim_past_the_signed_length():
    payload = f'{{"iss":"i","aud":"a","nonce":"{NONCE}","x":"yyy",'
    text, _, signature = signed(payload).token.rpartition(".")
    assert len(payload) % 3 == 0
    longer = replace(PLAIN, token=text + encode(b'"sub":"mallory"}') + f".{signature}")
    with patch.object(
        relation, "prefix_mask", lambda c, length, size: prefix_mask(c, min(length, len(text)), size)
    ):
        system, wires = build(longer, SHORT)
    assert not system.is_satisfied(wires)


@lemma("oidc.circuit-agrees", "sampled")
def test_a_limb_that_is_not_reduced():
    for borrowed in (0, 1):
        circuit, honest = Builder(), Builder.hint
        moves = iter([borrowed * 2**32, -borrowed, *[0] * 10**4])
        with patch.object(
            Builder, "hint", lambda c, value, moves=moves, honest=honest: honest(c, value + next(moves))
        ):
            limbs, _ = rsa.limbs_of(circuit, rsa.RSA_2048, PLAIN.modulus)
        assert (rsa.RSA_2048.value(limbs), satisfied(circuit)) == (PLAIN.modulus, not borrowed)
