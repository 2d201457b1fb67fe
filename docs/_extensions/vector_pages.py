"""An index of the vectors and the live tests, with a page for each family."""

import re
from collections.abc import Iterator
from html import escape
from itertools import groupby

from zkauth_conformance.catalogue import all_tests
from zkauth_conformance.errors import printable
from zkauth_conformance.runner.probes import Probe
from zkauth_conformance.vectors.case import Case
from zkauth_conformance.wire import Json


def family_of(id: str) -> str:
    return id.partition("/")[0]


def described(test: Case | Probe) -> str:
    return re.sub("`(.+?)`", r"<code>\1</code>", escape(test.description))


def pages() -> dict[str, Iterator[str]]:
    tests = sorted(all_tests(), key=lambda test: (family_of(test.id), test.op))
    families = {name: list(group) for name, group in groupby(tests, lambda test: family_of(test.id))}
    return {"vectors/index": _index(families)} | {
        f"vectors/{name}": _family(name, each) for name, each in families.items()
    }


def _index(families: dict[str, list[Case | Probe]]) -> Iterator[str]:
    yield "# Vectors\n\nEvery case of the suite. A live test has no stored answer."
    yield "`zkauth explain ID` prints a case in full.\n"
    yield "| Family | Valid | To be rejected | Live |\n|---|--:|--:|--:|"
    for name, tests in families.items():
        verdicts = [bool(test.reject) for test in tests if isinstance(test, Case)]
        yield f"| [`{name}`]({name}.md) | {verdicts.count(False)} | {sum(verdicts)} | {len(tests) - len(verdicts)} |"
    yield "\n".join(["\n```{toctree}\n:hidden:\n", *families, "```"])


def _family(name: str, tests: list[Case | Probe]) -> Iterator[str]:
    yield f"# `{name}`"
    for op, group in groupby(tests, lambda test: test.op):
        yield f"\n## `{op}`\n"
        yield from map(_entry, group)


def _entry(test: Case | Probe) -> str:
    kind = "live" if isinstance(test, Probe) else "reject" if test.reject else "valid"
    links = " ".join(
        f'<a class="requirement" href="../requirements.html#{id}">{id}</a>' for id in test.requirements
    )
    body = f"<p>{links}</p>"
    if isinstance(test, Case):
        body += f'<p>Made from <a href="#{test.base}">{test.base}</a>.</p>' if test.base else ""
        body += _facts(test)
        body += _values("input", test.input) + _values("output", test.output or {})
    heading = f"<code>{test.id}</code> <small>{kind}{', slow' * test.slow}</small><br>{described(test)}"
    return f'<details class="case {kind}" id="{test.id}"><summary>{heading}</summary>{body}</details>'


def _facts(case: Case) -> str:
    facts = {
        "clause": case.clause,
        "found": case.found,
        "allowed": case.allowed,
        "features": ", ".join(case.features or ()),
        "setup": case.setup,
    }
    rows = [f"<dt>{name}</dt><dd>{escape(printable(text))}</dd>" for name, text in facts.items() if text]
    return f"<dl>{''.join(rows)}</dl>" if rows else ""


def _values(side: str, members: Json) -> str:
    texts = {name: ascii(value).strip("'") for name, value in members.items()}
    rows = (
        f"<dt>{side} {name}</dt><dd>{escape(text[:128])}{'…' * (len(text) > 128)}</dd>"
        for name, text in texts.items()
    )
    return f"<dl>{''.join(rows)}</dl>" if texts else ""
