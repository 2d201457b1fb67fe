"""The report as one HTML file, with no script and nothing loaded from elsewhere."""

from collections import Counter
from collections.abc import Iterator
from html import escape
from importlib.resources import files

from zkauth import SPEC_VERSION
from zkauth_conformance import spec
from zkauth_conformance.reports import wording
from zkauth_conformance.runner.results import Result, Run, Status

_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


class _Markup(str):
    """Text that is already HTML. Any other string is escaped."""


def _tag(name: str, *children: str, **attributes: str) -> _Markup:
    pairs = "".join(f' {key.rstrip("_")}="{escape(value)}"' for key, value in attributes.items())
    content = "".join(child if isinstance(child, _Markup) else escape(child) for child in children)
    return _Markup(f"<{name}{pairs}>{content}</{name}>")


def render(run: Run) -> str:
    head = _Markup(
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
    )
    style = _tag("style", _Markup(files(__package__).joinpath("report.css").read_text("utf-8")))
    title = _tag("title", f"{run.name}: zkauth conformance")
    body = _tag("body", _tag("main", *_summary(run), *_failures(run), *_unreached(run), *_operations(run)))
    return f"<!doctype html>\n{_tag('html', _tag('head', head, title, style), body, lang='en')}\n"


def _summary(run: Run) -> Iterator[_Markup]:
    yield _tag("p", f"zkauth conformance report · specification {SPEC_VERSION}", class_="quiet")
    yield _tag("h1", f"{run.name} {run.version}")
    outcome = _tag("strong", wording.verdict(run))
    tone = "passed" if run.conforms else "failed"
    yield _tag("p", outcome, f": {wording.tally(run.counts)}", class_=f"verdict {tone}")
    yield _tag("p", wording.left_out(run))
    yield from (_tag("p", error, class_="failed") for error in run.errors)
    vectors = "fresh vectors" if run.fresh_vectors else "shipped vectors"
    if run.unreached:
        vectors = "cases from one proof"
    command = _tag("code", f"zkauth conform {run.command}")
    yield _tag("p", command, f" · {vectors} · seed {run.seed} · {run.seconds:.1f} s", class_="quiet")
    yield from (_tag("p", note, class_="quiet") for note in wording.notes(run))
    if lines := wording.last_lines(run.stderr, 40):
        yield _tag("details", _tag("summary", "The adapter's standard error"), _tag("pre", "\n".join(lines)))


def _failures(run: Run) -> Iterator[_Markup]:
    if groups := wording.by_requirement(run):
        yield _tag("h2", "Failures by requirement")
    for id, results in groups.items():
        source = "" if id == wording.NOT_PLACED else spec.requirements()[id].source
        sentence = _tag("p", wording.sentence(id), " ", _tag("span", source, class_="quiet"))
        yield _tag("section", _tag("h3", _tag("code", id)), sentence, *map(_failure, results))


def _failure(result: Result) -> _Markup:
    rows = [
        part
        for label, text in wording.explanation(result)
        if label != "requirement"  # It is the heading.
        for part in (_tag("dt", label), _tag("dd", text, class_=label.split()[0]))
    ]
    heading = _tag("summary", _tag("code", result.id), " ", _badge(result.status))
    opened = {"open": ""} if result.status is Status.FAILED else {}
    return _tag("details", heading, _tag("dl", *rows), **opened)


def _unreached(run: Run) -> Iterator[_Markup]:
    if run.unreached:
        yield _tag("h2", wording.UNREACHED_HEADING)
    for why, group in wording.by_obstacle(run).items():
        items = [
            _tag("li", _tag("code", wording.name_of(each)), " ", wording.sentence(each.requirement))
            for each in group
        ]
        yield _tag("section", _tag("p", _tag("strong", why)), _tag("ul", *items))


def _operations(run: Run) -> Iterator[_Markup]:
    if groups := wording.by_operation(run):
        yield _tag("h2", "All cases")
    for op, results in groups.items():
        counts = Counter(result.status for result in results)
        tone = "failed" if counts[Status.FAILED] else "passed" if counts[Status.PASSED] else "quiet"
        heading = _tag("summary", _tag("code", op), " ", _tag("span", wording.tally(counts), class_=tone))
        yield _tag("details", heading, _tag("table", *map(_row, results)))


def _row(result: Result) -> _Markup:
    note = _tag("div", f"{result.description} {result.detail and f'({result.detail})'}", class_="quiet")
    return _tag("tr", _tag("td", _badge(result.status)), _tag("td", _tag("code", result.id), note))


def _badge(status: Status) -> _Markup:
    return _tag("span", wording.label(status), class_=f"badge {status}")
