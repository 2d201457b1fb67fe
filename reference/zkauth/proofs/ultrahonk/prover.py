"""The prover."""

from collections.abc import Sequence

from zkauth.conventions import Observer, implements, require, unobserved
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.polynomial import Polynomial, combine, evaluate
from zkauth.primitives.randomness import Randomness
from zkauth.primitives.values import Values
from zkauth.proofs.ultrahonk import relations, shplemini
from zkauth.proofs.ultrahonk.columns import (
    grand_product,
    lookup_counts,
    lookup_inverses,
    wire_columns,
    with_records,
    with_shifts,
)
from zkauth.proofs.ultrahonk.flavours import Flavour
from zkauth.proofs.ultrahonk.keys import FIRST, Columns, ProvingKey, rows_of
from zkauth.proofs.ultrahonk.libra import ZETA, Libra
from zkauth.proofs.ultrahonk.relations import Parameters, Row
from zkauth.proofs.ultrahonk.sumcheck import Masking, fold, prove_rounds
from zkauth.proofs.ultrahonk.transcript import Writer
from zkauth.proofs.ultrahonk.verifier import begin, delta_of


def check_trace(columns: Columns, drawn: Parameters) -> None:
    row = {name: Values(F.p, column[FIRST:]) for name, column in with_shifts(columns).items()}
    unused = relations.unused_without({name for name, column in columns.items() if not any(column)})
    values = {
        name: (row["first"] * 0 + value).entries for name, value in relations.subrelations(row, drawn, unused)
    }
    values["lookup-2"] = [sum(values["lookup-2"])]
    for name, entries in values.items():
        broken = sum(value % F.p != 0 for value in entries)
        require(
            broken == 0,
            "ultrahonk.witness-valid",
            "subrelations",
            found=f"a trace on which {name} is not 0",
            allowed="0 on every row",
        )


class Prover:
    """One method for each stage, in order."""

    def __init__(self, key: ProvingKey, zk: bool, randomness: Randomness, observe: Observer) -> None:
        self.key, self.flavour, self.randomness = key, Flavour(key.verifying_key.hash, zk), randomness
        self.transcript, self.columns = Writer(self.flavour.hash, observe), dict(key.fixed)
        self.others: dict[str, Polynomial] = {}

    @implements("ultrahonk.blinding")
    def send_column(self, name: str, column: list[int]) -> None:
        self.columns[name] = (
            [0, *F.draw(self.randomness, FIRST - 1), *column[FIRST:]] if self.flavour.zk else column
        )
        self.transcript.point(name, self.key.setup.commit(self.columns[name]))

    def send(self, name: str, f: Polynomial) -> None:
        self.others[name] = f
        self.transcript.point(name, self.key.setup.commit(f))

    def send_witness(self, witness: Sequence[int]) -> Parameters:
        circuit, transcript, n = self.key.circuit, self.transcript, len(self.columns["first"])
        rows, inputs, words = (
            rows_of(circuit),
            *([witness[v] for v in part] for part in (circuit.public, circuit.pairing_words)),
        )
        begin(transcript, self.key.verifying_key, inputs)
        transcript.scalars("pairing_words", words)
        if self.flavour.zk:
            self.send("mask", F.draw(self.randomness, n))
        wires = wire_columns(rows, witness, n)
        for name in ("w_1", "w_2", "w_3"):
            self.send_column(name, wires[name])
        version = self.flavour.rules
        etas = transcript.several("eta", version.etas)
        for name, column in {
            **lookup_counts(self.columns),
            "w_4": with_records(wires["w_4"], rows, witness, Parameters.of(version, etas)),
        }.items():
            self.send_column(name, column)
        beta, gamma = transcript.challenges("beta")
        delta = delta_of(self.flavour, [*inputs, *words], beta, gamma)
        drawn = Parameters.of(version, etas, beta, gamma, delta)
        transcript.note("parameters", *etas, beta, gamma)
        transcript.note("delta", drawn.delta)
        self.send_column("inverses", lookup_inverses(self.columns, drawn))
        self.send_column("z", grand_product(self.columns, drawn))
        check_trace(self.columns, drawn)
        self.columns = with_shifts(self.columns) | (
            {"mask": list(self.others["mask"])} if self.flavour.zk else {}
        )
        return drawn

    def send_rounds(self, drawn: Parameters, alpha: int, g: int, masking: Masking) -> tuple[list[int], Row]:
        rounds = self.flavour.checked_rounds(self.key.verifying_key.k)
        return prove_rounds(self.transcript, self.flavour, self.columns, drawn, alpha, g, masking, rounds)

    def send_sumcheck(self, drawn: Parameters) -> tuple[list[int], Row]:
        transcript, flavour = self.transcript, self.flavour
        alpha = transcript.challenge("alpha")
        g = transcript.challenge("gate")
        libra = None
        factor = 0
        if flavour.zk:
            libra = Libra(flavour.checked_rounds(self.key.verifying_key.k), self.randomness)
            self.send("libra_g", libra.G)
            transcript.scalars("libra_sum", [libra.partial_sum([])])
            factor = transcript.challenge("libra")

        def masking(u: Sequence[int], x: int) -> int:
            return factor * libra.partial_sum([*u, x]) if libra else 0

        u, row = self.send_rounds(drawn, alpha, g, masking)
        transcript.scalars("evaluations", [row[name] for name in flavour.evaluated])
        if libra:
            transcript.scalars("libra_value", [libra.partial_sum(u)])
            for name, f in zip(("libra_a", "libra_q"), libra.argument(u), strict=True):
                self.send(name, f)
        return u, row

    def folds_of(self, A_0: Polynomial, u: Sequence[int]) -> list[Polynomial]:
        """One polynomial for each round."""
        folds = [A_0]
        for x in u[:-1]:
            folds.append(fold(folds[-1], x))
        return folds

    def send_opening(self, u: Sequence[int], row: Row) -> None:
        transcript, rho = self.transcript, self.transcript.challenge("rho")
        weights = {
            name: weight
            for name, weight in shplemini.batching_weights(self.flavour, rho).items()
            if any(self.columns[name])
        }
        A_0 = combine(F, list(weights.values()), [self.columns[name] for name in weights])
        folds = self.folds_of(A_0, u)
        for i in range(1, len(folds)):
            self.send(f"fold[{i}]", folds[i])
        r = transcript.challenge("r")
        transcript.scalars(
            "negatives", negatives := [evaluate(F, A, -pow(r, 2**i, F.p)) for i, A in enumerate(folds)]
        )
        at = zip("gaaq" * self.flavour.zk, (r, ZETA * r, r, r), strict=False)
        transcript.scalars(
            "libra_openings", openings := [evaluate(F, self.others[f"libra_{name}"], x) for name, x in at]
        )
        checked = u[: self.flavour.checked_rounds(self.key.verifying_key.k)]
        claims = shplemini.claims_of(self.flavour, row, checked, rho, r, negatives, openings, transcript.note)
        shplemini.open_claims(transcript, self.key.setup, {**self.columns, **self.others}, claims)


@implements("ultrahonk.proof")
def prove(
    key: ProvingKey,
    witness: Sequence[int],
    randomness: Randomness,
    *,
    zk: bool = True,
    observe: Observer = unobserved,
) -> bytes:
    """A proof for the public inputs in `witness`, which has the value of every variable."""
    last = max(v for gate in rows_of(key.circuit) for v in (*gate.wires, *gate.record))
    require(
        last < len(witness),
        "ultrahonk.witness-valid",
        "length",
        found=f"{len(witness)} values",
        allowed=f"at least {last + 1}",
    )
    for value in witness:
        require(
            0 <= value < F.p,
            "ultrahonk.witness-valid",
            "elements",
            found="a value that is no element",
            allowed="a number below the p of bn254-scalar",
        )
    prover = Prover(key, zk, randomness, observe)
    drawn = prover.send_witness([*witness, *[0] * last])
    u, row = prover.send_sumcheck(drawn)
    prover.send_opening(u, row)
    return prover.transcript.proof
