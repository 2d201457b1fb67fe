"""What no input can isolate in `schnorr`."""

from zkauth_conformance.audit.excuses import excuse

excuse(
    "schnorr",
    "schnorr.pbkdf2-iterations*",
    reason="PBKDF2 has no value outside the range, so there is nothing to accept.",
)
