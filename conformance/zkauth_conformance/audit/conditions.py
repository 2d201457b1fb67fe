"""Weaker forms of a check's condition, of the kinds that real implementations have had.

The condition is compiled once more, with each comparison and each `all` routed through an `Evaluation`. That
evaluates it in the check's own frame, either exactly or with one part weakened.
"""

import ast
import operator
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cache
from itertools import pairwise
from numbers import Integral
from types import FrameType
from typing import Any

from zkauth_conformance.audit.code import Check

_OPERATORS: dict[type[ast.cmpop], Callable[[Any, Any], bool]] = {
    ast.Eq: operator.eq,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
_LARGEST_COUNT = 2**64
"""Larger numbers are field elements, which nobody compares by size."""


class Slip(StrEnum):
    """How one part of a condition is weakened."""

    BY_ONE = "is moved by one"
    GONE = "is gone"
    MORE = "also takes more"
    LESS = "also takes less"
    PREFIX = "compares a prefix"
    FIRST = "checks only its first item"
    LAST = "checks only its last item"


@dataclass(frozen=True)
class Part:
    """One comparison, `all` or regular expression within a condition."""

    text: str
    compare: type[ast.cmpop] | None = None
    in_range: bool = False
    """It is one side of `low <= x < high`."""


@dataclass(frozen=True)
class Variant:
    """A condition with one part weakened."""

    part: Part
    slip: Slip

    def __str__(self) -> str:
        return f"`{self.part.text}` {self.slip}"


@dataclass
class Survey:
    """The variants that make sense for the values which a condition was seen to compare."""

    possible: set[Variant] = field(default_factory=set)
    ruled_out: set[Variant] = field(default_factory=set)

    @property
    def variants(self) -> set[Variant]:
        return self.possible - self.ruled_out

    def include(self, other: "Survey") -> None:
        self.possible |= other.possible
        self.ruled_out |= other.ruled_out


class Condition:
    def __init__(self, expression: ast.expr) -> None:
        self.parts: list[Part] = []
        routed = ast.unparse(self._route(expression))
        self._code = compile(routed, "<condition>", "eval")

    def survey(self, frame: FrameType) -> Survey:
        evaluation = Evaluation(self.parts)
        if self.parts:
            self._evaluate(frame, evaluation)
        return evaluation.survey

    def holds(self, frame: FrameType, variant: Variant) -> bool:
        return self._evaluate(frame, Evaluation(self.parts, variant))

    def _evaluate(self, frame: FrameType, evaluation: "Evaluation") -> bool:
        names = {**frame.f_globals, **frame.f_locals, "_evaluation": evaluation}
        try:
            return bool(eval(self._code, names))
        except Exception:  # A weakened check that crashes lets nothing through.
            return False

    def _route(self, node: ast.expr) -> ast.expr:
        """It descends only where weakening a part weakens the whole, and so not under `not`."""
        match node:
            case ast.BoolOp(op=op, values=values):
                return ast.BoolOp(op, [self._route(value) for value in values])
            case ast.Compare(ops=ops) if all(type(op) in _OPERATORS for op in ops):
                return ast.BoolOp(ast.And(), [*self._pairs(node), ast.Constant(True)])
            case ast.Compare(left=ast.Call(func=ast.Attribute(attr="fullmatch") as method) as call):
                return self._call("matches", Part(ast.unparse(call)), method.value, *call.args)
            case ast.Call(args=[left, right]) if ast.unparse(node.func).endswith("compare_digest"):
                return self._call("compares", Part(ast.unparse(node), ast.Eq), left, right)
            case ast.Call(func=ast.Name("all"), args=[ast.GeneratorExp() | ast.ListComp() as items]):
                routed = ast.ListComp(self._route(items.elt), items.generators)
                return self._call("all", Part(ast.unparse(node)), routed)
            case ast.Call(func=ast.Name("all"), args=[items]):
                return self._call("all", Part(ast.unparse(node)), items)
            case ast.UnaryOp(op=ast.Not(), operand=ast.Call(func=ast.Name("any"), args=[items])):
                return self._call("none", Part(ast.unparse(node)), items)
        return node

    def _pairs(self, node: ast.Compare) -> Iterator[ast.expr]:
        operands = pairwise([node.left, *node.comparators])
        for op, (left, right) in zip(node.ops, operands, strict=True):
            pair = ast.Compare(left, [op], [right])
            if _is_equation(pair):
                yield pair
            else:
                part = Part(ast.unparse(pair), type(op), in_range=len(node.ops) > 1)
                yield self._call("compares", part, left, right)

    def _call(self, method: str, part: Part, *arguments: ast.expr) -> ast.expr:
        self.parts.append(part)
        index = ast.Constant(len(self.parts) - 1)
        return ast.Call(ast.Attribute(ast.Name("_evaluation"), method), [index, *arguments], [])


def _is_equation(pair: ast.Compare) -> bool:
    """Equality with 0, or of a remainder, has no larger and smaller side."""
    if not isinstance(pair.ops[0], ast.Eq):
        return False
    match pair:
        case ast.Compare(left=ast.BinOp(op=ast.Mod())) | ast.Compare(comparators=[ast.Constant(0)]):
            return True
    return False


class Evaluation:
    """One evaluation of a routed condition. It notes which variants fit the values that pass through it."""

    def __init__(self, parts: Sequence[Part], weakened: Variant | None = None) -> None:
        self._parts = parts
        self._weakened = weakened
        self.survey = Survey()

    def compares(self, index: int, left: Any, right: Any) -> bool:
        part = self._parts[index]
        slip = self._slip(part, *self._slips_of(part, left, right))
        if _OPERATORS[part.compare or ast.Eq](left, right):
            return True
        match slip:
            case Slip.BY_ONE:
                is_strict = part.compare in (ast.Lt, ast.Gt)
                return bool(abs(left - right) == (0 if is_strict else 1))
            case Slip.GONE:
                return True
            case Slip.MORE:
                return bool(left > right)
            case Slip.LESS:
                return bool(left < right)
            case Slip.PREFIX:
                compared = max(len(left), len(right)) - 1
                return bool(left[:compared] == right[:compared])
        return False

    def matches(self, index: int, pattern: Any, *arguments: Any) -> bool:
        """`pattern` is a compiled expression, or the module `re`."""
        is_weakened = self._slip(self._parts[index], Slip.PREFIX) is not None
        found: re.Match[Any] | None = (pattern.match if is_weakened else pattern.fullmatch)(*arguments)
        return found is not None

    def all(self, index: int, items: Iterable[object]) -> bool:
        results = list(items)
        match self._slip(self._parts[index], Slip.FIRST, Slip.LAST):
            case Slip.FIRST:
                results = results[:1]
            case Slip.LAST:
                results = results[-1:]
        return all(results)

    def none(self, index: int, items: Iterable[object]) -> bool:
        return self.all(index, [not item for item in items])

    def _slips_of(self, part: Part, left: Any, right: Any) -> list[Slip]:
        if isinstance(left, bytes | str) and isinstance(right, bytes | str):
            has_prefix = part.compare is ast.Eq and min(len(left), len(right)) > 1
            return [Slip.PREFIX] if has_prefix else []
        if not (_is_number(left) and _is_number(right)):
            return []
        if part.compare is not ast.Eq:
            return [Slip.BY_ONE, Slip.GONE] if part.in_range else [Slip.BY_ONE]
        if min(left, right) >= _LARGEST_COUNT:
            self.survey.ruled_out |= {Variant(part, Slip.MORE), Variant(part, Slip.LESS)}
        return [Slip.MORE, Slip.LESS]

    def _slip(self, part: Part, *possible: Slip) -> Slip | None:
        """Which of the possible slips this part has in this evaluation."""
        variants = {Variant(part, slip) for slip in possible}
        self.survey.possible |= variants
        return self._weakened.slip if self._weakened and self._weakened in variants else None


def _is_number(value: object) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool)


@cache
def condition_of(check: Check) -> Condition:
    return Condition(check.condition)
