"""cosmic-ray's mutants of the verifiers, judged by the vectors alone. It prints each survivor, and the score.

A mutant is killed if some case of its `verify` operation gets another verdict, crashes or hangs; which
requirement rejects does not count. Only lines that those cases run are mutated, and not the facts of a
rejection or the steps, which no verdict depends on. Of cosmic-ray's replacements
for an operator, the nearest are used. Each mutant runs in a fork, with its functions' code swapped in.
"""

import ast
import difflib
import os
import re
import resource
import signal
import sys
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from pathlib import Path
from types import CodeType, FunctionType

import parso
from cosmic_ray.ast import ast_nodes
from cosmic_ray.mutating import mutate_code
from cosmic_ray.plugins import get_operator, operator_names
from support import stored_cases, stored_input, verdict

from zkauth_conformance.registry import all_operations

VERIFIERS = {
    "schnorr": ["schnorr"],
    "stark": ["stark.verifier", "stark.transcript", "stark.fri", "stark.encoding"],
    "groth16": ["groth16.verifier"],
    "halo2": ["halo2.verifier", "halo2.messages", "halo2.transcript", "halo2.multiopen", "halo2.commitment"],
    "ultrahonk": [
        f"ultrahonk.{name}" for name in ("verifier", "transcript", "keys", "sumcheck", "libra", "shplemini")
    ],
}
NEAREST = re.compile(
    r"Binary\w+_(Add_Sub|Sub_Add|Mul_Add|FloorDiv_Mul|Mod_Mul|Pow_Mul|LShift_RShift|RShift_LShift)$"
    r"|Comparison\w+_(Eq_(NotEq|LtE|GtE)|NotEq_(Eq|Lt|Gt)|Lt_(LtE|NotEq)|LtE_(Lt|Eq)|Gt_(GtE|NotEq)|GtE_(Gt|Eq))$"
    r"|Delete_|AddNot|Replace(True|False|And|Or)With|NumberReplacer|ZeroIteration"
)


def judge(system):
    """A function that says whether every verdict is right. Small valid cases come first."""
    operation = all_operations()[f"{system}.verify"]
    cases = [case for case in stored_cases().values() if case.op == operation.name]
    cases.sort(key=lambda case: (case.slow, bool(case.reject), len(str(case.input))))
    given = [(stored_input(case.id), bool(case.reject)) for case in cases]
    return lambda: all(bool(verdict(operation, each)) == rejected for each, rejected in given)


def lines_run(agrees, files):
    seen = set()

    def trace(frame, event, _):
        if frame.f_code.co_filename in files:
            seen.add((frame.f_code.co_filename, frame.f_lineno))
            return trace
        return None

    sys.settrace(trace)
    assert agrees()
    sys.settrace(None)
    return seen


def reporting(source):
    """The spans of the text that only describe what happens."""
    for node in ast.walk(ast.parse(source)):
        is_fact = isinstance(node, ast.keyword) and node.arg in ("found", "allowed")
        is_step = isinstance(node, ast.Call) and ast.unparse(node.func).endswith("observe")
        if is_fact or is_step:
            yield (node.lineno, node.col_offset), (node.end_lineno, node.end_col_offset)


def swap_in(module, source):
    def walk(code):
        yield code
        for constant in code.co_consts:
            if isinstance(constant, CodeType):
                yield from walk(constant)

    mutated = {code.co_qualname: code for code in walk(compile(source, module.__file__, "exec"))}
    for value in vars(module).values():
        for member in vars(value).values() if isinstance(value, type) else [value]:
            function = (
                getattr(member, "__func__", None)
                or getattr(member, "fget", None)
                or getattr(member, "func", member)
            )
            function = getattr(function, "__wrapped__", function)
            if isinstance(function, FunctionType) and function.__code__.co_filename == module.__file__:
                function.__code__ = mutated[function.__code__.co_qualname]


def survives(module, source, agrees):
    if pid := os.fork():
        return os.waitpid(pid, 0)[1] == 0
    try:
        signal.alarm(30)
        resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
        os.close(2)
        swap_in(module, source)
        os._exit(not agrees())
    finally:
        os._exit(1)


def mutate(system, name):
    module, agrees = import_module(f"zkauth.proofs.{name}"), judge(system)
    source, run, total, survivors = (
        Path(module.__file__).read_text(),
        lines_run(agrees, {module.__file__}),
        0,
        0,
    )
    assert survives(module, source, agrees)
    skipped = list(reporting(source))
    nodes = list(ast_nodes(parso.parse(source)))
    for operator in (get_operator(each)() for each in operator_names() if NEAREST.search(each)):
        positions = [position for node in nodes for position in operator.mutation_positions(node)]
        for occurrence, (start, _) in enumerate(positions):
            line = start[0]
            if any(first <= start < last for first, last in skipped):
                continue
            if (module.__file__, line) in run and not source.splitlines()[line - 1].lstrip().startswith(
                ("def ", "@")
            ):
                total, mutant = total + 1, mutate_code(source, operator, occurrence)
                if survives(module, mutant, agrees):
                    survivors += 1
                    changed = [
                        each[1:].strip()
                        for each in difflib.ndiff(source.splitlines(), mutant.splitlines())
                        if each[0] == "+"
                    ]
                    print(f"{name}:{line}: {' '.join(changed)}", flush=True)
    return total, survivors


if __name__ == "__main__":
    work = [(system, name) for system in sys.argv[1:] or VERIFIERS for name in VERIFIERS[system]]
    with ProcessPoolExecutor() as pool:
        total, survivors = map(sum, zip(*pool.map(mutate, *zip(*work, strict=True)), strict=True))
    print(f"{total - survivors} of {total} mutants killed")
