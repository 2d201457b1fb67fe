"""The commands that read someone's proof files."""

import json
from pathlib import Path
from typing import Annotated

import typer

from zkauth_conformance.cli.options import File, choices, file_option
from zkauth_conformance.errors import UsageError

AsJson = Annotated[bool, typer.Option("--json", help="Print the same as one JSON object.")]


def verify(
    proof: Annotated[Path, file_option("--proof", "The proof. It may hold the other parts too.")],
    system: Annotated[
        str | None,
        typer.Argument(
            metavar="SYSTEM", help=f"{choices('formats')} It may be left out where the files tell it."
        ),
    ] = None,
    key: Annotated[
        File,
        file_option(
            "--key",
            "The public or verifying key. For oidc also Sui's: mainnet, testnet, devnet or devnet-v2.",
        ),
    ] = None,
    public: Annotated[File, file_option("--public", "The challenge or public inputs.")] = None,
    jwks: Annotated[File, file_option("--jwks", "For oidc: the issuer's key set.")] = None,
    srs: Annotated[
        File, typer.Option(metavar="DIR", help="For ultrahonk: a setup other than Aztec's.")
    ] = None,
    as_json: AsJson = False,
    steps: Annotated[bool, typer.Option("--steps", help="Also print the intermediate values.")] = False,
) -> None:
    """Verify one proof in its producer's own files, and say why if it is rejected."""
    from zkauth_conformance.examination import showing, systems, verdicts
    from zkauth_conformance.examination.claims import Given, Unsupported

    try:
        if system is not None:
            systems.named(system)  # A wrong name is told before a missing file.
        verdict = verdicts.judge(system, Given.open(proof, key, public, jwks, srs), with_steps=steps)
    except UsageError as error:
        if as_json:
            undecided = "unsupported" if isinstance(error, Unsupported) else "unreadable"
            _print_json({"format": showing.FORMAT, "verdict": undecided, "error": str(error)})
        raise
    if as_json:
        _print_json(showing.verdict_json(verdict))
    else:
        showing.show_verdict(verdict)
    raise typer.Exit(0 if verdict.accepted else 1)


def inspect(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Keys, proofs or setups.")],
    as_json: AsJson = False,
) -> None:
    """Say what each file is, and what is dangerous about it."""
    from zkauth_conformance.examination import inspection, showing

    entries: list[dict[str, object]] = []
    for path in (each for named in files for each in inspection.files_of(named)):
        try:
            descriptions = inspection.describe(path)
        except UsageError as error:
            typer.echo(f"zkauth: {error}", err=True)
            entries.append({"file": str(path), "error": str(error)})
            continue
        entries.append({"file": str(path), "parts": [showing.description_json(d) for d in descriptions]})
        if not as_json:
            showing.show_descriptions(path, descriptions)
    if as_json:
        _print_json({"format": showing.FORMAT, "files": entries})
    raise typer.Exit(2 if any("error" in entry for entry in entries) else 0)


def _print_json(members: object) -> None:
    typer.echo(json.dumps(members, indent=1))
