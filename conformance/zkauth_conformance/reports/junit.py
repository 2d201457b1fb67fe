"""The report as JUnit XML, with one test suite for each operation."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from zkauth_conformance.reports import wording
from zkauth_conformance.runner.results import Result, Run, Status, Unreached


def render(run: Run) -> str:
    root = Element("testsuites", name=f"zkauth: {run.name} {run.version}".strip(), time=f"{run.seconds:.3f}")
    for op, results in wording.by_operation(run).items():
        SubElement(root, "testsuite", name=op).extend(_test_case(result) for result in results)
    if run.unreached:
        SubElement(root, "testsuite", name="unreached").extend(map(_unreached, run.unreached))
    if run.errors:
        case = SubElement(SubElement(root, "testsuite", name="run"), "testcase", classname="run", name="run")
        lines = [*run.errors, *wording.last_lines(run.stderr)]
        SubElement(case, "error", message=run.errors[0]).text = "\n".join(lines)
    totals = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}
    for element in [root, *root]:
        element.attrib |= {total: str(len(element.findall(f".//{tag}"))) for total, tag in totals.items()}
    indent(root)
    return '<?xml version="1.0" encoding="utf-8"?>\n' + tostring(root, encoding="unicode") + "\n"


def _unreached(unreached: Unreached) -> Element:
    case = Element("testcase", classname="unreached", name=wording.name_of(unreached))
    SubElement(case, "skipped", message=f"not reached: {wording.WHY_UNREACHED[unreached.reason]}")
    return case


def _test_case(result: Result) -> Element:
    case = Element("testcase", classname=result.op, name=result.id, time=f"{result.seconds:.4f}")
    if result.status is Status.FAILED:
        failure = SubElement(case, "failure", message=result.detail, type=result.broken or wording.NOT_PLACED)
        failure.text = "\n".join(f"{label}: {text}" for label, text in wording.explanation(result))
    elif result.status is not Status.PASSED:
        SubElement(case, "skipped", message=f"{wording.label(result.status)}: {result.detail}".rstrip(": "))
    elif result.detail:
        SubElement(case, "system-out").text = result.detail
    return case
