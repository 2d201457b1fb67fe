"""What no input can isolate in `halo2`."""

from zkauth_conformance.audit.excuses import excuse

excuse(
    "halo2",
    "field.length",
    place="halo2.verifier.verify > *",
    reason="The reader cuts a proof into messages of exactly 32 bytes.",
)
excuse(
    "halo2",
    "halo2.instances (element)",
    reason="The operations decode their columns strictly. Only a caller of the library can pass another number.",
)
excuse(
    "halo2",
    "halo2.key-form (parts)",
    reason="A text without a key's parts gives no key, so there is nothing to accept.",
)
excuse(
    "halo2",
    "halo2.not-identity",
    place="* > begin(*",
    reason="An instance column has the blind 1, so it takes a relation between the generators to make its "
    "commitment the identity.",
)
excuse(
    "halo2",
    "halo2.witness-valid (witnesses)",
    how="*also takes less",
    reason="A witness with no advice has no values to open, so there is no proof to give.",
)
