"""The report on standard output."""

from collections import Counter

from typer import secho

from zkauth_conformance.reports import wording
from zkauth_conformance.runner.results import Run, Status


def show(run: Run) -> None:
    _failures(run)
    if run.results:
        secho(f"{run.name} {run.version}", bold=True)
        _operations(run)
        _requirements(run)
        secho()
    for error in run.errors:
        secho(f"error: {error}", fg="red")
    if not run.results:
        for line in wording.last_lines(run.stderr):
            secho(f"  stderr  {line}")
    for note in wording.notes(run):
        secho(note)
    summary = (
        f"{wording.verdict(run)}: {wording.tally(run.counts)} in {run.seconds:.1f} s; {wording.left_out(run)}"
    )
    secho(summary, bold=True, fg="green" if run.conforms else "red")


def _failures(run: Run) -> None:
    for result in run.results:
        if result.status is Status.FAILED:
            secho(f"FAIL {result.id}", bold=True, fg="red")
            for label, text in wording.explanation(result):
                secho(f"  {label:<14}{text}")
            secho()


def _operations(run: Run) -> None:
    groups = wording.by_operation(run)
    absent = [op for op, results in groups.items() if all(r.status is Status.UNSUPPORTED for r in results)]
    width = max(map(len, groups))
    for op, results in groups.items():
        if op not in absent:
            counts = Counter(result.status for result in results)
            secho(f"  {op:<{width}}  {wording.tally(counts)}", fg="red" if counts[Status.FAILED] else None)
            for status in (Status.UNSUPPORTED, Status.INCONCLUSIVE):
                for reason in sorted({r.detail for r in results if r.status is status and r.detail}):
                    secho(f"    {status}: {reason}", fg="yellow")
    if absent:
        secho(f"  unsupported: {', '.join(absent)}", dim=True)


def _requirements(run: Run) -> None:
    if groups := wording.by_requirement(run):
        secho("\nFailures by requirement", bold=True)
    for id, results in groups.items():
        expected = ", expected" if all(r.status is Status.EXPECTED_FAILURE for r in results) else ""
        secho(f"  {id} ({len(results)}{expected}): {wording.sentence(id)}")
