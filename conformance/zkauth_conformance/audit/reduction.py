"""The weakening that reduces a value where the reference refuses it.

Unlike the others it changes what the later code computes, so it is made in the source, and needs a run of its own.
"""

import ast
import copy
import gc
import re
from importlib import import_module
from itertools import pairwise
from types import CodeType, FunctionType

from zkauth_conformance.audit.code import Check, syntax_of

_MODULUS = re.compile(r"(.+\.)?(p|r|L|modulus)")


def reduction_of(check: Check) -> tuple[str, str] | None:
    """The variable and the modulus, if the check has the form `variable < modulus`."""
    for node in ast.walk(check.condition):
        if isinstance(node, ast.Compare):
            for op, (left, right) in zip(node.ops, pairwise([node.left, *node.comparators]), strict=True):
                is_bound = isinstance(op, ast.Lt) and _MODULUS.fullmatch(ast.unparse(right))
                if is_bound and isinstance(left, ast.Name):
                    return left.id, ast.unparse(right)
    return None


def reduce_before(check: Check, variable: str, modulus: str) -> None:
    """Make this process's reference reduce the variable just before the check. There is no way back."""
    tree = copy.deepcopy(syntax_of(check.path))
    statement = next(
        node for node in ast.walk(tree) if isinstance(node, ast.Expr) and node.lineno == check.call.lineno
    )
    loop = _loop_over(variable, tree, statement)
    if loop is None:
        _insert(tree, f"{variable} %= {modulus}", before=statement)
    else:
        # The items are reduced where they are, so that the caller goes on with the reduced ones too.
        start, items = loop
        _insert(tree, f"{items}[:] = [item % {modulus} for item in {items}]", before=start)
    _swap_in(compile(tree, str(check.path), "exec"), check)


def _loop_over(variable: str, tree: ast.Module, statement: ast.stmt) -> tuple[ast.stmt, str] | None:
    """If the variable runs through a list: the statement that starts that loop, and the list."""
    loops: list[tuple[ast.stmt, ast.For | ast.comprehension]] = [
        (statement, node) for node in ast.walk(statement) if isinstance(node, ast.comprehension)
    ]
    loops += [
        (node, node) for node in ast.walk(tree) if isinstance(node, ast.For) and statement in ast.walk(node)
    ]
    for start, loop in loops:
        match loop.target, loop.iter:
            case ast.Name(id=name), items if name == variable:
                return start, ast.unparse(items)
            case ast.Tuple(elts=[_, ast.Name(id=name)]), ast.Call(
                func=ast.Name("enumerate"), args=[items, *_]
            ) if name == variable:
                return start, ast.unparse(items)
    return None


def _insert(tree: ast.Module, source: str, before: ast.stmt) -> None:
    (inserted,) = ast.parse(source).body
    for node in ast.walk(inserted):
        ast.copy_location(node, before)
    for parent in ast.walk(tree):
        for _, block in ast.iter_fields(parent):
            if isinstance(block, list) and before in block:
                block.insert(block.index(before), inserted)
                return


def _swap_in(module: CodeType, check: Check) -> None:
    """Give the module's live functions their new code, however others have imported or wrapped them."""
    import_module(check.citation.module)
    changed: dict[tuple[str, int], CodeType] = {}
    pending = [module]
    while pending:
        code = pending.pop()
        changed[code.co_qualname, code.co_firstlineno] = code
        pending += [constant for constant in code.co_consts if isinstance(constant, CodeType)]
    gc.unfreeze()  # Frozen objects are not listed.
    for function in gc.get_objects():
        if type(function) is FunctionType and function.__code__.co_filename == module.co_filename:
            function.__code__ = changed[function.__code__.co_qualname, function.__code__.co_firstlineno]
