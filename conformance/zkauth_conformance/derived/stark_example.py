"""The steps of one `stark-toy` proof, in decimal."""

from collections.abc import Iterator, Sequence

from zkauth.primitives.field import F257
from zkauth.primitives.polynomial import evaluate
from zkauth.profiles.stark.statement import TOY, parameters_of, trace_of
from zkauth.proofs.stark import fri
from zkauth.proofs.stark.encoding import decode
from zkauth.proofs.stark.quotient import composition
from zkauth_conformance.generators.stark.prove import toy
from zkauth_conformance.operations.stark.proof import prove
from zkauth_conformance.vectors.recipes import SHIPPED_SEED


def lines() -> Iterator[str]:
    given, parameters, steps = toy.input(SHIPPED_SEED), parameters_of(TOY), dict[str, bytes]()
    air, L, encoded = parameters.air, parameters.domain, prove(given, steps.__setitem__).proof
    proof = decode(parameters, encoded)
    k, y, h1 = F257.decode_all(given.mimc_key + given.output + given.witness)

    def listed(values: Sequence[int]) -> str:
        return ", ".join(map(str, values))

    def step(name: str) -> str:
        return listed(F257.decode_all(steps[name]))

    def table(title: str, *rows: tuple[str, object]) -> Iterator[str]:
        yield from (
            f"## {title}\n",
            "| | |\n|---|---|",
            *(f"| {name} | {value} |" for name, value in rows),
            "",
        )

    yield from table(
        "The statement",
        ("Key $k$, witness $h_1$", f"{k}, {h1}"),
        ("Constants $C_0$, $C_1$", listed(air.public_columns[0][:2])),
        ("The trace: $h_1$, two rounds, one hold", listed(trace_of(air, k, h1))),
        ("Output $y$: the last row plus the first", y),
        ("The trace domain $H$", listed(air.domain.points)),
        ("The evaluation domain $L$", f"{listed(L.points[:4])}, … (64 points)"),
    )
    yield from table(
        "1. The trace",
        ("$T$, through the trace on $H$", listed(air.domain.interpolate(trace_of(air, k, h1)))),
        ("The mask $\\rho$", listed(F257.decode_all(steps["P[0]"])[air.rows :])),
        ("$P = T + (X^4 - 1)\\rho$", step("P[0]")),
        ("The FRI mask $R$", step("R")),
        ("Trace root", f"`{proof.trace_root[:8].hex()}…`"),
    )
    yield from table(
        "2. The quotient",
        ("$\\alpha$", step("alpha")),
        ("$Q$", step("Q")),
        *((f"$S_{i}$", step(f"S[{i}]")) for i in range(parameters.segments)),
        ("Quotient root", f"`{proof.quotient_root[:8].hex()}…`"),
    )
    *_, z = (F257.decode(value) for name, value in steps.items() if name.startswith("z["))
    alpha, claimed = F257.decode(steps["alpha"]), proof.evaluations
    public = [evaluate(F257, f, z) for f in air.public_polynomials]
    Q = evaluate(F257, claimed.segments, z**parameters.segment_length)
    yield from table(
        "3. The claims",
        ("$z$", z),
        ("$P(z)$, $P(\\omega z)$", listed([*claimed.row, *claimed.next_row])),
        ("$S_0(z), \\dots, S_4(z)$", listed(claimed.segments)),
        ("The verifier's constant, round, hold and last at $z$", listed(public)),
        ("Its $C(z)$", composition(air, alpha, claimed.row, claimed.next_row, public, [k, y])),
        ("Its $(z^4 - 1) \\cdot Q(z)$", f"{(z**4 - 1) % 257} · {Q} = **{(z**4 - 1) * Q % 257}**"),
        ("$\\gamma$", step("gamma")),
        ("$F$", step("F")),
    )
    indices = [F257.decode(steps[f"index[{j}]"]) for j in range(parameters.queries)]
    u, opened = min(indices), []
    domain, layer = L, L.evaluate(F257.decode_all(steps["F"]))
    for i in range(parameters.folds):
        j, beta = u % (domain.size // 2), F257.decode(steps[f"beta[{i}]"])
        pair = layer[j], layer[j + domain.size // 2]
        layer, x, domain = fri.fold(domain, layer, beta), domain.points[j], domain.squared
        opened.append(
            (
                f"Layer {i}, leaf {j}: $x = {x}$, $\\beta_{i} = {beta}$",
                f"({listed(pair)}) folds to {layer[j]}",
            )
        )
    yield from table(
        "4. FRI and one query",
        ("Final value", f"**{proof.final}**"),
        ("Work nonce", proof.nonce),
        ("Indices", listed(indices)),
        (f"Trace leaf {u}, at $x = {L.points[u]}$: $P$, $R$, salt", listed(proof.trace_opening.leaves[0])),
        (f"Quotient leaf {u}: the segments, salt", listed(proof.quotient_opening.leaves[0])),
        ("From those, $F(x)$", evaluate(F257, F257.decode_all(steps["F"]), L.points[u])),
        *opened,
    )
    yield f"The proof is {len(encoded):,} bytes, nearly all of them digests."
