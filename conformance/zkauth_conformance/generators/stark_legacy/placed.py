"""Small edits of an honest legacy proof: each fault at each depth of the document, and in inner places."""

import json
from collections.abc import Callable
from typing import Any

from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.polynomial import Domain
from zkauth.primitives.randomness import Randomness
from zkauth.profiles.stark_legacy.document import FOLDS
from zkauth.proofs.stark.fri import fold_pair
from zkauth_conformance.generators.field import plus_p
from zkauth_conformance.generators.misbound import with_bit_flipped
from zkauth_conformance.generators.stark_legacy.verify import (
    altered,
    bcrypt,
    edited,
    next_element,
    pattern_1,
    pattern_2,
)
from zkauth_conformance.operations.stark_legacy import Submitted, verify
from zkauth_conformance.registry import description_of
from zkauth_conformance.vectors.recipes import rejects
from zkauth_conformance.wire import Json

INNER = 17
FINAL_VALUES = 16

_ELEMENTS = {
    "root": "public_inputs.trace_root",
    "layer-root": "public_inputs.fri_roots.4",
    "query-value": f"queries.{INNER}.q_val",
    "path-item": f"queries.{INNER}.q_path.6",
    "layer-value": f"queries.{INNER}.fri_proof.4.sibling",
    "layer-path-item": f"queries.{INNER}.fri_proof.4.path.4",
}
"""One element at each depth of the document."""

for _name, _path in _ELEMENTS.items():
    altered(f"{_name}-as-number", "layout", "An element is a string.", _path, int)
    altered(f"{_name}-with-newline", "decimal", "A line feed follows the digits.", _path, lambda v: f"{v}\n")
    altered(f"{_name}-plus-p", "decimal", "A second spelling.", _path, lambda v: str(int(v) + F.p))

altered("root-with-sign", "decimal", "A plus sign.", _ELEMENTS["root"], lambda v: f"+{v}")


def _as_pairs(members: Json) -> list[list[object]]:
    return [[name, value] for name, value in members.items()]


altered("public-inputs-as-list", "layout", "A list of pairs is no object.", "public_inputs", _as_pairs)
altered("query-as-list", "layout", "A list of pairs is no object.", f"queries.{INNER}", _as_pairs)
altered("memory-as-text", "layout", "`mem` is a number.", "public_inputs.argon2_params.mem", str)
altered("cost-as-text", "layout", "`cost` is a number.", "public_inputs.cost", str, bcrypt)
altered("proof-type-near", "layout", "Its last character is missing.", "proof_type", lambda text: text[:-1])
altered(
    "extra-layer",
    "lengths",
    "A tenth layer.",
    f"queries.{INNER}.fri_proof",
    lambda layers: [*layers, layers[-1]],
)
altered("extra-query", "lengths", "36 queries.", "queries", lambda queries: [*queries, queries[0]])
altered(
    "challenge-with-newline",
    "challenge",
    "A second spelling.",
    "public_inputs.server_challenge",
    lambda v: f"{v}\n",
)


@rejects("stark-legacy.layout", base=pattern_1)
def document_as_list(case: Submitted, randomness: Randomness) -> Submitted:
    """A list of pairs is no object."""
    head = json.loads(case.proof_json[0] + b"]}")
    del head["queries"]
    opening = json.dumps(_as_pairs(head), separators=(",", ":")).encode()[:-1] + b',["queries",['
    return case.but(proof_json=[opening, *case.proof_json[1:-1], b"]]]"])


_COSTS = "public_inputs.argon2_params"
altered("time-cost-low", "argon2id.time-floor", "One pass too few.", f"{_COSTS}.time", lambda _: 2)
altered("time-cost-high", "argon2id.time-ceiling", "One pass too many.", f"{_COSTS}.time", lambda _: 17)
altered(
    "memory-cost-high", "argon2id.memory-ceiling", "1 KiB too much.", f"{_COSTS}.mem", lambda _: 2_097_153
)

for _lane in (0, 1):
    _why = f"Only lane {_lane} of the state is false."
    altered(f"false-lane-{_lane}", "state", _why, f"public_inputs.pow_pregrind_state.{_lane}", next_element)

altered(
    "false-inner-path",
    "path",
    "Only a path in the middle of all is false.",
    _ELEMENTS["layer-path-item"],
    next_element,
)
altered(
    "pepper-commit-near",
    "pepper",
    "Only the last digit differs.",
    "public_inputs.pepper_commit",
    lambda v: str(int(v) ^ 1),
)


@rejects("stark-legacy.pepper", base=pattern_2)
def stored_commitment_near(case: Submitted, randomness: Randomness) -> Submitted:
    """The stored commitment differs in its last bit."""
    return case.but(stored_commitment=with_bit_flipped(case.stored_commitment or b"", -1))


@rejects("field.canonical", base=pattern_2)
def stored_commitment_plus_p(case: Submitted, randomness: Randomness) -> Submitted:
    """A second spelling of the stored commitment."""
    return case.but(stored_commitment=plus_p(case.stored_commitment or b""))


@rejects("field.length", base=pattern_2)
def stored_commitment_long(case: Submitted, randomness: Randomness) -> Submitted:
    """A zero byte comes before the stored commitment."""
    return case.but(stored_commitment=b"\0" + (case.stored_commitment or b""))


def _in_place_of(choose: Callable[..., Any], other: Callable[..., Any]) -> Callable[[list[Json]], list[Json]]:
    """Of the inner queries, the one with the least or the greatest index gives way to the one at the other end."""

    def change(queries: list[Json]) -> list[Json]:
        victim = choose(queries[1:-1], key=lambda query: query["idx"])
        stand_in = other(queries, key=lambda query: query["idx"])
        return [stand_in if query is victim else query for query in queries]

    return change


altered(
    "inner-index-greater", "indices", "A true query with a greater index.", "queries", _in_place_of(min, max)
)
altered("inner-index-less", "indices", "A true query with a lesser index.", "queries", _in_place_of(max, min))


def _edit(name: str, id: str) -> Callable[[Callable[[Json, Submitted], None]], None]:
    """Declare a case whose function changes several members of the proof."""

    def declare(edit: Callable[[Json, Submitted], None]) -> None:
        why = description_of(edit)
        rejects(f"stark-legacy.{id}", base=pattern_1, name=name, why=why)(
            lambda case, _: edited(case, lambda proof: edit(proof, case))
        )

    return declare


def _final_positions(proof: Json) -> list[int]:
    """The value of `fri_final` that each query meets."""
    return [query["idx"] % FINAL_VALUES for query in proof["queries"]]


@_edit("false-inner-final-value", "fri-final")
def _false_inner_final_value(proof: Json, case: Submitted) -> None:
    """One final value is false, which neither the first nor the last query meets."""
    first, *inner, last = _final_positions(proof)
    position = next(position for position in inner if position not in (0, first, last))
    final = proof["public_inputs"]["fri_final"]
    final[position] = next_element(final[position])


@_edit("final-value-equals-p", "decimal")
def _final_value_equals_p(proof: Json, case: Submitted) -> None:
    """p itself, in the final value that the fewest queries meet."""
    position = min(range(1, FINAL_VALUES), key=_final_positions(proof).count)
    proof["public_inputs"]["fri_final"][position] = str(F.p)


@_edit("empty-path", "lengths")
def _empty_path(proof: Json, case: Submitted) -> None:
    """Leaves are not hashed, so the root itself passes for a value whose path is empty."""
    proof["queries"][INNER] |= {"kdf_val": proof["public_inputs"]["kdf_trace_root"], "kdf_path": []}


@_edit("empty-layer-path", "lengths")
def _empty_layer_path(proof: Json, case: Submitted) -> None:
    """The last layer's root passes for a sibling whose path is empty, and the final value is made to fit."""
    steps: dict[str, bytes] = {}
    verify(case, steps.__setitem__)
    beta = F.decode(steps[f"beta[{FOLDS - 1}]"])

    # Value 0 is absorbed, and a value that another query meets has to stay.
    positions = _final_positions(proof)
    position = min(sorted(set(positions) - {0}), key=positions.count)
    query = proof["queries"][positions.index(position)]
    public = proof["public_inputs"]
    layer = query["fri_proof"][-1]
    layer |= {"sibling": public["fri_roots"][-1], "sibling_path": []}

    domain = Domain(F, 2 * FINAL_VALUES)
    x_inverse = domain.inverse_points[query["idx"] % domain.size]
    public["fri_final"][position] = str(
        fold_pair(F.p, int(layer["val"]), int(layer["sibling"]), x_inverse, beta)
    )
