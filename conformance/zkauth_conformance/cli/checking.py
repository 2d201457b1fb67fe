"""The commands that check someone's implementation or proof."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from zkauth_conformance.cli.options import File, Only, Seed, Slow, Srs, file_option, parse_seed
from zkauth_conformance.errors import UsageError, printable


def conform(
    command: Annotated[
        list[str] | None, typer.Argument(metavar="[-- COMMAND...]", help="The adapter to start.")
    ] = None,
    reference: Annotated[bool, typer.Option("--reference", help="Check the reference itself.")] = False,
    url: Annotated[
        str | None,
        typer.Option("--url", metavar="URL", help="Check a server of yours. This creates accounts on it."),
    ] = None,
    only: Only = None,
    seed: Seed = None,
    srs: Srs = None,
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
    from zkauth_conformance.reading.files import check_writable, write_file
    from zkauth_conformance.reports import html, json_report, junit, terminal
    from zkauth_conformance.runner import run

    if reference + bool(command) + (url is not None) != 1:
        raise UsageError("give exactly one of --reference, --url URL and -- COMMAND...")
    if srs and url is not None:
        raise UsageError("--srs is for the vectors, which a server is not sent")
    if timeout is not None and not timeout > 0:
        raise UsageError("--timeout must be a positive number of seconds")
    wanted = [(json_file, json_report.render), (junit_file, junit.render), (html_file, html.render)]
    reports = [(path, render) for path, render in wanted if path]
    named = [path.resolve() for path in (expect_fail, json_file, junit_file, html_file) if path]
    if len(set(named)) < len(named):
        raise UsageError("--expect-fail, --json, --junit and --html each need a file of their own")
    for path, _ in reports:
        check_writable(path)
    options = run.Options(
        command or run.REFERENCE, only or (), parse_seed(seed), slow, timeout, expect_fail, url, jobs, srs
    )
    outcome = run.conform(options)
    for path, render in reports:
        write_file(path, render(outcome).encode())
    terminal.show(outcome)
    raise typer.Exit(0 if outcome.conforms else 1)


def adapter() -> None:
    """Run the reference as an adapter, on standard input and output."""
    from zkauth_conformance.adapter.reference import serve

    serve(sys.stdin.buffer, sys.stdout.buffer)


def verify(
    system: Annotated[str, typer.Argument(metavar="SYSTEM", help="The proof system, such as schnorr.")],
    proof: Annotated[Path, file_option("--proof", "The proof.")],
    key: Annotated[File, file_option("--key", "The public or verifying key.")] = None,
    public: Annotated[File, file_option("--public", "The challenge or public inputs.")] = None,
    srs: Annotated[
        File, typer.Option(metavar="DIR", help="For ultrahonk: a setup other than Aztec's.")
    ] = None,
) -> None:
    """Verify one proof, in its producer's own file format."""
    from zkauth import Rejected
    from zkauth_conformance import spec
    from zkauth_conformance.discovery import import_named

    if srs and system != "ultrahonk":
        raise UsageError("--srs is for ultrahonk alone")
    try:
        note = import_named("formats", system, "proof system").verify_files(
            proof, key, public, *[srs] * bool(srs)
        )
    except Rejected as rejection:
        requirement = spec.requirements()[rejection.requirement]
        typer.secho(f"rejected: {requirement.id}", fg="red", bold=True)
        typer.echo(f"{requirement.sentence} ({requirement.source})")
        if rejection.clause:
            typer.echo(f"  clause   {rejection.clause}: {requirement.clauses[rejection.clause]}")
        typer.echo(f"  found    {printable(rejection.found)}")
        typer.echo(f"  allowed  {printable(rejection.allowed)}")
        raise typer.Exit(1) from None
    typer.secho(f"accepted ({note})" if note else "accepted", fg="green", bold=True)
