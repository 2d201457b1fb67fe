"""Planting a fault in the reference's source as it is imported, and running a lemma's check on the result.

`python -m formal.planting` reads one fault's name a line, and answers each with a line of JSON. It loads the
libraries once and never the reference, so a forked child can import that afresh, with the fault in it.
"""

import ast
import gc
import importlib
import json
import os
import sys
from collections.abc import Callable
from dataclasses import dataclass
from importlib.machinery import PathFinder, SourceFileLoader
from pathlib import Path

import pytest
from hypothesis import Phase, settings

FOLDER = Path(__file__).parent
REFERENCE = FOLDER.parents[1] / "reference" / "zkauth"
LIBRARIES = [
    "argon2", "crosshair.core_and_libs", "Crypto.PublicKey.ECC", "gmpy2", "hypothesis.stateful", "jwt",
    "precis_i18n", "py_ecc.optimized_bn128", "pydantic.main", "sympy",
]  # fmt: skip


class Stale(Exception):
    """What a fault would change is not in the source, or is there twice."""


def swap(old, new):
    """The one place that has the text `old` gets `new`."""

    def edit(source):
        if source.count(old) != 1:
            raise Stale(f"{old!r} is in the source {source.count(old)} times")
        return source.replace(old, new)

    return edit


def unchecked(requirement):
    """Every `require` of that requirement passes."""

    def edit(source):
        tree = ast.parse(source)
        calls = [node for node in ast.walk(tree) if _is_check_of(node, requirement)]
        if not calls:
            raise Stale(f"nothing requires {requirement}")
        for call in calls:
            call.args[0] = ast.Constant(True)
        return ast.unparse(tree)

    return edit


def _is_check_of(node, requirement):
    if not isinstance(node, ast.Call) or ast.unparse(node.func) != "require":
        return False
    return ast.unparse(node.args[1]) == repr(requirement)


def returning(function, value="None"):
    """The one function of that name returns `value` at once."""

    def edit(source):
        tree = ast.parse(source)
        found = [
            node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef) and node.name == function
        ]
        if len(found) != 1:
            raise Stale(f"{function} is defined {len(found)} times")
        found[0].body = ast.parse(f"return {value}").body
        return ast.unparse(tree)

    return edit


@dataclass(frozen=True)
class Fault:
    """An `edit` of the `module` under `reference/zkauth/`, and the `check` in this folder that has to fail."""

    lemma: str
    name: str
    module: str
    edit: Callable[[str], str]
    check: str

    @property
    def id(self):
        return f"{self.lemma}/{self.name}"

    @property
    def path(self):
        return REFERENCE / f"{self.module}.py"

    def source(self):
        return self.edit(self.path.read_text("utf-8"))


class _Importer:
    """Gives the faulty source for one module. Nothing is written, not even bytecode."""

    def __init__(self, fault):
        self.fault = fault

    def find_spec(self, name, path, target=None):
        if name != "zkauth." + self.fault.module.replace("/", "."):
            return None
        spec = PathFinder.find_spec(name, path)
        spec.loader = SourceFileLoader(name, spec.origin)
        spec.loader.get_code = lambda _: compile(self.fault.source(), spec.origin, "exec")
        return spec


class _Witness:
    """A pytest plugin that runs only the lemma's checks, and notes how they end."""

    def __init__(self, lemma):
        self.lemma = lemma
        self.outcome = {"ending": "no check ran", "detail": ""}

    def pytest_collection(self):
        phases = [Phase.explicit, Phase.generate]
        settings.register_profile("planted", settings.default, phases=phases, report_multiple_bugs=False)
        settings.load_profile("planted")

    def pytest_collectreport(self, report):
        if report.failed:
            self.outcome["detail"] = report.longreprtext

    def pytest_collection_modifyitems(self, items):
        items[:] = [
            item for item in items if self.lemma in (mark.args[0] for mark in item.iter_markers("lemma"))
        ]

    def pytest_runtest_makereport(self, call):
        if call.excinfo is not None:
            asserted = call.when == "call" and call.excinfo.errisinstance(AssertionError)
            self.outcome = {"ending": "refuted" if asserted else "crashed", "detail": call.excinfo.exconly()}
        elif call.when == "call":
            self.outcome = {"ending": "passed", "detail": ""}


def run_here(fault):
    """How the check ends under the fault. This process is of no use afterwards."""
    assert "zkauth" not in sys.modules
    sys.meta_path.insert(0, _Importer(fault))
    witness = _Witness(fault.lemma)
    options = ["-x", "--tb=no", "--assert=plain", "--disable-plugin-autoload"]
    pytest.main([*options, "-p", "no:cacheprovider", str(FOLDER / fault.check)], plugins=[witness])
    return witness.outcome


def serve(faults):
    for library in LIBRARIES:
        importlib.import_module(library)
    gc.freeze()
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "w")
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    for line in sys.stdin:
        child = os.fork()
        if child == 0:
            print(json.dumps(run_here(faults[line.strip()])), file=replies, flush=True)
            os._exit(0)
        _, status = os.waitpid(child, 0)
        if status != 0:
            print(json.dumps({"ending": "crashed", "detail": f"status {status}"}), file=replies, flush=True)


if __name__ == "__main__":
    from formal.faults import CONTROLS, FAULTS

    serve({fault.id: fault for fault in (*FAULTS, *CONTROLS)})
