"""What no input can isolate in the primitives."""

from zkauth_conformance.audit.excuses import excuse

excuse(
    "bcrypt",
    "bcrypt.setting (cost)",
    how="`4 <= cost` *",
    reason="bcrypt has no value at a cost below 4, so there is nothing to accept.",
)
excuse(
    "merkle",
    "merkle.positions (non-empty)",
    reason="With no position there is no path, and so no node 1 to compare with the root.",
)
excuse(
    "merkle",
    ["merkle.leaf-count", "merkle.sibling-count"],
    how="* also takes less",
    reason="With a leaf or a sibling missing, the root cannot be computed.",
)
excuse(
    "field",
    "field.length",
    how="a loop checks only its last item",
    place="field.Field.decode_all > *",
    reason="A list is cut into pieces of the field's width, so only the last can be short.",
)
excuse(
    "hashing",
    "field.length",
    place="hashing.Poseidon2.decode > *",
    reason="`merkle.verify` takes only digests of 32 bytes.",
)
excuse(
    "storage",
    "account.current (exists)",
    reason="In `stark` an earlier check refuses a name with no account, and in `schnorr` nobody can prove under "
    "the stand-in key.",
)
excuse(
    "storage",
    "account.current (unchanged)",
    reason="It takes a second change while the first is being verified, and the events of a history do not overlap.",
)
