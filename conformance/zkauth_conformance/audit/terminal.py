"""The audit's findings on standard output."""

from collections import Counter

from typer import echo

from zkauth_conformance.audit.report import Audit
from zkauth_conformance.terminal import say
from zkauth_conformance.wire import Json


def show(found: Audit) -> None:
    reasons = Counter((entry["family"], entry["reason"]) for entry in found.excused)
    for (family, reason), count in reasons.items():
        echo(f"excused   {family}, {count} of them: {reason}")
    for entry in found.untraced:
        say(f"untraced  {entry['id']}: {entry['problem']}", colour="red")
    for entry in found.survivors:
        say(f"survivor  {_describe(entry)}", colour="red")
    slow = [entry for entry in found.killed if entry["slow"]]
    for entry in slow:
        echo(f"slow only {_describe(entry)}")
    echo(
        f"Traceability: {len(found.requirements)} requirements, "
        f"{len(found.claims)} claims, {len(found.untraced)} untraced"
    )
    checks = {entry["source"] for entry in found.checks}
    echo(
        f"Strength: {len(checks)} checks weakened in {len(found.checks)} ways, {len(found.killed)} killed "
        f"({len(slow)} only by slow cases), {len(found.excused)} excused, {len(found.survivors)} survivors"
    )


def _describe(entry: Json) -> str:
    clause = f" ({entry['clause']})" if entry["clause"] else ""
    place = f" | {entry['place']}" if entry["place"] else ""
    return f"{entry['id']}{clause} | {entry['weakening']}{place} | {entry['source']}"
