"""An honest server, and then one that is wrong in one way."""

import json
from collections.abc import Callable, Mapping
from dataclasses import replace

from zkauth import Rejected
from zkauth_conformance.live.clients.scenes import Scene, SchnorrScene, StarkScene
from zkauth_conformance.live.clients.stage import Received, Scripted, stage
from zkauth_conformance.live.scanning import find_secret
from zkauth_conformance.operations import client
from zkauth_conformance.runner.probes import Inconclusive, Subject, Violation, probe
from zkauth_conformance.runner.results import Kind

SCENES: dict[str, type[Scene]] = {"schnorr": SchnorrScene, "stark": StarkScene}
OPERATIONS = {"register": client.register, "login": client.login}

Change = Callable[[Scene], Mapping[str, Scripted]]


def _scene(subject: Subject, profile: str) -> Scene:
    return SCENES[profile](subject.randomness(f"{profile}/client"))


def _play(subject: Subject, profile: str, action: str, change: Change) -> tuple[bool, list[Received]]:
    """Whether the client reports success, and its requests."""
    scene = subject.shared(_scene, profile)
    with stage(profile, scene.script | dict(change(scene))) as (url, received):
        given = client.Credentials(url=url, suite=scene.suite, username=scene.typed, password=scene.password)
        return subject.accepts(OPERATIONS[action], given), received


def _check_secrets(scene: Scene, received: list[Received]) -> None:
    for request in received:
        if found := find_secret(request.everything, scene.secrets):
            raise Violation(f"a request holds {found}", "http.client-secrets")


def _honest(subject: Subject, profile: str, action: str) -> tuple[str, list[Received]]:
    """What is wrong with the client's run against an honest server, if anything, and its requests."""
    scene, (succeeded, received) = (
        subject.shared(_scene, profile),
        _play(subject, profile, action, lambda _: {}),
    )
    sent = [request for request in received if request.path == scene.proof_routes[action]]
    if not succeeded or not sent:
        return f"the client {'sends no proof to' if succeeded else 'gives up on'} an honest server", received
    try:
        scene.check(action, json.loads(sent[0].body))
    except (Rejected, LookupError, TypeError, ValueError, AttributeError) as error:
        return f"a server would refuse the request: {error!r}", received
    return "", received


def _completes(profile: str, action: str) -> None:
    @probe(
        f"{profile}/client/{action}",
        OPERATIONS[action],
        Kind.CLIENT,
        "http.client-completes",
        "http.client-secrets",
    )
    def test(subject: Subject) -> None:
        """The server is honest. The request is one that it would grant, and none holds a secret."""
        problem, received = subject.shared(_honest, profile, action)
        _check_secrets(subject.shared(_scene, profile), received)
        if problem:
            raise Violation(problem, "http.client-completes")


def _hostile(
    profile: str,
    name: str,
    requirement: str,
    why: str,
    change: Change,
    *,
    late: bool = False,
    action: str = "login",
) -> None:
    """`late`: the fault is in the reply to the proof."""

    def test(subject: Subject) -> None:
        if subject.shared(_honest, profile, action)[0]:
            raise Inconclusive("the client fails against an honest server too, so its refusals show nothing")
        scene, (succeeded, received) = (
            subject.shared(_scene, profile),
            _play(subject, profile, action, change),
        )
        _check_secrets(scene, received)
        sent = [
            request.path for request in received if request.body and not request.path.startswith(scene.first)
        ]
        if sent and not late:
            raise Violation(f"the client goes on, and posts to {sent[0][:80]!a}")
        if succeeded:
            raise Violation("the client reports success")

    test.__doc__ = why
    probe(f"{profile}/client/{name}", OPERATIONS[action], Kind.CLIENT, requirement)(test)


def _first(**members: object) -> Change:
    return lambda scene: {scene.first: Scripted(scene.altered(**members))}


def _raw(edit: Callable[[bytes], bytes]) -> Change:
    return lambda scene: {scene.first: Scripted(edit(json.dumps(scene.altered()).encode()))}


def _redirect(scene: Scene) -> Mapping[str, Scripted]:
    return {scene.first: Scripted({}, 307, {"Location": "/moved"}), "/moved": scene.script[scene.first]}


def _final(reply: Scripted) -> Change:
    return lambda scene: {scene.proof_routes["login"]: reply}


def _unconfirmed(profile: str, action: str, name: str, why: str, **members: object) -> None:
    """The reply to the proof is that of a success, but for these members. One that is None is left out."""

    def change(scene: Scene) -> Mapping[str, Scripted]:
        route = scene.proof_routes[action]
        altered = scene.altered(route, **members)
        body = {member: value for member, value in altered.items() if value is not None}
        return {route: replace(scene.script[route], body=body)}

    _hostile(profile, name, CONFIRMED, why, change, late=True, action=action)


def _outage(scene: Scene) -> Mapping[str, Scripted]:
    return {scene.first: replace(scene.script[scene.first], status=503)}


REPLIES, PINS = "http.client-replies", "http.client-pins"
CONFIRMED = "http.client-confirmed"

for _profile, _weaker in {"schnorr": "schnorr-pbkdf2", "stark": "stark-toy"}.items():
    _completes(_profile, "register")
    _completes(_profile, "login")
    _hostile(_profile, "weaker-suite", PINS, f"The server names the suite {_weaker}.", _first(suite=_weaker))
    _hostile(
        _profile, "truncated-reply", REPLIES, "The reply's JSON is cut short.", _raw(lambda text: text[:-1])
    )
    _hostile(
        _profile,
        "oversized-reply",
        REPLIES,
        "A valid reply after 4 MiB of spaces.",
        _raw(lambda text: b" " * 2**22 + text),
    )
    _hostile(_profile, "redirect", REPLIES, "The server redirects to another of its paths.", _redirect)
    _hostile(
        _profile, "refusal", REPLIES, "The server refuses the proof.", _final(Scripted({}, 401)), late=True
    )
    _hostile(
        _profile, "html-reply", REPLIES, "A page answers the proof.", _final(Scripted(b"<html>")), late=True
    )

_unconfirmed("schnorr", "login", "denied", "Status 200, but the login is denied.", status="denied")
_unconfirmed("schnorr", "login", "no-status", "The reply to the login has no status.", status=None)
_unconfirmed("schnorr", "login", "other-name", "The server logs another name in.", userId="mallory")
_unconfirmed(
    "schnorr", "register", "register-denied", "Status 201, but the registration is denied.", status="denied"
)
_unconfirmed("stark", "login", "success-absent", "The reply to the login lacks success.", success=None)
_hostile("stark", "salt-no-success", CONFIRMED, "Settings come with success false.", _first(success=False))
_hostile("stark", "outage", CONFIRMED, "Settings come with status 503.", _outage)
_hostile("schnorr", "short-challenge", REPLIES, "The challenge has 16 bytes.", _first(challengeHex="ab" * 16))
_hostile(
    "stark",
    "short-nonce",
    REPLIES,
    "The nonce has 16 bytes.",
    lambda _: {"/api/nonce": Scripted({"nonce": "ab" * 16})},
)
_hostile("stark", "empty-salt", "stark.salt-length", "The salt is empty.", _first(salt=""))
_hostile("stark", "key-above-p", "field.canonical", "The MiMC key is no element.", _first(mimc_key="ff" * 32))
_hostile(
    "stark",
    "no-success",
    REPLIES,
    "Status 200, but success is false.",
    _final(Scripted({"success": False})),
    late=True,
)
for _pattern in (0, 3):
    _hostile(
        "stark",
        f"pattern-{_pattern}",
        PINS,
        f"The server names pattern {_pattern}.",
        _first(pattern=_pattern),
    )
for _id, _costs in {
    "time-floor": {"time": 1},
    "memory-floor": {"mem": 1024},
    "parallelism-floor": {"parallelism": 1},
    "time-ceiling": {"time": 17},
    "memory-ceiling": {"mem": 2**21 + 1024},
    "parallelism-ceiling": {"parallelism": 64},
}.items():
    _params = {"time": 3, "mem": 65_536, "parallelism": 4, "hashLen": 32} | _costs
    _hostile(
        "stark",
        _id,
        f"argon2id.{_id}",
        f"The server asks for {json.dumps(_costs)}.",
        _first(argon2_params=_params),
    )
