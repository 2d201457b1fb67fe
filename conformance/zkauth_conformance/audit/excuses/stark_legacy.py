"""What no input can isolate in `stark-legacy`."""

from zkauth_conformance.audit.excuses import excuse

excuse(
    "stark-legacy",
    "stark-legacy.argon2id-lengths (salt)",
    how="`8 <= len(salt)` *",
    reason="Argon2id has no value for a salt of less than 8 bytes, so there is nothing to accept.",
)
excuse(
    "stark-legacy",
    "stark-legacy.nonce-range",
    how="* is moved by one",
    reason="The nonce 2^32 has work only where the nonce 0 has, which takes a search through some 2^24 proofs.",
)
excuse(
    "stark-legacy",
    ["stark-legacy.layout (type)", "argon2id.parallelism-*"],
    place=["* > _read(head[*, 'public_inputs')", "* > _read(head[*, 'queries')", "* > check_costs(*"],
    reason="The types of those two members are checked when the head is read, and a proof states no parallelism.",
)
