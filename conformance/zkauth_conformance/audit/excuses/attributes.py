"""What no input can isolate in `attributes`."""

from zkauth_conformance.audit.excuses import excuse

excuse(
    "attributes",
    "attributes.binding-first (first)",
    how="*compares a prefix",
    reason="There are six relations, and no other name starts like the binding's.",
)
excuse(
    "attributes",
    "attributes.date-form (spelling)",
    how="*compares a prefix",
    reason="A date with more text after it is no day of the calendar, which the next clause refuses.",
)
excuse(
    "attributes",
    "attributes.hash-input",
    place="*sender_hash*",
    reason="A frame is never empty.",
)
excuse(
    "attributes",
    "attributes.presentation-form (input-count)",
    how="*also takes less",
    reason="The result is the last input, so a shorter list has none to accept.",
)
excuse(
    "attributes",
    "call (pinned.key.flavour_of(proof.proof))",
    place="*",
    reason="The verifier makes the same call, and so refuses the same keys and proofs.",
)
excuse(
    "attributes",
    "text.username-length",
    place="attributes.server.Server.register > *",
    reason="The length is checked before and after preparation, and a registered name is the same in both.",
)
