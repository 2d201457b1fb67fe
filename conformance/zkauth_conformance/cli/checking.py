"""The commands that check someone's implementation."""

import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from zkauth_conformance.cli.options import File, Only, Seed, Slow, file_option, parse_seed
from zkauth_conformance.errors import UsageError
from zkauth_conformance.runner import interrupts

if TYPE_CHECKING:
    from zkauth_conformance.runner.results import Run


def conform(
    command: Annotated[
        list[str] | None, typer.Argument(metavar="[-- COMMAND...]", help="The adapter to start.")
    ] = None,
    reference: Annotated[bool, typer.Option("--reference", help="Check the reference itself.")] = False,
    url: Annotated[
        str | None,
        typer.Option("--url", metavar="URL", help="Check a server of yours. This creates accounts on it."),
    ] = None,
    proof: Annotated[
        File, file_option("--proof", "An honest proof. The cases are then made from it, under its key.")
    ] = None,
    key: Annotated[File, file_option("--key", "With --proof: its verifying key.")] = None,
    public: Annotated[File, file_option("--public", "With --proof: its public inputs.")] = None,
    system: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="With --proof: groth16, halo2 or ultrahonk, where the files do not tell."
        ),
    ] = None,
    only: Only = None,
    seed: Seed = None,
    srs: Annotated[
        File,
        typer.Option(
            metavar="DIR",
            help="Aztec's setup, with which the cases on it are proved again. With --proof: that proof's setup.",
        ),
    ] = None,
    slow: Slow = False,
    expect_fail: Annotated[File, file_option("--expect-fail", "The exact list of known failures.")] = None,
    timeout: Annotated[
        float | None,
        typer.Option(
            metavar="S", help="Seconds to wait for a reply. Default: 10, more for costly operations."
        ),
    ] = None,
    jobs: Annotated[
        int, typer.Option(metavar="N", min=1, max=64, help="Copies of the adapter to run at once.")
    ] = 1,
    json_file: Annotated[File, file_option("--json", "Write a JSON report.")] = None,
    junit_file: Annotated[File, file_option("--junit", "Write a JUnit XML report.")] = None,
    html_file: Annotated[File, file_option("--html", "Write a self-contained HTML report.")] = None,
) -> None:
    """Run the conformance suite against an implementation."""
    if reference + bool(command) + (url is not None) != 1:
        raise UsageError("give exactly one of --reference, --url URL and -- COMMAND...")
    if srs and url is not None:
        raise UsageError("--srs is for the vectors, which a server is not sent")
    if timeout is not None and not timeout > 0:
        raise UsageError("--timeout must be a positive number of seconds")
    if not proof and (key or public or system):
        raise UsageError("--key, --public and --system go with --proof FILE")
    if proof and url is not None:
        raise UsageError("--proof tests a verifier through an adapter, and not a server")
    if proof and seed is not None:
        raise UsageError("--seed does not go with --proof: the same proof always gives the same cases")
    with interrupts.held():
        from zkauth_conformance.reading.files import write_file
        from zkauth_conformance.reports import terminal
        from zkauth_conformance.runner import run

        reports = _reports(json_file, junit_file, html_file, read=[expect_fail, proof, key, public])
        options = run.Options(
            command or run.REFERENCE, only or (), parse_seed(seed), slow, timeout, expect_fail, url, jobs, srs
        )
        suite = None
        if proof:
            from zkauth_conformance.own_circuit.suite import Files, OwnCircuit

            suite = OwnCircuit(Files(proof, key, public, srs, system))
        outcome = run.conform(options, suite)
        for path, render in reports:
            write_file(path, render(outcome).encode())
        terminal.show(outcome)
    if outcome.interrupted:
        raise typer.Exit(interrupts.EXIT_STATUS)
    raise typer.Exit(0 if outcome.conforms else 1)


def _reports(
    json_file: File, junit_file: File, html_file: File, read: Sequence[File]
) -> list[tuple[Path, Callable[["Run"], str]]]:
    """The reports that are asked for. Each can be written, and none over a file that the run reads."""
    from zkauth_conformance.reading.files import check_writable
    from zkauth_conformance.reports import html, json_report, junit

    wanted = [(json_file, json_report.render), (junit_file, junit.render), (html_file, html.render)]
    reports: list[tuple[Path, Callable[[Run], str]]] = [(path, render) for path, render in wanted if path]
    taken = {path.resolve() for path in read if path}
    for path, _ in reports:
        if path.resolve() in taken:
            raise UsageError(
                "--json, --junit and --html each need a file of their own, which the run does not read"
            )
        taken.add(path.resolve())
        check_writable(path)
    return reports


def adapter() -> None:
    """Run the reference as an adapter, on standard input and output."""
    from zkauth_conformance.adapter.reference import serve

    serve(sys.stdin.buffer, sys.stdout.buffer)
