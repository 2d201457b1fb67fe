"""What no input can isolate in `membership`."""

from zkauth_conformance.audit.excuses import excuse

DECODING = ["field.canonical", "field.length"]

excuse(
    "membership",
    DECODING,
    place=["*> FP.decode_all(leaves) >*", "*> FP.decode_all(elements) >*", "*> FP.decode(node)"],
    reason="The server reads back elements that it has encoded itself.",
)
excuse(
    "membership",
    DECODING,
    place="membership.server.Server.*> FP.decode(challenge)",
    reason="The challenge has just been spent, so it is one that the server drew and encoded.",
)
excuse(
    "membership",
    "membership.capacity (devices)",
    reason="Filling a device tree takes 1,023 proofs, which is more than a vector can hold.",
)
excuse(
    "membership",
    "membership.capacity (users)",
    place="membership.server.Server.change > *",
    reason="A change keeps the index that passed this check at enrolment.",
)
excuse(
    "membership",
    "membership.live-authenticator (member)",
    reason="A name with no account has no authenticator, which the clause `live` refuses.",
)
excuse(
    "membership",
    "membership.nullifier-unspent",
    place="membership.server.Server.change > *",
    reason="A change that was accepted has added or revoked its leaf for good, so the checks on the leaf refuse it "
    "a second time.",
)
excuse(
    "membership",
    "membership.own-devices",
    how="*compares a prefix",
    reason="It takes a proof under a root that has 31 bytes of the member's.",
)
excuse(
    "membership",
    "membership.unrevoked-root",
    how="a loop checks only its first item",
    place="*",
    reason="Of the revocations after a root, the first is the first whose epoch ends.",
)
excuse(
    "membership",
    "text.username-length",
    place="membership.server.Server.enrol > *",
    reason="The length is checked before and after preparation, and an enrolled name is the same in both.",
)
