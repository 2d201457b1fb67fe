"""The challenges of `membership`, on each route that takes one. Any of them is good on any route."""

import time
from collections.abc import Callable
from functools import partial

from zkauth.primitives.pasta import FP
from zkauth_conformance.live.servers import unpredictability
from zkauth_conformance.live.servers.judging import (
    PROOF_VERIFIED,
    altered,
    blames_challenge,
    granted,
    has_status,
    one_wins,
    race,
    refused,
    refused_without_proving,
)
from zkauth_conformance.live.servers.membership.actors import (
    ROUTES,
    Member,
    after_revocation,
    logged_in,
    some_element,
    with_second_device,
)
from zkauth_conformance.runner.probes import Violation, server_probe
from zkauth_conformance.runner.target import Response, Target

LIFETIME = 300
_USES = ("a login", "an addition", "a revocation")


def _use(member: Member, use: str, challenge: bytes, proven: bool) -> Response:
    """A member with one device has none to revoke, so a revocation is never granted. It still spends."""
    if use == "a login":
        return member.send("verify", member.login(challenge=challenge, proven=proven))
    if use == "an addition":
        return member.send(
            "devices", member.change("add", some_element(), challenge=challenge, proven=proven)
        )
    return member.send("devices", member.change("revoke", member, challenge=challenge, proven=False))


def _refuses_enrolment(target: Target, challenge: bytes, what: str) -> None:
    """An enrolment needs no proof, so it shows at no cost whether a challenge is still good."""
    newcomer = Member(target)
    what = f"an enrolment on {what}"
    has_status(refused(newcomer.send("enrol", newcomer.enrolment(challenge)), what), 400, what, ROUTES)


def _refuses(member: Member, use: str, bad_challenge: Callable[[], bytes], what: str) -> None:
    what = f"{use} on {what}"
    response = refused_without_proving(
        lambda proven: _use(member, use, bad_challenge(), proven), blames_challenge, what
    )
    has_status(response, 400, what, ROUTES)


def _refuses_everywhere(member: Member, bad_challenge: Callable[[], bytes], what: str) -> None:
    _refuses_enrolment(member.target, bad_challenge(), what)
    for use in ("a login", "an addition"):
        _refuses(member, use, bad_challenge, what)


@server_probe("membership/server/replay", "challenge.single-use")
def replay(target: Target) -> None:
    """A granted login, addition and revocation are sent again, and their challenges are used on every route."""
    login = target.shared(logged_in)
    requests = {
        "login": ("verify", login.body),
        "addition": ("devices", target.shared(with_second_device).body),
        "revocation": ("devices", target.shared(after_revocation).body),
    }
    member = Member(target).enrol()
    for what, (route, body) in requests.items():
        refused(member.send(route, body), f"a replayed {what}")
        spent = partial(bytes.fromhex, body["challenge"])
        _refuses_everywhere(member, spent, f"the challenge of a granted {what}")


@server_probe("membership/server/replay-at-enrol", "challenge.single-use")
def replay_at_enrol(target: Target) -> None:
    """The challenge of a granted enrolment is used on every route."""
    member = Member(target)
    challenge = member.challenge()
    member.enrol(challenge)
    _refuses_everywhere(member, lambda: challenge, "the challenge of a granted enrolment")


@server_probe("membership/server/concurrent-replay", "http.challenge-atomic")
def concurrent_replay(target: Target) -> None:
    """One login arrives twenty times at once, and ten enrolments share a challenge."""
    one_wins(target.shared(logged_in).responses, "uses of one challenge")
    newcomers = [Member(target) for _ in range(10)]
    challenge = newcomers[0].challenge()
    bodies = [newcomer.enrolment(challenge) for newcomer in newcomers]
    one_wins(race(target, f"{newcomers[0].base}/auth/enrol", bodies), "enrolments on one challenge")


@server_probe("membership/server/second-guess", "challenge.single-use")
def second_guess(target: Target) -> None:
    """A login, an addition and a revocation fail by their proofs. Each challenge is tried again, there and to enrol."""
    member = Member(target).enrol()

    def after_failed(use: str) -> bytes:
        challenge = member.challenge()
        refused(_use(member, use, challenge, False), f"{use} whose proof does not verify", PROOF_VERIFIED)
        return challenge

    for use in _USES:
        what = f"the challenge of {use} that failed"
        _refuses_enrolment(target, after_failed(use), what)
        _refuses(member, use, partial(after_failed, use), what)


@server_probe("membership/server/second-guess-at-enrol", "challenge.single-use")
def second_guess_at_enrol(target: Target) -> None:
    """An enrolment fails because its name is taken. Its challenge is then tried again."""
    member = Member(target).enrol()
    namesake = Member(target)
    namesake.name = member.name
    challenge = member.challenge()
    refused(namesake.send("enrol", namesake.enrolment(challenge)), "a taken name", "account.name-free")
    _refuses_enrolment(target, challenge, "the challenge of an enrolment that failed")


@server_probe("membership/server/own-challenge", "challenge.single-use")
def own_challenge(target: Target) -> None:
    """On every route, the challenge is made up, or differs from the server's in a low byte or a high one."""
    member = Member(target).enrol()
    _refuses_everywhere(member, some_element, "a challenge that was never issued")
    _refuses_everywhere(member, lambda: altered(member.challenge(), 0), "a challenge with another first byte")
    _refuses_everywhere(member, lambda: altered(member.challenge(), -1), "a challenge with another last byte")


@server_probe("membership/server/interrupted-enrolment", "http.challenges-coexist")
def interrupted_enrolment(target: Target) -> None:
    """Others ask for challenges while one is being answered."""
    Member(target).enrol()
    member = Member(target)
    body = member.enrolment()
    for _ in range(20):
        member.challenge()
    granted(member.send("enrol", body), "an enrolment whose challenge is no longer the latest")


@server_probe("membership/server/fresh-challenges", "membership.challenge", "http.fresh-challenge")
def fresh_challenges(target: Target) -> None:
    """Challenges are elements, show no pattern, and are no hash of anything that a stranger knows."""
    member = Member(target)
    samples = unpredictability.collect(lambda _: ("", member.challenge()))
    if any(int.from_bytes(sample.value, "little") >= FP.p for sample in samples):
        raise Violation("a challenge is not below p")
    # The modulus is just above 2²⁵⁴, so all bytes of an element but the last are uniform.
    unpredictability.check(samples, uniform=slice(31))


@server_probe("membership/server/expired-challenge", "challenge.expiry", slow=True)
def expired_challenge(target: Target) -> None:
    """On every route, the challenge is answered two seconds after its lifetime."""
    challenges = [Member(target).challenge() for _ in range(5)]
    time.sleep(LIFETIME + 2)
    _refuses_everywhere(Member(target).enrol(), challenges.pop, "an expired challenge")
