"""Jenkins's xUnit plugin refuses a whole report that breaks its schema, junit-10.xsd."""

import re
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from zkauth_conformance.reports import junit
from zkauth_conformance.runner.results import Kind, Result, Run, Status

HOSTILE = "<a b='\"'>]]>&\x00\x1b[31m\ud800\ufffe\uffff"
COUNTS = {"tests", "failures", "errors"}
ALLOWED = {
    "testsuites": {"name", "time", *COUNTS},
    "testsuite": {"name", "time", "skipped", *COUNTS},
    "testcase": {"name", "classname", "time"},
    "failure": {"message", "type"},
    "error": {"message", "type"},
    "skipped": {"message", "type"},
    "system-out": set(),
}
REQUIRED = {"testsuite": {"name", *COUNTS}, "testcase": {"name"}}
CHILDREN = {
    "testsuites": {"testsuite"},
    "testsuite": {"testcase"},
    "testcase": {"failure", "error", "skipped", "system-out"},
}


def results(text):
    passed = Result("a/case", "schnorr.verify", Kind.VERIFIER, "", (), Status.PASSED, seconds=0.12345)
    return [replace(passed, status=status, detail=text, stderr=text, rerun=text) for status in Status]


EMPTY = Run("adapter", "1", "adapter", "5eed", False, 1234.56789, [])
RUNS = {
    "empty": EMPTY,
    "each-status": replace(EMPTY, results=results("why")),
    "error": replace(EMPTY, errors=["it did not start"], stderr="a line"),
    "hostile": replace(EMPTY, name=HOSTILE, results=results(HOSTILE), errors=[HOSTILE], stderr=HOSTILE),
}


@pytest.mark.parametrize("kind", RUNS)
def test_a_report_keeps_to_the_schema(kind):
    check(RUNS[kind])


def test_an_interrupted_run_with_unreached_requirements_does_too():
    from zkauth_conformance.runner.results import Obstacle, Unreached

    unreached = [Unreached("schnorr.equation", "", Obstacle.MASKED)]
    check(replace(EMPTY, results=results(""), errors=["interrupted"], interrupted=True, unreached=unreached))


def check(run):
    root = ElementTree.fromstring(junit.render(run).encode())
    assert root.tag == "testsuites"
    for element in root.iter():
        assert REQUIRED.get(element.tag, set()) <= set(element.attrib) <= ALLOWED[element.tag]
        assert {child.tag for child in element} <= CHILDREN.get(element.tag, set())
        assert re.fullmatch(r"\d+(\.\d{1,3})?", element.get("time", "0"))
