"""The verifier."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import prod

from zkauth.conventions import Observer, Rejected, implements, require, unobserved
from zkauth.primitives.curve import Point
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.proofs.ultrahonk import libra, shplemini, sumcheck
from zkauth.proofs.ultrahonk.flavours import Flavour
from zkauth.proofs.ultrahonk.keys import SEPARATOR, VerifyingKey
from zkauth.proofs.ultrahonk.messages import decode_proof, pairing_points
from zkauth.proofs.ultrahonk.relations import Parameters, Row
from zkauth.proofs.ultrahonk.setup import AZTEC, Setup
from zkauth.proofs.ultrahonk.transcript import Decoded, Reader, Transcript


def check_sizes(key: VerifyingKey, flavour: Flavour, inputs: Sequence[int], proof: bytes) -> None:
    """The proof and the public inputs are as long as the key says, and the inputs are elements."""
    unit, width = ("words", 32) if len(proof) % 32 == 0 else ("bytes", 1)
    lengths = sorted(32 * each.proof_words(key.k) // width for each in key.flavours())
    require(
        len(proof) == 32 * flavour.proof_words(key.k),
        "ultrahonk.proof-length",
        found=f"the proof has {len(proof) // width} {unit}",
        allowed=f"this key's flavours have {_one_of(lengths)}",
    )
    expected = key.inputs - flavour.rules.pairing_words
    require(
        len(inputs) == expected,
        "ultrahonk.inputs",
        "count",
        found=f"the number of public inputs is {len(inputs)}",
        allowed=f"this key takes {expected} with a proof of {flavour.rules.label}",
    )
    for i, x in enumerate(inputs):
        require(
            0 <= x < F.p,
            "ultrahonk.inputs",
            "elements",
            found=f"public input {i} is {x:#x}",
            allowed=f"a number below the p of bn254-scalar, {F.p:#x}",
        )


def _one_of(numbers: Sequence[int]) -> str:
    """Such as "1, 2 or 3"."""
    all_but_last = ", ".join(map(str, numbers[:-1]))
    return " or ".join([all_but_last, *map(str, numbers[-1:])])


def begin(transcript: Transcript, key: VerifyingKey, inputs: Sequence[int]) -> None:
    """Bind every challenge to the statement."""
    transcript.absorb("key", [key.digest()])
    transcript.absorb("inputs", inputs)


@implements("ultrahonk.delta")
def delta_of(flavour: Flavour, public: Sequence[int], beta: int, gamma: int) -> int:
    """Where the grand product ends, if the cells of the public inputs hold `public`."""
    rows = list(enumerate(public, start=flavour.offset))
    closed = prod(x + gamma + beta * (SEPARATOR + i) for i, x in rows)
    broken = prod(x + gamma - beta * (i + 1) for i, x in rows)
    return closed * F.inverse(broken) % F.p


@dataclass(frozen=True)
class Evaluations:
    """What the sumcheck leaves to be opened."""

    u: list[int]
    row: Row
    libra_value: int


class Verifier:
    """One method for each stage, in order. `points` gathers the commitments by name."""

    def __init__(self, key: VerifyingKey, flavour: Flavour, transcript: Reader) -> None:
        self.key = key
        self.flavour = flavour
        self.transcript = transcript
        self.k = key.k
        self.points: dict[str, Point] = dict(zip(flavour.fixed, key.commitments, strict=True))

    def receive(self, *names: str) -> None:
        for name in names:
            self.points[name] = self.transcript.point(name)

    def read_witness(self, inputs: Sequence[int]) -> Parameters:
        """The statement, then the commitments to the witness, between the challenges that the later ones depend on."""
        begin(self.transcript, self.key, inputs)
        public = [*inputs, *self.transcript.scalars("pairing_words")]
        if self.flavour.masks_first:
            self.receive("mask")
        self.receive("w_1", "w_2", "w_3")
        etas = self.transcript.several("eta", self.flavour.rules.etas)
        self.receive("counts", "tags", "w_4")
        beta, gamma = self.transcript.challenges("beta")
        self.transcript.note("parameters", *etas, beta, gamma)
        delta = delta_of(self.flavour, public, beta, gamma)
        self.transcript.note("delta", delta)
        self.receive("inverses", "z")
        return Parameters.of(self.flavour.rules, etas, beta, gamma, delta)

    def check_sumcheck(self, drawn: Parameters) -> Evaluations:
        """From all relations on all rows to the columns' values at one point."""
        transcript = self.transcript
        flavour = self.flavour
        alpha = transcript.challenge("alpha")
        g = transcript.challenge("gate")
        libra_sum = libra_weight = libra_value = 0
        if flavour.zk:
            self.receive("libra_g")
            (libra_sum,) = transcript.scalars("libra_sum")
            libra_weight = transcript.challenge("libra")
        u, target = sumcheck.check_rounds(transcript, flavour, self.k, libra_weight * libra_sum)
        evaluations = transcript.scalars("evaluations")
        row = dict(zip(flavour.evaluated, evaluations, strict=True))
        if flavour.zk:
            (libra_value,) = transcript.scalars("libra_value")
        checked = u[: flavour.checked_rounds(self.k)]
        value = sumcheck.relations_at(flavour, row, drawn, alpha, g, checked, transcript.note)
        sumcheck.check_relations(value, libra_weight * libra_value, target, transcript.note)
        return Evaluations(u, row, libra_value)

    def check_opening(self, claimed: Evaluations, setup: Setup) -> None:
        """Those values are the committed columns'."""
        transcript = self.transcript
        flavour = self.flavour
        if flavour.zk:
            self.receive("libra_a", "libra_q")
        row = dict(claimed.row)
        if flavour.masks_last:
            self.receive("mask")
            (row["mask"],) = transcript.scalars("mask_value")
        rho = transcript.challenge("rho")
        self.receive(*(f"fold[{i}]" for i in range(1, len(claimed.u))))
        r = transcript.challenge("r")
        negatives = transcript.scalars("negatives")
        openings: list[int] = []
        if flavour.zk:
            openings = transcript.scalars("libra_openings")
            libra.check_value(claimed.u, r, openings, claimed.libra_value, transcript.note)
        checked = claimed.u[: flavour.checked_rounds(self.k)]
        claims = shplemini.claims_of(flavour, row, checked, rho, r, negatives, openings, transcript.note)
        shplemini.check_claims(transcript, setup, self.points, claims)


def check_pairing_points(flavour: Flavour, P_0: Point, P_1: Point) -> None:
    """In some versions even a circuit that verifies no proof defers two real points."""
    if flavour.rules.defers_identity:
        return
    require(
        (P_0, P_1) != (None, None),
        "ultrahonk.pairing-points",
        found=f"zeros for pairing_words, in a proof with the length of {flavour.rules.label}",
        allowed="two points other than the identity",
    )


def check_pairing_words(P_0: Point, P_1: Point, setup: Setup) -> None:
    """Finish the verification of a proof that the circuit has verified but for its pairing."""
    require(
        setup.cancels(P_0, P_1),
        "ultrahonk.pairing-words",
        found="two points in pairing_words whose product of pairings is not 1",
        allowed="1",
    )


def told_apart(key: VerifyingKey, flavour: Flavour, inputs: Sequence[int], proof: Decoded) -> Flavour:
    """Without zero knowledge, only its challenges show that a proof of 3.x is an early build's."""
    if flavour != Flavour(key.hash, zk=False, version="3.0.3"):
        return flavour
    early = Flavour(key.hash, zk=False, version="3.0.0-nightly")
    verifier = Verifier(key, early, Reader(early, proof))
    try:
        verifier.check_sumcheck(verifier.read_witness(inputs))
    except Rejected:
        return flavour
    return early


@implements("ultrahonk.message-order")
def verify(
    key: VerifyingKey,
    inputs: Sequence[int],
    proof: bytes,
    setup: Setup = AZTEC,
    *,
    observe: Observer = unobserved,
) -> Flavour:
    """The flavour of `proof`, if it is good for the public `inputs`. Raises `Rejected` otherwise."""
    flavour = key.flavour_of(proof)
    check_sizes(key, flavour, inputs, proof)
    decoded = decode_proof(flavour, key.k, proof)
    P_0, P_1 = pairing_points(decoded.scalars["pairing_words"])
    check_pairing_points(flavour, P_0, P_1)
    flavour = told_apart(key, flavour, inputs, decoded)

    verifier = Verifier(key, flavour, Reader(flavour, decoded, observe))
    drawn = verifier.read_witness(inputs)
    claimed = verifier.check_sumcheck(drawn)
    verifier.check_opening(claimed, setup)
    if P_0 or P_1:
        check_pairing_words(P_0, P_1, setup)
    return flavour
