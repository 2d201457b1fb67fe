"""Tests of an UltraHonk prover."""
