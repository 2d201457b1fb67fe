"""Where a check is used: the calls that lead to it, and the loops around those calls."""

import ast
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import islice, pairwise
from pathlib import Path
from types import CodeType, FrameType

from zkauth_conformance.audit.code import REFERENCE, family_of, module_name, syntax_of

_COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
_LONGEST_CALL = 70
_PREFIX = str(REFERENCE)


@dataclass(frozen=True)
class Loop:
    module: str
    function: str
    header: str
    """Such as `for index in F`. Where `map` hides the loop, it is the call."""
    variables: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{self.function} > {self.header}"


@dataclass(frozen=True, eq=False)
class Site:
    """One call in the reference."""

    module: str
    function: str
    call: str
    line: int
    loops: tuple[Loop, ...]
    """Those around the call in its own frame, from the outermost. There is always one, if only a hidden one."""
    enters_comprehension: bool
    """Python gives some comprehensions a frame. Entering one is no call that a reader would see."""

    @property
    def layer(self) -> str:
        """`primitives`, `proofs` or `profiles`."""
        return self.module.split(".")[1]


@dataclass(frozen=True)
class Place:
    """The calls that lead to a check, from the outermost. The last is the call of `require` itself."""

    sites: tuple[Site, ...]

    @property
    def family(self) -> str:
        return family_of(self.sites[0].module)

    def __str__(self) -> str:
        calls = [site.call for site in self.sites[:-1] if not site.enters_comprehension]
        return " > ".join([self.sites[0].function, *calls])


def reference_frames(frame: FrameType | None) -> list[FrameType]:
    """The reference's frames on the stack, from the outermost to `frame`."""
    frames = []
    while frame:
        if frame.f_code.co_filename.startswith(_PREFIX + "/"):
            frames.append(frame)
        frame = frame.f_back
    return frames[::-1]


def iterations(frames: list[FrameType], sites: tuple[Site, ...], last: object) -> tuple[Hashable, ...]:
    """A mark of the outermost call, then one of the present iteration of each loop around `sites`.

    An outer loop is told by its variables. The innermost loop of a frame makes one call in each iteration, so
    it is told by the frame that it has called, or by `last`.
    """
    marks: list[Hashable] = [frames[0]]
    for frame, site, called in zip(frames, sites, [*frames[1:], last], strict=True):
        for loop in site.loops[:-1]:
            marks.append(tuple(_Identity(frame.f_locals.get(name)) for name in loop.variables))
        marks.append(called)
    return tuple(marks)


class _Identity:
    """Any value, as a key."""

    def __init__(self, value: object) -> None:
        self._value = value

    def __hash__(self) -> int:
        return id(self._value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Identity) and other._value is self._value


@cache
def site_at(code: CodeType, instruction: int) -> Site:
    path = Path(code.co_filename)
    line, end_line, column, end_column = next(islice(code.co_positions(), instruction // 2, None))
    end = end_line or 0, end_column or 0
    ancestors = list(_enclosing(syntax_of(path), (line or 0, column or 0), end))
    module = module_name(path)
    names = [node.name for node in ancestors if isinstance(node, ast.ClassDef | ast.FunctionDef)]
    function = ".".join([*module.split(".")[2:], *names])
    call = _call_text(ancestors)
    own_variables = {*code.co_varnames, *code.co_cellvars}
    loops = [
        loop for loop in _loops_among(ancestors, module, function) if own_variables >= set(loop.variables)
    ]
    hidden = Loop(module, function, call)
    return Site(
        module, function, call, line or 0, (*loops,) or (hidden,), isinstance(ancestors[-1], _COMPREHENSIONS)
    )


def _loops_among(ancestors: list[ast.AST], module: str, function: str) -> Iterator[Loop]:
    """The loops whose bodies hold the last of `ancestors`."""
    for node, child in pairwise(ancestors):
        headers: list[ast.For | ast.comprehension] = []
        if isinstance(node, ast.For) and child is not node.iter:
            headers = [node]
        elif isinstance(node, _COMPREHENSIONS) and child is not node.generators[0].iter:
            headers = [*node.generators]
        for header in headers:
            variables = tuple(name.id for name in ast.walk(header.target) if isinstance(name, ast.Name))
            text = f"for {', '.join(variables)} in {ast.unparse(header.iter)}"
            yield Loop(module, function, _shortened(text), variables)


def _enclosing(node: ast.AST, start: tuple[int, int], end: tuple[int, int]) -> Iterator[ast.AST]:
    """The nodes that span the text from `start` to `end`, from the outermost."""
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.stmt | ast.expr):
            yield from _enclosing(child, start, end)
        elif (child.lineno, child.col_offset) <= start and end <= (child.end_lineno, child.end_col_offset):
            yield child
            yield from _enclosing(child, start, end)


def _call_text(ancestors: list[ast.AST]) -> str:
    """The call as it is written, with a number if its function has the same text more than once."""
    call = ancestors[-1]
    text = _shortened(ast.unparse(call))
    function = next((node for node in reversed(ancestors) if isinstance(node, ast.FunctionDef)), call)
    calls = [node for node in ast.walk(function) if isinstance(node, ast.Call)]
    twins = [node for node in calls if _shortened(ast.unparse(node)) == text]
    twins.sort(key=lambda node: (node.lineno, node.col_offset))
    if isinstance(call, ast.Call) and len(twins) > 1:
        return f"{text} #{twins.index(call) + 1}"
    return text


def _shortened(text: str) -> str:
    first_line = text.partition("\n")[0]
    return first_line if len(first_line) <= _LONGEST_CALL else first_line[:_LONGEST_CALL] + "…"
