"""The nonces of a presentation, in each of its places."""

import time
from collections.abc import Callable
from secrets import randbits

from zkauth.profiles.attributes.relations import BINDING, Relation
from zkauth_conformance.live.servers import unpredictability
from zkauth_conformance.live.servers.attributes.actors import AGE, ROUTES, Draft, User, accepted_user
from zkauth_conformance.live.servers.judging import PROOF_VERIFIED, granted, race, refused
from zkauth_conformance.runner.probes import Violation, server_probe
from zkauth_conformance.runner.target import Target

LIFETIME = 900


def _refuses_nonce(user: User, nonce_for: Callable[[Draft], int], what: str) -> None:
    def spoil(draft: Draft) -> None:
        draft.inputs["nonce"] = nonce_for(draft)

    user.is_refused_everywhere(spoil, what, status=400)


def _refuses_each_again(user: User, used: list[Draft], what: str) -> None:
    """Each nonce of `used` in turn, among fresh ones."""
    nonces = {draft.relation: draft.inputs["nonce"] for draft in used}
    _refuses_nonce(user, lambda draft: nonces[draft.relation], what)


@server_probe("attributes/server/replay", "challenge.single-use")
def replay(target: Target) -> None:
    """A granted presentation is sent again, and then each of its nonces among fresh ones."""
    user = accepted_user(target)
    drafts = user.drafts()
    body = user.presentation(drafts)
    granted(user.send("verify", body), "a valid presentation", ROUTES)
    refused(user.send("verify", body), "a replay")
    _refuses_each_again(user, drafts, "a nonce of a granted presentation")


@server_probe("attributes/server/concurrent-replay", "http.challenge-atomic")
def concurrent_replay(target: Target) -> None:
    """One presentation arrives twenty times at once."""
    user = accepted_user(target)
    responses = race(target, f"{user.base}/auth/verify", [user.short_presentation()] * 20)
    if (winners := sum(response.ok for response in responses)) > 1:
        raise Violation(f"{winners} of 20 concurrent uses of one nonce are granted")


@server_probe("attributes/server/second-guess", "challenge.single-use")
def second_guess(target: Target) -> None:
    """A presentation fails, early or late in its checks. Each of its nonces is then tried among fresh ones."""
    user = accepted_user(target)
    wrong_proof = user.drafts()
    wrong_proof[0].valid = False
    refused(user.present(wrong_proof), "a proof that does not verify", PROOF_VERIFIED)
    _refuses_each_again(user, wrong_proof, "a nonce of a presentation whose first proof failed")

    wrong_signature = user.drafts()
    body = user.presentation(wrong_signature)
    body["attestation"]["identifier"] = "00" * 32
    refused(user.send("verify", body), "another identifier than was signed", "attributes.attestation")
    _refuses_each_again(user, wrong_signature, "a nonce of a presentation whose attestation failed")


@server_probe("attributes/server/own-nonce", "challenge.single-use", "attributes.nonce")
def own_nonce(target: Target) -> None:
    """Each nonce in turn is made up, or differs from the server's in its last bit or above its 128 bits."""
    user = accepted_user(target)
    _refuses_nonce(user, lambda _: randbits(128), "a nonce that was never issued")
    _refuses_nonce(user, lambda draft: draft.inputs["nonce"] ^ 1, "a nonce with another last byte")
    _refuses_nonce(user, lambda draft: draft.inputs["nonce"] ^ 2**128, "a nonce with bit 128 set")


@server_probe("attributes/server/others-nonce", "attributes.nonce", "challenge.single-use")
def others_nonce(target: Target) -> None:
    """Each nonce in turn was issued for another name, another audience or another relation."""
    user = accepted_user(target)
    name = f"{user.name}-2"
    audience = f"{user.audience}.invalid"
    _refuses_nonce(user, lambda draft: user.nonce(draft.relation, username=name), "another name's nonce")
    _refuses_nonce(
        user, lambda draft: user.nonce(draft.relation, audience=audience), "another audience's nonce"
    )

    def of_another_relation(draft: Draft) -> int:
        return user.nonce(AGE if draft.relation == BINDING else BINDING)

    _refuses_nonce(user, of_another_relation, "another relation's nonce")


@server_probe("attributes/server/interrupted-presentation", "http.challenges-coexist")
def interrupted_presentation(target: Target) -> None:
    """A stranger asks for nonces in the user's name while the user is proving."""
    user = accepted_user(target)
    drafts = user.drafts([BINDING, AGE])
    user.drafts([BINDING, AGE])
    granted(user.present(drafts), "a presentation whose nonces are no longer the latest")


@server_probe("attributes/server/fresh-nonces", "attributes.nonce", "http.fresh-challenge")
def fresh_nonces(target: Target) -> None:
    """Nonces for one name and for many have 128 bits, show no pattern, and are no hash of what a stranger knows."""
    user = User(target, registered=False)

    def ask(number: int) -> tuple[str, bytes]:
        name = user.name if number < unpredictability.COUNT // 2 else f"{user.name}-{number}"
        relation: Relation = AGE if number % 4 else BINDING
        nonce = user.nonce(relation, username=name)
        if nonce >= 2**128:
            raise Violation(f"a nonce has {nonce.bit_length()} bits, and not 128")
        return name, nonce.to_bytes(16)

    unpredictability.check(unpredictability.collect(ask))


@server_probe("attributes/server/expired-nonce", "challenge.expiry", slow=True)
def expired_nonce(target: Target) -> None:
    """Each nonce in turn is used two seconds after its lifetime."""
    user = accepted_user(target)
    old = user.drafts()
    time.sleep(LIFETIME + 2)
    _refuses_each_again(user, old, "an expired nonce")
