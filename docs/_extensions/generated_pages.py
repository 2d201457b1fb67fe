"""The pages that are derived from the operations, the spec and the vectors."""

import json
from collections.abc import Iterator
from html import escape
from importlib import import_module
from inspect import isfunction
from pkgutil import walk_packages

import vector_pages

import zkauth
import zkauth_service
from zkauth_conformance import spec
from zkauth_conformance.catalogue import all_tests
from zkauth_conformance.registry import all_operations
from zkauth_conformance.wire import Json


def pages() -> dict[str, str]:
    made = {
        "operations": _operations(),
        "requirements": _requirements(),
        "api": _api(),
    } | vector_pages.pages()
    return {name: "\n".join(lines) + "\n" for name, lines in made.items()}


def _operations() -> Iterator[str]:
    yield "# Operations\n\nWhat an [adapter](/spec/conformance.md) can offer. It may offer any subset."
    for name, operation in all_operations().items():
        yield f"\n## `{name}`\n\n{operation.description} Default time limit: {operation.timeout:g} s."
        for title, model in (("Input", operation.input), ("Output", operation.output)):
            schema = model.model_json_schema()
            for heading, part in {title: schema, **schema.get("$defs", {})}.items():
                yield from _fields(heading, part)


def _fields(heading: str, schema: Json) -> Iterator[str]:
    if not schema.get("properties"):
        yield f"\n{heading}: the empty object."
        return
    yield f"\n| {heading} | Type | Notes |\n|---|---|---|"
    for name, field in schema["properties"].items():
        optional = "" if name in schema.get("required", ()) else ", optional"
        yield f"| `{name}` | {_type(field)}{optional} | {' '.join(field.get('description', '').split())} |"


def _type(field: Json) -> str:
    if "$ref" in field:
        return str(field["$ref"]).rpartition("/")[2]
    if "anyOf" in field:
        return " or ".join(_type(choice) for choice in field["anyOf"] if choice.get("type") != "null")
    if "enum" in field:
        return " or ".join(f"`{json.dumps(choice)}`" for choice in field["enum"])
    if field.get("type") == "array":
        return f"list of {_type(field['items'])}"
    return "hex" if "pattern" in field else str(field.get("type", "any"))


def _requirements() -> Iterator[str]:
    yield "# Requirements\n\nEvery requirement of the specification, with the tests that exercise it."
    tests, page = all_tests(), ""
    for id, requirement in spec.requirements().items():
        if page != (page := requirement.page):
            yield f"\n## {page.removesuffix('.md')}"
        target = f"../spec/{page.removesuffix('.md')}.html#{id}"
        users = [test for test in tests if id in test.requirements]
        items = "".join(f"<li>{_link(test.id)} {vector_pages.described(test)}</li>" for test in users)
        yield f'\n<p><a class="requirement" id="{id}" href="{target}">{id}</a> {escape(requirement.sentence)}</p>'
        clauses = [
            f"<li><code>{name}</code> {escape(text)}</li>" for name, text in requirement.clauses.items()
        ]
        if clauses:
            yield f"<ul>{''.join(clauses)}</ul>"
        yield f"<details><summary>Tests ({len(users)})</summary><ul>{items}</ul></details>"


def _link(id: str) -> str:
    return f'<a href="vectors/{vector_pages.family_of(id)}.html#{id}"><code>{id}</code></a>'


def _api() -> Iterator[str]:
    yield "# Python API\n\nThese names are public and keep working in later releases. No other name is."
    modules = [zkauth]
    for package in (zkauth, zkauth_service):
        found = walk_packages(package.__path__, f"{package.__name__}.")
        modules += [import_module(each.name) for each in found if ".migrations" not in each.name]
    for module in modules:
        if names := getattr(module, "__all__", None):
            yield f"\n## `{module.__name__}`\n\n```{{eval-rst}}\n.. automodule:: {module.__name__}"
            for name in names:
                value = getattr(module, name)
                if isinstance(value, type):
                    yield f"\n.. autoclass:: {name}\n   :members:"
                elif isfunction(value):
                    yield f"\n.. autofunction:: {name}"
                else:
                    yield f"\n.. py:data:: {name}\n   :value: {value!r}"
            yield "```"
