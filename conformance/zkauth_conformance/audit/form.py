"""One condition, one check: the rules that let the audit read a check, and a reader find its clause."""

import ast
from collections.abc import Iterator, Mapping, Sequence

from zkauth_conformance.audit.code import Check
from zkauth_conformance.spec import Requirement

_VALUE_COMPARISONS = (ast.Eq, ast.Lt, ast.LtE, ast.Gt, ast.GtE)


def faults(checks: Sequence[Check], stated: Mapping[str, Requirement]) -> Iterator[tuple[str, str]]:
    """Each requirement whose checks break a rule, and how."""
    for check in checks:
        for problem in _faults_of(check):
            yield check.citation.requirement, f"the check at {check.citation.source} {problem}"
    for id, requirement in stated.items():
        own = [check for check in checks if check.citation.requirement == id]
        yield from ((id, problem) for problem in _clause_faults(own, requirement))


def _faults_of(check: Check) -> Iterator[str]:
    if {keyword.arg for keyword in check.call.keywords} != {"found", "allowed"}:
        yield "does not say what was found and what is allowed"
    definitions = list(_definitions(check))
    for node in (node for part in (check.condition, *definitions) for node in ast.walk(part)):
        if isinstance(node, ast.BoolOp) and isinstance(node.op, ast.And):
            yield "joins conditions with `and`"
        if _hides_a_loop(node):
            yield f"hides a loop in `{ast.unparse(node)}`"
    for definition in definitions:
        if any(map(_compares_values, ast.walk(definition))):
            yield "makes its comparison outside the call, where it cannot be weakened"


def _definitions(check: Check) -> Iterator[ast.expr]:
    """What is assigned to a condition that is only a name."""
    if not isinstance(check.condition, ast.Name):
        return
    for node in ast.walk(check.function):
        if isinstance(node, ast.Assign) and check.condition.id in map(ast.unparse, node.targets):
            yield node.value


def _hides_a_loop(node: ast.AST) -> bool:
    if not isinstance(node, ast.Compare):
        return False
    return ast.unparse(node).startswith(("max(", "min(", "None not in "))


def _compares_values(node: ast.AST) -> bool:
    return isinstance(node, ast.Compare) and isinstance(node.ops[0], _VALUE_COMPARISONS)


def _clause_faults(checks: Sequence[Check], requirement: Requirement) -> Iterator[str]:
    named = {check.clause for check in checks}
    for clause in sorted(requirement.clauses.keys() - named):
        yield f"no check has the clause {clause}"
    for clause in sorted(named - requirement.clauses.keys() - {""}):
        yield f"the spec does not list the clause {clause}"
    if "" in named and requirement.clauses:
        yield "it has clauses, but a check names none"
