"""The report on standard output."""

from collections import Counter
from textwrap import fill

from zkauth_conformance.reports import wording
from zkauth_conformance.runner.results import Run, Status
from zkauth_conformance.terminal import say

_WIDTH = 110


def show(run: Run) -> None:
    _failures(run)
    if run.results:
        say(f"{run.name} {run.version}", bold=True)
        _operations(run)
        _requirements(run)
        _unreached(run)
        say()
    for error in run.errors:
        say(f"error: {error}", colour="red")
    if not run.results:
        for line in wording.last_lines(run.stderr):
            say(f"  stderr  {line}")
    for note in wording.notes(run):
        say(note)
    summary = (
        f"{wording.verdict(run)}: {wording.tally(run.counts)} in {run.seconds:.1f} s; {wording.left_out(run)}"
    )
    say(summary, bold=True, colour="green" if run.conforms else "red")


def _failures(run: Run) -> None:
    for result in run.results:
        if result.status is Status.FAILED:
            say(f"FAIL {result.id}", bold=True, colour="red")
            for label, text in wording.explanation(result):
                say(f"  {label:<14}{text}")
            say()


def _operations(run: Run) -> None:
    groups = wording.by_operation(run)
    absent = [op for op, results in groups.items() if all(r.status is Status.UNSUPPORTED for r in results)]
    width = max(map(len, groups))
    for op, results in groups.items():
        if op not in absent:
            counts = Counter(result.status for result in results)
            say(f"  {op:<{width}}  {wording.tally(counts)}", colour="red" if counts[Status.FAILED] else None)
            for status in (Status.UNSUPPORTED, Status.INCONCLUSIVE):
                for reason in sorted({r.detail for r in results if r.status is status and r.detail}):
                    say(f"    {status}: {reason}", colour="yellow")
    if absent:
        say(f"  unsupported: {', '.join(absent)}", dim=True)


def _requirements(run: Run) -> None:
    if groups := wording.by_requirement(run):
        say("\nFailures by requirement", bold=True)
    for id, results in groups.items():
        expected = ", expected" if all(r.status is Status.EXPECTED_FAILURE for r in results) else ""
        say(f"  {id} ({len(results)}{expected}): {wording.sentence(id)}")


def _unreached(run: Run) -> None:
    if run.unreached:
        say(f"\n{wording.UNREACHED_HEADING}", bold=True)
    for why, group in wording.by_obstacle(run).items():
        names = ", ".join(map(wording.name_of, group))
        say(_indented(names, 2))
        say(_indented(why, 4), dim=True)


def _indented(text: str, depth: int) -> str:
    margin = " " * depth
    return fill(text, _WIDTH, initial_indent=margin, subsequent_indent=margin, break_on_hyphens=False)
