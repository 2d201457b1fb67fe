"""The cases that every route which answers a challenge needs, made by editing an honest history."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic

from zkauth_conformance.generators.misbound import with_bit_flipped
from zkauth_conformance.registry import I
from zkauth_conformance.vectors.recipes import Recipe, accepts, rejects

Edit = Callable[[Any, Any], Sequence[Any]]
"""From a challenge and the request that answers it, to the events that take their place."""


@dataclass(frozen=True)
class Route(Generic[I]):
    """`base` is an honest history that ends with a challenge and, at the same time, a request that answers it."""

    name: str
    base: Recipe[I]

    def refuses(self, name: str, ids: str, why: str, edit: Edit) -> None:
        declare = rejects(*ids.split(), base=self.base, name=f"{self.name}/{name}", why=why)
        declare(lambda history, _: _edited(history, edit))

    def refuses_with(
        self, name: str, ids: str, why: str, field: str, change: Callable[[Any], object]
    ) -> None:
        """The request has one field changed."""
        self.refuses(name, ids, why, lambda issued, sent: [issued, _changed(sent, field, change)])

    def refuses_retry(self, name: str, why: str, field: str, change: Callable[[Any], object]) -> None:
        """The request comes first with one field changed, and then as it should be."""
        self.refuses(
            f"retry-after-{name}",
            "challenge.single-use",
            f"{why} That attempt spends the challenge, so the right one comes too late.",
            lambda issued, sent: [issued, _changed(sent, field, change), sent],
        )

    def grants(self, name: str, ids: str, why: str, edit: Edit) -> None:
        base = self.base
        declare = accepts(
            base.operation,
            *ids.split(),
            name=f"{self.name}/{name}",
            why=why,
            like=base,
            features=base.features,
        )
        declare(lambda randomness: _edited(base.draw(randomness), edit))


def _edited(history: I, edit: Edit) -> I:
    *before, issued, sent = dict(history)["events"]
    return history.but(events=[*before, *edit(issued, sent)])


def _changed(event: Any, field: str, change: Callable[[Any], object]) -> Any:
    return event.but(**{field: change(getattr(event, field))})


def _other(issued: Any, byte: int = 0) -> Any:
    """Another challenge, whose nonce differs in one bit."""
    return issued.but(nonce=with_bit_flipped(issued.nonce, byte))


def _later(milliseconds: int) -> Edit:
    return lambda issued, sent: [issued, sent.but(now=issued.now + milliseconds)]


def declare_challenge_cases(route: Route[I], lifetime: int, lifetime_id: str, unverified_id: str) -> None:
    """`unverified_id` is the requirement that a well-formed proof breaks when it is bound to something else."""
    single_use = "challenge.single-use"
    expiry = f"challenge.expiry {lifetime_id}"
    route.grants(
        "at-last-moment", expiry, "One millisecond before the challenge expires.", _later(lifetime - 1)
    )
    route.refuses("at-expiry", expiry, "At the very millisecond of expiry.", _later(lifetime))
    route.refuses("after-expiry", expiry, "2^32 milliseconds after the challenge was issued.", _later(2**32))
    route.refuses(
        "expiry-not-renewed",
        expiry,
        "A later challenge does not prolong an earlier one.",
        lambda issued, sent: [
            issued,
            _other(issued).but(now=issued.now + lifetime - 1),
            sent.but(now=issued.now + lifetime),
        ],
    )
    route.grants(
        "among-other-challenges",
        single_use,
        "An earlier and a later challenge are pending, and cancel nothing.",
        lambda issued, sent: [_other(issued, 0), issued, _other(issued, -1), sent],
    )

    route.refuses("twice", single_use, "The same request again.", lambda issued, sent: [issued, sent, sent])
    route.refuses("never-issued", single_use, "The client chooses the nonce.", lambda issued, sent: [sent])
    for end, byte in {"first": 0, "last": -1}.items():
        why = f"The challenge that was issued differs from the one that is answered in its {end} byte."
        route.refuses(f"challenge-false-in-{end}-byte", single_use, why, partial(_issuing_other, byte))
    route.refuses_retry("empty-proof", "The first attempt has no proof.", "proof", lambda _: b"")
    route.refuses(
        "proof-for-other-challenge",
        unverified_id,
        "Two challenges are pending. The request names one, and its proof is for the other.",
        lambda issued, sent: [issued, _other(issued), sent.but(nonce=_other(issued).nonce)],
    )


def _issuing_other(byte: int, issued: Any, sent: Any) -> list[Any]:
    return [_other(issued, byte), sent]
