"""Each fault of a proof in its first, a middle and its last place.

The toy suite has every place, at little cost. `stark-sha256` has the ends of each kind, for a verifier that
offers no other suite.
"""

from collections.abc import Callable
from functools import partial

from zkauth import Rejected
from zkauth.primitives.randomness import Randomness
from zkauth.profiles.stark.statement import SHA256, TOY, output_of, parameters_of
from zkauth.proofs.stark.encoding import decode
from zkauth_conformance.generators.drawing import until
from zkauth_conformance.generators.misbound import BAD_NAMES, BAD_REALMS, with_bit_flipped
from zkauth_conformance.generators.stark import cheats, precise
from zkauth_conformance.generators.stark.forger import Forger
from zkauth_conformance.generators.stark.precise import End
from zkauth_conformance.generators.stark.prove import SMALL_FIELD
from zkauth_conformance.generators.stark.statements import proven, some_statement
from zkauth_conformance.generators.stark.verify import ORDER, Cheat, sha256, toy
from zkauth_conformance.operations.stark.proof import Proven, Witnessed, verify
from zkauth_conformance.vectors.recipes import Recipe, accepts, invalid_variant, rejects

TOY_FOLDS = parameters_of(TOY).folds
ENDS: tuple[End, End] = ("first", "last")
BYTES = {"first": 0, "middle": 16, "last": 31}

TOY_TREES = {
    "trace": ("trace_root", "stark.trace-opening"),
    "quotient": ("quotient_root", "stark.quotient-opening"),
    **{f"layer-{i}": (f"fri_root[{i}]", "fri.layer-opening") for i in range(TOY_FOLDS)},
}
"""By name: the label of the tree's root, and the requirement that its opening is verified."""


def _verdict(case: Proven) -> str | None:
    try:
        verify(case)
    except Rejected as rejection:
        return rejection.requirement
    return None


def _refused(name: str, ids: str, why: str, make: Callable[[Witnessed], Proven]) -> None:
    """`name` starts with the suite. In the toy field a cheat is often lucky, so statements are drawn until not."""
    suite, base = (TOY, toy) if name.startswith("toy/") else (SHA256, sha256)
    requirement, *related = ids.split()

    @rejects(requirement, *related, base=base, name=name, why=why)
    def build(case: Proven, randomness: Randomness) -> Proven:
        return until(
            lambda: make(some_statement(randomness, suite)), lambda made: _verdict(made) == requirement
        )


def _forged(name: str, ids: str, why: str, cheat: Cheat) -> None:
    _refused(name, ids, why, lambda statement: cheat(statement).forge())


# FRI's comparisons.


def _comparison(suite: str, layer: int) -> tuple[str, str]:
    """The name and the requirement of the comparison that a layer's opened values meet."""
    if layer == parameters_of(f"stark-{suite}").folds:
        return "final", "fri.final"
    return f"layer-{layer}", "fri.fold" if layer else "fri.first-layer"


def _false_at_query(suite: str, layer: int, end: End, error: int = 1) -> None:
    name, requirement = _comparison(suite, layer)
    why = f"One comparison of FRI fails, by 2^{error.bit_length() - 1}: `{name}`, for the {end} index."
    cheat = partial(precise.FalseAtOneQuery, layer=layer, end=end, error=error)
    _forged(f"{suite}/{name}-false-at-{end}-query", requirement, why, cheat)


def _false_at_position(layer: int, end: End, error: int) -> None:
    name, requirement = _comparison("sha256", layer)
    why = (
        f"`{name}` is off by 2^{error.bit_length() - 1} at its {end} position, which only inner queries meet."
    )
    cheat = partial(precise.FalseAtOnePosition, layer=layer, end=end, error=error)
    _forged(f"sha256/{name}-false-at-{end}-position", requirement, why, cheat)


def _false_beside_true(suite: str, layer: int, end: End) -> None:
    name, requirement = _comparison(suite, layer)
    why = f"Two queries share a leaf of `{name}`, and only the one that meets its {end} value fails."
    cheat = partial(precise.FalseBesideTrue, layer=layer, end=end)
    _forged(f"{suite}/{name}-false-in-{end}-of-shared-leaf", requirement, why, cheat)


for _layer in range(TOY_FOLDS):
    for _end in ENDS:
        _false_beside_true("toy", _layer, _end)

for _layer in range(TOY_FOLDS + 1):
    for _end in ENDS:
        _false_at_query("toy", _layer, _end)

_HIGH_BYTE = 2**248
_false_at_query("sha256", 0, "first")
_false_at_query("sha256", 0, "last", _HIGH_BYTE)
_false_at_query("sha256", 1, "first", _HIGH_BYTE)
_false_at_query("sha256", 2, "last")
_false_at_position(8, "last", 2**128)
_false_at_position(9, "first", 1)
_false_at_position(9, "last", _HIGH_BYTE)

_forged(
    "toy/degree-one-too-high",
    "fri.final",
    "F has degree 16, so the last layer is a line.",
    cheats.DegreeOneTooHigh,
)


# The roots.


def _near_root(suite: str, tree: str, label: str, requirement: str, byte: str) -> None:
    why = f"`{label}`, in proof and transcript, differs from the true root in one bit of its {byte} byte."
    cheat = partial(precise.NearRoot, label=label, byte=BYTES[byte])
    _forged(f"{suite}/{tree}-root-false-in-{byte}-byte", f"merkle.root {requirement}", why, cheat)


for _tree, (_label, _requirement) in TOY_TREES.items():
    for _byte in BYTES:
        _near_root("toy", _tree, _label, _requirement, _byte)

_near_root("sha256", "trace", "trace_root", "stark.trace-opening", "last")
_near_root("sha256", "layer-8", "fri_root[8]", "fri.layer-opening", "first")


# The constraints, and the claims at z.

for _row, _what in enumerate(["first-round", "last-round", "hold", "output"]):
    _forged(
        f"toy/broken-{_what}",
        "stark.constraints stark.air",
        f"The trace breaks the constraint of row {_row} alone. The quotient drops the remainder.",
        partial(cheats.BrokenRow, row=_row),
    )

_TOY_CLAIMS = ["row", "next-row", *(f"segment-{i}" for i in range(parameters_of(TOY).segments))]

for _place, _what in enumerate(_TOY_CLAIMS):
    _forged(
        f"toy/lie-about-{_what}",
        "fri.first-layer stark.deep",
        "A false value at z makes a false trace pass, and FRI is run on the polynomial of the true values.",
        partial(cheats.Liar, place=_place),
    )


# The work.

_forged("toy/no-work", "stark.work", "The nonce gives no zero bit.", partial(cheats.Work, bits=0))
_forged(
    "toy/one-bit-short-of-work", "stark.work", "The nonce gives 3 zero bits.", partial(cheats.Work, bits=3)
)
_forged(
    "toy/work-but-for-first-bit",
    "stark.work",
    "The hash starts with a one, and then three zero bits.",
    precise.WorkButForOneBit,
)


@accepts(verify, "stark.work", name="toy/least-work", features=SMALL_FIELD)
def toy_least_work(randomness: Randomness) -> Proven:
    """The nonce gives exactly 4 zero bits."""
    return cheats.Work(some_statement(randomness, TOY), 4).forge()


def _with_key_zero(statement: Witnessed) -> Witnessed:
    air = parameters_of(statement.suite).air
    y = output_of(air, 0, air.field.decode(statement.witness))
    return statement.but(mimc_key=air.field.encode(0), output=air.field.encode(y))


@accepts(verify, "stark.work", "field.canonical", name="sha256/least-work-and-key-zero")
def least_work(randomness: Randomness) -> Proven:
    """The nonce gives exactly 16 zero bits, and k is 0."""
    return cheats.Work(_with_key_zero(some_statement(randomness, SHA256)), 16).forge()


# Elements that are not reduced, for a verifier that hashes the bytes as they are given.

_P = parameters_of(SHA256).field.p
invalid_variant(
    least_work,
    "sha256/key-equals-p",
    "k = 0 is written as p.",
    "field.canonical",
    mimc_key=int(_P).to_bytes(32),
)


def _unreduced(name: str, label: str, place: int) -> None:
    why = f"Element {place} under `{label}` is written with p added, and the prover hashes those bytes."
    cheat = partial(precise.Unreduced, label=label, place=place)
    _forged(f"{name}-plus-p-as-hashed", "field.canonical", why, cheat)


_unreduced("toy/key", "inputs", 0)
_unreduced("toy/output", "inputs", 1)
for _place, _what in enumerate(_TOY_CLAIMS):
    _unreduced(f"toy/claimed-{_what}", "evaluations", _place)
_unreduced("toy/final", "final", 0)
for _place, _what in enumerate(["column", "fri-mask", "trace-salt"]):
    _unreduced(f"toy/{_what}", "trace_root", _place)
for _place, _what in {0: "segment-0", 2: "segment-2", 4: "segment-4", 5: "quotient-salt"}.items():
    _unreduced(f"toy/{_what}", "quotient_root", _place)
for _layer in range(TOY_FOLDS):
    _unreduced(f"toy/layer-{_layer}", f"fri_root[{_layer}]", _layer % 2)

_unreduced("sha256/output", "inputs", 1)
_unreduced("sha256/claimed-last-segment", "evaluations", 7)
_unreduced("sha256/column", "trace_root", 0)


# The transcript.

for _label in ("suite", "parameters", "binding", "inputs", "trace_root", "quotient_root"):
    _forged(
        f"toy/{_label}-not-absorbed",
        f"stark.constraints {ORDER}",
        f"The prover's transcript leaves out `{_label}`.",
        partial(cheats.Omitting, label=_label),
    )
for _label in ("evaluations", *(f"fri_root[{i}]" for i in range(TOY_FOLDS)), "final"):
    _forged(
        f"toy/{_label.replace('[', '-').removesuffix(']')}-not-absorbed",
        f"stark.work {ORDER}",
        f"The prover's transcript leaves out `{_label}`.",
        partial(cheats.Omitting, label=_label),
    )


# The statement.


def _misbound(name: str, requirement: str, why: str, **fields: object) -> None:
    why = f"{why} The proof is made for it."
    _forged(f"toy/{name}", requirement, why, lambda statement: Forger(statement.but(**fields)))


for _name, (_realm, _why) in BAD_REALMS.items():
    _misbound(_name, "binding.realm", _why, realm=_realm)
for _name, (_username, _requirement, _why) in BAD_NAMES.items():
    _misbound(_name, _requirement, _why, username=_username)
_misbound("purpose-unknown", "binding.purpose", "The purpose is `logout`.", purpose="logout")
_misbound("nonce-short", "binding.nonce-length", "The nonce has 31 bytes.", nonce=bytes(range(31)))
_misbound("nonce-long", "binding.nonce-length", "The nonce has 33 bytes.", nonce=bytes(range(33)))


def _edited(
    base: Recipe[Proven], name: str, ids: str, why: str, field: str, change: Callable[[bytes], bytes]
) -> None:
    declare = rejects(*ids.split(), base=base, name=name, why=why)
    declare(lambda case, _: case.but(**{field: change(getattr(case, field))}))


for _byte, _place in BYTES.items():
    _edited(
        sha256,
        f"sha256/other-nonce-in-{_byte}-byte",
        f"stark.constraints {ORDER}",
        "An honest proof, offered with a nonce that differs in one bit.",
        "nonce",
        partial(with_bit_flipped, place=_place),
    )

for _field in ("mimc_key", "output"):
    _why = f"A zero byte comes before `{_field}`, which leaves its value as it was."
    _edited(sha256, f"sha256/{_field}-long", "field.length", _why, _field, lambda value: b"\0" + value)
_edited(
    least_work, "sha256/mimc-key-short", "field.length", "k = 0 in 31 bytes.", "mimc_key", lambda k: k[1:]
)


def _with_short_output(statement: Witnessed) -> Proven:
    """The one y with no zero byte to drop gives a valid case, which is drawn again."""
    honest = proven(statement)
    return honest if honest.output[0] else honest.but(output=honest.output[1:])


_refused(
    "toy/output-short", "field.length", "The zero byte that y starts with is dropped.", _with_short_output
)


def _with_half_a_count(statement: Witnessed) -> Proven:
    """A proof whose last opening has siblings stays valid, and is drawn again."""
    honest = proven(statement)
    last = decode(parameters_of(statement.suite), honest.proof).fri_openings[-1]
    return honest if last.siblings else honest.but(proof=honest.proof[:-1])


_refused(
    "sha256/half-a-count",
    "stark.proof-complete",
    "The last opening has no sibling, and one byte of that count of 0 is missing.",
    _with_half_a_count,
)
_refused(
    "sha256/unknown-suite",
    "stark.suite",
    "The proof has the parameters of `stark-sha256` and another name, for a verifier that falls back on those.",
    lambda statement: precise.OwnSuite(statement).forge().but(suite=precise.OwnSuite.NAME),
)
