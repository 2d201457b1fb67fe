"""The report as JUnit XML, with one test suite for each operation.

It keeps to junit-10.xsd, the schema by which Jenkins's xUnit plugin accepts or refuses a report.
"""

import re
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from zkauth_conformance.reports import wording
from zkauth_conformance.runner.results import Result, Run, Status, Unreached

_TOTALS = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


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
    for element in [root, *root]:
        element.attrib |= {total: str(len(element.findall(f".//{tag}"))) for total, tag in _TOTALS.items()}
    del root.attrib["skipped"]  # The schema allows it on a suite alone.
    indent(root)
    document = _spell_out(tostring(root, encoding="unicode"))
    return f'<?xml version="1.0" encoding="utf-8"?>\n{document}\n'


def _spell_out(text: str) -> str:
    """XML has no way to hold these characters, and one of them makes the whole report unreadable."""
    return _NOT_XML.sub(lambda found: ascii(found[0])[1:-1], text)


def _unreached(unreached: Unreached) -> Element:
    case = Element("testcase", classname="unreached", name=wording.name_of(unreached))
    SubElement(case, "skipped", message=f"not reached: {wording.WHY_UNREACHED[unreached.reason]}")
    return case


def _test_case(result: Result) -> Element:
    case = Element("testcase", classname=result.op, name=result.id, time=f"{result.seconds:.3f}")
    if result.status is Status.FAILED:
        failure = SubElement(case, "failure", message=result.detail, type=result.broken or wording.NOT_PLACED)
        failure.text = "\n".join(f"{label}: {text}" for label, text in wording.explanation(result))
    elif result.status is not Status.PASSED:
        SubElement(case, "skipped", message=f"{wording.label(result.status)}: {result.detail}".rstrip(": "))
    elif result.detail:
        SubElement(case, "system-out").text = result.detail
    return case
