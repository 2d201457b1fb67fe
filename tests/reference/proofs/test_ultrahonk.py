from dataclasses import replace
from secrets import token_bytes

import pytest
from support import rejected, verdict

from zkauth.primitives.bn254 import G1, G2
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.proofs.ultrahonk import AZTEC, Builder, Setup, keygen, prove, verify
from zkauth_conformance.generators.ultrahonk import unanchored
from zkauth_service.attributes.testing import forgeable_setup

SETUP = forgeable_setup(259)


@pytest.mark.parametrize(
    ("version", "expected"), [("3.0.3", None), ("4.0.4", None), ("5.0.0", "ultrahonk.opening")]
)
def test_zero_knowledge_before_version_5_proves_that_1_is_0(version, expected):
    built = Builder()
    built.gate([], q_arith=1, q_c=1)
    key, proof = unanchored.forge(keygen(built.circuit(), SETUP, "keccak"), [], version, token_bytes)
    assert verdict(verify, key, [], proof, SETUP) == expected


@pytest.mark.parametrize("value", [-1, F.p + 5])
def test_a_witness_holds_elements(value):
    built = Builder()
    built.public.append(built.variable(5))
    with rejected("ultrahonk.witness-valid"):
        prove(keygen(built.circuit(), SETUP), [0, value], token_bytes, zk=False)


def test_a_setup_is_the_powers_of_its_secret():
    assert SETUP.is_consistent()
    assert AZTEC.is_consistent()
    assert not replace(SETUP, tau=AZTEC.tau).is_consistent()
    assert not replace(SETUP, powers=[*SETUP.powers[:-1], G1.generator]).is_consistent()
    assert not Setup(None, [G1.generator, None]).is_consistent()
    assert not Setup(G2.generator, [G1.generator] * 2).is_consistent()
