"""Groth16 over BN254, in the files of snarkjs, rapidsnark, gnark, arkworks and Solidity verifiers."""

from zkauth_conformance.formats.groth16.descriptions import describe, recognises
from zkauth_conformance.formats.groth16.gathering import read

__all__ = ["describe", "read", "recognises"]
