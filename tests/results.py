"""Runs every adapter, and rewrites the tables in `docs/results.md`. bb.js needs `ZKAUTH_EXTERNAL` for its setup."""

import os
import sys

from support import ROOT
from support.pages import with_block

from zkauth_conformance import spec
from zkauth_conformance.reports.wording import BROKEN, NOT_PLACED, by_requirement
from zkauth_conformance.runner.run import Options, conform

FOLDER, PAGE = ROOT / "conformance", ROOT / "docs" / "results.md"


def commands():
    yield ["node", FOLDER / "typescript/dist/adapter.js"]
    for name in ("noble", "taceo", "snarkjs", "snarkjs-solidity", "sui"):
        yield ["node", FOLDER / f"adapters/{name}.mjs"]
    yield ["node", FOLDER / "adapters/bbjs.mjs", f"{os.environ['ZKAUTH_EXTERNAL']}/ultrahonk/srs"]
    yield ["node", FOLDER / "adapters/bbjs-solidity.mjs"]
    for name in ("pycryptodome", "cryptography", "pynacl", "groth16py", "zksnake"):
        yield [sys.executable, FOLDER / f"adapters/{name}_adapter.py"]


def summary(runs):
    yield "| Implementation | Passed | Failed | Tested on |\n|---|--:|--:|---|"
    for run in runs:
        answered = sorted({result.op for result in run.results if result.status != "unsupported"})
        tested = (
            ", ".join(f"`{op}`" for op in answered) if len(answered) < 6 else f"{len(answered)} operations"
        )
        yield f"| {run.name} {run.version} | {run.counts['passed']} | {run.counts['failed']} | {tested} |"


def failures(runs):
    failing = {run.name: by_requirement(run) for run in runs if by_requirement(run)}
    tried = {
        run.name: {r.requirements[0] for r in run.results if r.status in ("passed", *BROKEN)} for run in runs
    }
    yield f"| Requirement | {' | '.join(failing)} |\n|---|{'--:|' * len(failing)}"
    for id in sorted(
        {id for broken in failing.values() for id in broken}, key=lambda id: (id == NOT_PLACED, id)
    ):
        cells = [
            f"**{len(broken[id])}**" if id in broken else "0" * (id in tried[name])
            for name, broken in failing.items()
        ]
        yield f"| {heading(id)} | {' | '.join(cells)} |"


def heading(id):
    return "Not placed" if id == NOT_PLACED else f"[`{id}`](../spec/{spec.requirements()[id].page}#{id})"


if __name__ == "__main__":
    runs = [conform(Options([*map(str, command)], slow=True)) for command in commands()]
    assert not [run.errors for run in runs if run.errors or not run.counts["passed"]]
    PAGE.write_text(
        with_block(with_block(PAGE.read_text(), "summary", summary(runs)), "failures", failures(runs))
    )
