"""The commands that show the specification and the suite themselves."""

import json
from dataclasses import asdict
from typing import Annotated

import typer

from zkauth_conformance.cli.options import File, choices, families, file_option
from zkauth_conformance.errors import UsageError, needs_service, printable


def explain(
    id: Annotated[str, typer.Argument(metavar="ID", help="The id of a requirement, a claim or a case.")],
) -> None:
    """Show a requirement or a vector, with its text."""
    from zkauth_conformance.explain import explain

    typer.echo("\n".join(explain(id)))


def audit(
    only: Annotated[
        list[str] | None,
        typer.Option(metavar="FAMILY", help=f"Judge only this family. May be repeated. One of {families()}."),
    ] = None,
    json_file: Annotated[File, file_option("--json", "Write the findings as JSON.")] = None,
) -> None:
    """Check the traceability and the strength of the suite."""
    from zkauth_conformance.audit import report, terminal
    from zkauth_conformance.catalogue import all_tests
    from zkauth_conformance.reading.files import check_writable, write_file

    tests = all_tests()
    known = sorted({test.op.partition(".")[0] for test in tests})
    for family in only or ():
        if family not in known:
            raise UsageError(f"unknown family '{printable(family)}'; choose from {', '.join(known)}")
    if json_file:
        check_writable(json_file)
    found = report.audit(tests, families=list(dict.fromkeys(only or ())))
    if json_file:
        write_file(json_file, json.dumps(asdict(found), indent=1).encode() + b"\n")
    terminal.show(found)
    raise typer.Exit(0 if found.clean else 1)


def demo(profile: Annotated[str, typer.Argument(metavar="PROFILE", help=choices("demos"))]) -> None:
    """Enrol and log in, step by step."""
    from zkauth_conformance.discovery import import_named

    with needs_service():
        story = import_named("demos", profile, "profile")
        from zkauth_service.clients import ServiceError
    try:
        story.run()
    except ServiceError as error:
        raise UsageError(f"the demo cannot go on: {printable(str(error))}") from None
