"""Where the code cites requirements."""

import ast
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import zkauth

REFERENCE = Path(zkauth.__file__).parent


@dataclass(frozen=True)
class Citation:
    """A call of `require`, or one id of an `implements`."""

    requirement: str
    module: str
    line: int

    @property
    def source(self) -> str:
        return f"{self.module.replace('.', '/')}.py:{self.line}"


@dataclass(frozen=True, eq=False)
class Check:
    """A call of `require` in the reference."""

    citation: Citation
    clause: str
    path: Path
    function: ast.FunctionDef
    call: ast.Call

    @property
    def condition(self) -> ast.expr:
        return self.call.args[0]

    @property
    def lines(self) -> range:
        return range(self.call.lineno, (self.call.end_lineno or self.call.lineno) + 1)


@cache
def syntax_of(path: Path) -> ast.Module:
    return ast.parse(path.read_text("utf-8"))


def module_name(path: Path, package: Path = REFERENCE) -> str:
    return ".".join(path.relative_to(package.parent).with_suffix("").parts)


def family_of(module: str) -> str:
    """The primitive, proof system or profile that a module belongs to, spelled as in operations."""
    return module.split(".")[2].replace("_", "-")


def citations(package: Path) -> Iterator[Citation]:
    """An id that is not a string literal is cited as its source text, which no requirement matches."""
    for path in sorted(package.rglob("*.py")):
        module = module_name(path, package)
        for call in _calls_of("require", syntax_of(path)):
            yield Citation(_literal(call.args[1]), module, call.lineno)
        for call in _calls_of("implements", syntax_of(path)):
            yield from (Citation(_literal(id), module, call.lineno) for id in call.args)


@cache
def checks() -> list[Check]:
    """Every check of the reference, in the order of its files."""
    found: dict[ast.Call, Check] = {}
    for path in sorted(REFERENCE.rglob("*.py")):
        functions = [node for node in ast.walk(syntax_of(path)) if isinstance(node, ast.FunctionDef)]
        # An inner function comes after the one around it, and so takes its own calls over.
        for function in functions:
            for call in _calls_of("require", function):
                citation = Citation(_literal(call.args[1]), module_name(path), call.lineno)
                clause = _literal(call.args[2]) if len(call.args) > 2 else ""
                found[call] = Check(citation, clause, path, function, call)
    return sorted(found.values(), key=lambda check: (check.path, check.call.lineno))


def _calls_of(name: str, tree: ast.AST) -> Iterator[ast.Call]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id == name:
            yield node


def _literal(node: ast.expr) -> str:
    return str(node.value) if isinstance(node, ast.Constant) else ast.unparse(node)
