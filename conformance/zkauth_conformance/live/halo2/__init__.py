"""Tests of a Halo2 prover."""
