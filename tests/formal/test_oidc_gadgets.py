"""For every input at a small width, a solver lists all the outputs that a gadget's constraints allow."""

from base64 import urlsafe_b64encode
from itertools import product

from formal import lemma
from formal.solver import p, solutions
from zkauth.primitives.poseidon import circom_hash
from zkauth.profiles.oidc.circuit import base64url, bits, claims, rsa, sequences, sha256
from zkauth.profiles.oidc.circuit.builder import Builder, constant
from zkauth.profiles.oidc.circuit.poseidon import poseidon


def value_under(wires, signal):
    assert signal.terms.keys() <= wires.keys(), "the constraints leave a result undetermined"
    return sum(wires[wire] * k for wire, k in signal.terms.items()) % p


def outputs(gadget, *inputs):
    circuit = Builder()
    result = gadget(circuit, *map(circuit.hint, inputs))
    found = solutions(circuit.constraints, dict(enumerate(circuit.witness[: len(inputs) + 1])))
    allowed = {tuple(value_under(wires, signal) for signal in result) for wires in found}
    assert circuit.system(0).is_satisfied(circuit.witness) == bool(allowed), (
        "the gadget's own hints are wrong"
    )
    return allowed


def binary(width):
    return product((0, 1), repeat=width)


def value(little):
    return sum(b << i for i, b in enumerate(little))


@lemma("oidc.gadgets-determined", "exhaustive")
def test_bits():
    for x in (*range(10), p - 1):
        assert outputs(lambda c, x: bits.to_bits(c, x, 3), x) == {b for b in binary(3) if value(b) == x}
        assert outputs(lambda c, x: [bits.is_zero(c, x)], x) == {(x == 0,)}
    for three in binary(3):
        assert outputs(lambda c, *b: [bits.xor(c, *b), bits.majority(c, *b)], *three) == {
            divmod(sum(three), 2)[::-1]
        }
    for b, bound in product(binary(4), range(1, 16)):
        assert outputs(lambda c, *b, bound=bound: [bits.at_least(c, b, bound)], *b) == {(value(b) >= bound,)}
    for b in binary(4):
        [total] = outputs(lambda c, *b: sha256.add(c, b[:2], b[2:], plus=3), *b)
        assert value(total) == (value(b[:2]) + value(b[2:]) + 3) % 4


@lemma("oidc.gadgets-determined", "exhaustive")
def test_an_element_plus_p_has_no_bits():
    for excess in (0, p):
        circuit = Builder()
        x = circuit.hint(0)
        x.value += excess
        bits.to_canonical_bits(circuit, x)
        assert circuit.system(0).is_satisfied(circuit.witness) == (excess == 0)


@lemma("oidc.gadgets-determined", "exhaustive")
def test_sequences():
    assert outputs(lambda c: sequences.prefix_mask(c, 2, 4)) == {(1,) * n + (0,) * (4 - n) for n in range(5)}
    items = [*map(constant, range(1, 7))]
    for start in range(10):
        expected = {tuple(x if x <= 6 else 0 for x in range(start + 1, start + 4))} if start < 8 else set()
        assert outputs(lambda c, start: sequences.window(c, items, start, 7, 3), start) == expected
    for start, length in product(range(2), range(5)):
        mask = [int(start <= i < start + length) for i in range(6)]
        expected = {(*range(start + 1, start + length + 1), 0, 0, 0)[:3]} if length <= 3 else set()
        assert (
            outputs(lambda c, start, *mask: sequences.run_of(c, items, mask, start, 3), start, *mask)
            == expected
        )


@lemma("oidc.gadgets-determined", "exhaustive")
def test_base64url():
    alphabet = {urlsafe_b64encode(bytes([4 * v]))[0]: v for v in range(64)}
    one = [constant(1)] * 2
    for character in range(128):
        found = outputs(lambda c, x: base64url.decode(c, [x, constant(ord("A"))], one), character)
        assert found == ({(4 * alphabet[character],)} if character in alphabet else set())


@lemma("oidc.gadgets-determined", "exhaustive")
def test_straight_line_gadgets():
    assert outputs(lambda c, x: [poseidon(c, x)], 7) == {(circom_hash(7),)}
    for text in product(b'"\\{},:a', repeat=2):
        scanned = outputs(
            lambda c, *text: [s for m in claims.scan(c, text) for s in vars(m).values()], *b"{", *text
        )
        assert len(scanned) == 1


SMALL = rsa.Layout(count=2, width=2, carried_together=2)


def small(gadget, *numbers):
    def run(circuit, *limbs):
        return gadget(circuit, SMALL, *(limbs[i : i + 2] for i in range(0, len(limbs), 2))) or []

    return {
        sum(limb * 4**i for i, limb in enumerate(found))
        for found in outputs(run, *(l for n in numbers for l in (n % 4, n // 4)))
    }


@lemma("oidc.gadgets-determined", "exhaustive")
def test_rsa():
    for a, n in product(range(16), repeat=2):
        assert small(rsa.enforce_less, a, n) == ({0} if a < n else set())
    for a in range(9):
        for b in range(a, 9):
            assert small(rsa.multiply, a, b, 9) == {
                r for r in range(16) if r <= a * b and (r - a * b) % 9 == 0
            }


@lemma("oidc.gadgets-determined", "exhaustive")
def test_a_sum_that_is_p_does_not_vanish():
    """No small width reaches p, and only there do the ranges of the carries matter."""
    circuit = Builder()
    limbs, _ = rsa.limbs_of(circuit, rsa.RSA_2048, p)
    rsa.enforce_vanishing(circuit, rsa.RSA_2048, limbs)
    assert not circuit.system(0).is_satisfied(circuit.witness)
