"""What no input can isolate in `ultrahonk`."""

from zkauth_conformance.audit.excuses import excuse

excuse(
    "ultrahonk",
    "ultrahonk.inputs (elements)",
    how="`0 <= x`*",
    reason="A word is never negative. Only a caller of the library can pass such a number.",
)
excuse(
    "ultrahonk",
    "ultrahonk.key-form (inputs)",
    how="`PAIRING_WORDS <= inputs`*",
    reason="Such a key asks for a negative number of public inputs, which `ultrahonk.inputs` refuses.",
)
excuse(
    "ultrahonk",
    "ultrahonk.key-form (size)",
    how="`3 <= k`*",
    reason="Four rows cannot hold the eight pairing words, which the clause `inputs` refuses.",
)
excuse(
    "ultrahonk",
    "ultrahonk.libra (outside)",
    reason="It takes a hash whose low 127 bits are one of 256 given numbers.",
)
excuse(
    "ultrahonk",
    "ultrahonk.version (not-version-3)",
    reason="It only gives a better name to a proof that `ultrahonk.proof-length` refuses.",
)
excuse(
    "ultrahonk",
    "ultrahonk.witness-valid (elements)",
    reason="The operation decodes its witness strictly. Only a caller of the library can pass another number.",
)
excuse(
    "ultrahonk",
    "curve.on-curve",
    how="a loop checks only its*",
    place="*VerifyingKey.decode*",
    reason="All of a key's points go into one sum, which is garbage if one is off the curve and another is on it.",
)
excuse(
    "ultrahonk",
    ["bn254.length", "field.length"],
    place=["ultrahonk.verifier.verify > *", "ultrahonk.keys.VerifyingKey.decode > *"],
    reason="A key and a proof are cut into words of 32 bytes, and each point is put together from those.",
)
excuse(
    "ultrahonk",
    "field.length",
    place="ultrahonk.setup.Setup.decode > *",
    reason="The length of the whole point is checked first.",
)
excuse(
    "ultrahonk",
    "bn254.subgroup",
    place="ultrahonk.setup.Setup.decode > *",
    reason="The pairing is not bilinear outside G2, so a proof under such a τ takes a discrete logarithm.",
)
excuse(
    "ultrahonk",
    "ultrahonk.version (first-input)",
    place="ultrahonk.keys.VerifyingKey.flavour_of",
    reason="A server that asks for a proof's flavour then verifies it, which makes the same check.",
)
excuse(
    "ultrahonk",
    ["ultrahonk.sumcheck-round", "ultrahonk.relations"],
    place="ultrahonk.verifier.verify > told_apart(*",
    reason="This trial only chooses the version. The proof is then verified in it, with the same checks.",
)
