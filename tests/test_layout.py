"""The rules that tie the spec to the reference."""

import ast
from pathlib import Path

import pytest
from support import ROOT

from zkauth_conformance.audit.twins import CODE, module_of
from zkauth_conformance.derived import refreshed

SPEC = ROOT / "spec"
PAGES = sorted(page.relative_to(SPEC) for page in SPEC.rglob("*.md"))
NORMATIVE = [page for page in PAGES if "*This page is informative.*" not in (SPEC / page).read_text("utf-8")]
MODULES = sorted((ROOT / "reference" / "zkauth").rglob("*.py"))


def test_each_normative_page_has_a_module_and_each_module_a_page():
    assert sorted(module_of(page) for page in NORMATIVE) == sorted(
        [*MODULES, *(ROOT / "reference/zkauth_service/http").glob("*.py")]
    )


@pytest.mark.parametrize("page", NORMATIVE, ids=Path.as_posix)
def test_a_page_names_the_definitions_of_its_module_in_order(page):
    named = [name for names in CODE.findall((SPEC / page).read_text("utf-8")) for name in names.split(", ")]
    body = ast.parse(module_of(page).read_text("utf-8")).body
    defined = [node.name for node in body if isinstance(node, ast.FunctionDef | ast.ClassDef)]
    assert named == [name for name in defined if not name.startswith("_")]


def test_informative_pages_set_no_requirement():
    assert not [page for page in set(PAGES) - set(NORMATIVE) if "{must}" in (SPEC / page).read_text("utf-8")]


def test_the_reference_refuses_only_through_require():
    raising = {
        module.name
        for module in MODULES
        for node in ast.walk(ast.parse(module.read_text("utf-8")))
        if isinstance(node, ast.Raise | ast.Assert)
    }
    assert raising == {"conventions.py"}


def test_the_vectors_stay_under_40_mb():
    assert sum(path.stat().st_size for path in (ROOT / "vectors").rglob("*.*")) < 40_000_000


@pytest.mark.parametrize("page", PAGES, ids=Path.as_posix)
def test_derived_tables_are_up_to_date(page):
    text = (SPEC / page).read_text("utf-8")
    assert refreshed(text) == text, "run `make derived`"
