"""The Sphinx extension that brings the spec and its code into the site."""

import re
import shutil
from functools import cache
from pathlib import Path
from typing import Any

from docutils import nodes
from flows import Flow
from generated_pages import pages
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxRole

from zkauth_conformance import locate
from zkauth_conformance.audit.claims import STATUSES, claims
from zkauth_conformance.audit.twins import CODE, module_of

_REQUIREMENT_LINK = re.compile(r"\[`([\w.-]+)`\]\((spec/[\w/-]+)\.md#\1\)")


class Must(SphinxRole):
    """A requirement's id: an anchor, and a link to its tests."""

    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        index = "../" * self.env.docname.count("/") + "generated/requirements.html"
        link = nodes.reference(self.rawtext, self.text, refuri=f"{index}#{self.text}", internal=True)
        link["ids"], link["classes"] = [self.text], ["requirement"]
        return [link], []


class Clause(SphinxRole):
    """The name of one of a requirement's conditions."""

    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        return [nodes.inline(self.rawtext, self.text, classes=["clause"])], []


class ClaimRole(SphinxRole):
    """A lemma's or an assumption's id, with its status."""

    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        page = "../" * self.env.docname.count("/") + "spec/claims.html"
        label = f"{self.text} · {_statuses()[self.text].lower()}"
        link = nodes.reference(self.rawtext, label, refuri=page, internal=True)
        link["ids"], link["classes"] = [self.text], ["requirement", "claim"]
        return [link], []


@cache
def _statuses() -> dict[str, str]:
    return {claim.id: STATUSES[claim.method] for claim in claims()}


def _lay_out(app: Sphinx) -> None:
    source = Path(app.srcdir)
    for folder in ("spec", "generated"):
        shutil.rmtree(source / folder, ignore_errors=True)
    shutil.copytree(locate.SPEC, source / "spec", copy_function=shutil.copyfile)
    (source / "generated" / "vectors").mkdir(parents=True)
    for name, text in pages().items():
        (source / "generated" / f"{name}.md").write_text(text, "utf-8")


def _expand(app: Sphinx, docname: str, source: list[str]) -> None:
    if not docname.startswith("spec/"):
        # Guides link to the spec where it is in the repository, so that they read on a git host too.
        source[0] = _REQUIREMENT_LINK.sub(
            r'<a class="requirement" href="\2.html#\1">\1</a>', source[0].replace("../spec/", "spec/")
        )
        return
    module = module_of(Path(docname.removeprefix("spec/") + ".md")).relative_to(locate.SPEC.parent)

    def include(names: re.Match[str]) -> str:
        directive = "```{{literalinclude}} /../{}\n:pyobject: {}\n:class: reference-code\n```"
        return "\n\n".join(directive.format(module.as_posix(), name) for name in names[1].split(", "))

    source[0] = CODE.sub(include, source[0])


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_directive("flow", Flow)
    app.add_role("must", Must())
    app.add_role("clause", Clause())
    app.add_role("lemma", ClaimRole())
    app.add_role("assumption", ClaimRole())
    app.connect("builder-inited", _lay_out)
    app.connect("source-read", _expand)
    return {"parallel_read_safe": True}
