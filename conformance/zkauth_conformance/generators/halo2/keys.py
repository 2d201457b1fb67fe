"""Keys at the limits of the format, and keys that a reader must refuse."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import reduce
from itertools import count
from operator import mul
from typing import Any, TypeVar

from zkauth.primitives.pasta import FP, FQ
from zkauth.primitives.randomness import Randomness
from zkauth.proofs.halo2 import Lookup, Query, System, VerifyingKey, write_key
from zkauth.proofs.halo2.pinned import key_digest
from zkauth.proofs.halo2.system import Column, Constant, Expression
from zkauth_conformance.generators.halo2 import features
from zkauth_conformance.generators.halo2.circuits import SMALL_SYSTEM, small_key
from zkauth_conformance.generators.halo2.designs import KINDS, below
from zkauth_conformance.generators.halo2.variety import READ
from zkauth_conformance.operations.halo2 import Keyed, read_key
from zkauth_conformance.vectors.recipes import Recipe, accepts, rejects

T = TypeVar("T")
Edit = Callable[[VerifyingKey], VerifyingKey | str]

FORM = "halo2.key-form"
COHERENT = "halo2.key-coherent"
PLACES = {"first": 0, "middle": 1, "last": -1}

_SMALL = features.of_key(SMALL_SYSTEM)


@accepts(read_key, "halo2.key-digest", "halo2.keygen", "halo2.sizes", features=_SMALL)
def one_line(randomness: Randomness) -> Keyed:
    """The form that is hashed."""
    return Keyed(key=write_key(small_key().verifying_key).encode())


@accepts(read_key, "halo2.key-digest", FORM, features=_SMALL | {"pretty printing": FORM})
def pretty(randomness: Randomness) -> Keyed:
    """Line breaks, and commas before closing brackets, change nothing."""
    return Keyed(key=re.sub(rb" }", b",\r\n}", one_line.draw(randomness).key))


@accepts(read_key, "halo2.key-digest", FORM, features=_SMALL | {"pretty printing": FORM})
def pretty_lists(randomness: Randomness) -> Keyed:
    """As Rust does, every list and tuple is broken into lines that end in commas."""
    text = one_line.draw(randomness).key
    text = re.sub(rb"(?<![(\[])([)\]])", rb",\n\1", text)
    text = re.sub(rb"([(\[])(?![)\]])", rb"\1\n    ", text)
    return Keyed(key=text.replace(b" }", b",\n}") + b"\n")


def _bare(**changes: Any) -> VerifyingKey:
    """A key with no constraint. Each commitment is `Infinity`."""
    system = replace(System.of(4, [], [], []), **changes)
    return VerifyingKey(system, [None] * max(0, system.columns["Fixed"]), [None] * len(system.permuted))


def _with_columns(kind: str, number: int) -> VerifyingKey:
    return _bare(columns=dict.fromkeys(KINDS, 0) | {kind: number})


def _nested(depth: int) -> VerifyingKey:
    """The key, its system, the list of gates and the constant open four brackets. Negations open the rest."""
    innermost: Expression = Constant(0)
    return _bare(gates=[reduce(lambda inner, _: -inner, range(depth - 4), innermost)])


def _at_limit(name: str, requirement: str, why: str, key: VerifyingKey) -> Recipe[Keyed]:
    own = features.of_key(key.system) | {name.replace("-", " "): requirement}
    declare = accepts(read_key, requirement, "halo2.key-digest", name=name, why=why, features=own)
    return declare(lambda _: Keyed(key=write_key(key).encode()))


def _digest_with_zero(name: str, why: str, position: int) -> None:
    own = features.of_key(_bare(selectors=1).system) | {
        "a zero byte at an end of the digest": "halo2.key-digest"
    }

    @accepts(read_key, "halo2.key-digest", name=name, why=why, features=own)
    def searched(randomness: Randomness) -> Keyed:
        keys = (_bare(selectors=selectors) for selectors in count(1 + below(randomness, 1000)))
        key = next(key for key in keys if FP.encode(key_digest(key))[position] == 0)
        return Keyed(key=write_key(key).encode())


_digest_with_zero("leading-zero", "The digest starts with a zero byte.", 0)
_digest_with_zero("trailing-zero", "The digest ends with a zero byte.", -1)


def _refused(name: str, requirement: str, why: str, edit: Edit, base: Recipe[Keyed] = one_line) -> None:
    @rejects(requirement, base=base, name=name, why=why)
    def edited(case: Keyed, randomness: Randomness) -> Keyed:
        result = edit(case.verifying_key())
        return Keyed(key=(result if isinstance(result, str) else write_key(result)).encode())


def _text(old: str, new: str) -> Edit:
    """Replace the first `old` in the key's text."""
    return lambda key: write_key(key).replace(old, new, 1)


def _system(key: VerifyingKey, **changes: Any) -> VerifyingKey:
    return replace(key, system=replace(key.system, **changes))


def _changed(items: Sequence[T], place: int, change: Callable[[T], T]) -> list[T]:
    changed = list(items)
    changed[place] = change(items[place])
    return changed


# The limits: a key on each, and one past it.


def _limit(
    valid: str, invalid: str, requirement: str, what: str, limit: int, make: Callable[[int], VerifyingKey]
) -> None:
    base = _at_limit(valid, requirement, f"{what} {limit}, the most.", make(limit))
    _refused(invalid, requirement, f"{what} {limit + 1}.", lambda _: make(limit + 1), base)


def _column_limits(kind: str) -> None:
    lower = kind.lower()
    what = f"The number of {lower} columns is"
    _limit(
        f"most-{lower}-columns",
        f"too-many-{lower}-columns",
        COHERENT,
        what,
        1024,
        lambda n: _with_columns(kind, n),
    )
    _refused(
        f"negative-{lower}-columns",
        COHERENT,
        f"{what} −1.",
        lambda _: _with_columns(kind, -1),
        READ["nothing"],
    )


_limit("largest-k", "k-too-large", COHERENT, "k is", 18, lambda k: _bare(k=k))
_limit("highest-degree", "degree-too-high", COHERENT, "The degree is", 64, lambda d: _bare(minimum_degree=d))
_limit("deepest-nesting", "nested-too-deep", FORM, "The depth of the brackets is", 200, _nested)
for _kind in KINDS:
    _column_limits(_kind)

_refused("huge", COHERENT, "k = 30.", lambda key: _system(key, k=30))
_refused(
    "gate-degree-too-high",
    COHERENT,
    "A gate has degree 65.",
    lambda key: _system(key, gates=[reduce(mul, [Query("Advice", 0)] * 65)]),
    READ["one-gate"],
)
_refused(
    "one-usable-row",
    COHERENT,
    "A fourth query of a column takes one of the two usable rows.",
    lambda key: _system(key, queries=[*key.system.queries, *(Query("Advice", 0, r) for r in (1, 2, 3))]),
    READ["eight-rows"],
)

# Parts that only enter the digest, and that Rust's types keep in range.

_refused("negative-selectors", COHERENT, "There are −1 selectors.", lambda key: _system(key, selectors=-1))
_refused(
    "negative-minimum-degree",
    COHERENT,
    "The minimum degree is −1.",
    lambda key: _system(key, minimum_degree=-1),
    _at_limit(
        "minimum-degree-zero", COHERENT, "The minimum degree is 0, the least.", _bare(minimum_degree=0)
    ),
)


def _constants_in(name: str, why: str, place: int, column: Callable[[System], Column]) -> None:
    def edit(key: VerifyingKey) -> VerifyingKey:
        constants = _changed(key.system.constants, place, lambda _: column(key.system))
        return _system(key, constants=constants)

    _refused(name, COHERENT, why, edit, READ["constant-columns"])


_constants_in(
    "constants-past-columns",
    "The last column for constants is one past the fixed columns.",
    PLACES["last"],
    lambda system: ("Fixed", system.columns["Fixed"]),
)
_constants_in(
    "constants-in-negative-column",
    "The first column for constants is column −1.",
    PLACES["first"],
    lambda _: ("Fixed", -1),
)
_constants_in(
    "constants-in-advice-column",
    "The first column for constants is an advice column.",
    PLACES["first"],
    lambda _: ("Advice", 0),
)

# The form of the text.

_refused(
    "other-field",
    FORM,
    "The scalar modulus is another curve's.",
    _text("992d30ed00000001", "992d30ed00000003"),
)
_refused("other-base-field", FORM, "The base modulus is Pallas's.", _text(f"{FQ.p:064x}", f"{FP.p:064x}"))
_refused(
    "wrong-query-index",
    FORM,
    "An expression points at another query.",
    _text("query_index: 1", "query_index: 0"),
)
_refused(
    "query-index-past-list",
    FORM,
    "An expression points past the list.",
    _text("query_index: 2", "query_index: 9"),
)
_refused("truncated", FORM, "The text is cut short.", lambda key: write_key(key)[:1000])
_refused("deep", FORM, "A thousand brackets.", lambda key: "(" * 1000)
_refused("other-name", FORM, "The first word is another.", _text("PinnedVerificationKey", "PinnedProvingKey"))
_refused("unclosed", FORM, "The last bracket is missing.", lambda key: write_key(key)[:-1])
_refused(
    "other-last-bracket", FORM, "The last bracket is a round one.", lambda key: write_key(key)[:-1] + ")"
)
_refused("trailing-comma", FORM, "A comma follows the key.", lambda key: write_key(key) + ",")
_refused("trailing-text", FORM, "A word follows the key.", lambda key: write_key(key) + " None")
_refused(
    "extended-k-too-small", FORM, "`extended_k` is one too few.", _text("extended_k: 6", "extended_k: 5")
)
_refused(
    "extended-k-too-large", FORM, "`extended_k` is one too many.", _text("extended_k: 6", "extended_k: 7")
)
_refused(
    "other-omega",
    FORM,
    "`omega` is another root of the same order.",
    _text(f"{FP.root_of_unity(16):064x}", f"{pow(FP.root_of_unity(16), 3, FP.p):064x}"),
)
_refused(
    "upper-case-digits",
    FORM,
    "`omega` is in upper case.",
    _text(f"{FP.root_of_unity(16):064x}", f"{FP.root_of_unity(16):064X}"),
)
_refused("count-with-leading-zero", FORM, "A count is spelled `00`.", _text("selectors: 0", "selectors: 00"))
for _name, _old, _new, _why in (
    ("constant-plus-p", f"Constant(0x{1:064x})", f"Constant(0x{1 + FP.p:064x})", "A constant has p added."),
    ("factor-plus-p", f", 0x{1:064x})", f", 0x{1 + FP.p:064x})", "A factor has p added."),
    ("constant-short", f"Constant(0x{1:064x})", "Constant(0x1)", "A constant has one digit."),
):
    _refused(_name, FORM, _why, _text(_old, _new), READ["edge-constants"])

# Faults of one item, in the first place, a middle one and the last.


def _commitment_faults(member: str, noun: str, place_name: str, place: int) -> None:
    def moved(dx: int, dy: int) -> Edit:
        def edit(key: VerifyingKey) -> VerifyingKey:
            points: Any = _changed(getattr(key, member), place, lambda P: (P[0] + dx, P[1] + dy))
            return replace(key, **{member: points})

        return edit

    name = f"{place_name}-{noun}-commitment"
    what = f"The {place_name} {noun} commitment"
    _refused(f"{name}-off-curve", "curve.on-curve", f"{what} has 1 added to y.", moved(0, 1))
    if place_name == "first":
        _refused(f"{name}-x-plus-q", FORM, f"{what} has q added to x.", moved(FQ.p, 0))
    if place_name == "last":
        _refused(f"{name}-y-plus-q", FORM, f"{what} has q added to y.", moved(0, FQ.p))


def _with_query(query: Query, at_start: bool = False) -> Edit:
    def edit(key: VerifyingKey) -> VerifyingKey:
        listed = key.system.queries
        return _system(key, queries=[query, *listed] if at_start else [*listed, query])

    return edit


def _list_faults(place_name: str, place: int) -> None:
    def unlisted(key: VerifyingKey) -> VerifyingKey:
        query = Query(*key.system.permuted[place])
        return _system(key, queries=[each for each in key.system.queries if each != query])

    def unequal(key: VerifyingKey) -> VerifyingKey:
        def widened(lookup: Lookup) -> Lookup:
            if place_name == "middle":
                return Lookup(lookup.inputs, [*lookup.table, lookup.table[0]])
            return Lookup([*lookup.inputs, lookup.inputs[0]], lookup.table)

        return _system(key, lookups=_changed(key.system.lookups, place, widened))

    why = f"The {place_name} permuted column has no query."
    _refused(f"{place_name}-permuted-unlisted", COHERENT, why, unlisted, READ["constant-columns"])
    why = f"One side of the {place_name} lookup has an expression too many."
    _refused(f"{place_name}-lookup-unequal", COHERENT, why, unequal, READ["three-lookups"])


for _place_name, _place in PLACES.items():
    _commitment_faults("fixed", "fixed", _place_name, _place)
    _commitment_faults("sigmas", "permutation", _place_name, _place)
    _list_faults(_place_name, _place)

_refused(
    "zero-point",
    "curve.on-curve",
    "A commitment is (0, 0), which some libraries take for the identity.",
    lambda key: replace(key, fixed=[(0, 0), *key.fixed[1:]]),
)
_refused("query-repeated", COHERENT, "Rotation 16 is rotation 0.", _with_query(Query("Advice", 0, 16)))
_refused("fixed-query-repeated", COHERENT, "Rotation −16 is rotation 0.", _with_query(Query("Fixed", 2, -16)))
_refused("instance-query-repeated", COHERENT, "A query is listed twice.", _with_query(Query("Instance", 0)))
_refused(
    "advice-query-past-columns",
    COHERENT,
    "The first query is of column 3, of three.",
    _with_query(Query("Advice", 3), at_start=True),
)
_refused(
    "instance-query-past-columns",
    COHERENT,
    "A query is of column 1, of one.",
    _with_query(Query("Instance", 1)),
)
_refused(
    "fixed-query-past-columns",
    COHERENT,
    "The last query is of column 3, of three.",
    _with_query(Query("Fixed", 3)),
)
_refused("query-of-negative-column", COHERENT, "A query is of column −1.", _with_query(Query("Advice", -1)))
_refused(
    "missing-commitment", COHERENT, "A fixed column has none.", lambda key: replace(key, fixed=key.fixed[1:])
)
_refused(
    "extra-commitment",
    COHERENT,
    "There is one more than there are fixed columns.",
    lambda key: replace(key, fixed=[*key.fixed, key.fixed[0]]),
)
_refused(
    "missing-permutation-commitment",
    COHERENT,
    "The last permuted column has none.",
    lambda key: replace(key, sigmas=key.sigmas[:-1]),
)
_refused(
    "extra-permutation-commitment",
    COHERENT,
    "There is one more than there are permuted columns.",
    lambda key: replace(key, sigmas=[*key.sigmas, key.sigmas[0]]),
)
