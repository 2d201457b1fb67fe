"""The report as JSON. `docs/reports.md` describes its members."""

import json
from dataclasses import asdict

from zkauth import SPEC_VERSION, __version__
from zkauth_conformance import spec
from zkauth_conformance.reports import wording
from zkauth_conformance.runner.results import Run, Status


def render(run: Run) -> str:
    failures = [result for result in run.results if result.status in wording.BROKEN]
    cited = {id for result in failures for id in (*result.requirements, *result.suspects)}
    cited |= {each.requirement for each in run.unreached}
    report = {
        "format": 1,
        "spec_version": SPEC_VERSION,
        "runner_version": __version__,
        "implementation": {"name": run.name, "version": run.version, "command": run.command},
        "seed": run.seed,
        "fresh_vectors": run.fresh_vectors,
        "seconds": run.seconds,
        "conforms": run.conforms,
        "summary": {status.value: run.counts[status] for status in Status},
        "left_out": run.left_out,
        "interrupted": run.interrupted,
        "unreached": [asdict(each) | {"why": wording.WHY_UNREACHED[each.reason]} for each in run.unreached],
        "errors": run.errors,
        "notes": wording.notes(run),
        "requirements": {id: spec.requirements()[id].sentence for id in sorted(cited)},
        "cases": [asdict(result) for result in run.results],
        "stderr": run.stderr,
    }
    return json.dumps(report, indent=1) + "\n"
