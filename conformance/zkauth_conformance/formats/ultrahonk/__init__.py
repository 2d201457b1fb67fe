"""Barretenberg's `proof`, `vk` and `public_inputs`, in each form that `bb` and bb.js give them."""

from zkauth_conformance.formats.ultrahonk.descriptions import describe, recognises
from zkauth_conformance.formats.ultrahonk.reader import read
from zkauth_conformance.formats.ultrahonk.setups import read_setup

__all__ = ["describe", "read", "read_setup", "recognises"]
