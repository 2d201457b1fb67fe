"""What the headers of a `.zkey`, `.ptau`, `.r1cs` or `.wtns` file say."""

from dataclasses import replace

from zkauth import Rejected
from zkauth.proofs.groth16.container import Kind, Section, check_present, read_sections
from zkauth_conformance.examination.claims import Description
from zkauth_conformance.formats.groth16 import containers, relatives
from zkauth_conformance.formats.groth16.keys import dangers_of, key_in
from zkauth_conformance.reading.documents import Document

Facts = dict[str, str | int | list[str]]

_ZKEY_CONTRIBUTIONS = 10
_PTAU_CONTRIBUTIONS = 7
_PTAU_LAGRANGE = 12
_CIRCUIT_HASH_BYTES = 64


def describe_container(document: Document) -> Description:
    """Raises `UsageError` for a broken file, and `Unsupported` for the key of a relative."""
    with relatives.reading(document):
        data = containers.whole(document)
        kind = Kind(data[:4], int.from_bytes(data[4:8], "little"))
        try:
            sections = read_sections(data, kind)
            check_present(sections, [1])
            if kind.letters == b"zkey":
                description = _zkey(sections, document)
            else:
                description = {b"ptau": _ptau, b"r1cs": _r1cs, b"wtns": _wtns}[kind.letters](sections)
        except Rejected as rejection:
            raise ValueError(f"a broken .{kind.letters.decode()}: {containers.in_words(rejection)}") from None
    facts: Facts = {"version": kind.version, **description.facts, "bytes": len(data)}
    return replace(description, facts=facts, supported=facts["curve"] == "BN254")


def _zkey(sections: dict[int, Section], document: Document) -> Description:
    dangers = dangers_of(key_in(document).value)
    header = sections[2]
    containers.read_curve(header)  # The base field comes before the scalar field.
    facts: Facts = {"curve": containers.read_curve(header)}
    for name in ("wires", "public inputs", "domain size"):
        facts[name] = header.number()
    if _ZKEY_CONTRIBUTIONS in sections:
        record = sections[_ZKEY_CONTRIBUTIONS]
        record.take(_CIRCUIT_HASH_BYTES)
        facts["contributions"] = record.number()
    if not facts.get("contributions"):
        dangers.append("the file records no contribution to phase 2, so no ceremony vouches for delta")
    return Description("proving key", "groth16", "snarkjs", ".zkey", facts, dangers)


def _ptau(sections: dict[int, Section]) -> Description:
    check_present(sections, [_PTAU_CONTRIBUTIONS])
    facts: Facts = {"curve": containers.read_curve(sections[1])}
    power = sections[1].number()
    facts["power"] = power
    facts["largest domain"] = f"2^{power}"
    facts["contributions"] = sections[_PTAU_CONTRIBUTIONS].number()
    facts["prepared for phase 2"] = "yes" if _PTAU_LAGRANGE in sections else "no"
    dangers = []
    if not facts["contributions"]:
        dangers.append("test setup: no contribution is recorded, so proofs under its keys can be forged")
    return Description("setup", "groth16", "snarkjs", ".ptau (powers of tau)", facts, dangers)


def _r1cs(sections: dict[int, Section]) -> Description:
    header = sections[1]
    curve = containers.read_curve(header)
    wires = header.number()
    outputs = header.number()
    public_inputs = header.number()
    private_inputs = header.number()
    header.take(8)  # The number of labels.
    facts: Facts = {
        "curve": curve,
        "constraints": header.number(),
        "wires": wires,
        "public inputs": outputs + public_inputs,
        "outputs among them": outputs,
        "private inputs": private_inputs,
    }
    return Description("constraint system", "groth16", "circom", ".r1cs", facts)


def _wtns(sections: dict[int, Section]) -> Description:
    facts: Facts = {"curve": containers.read_curve(sections[1])}
    facts["wires"] = sections[1].number()
    dangers = ["a witness holds the prover's secrets; do not share it"]
    return Description("witness", "groth16", "circom or snarkjs", ".wtns", facts, dangers)
