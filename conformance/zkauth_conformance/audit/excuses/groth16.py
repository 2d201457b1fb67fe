"""What no input can isolate in `groth16`."""

from zkauth_conformance.audit.excuses import excuse

excuse(
    "groth16",
    ["bn254.length", "field.canonical"],
    place="groth16.files.read_key > *bn254.decode(*",
    reason="The reader has made this encoding itself, from coordinates that it has checked.",
)
excuse(
    "groth16",
    "bn254.length",
    place=["*Proof.decode > bn254.decode(G1, encoded[:64])", "*Proof.decode > bn254.decode(G2, *"],
    reason="A and B are cut to their lengths. A proof that is too short for them has no C either.",
)
excuse(
    "groth16",
    ["bn254.subgroup", "curve.on-curve"],
    place=[
        "groth16.verifier.Proof.decode > bn254.decode(G2, *",
        "groth16.verifier.VerifyingKey.decode > bn254.decode(G2, beta)*",
        "groth16.verifier.VerifyingKey.decode > bn254.decode(G2, delta)*",
    ],
    reason="Outside G2 the pairing is not bilinear, so solving the equation for one such point takes a discrete "
    "logarithm. In the cases `b-and-beta-*` two such points cancel, for a verifier that checks neither.",
)
excuse(
    "groth16",
    "groth16.input-range",
    how="`0 <= x` is *",
    reason="An input is given as bytes, and so is never negative.",
)
excuse(
    "groth16",
    "groth16.file-complete (bytes)",
    place=["*check_field(*", "*header.take(*", "*body.take(4)", "*file.number() #*", "* > for _ in range(*"],
    how=["removed", "a loop checks only its last item"],
    reason="Where these bytes run out there is no value to go on with, or the next read fails too.",
)
excuse(
    "groth16",
    "groth16.file-complete (sections)",
    reason="The reader goes on to read the section. The cases `no-empty-section` catch one that takes it as empty.",
)
excuse(
    "groth16",
    "groth16.file-range (domain-size)",
    reason="Section 9 of a key that breaks only this rule has 16 GiB.",
)
excuse(
    "groth16",
    "groth16.file-range (inputs)",
    place="groth16.files.read_key > *",
    reason="The count of private wires would be negative, and no section 8 has such a length.",
)
excuse(
    "groth16",
    "field.length",
    place="groth16.*bn254.decode(*",
    reason="The length of the whole point has been checked.",
)
