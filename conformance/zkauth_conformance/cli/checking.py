"""The commands that check someone's implementation."""

import sys
from typing import Annotated

import typer

from zkauth_conformance.cli.options import File, Only, Seed, Slow, Srs, file_option, parse_seed
from zkauth_conformance.errors import UsageError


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
