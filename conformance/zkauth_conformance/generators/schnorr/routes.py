"""Every check of a `schnorr` server, on every route that makes it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from zkauth.primitives.binding import Binding
from zkauth.primitives.ed25519 import IDENTITY, G, L, p
from zkauth.primitives.randomness import Randomness
from zkauth.profiles.schnorr.client import credential_context
from zkauth.profiles.schnorr.keys import PBKDF2
from zkauth.profiles.schnorr.server import CHALLENGE_LIFETIME
from zkauth.proofs.schnorr import KeyPair, decode_secret_key, prove
from zkauth_conformance.generators.answering import Route, declare_challenge_cases
from zkauth_conformance.generators.drawing import until
from zkauth_conformance.generators.ed25519 import SIGN, le32, off_curve, some_scalar, torsion
from zkauth_conformance.generators.misbound import (
    BAD_NAMES,
    BAD_REALMS,
    LONGEST_NAME,
    LONGEST_REALM,
)
from zkauth_conformance.generators.schnorr import serve as honest
from zkauth_conformance.generators.schnorr.serve import (
    CHANGE,
    UNBOUND,
    Story,
    enrolled,
    enrolled_pbkdf2,
    unchecked_challenge,
)
from zkauth_conformance.generators.schnorr.verify import respond, with_torsion_key
from zkauth_conformance.operations.schnorr import History, serve
from zkauth_conformance.vectors.recipes import accepts, invalid_variant, rejects


@accepts(serve, "schnorr.context", "account.current", name="change/honest", features=CHANGE)
def change_alone(randomness: Randomness) -> History:
    """A registration, then a change."""
    story = enrolled(randomness)
    return story.change(story.new_key.public_key).history()


register = Route("register", honest.register)
login = Route("login", honest.login)
change = Route("change", change_alone)
login_pbkdf2 = Route("login-pbkdf2", honest.login_pbkdf2)
change_pbkdf2 = Route("change-from-pbkdf2", honest.change_from_pbkdf2)

BOUND_ROUTES = (register, login, change, change_pbkdf2)
ROUTES = (*BOUND_ROUTES, login_pbkdf2)


@dataclass(frozen=True)
class Answer:
    """What the last request of a history proves: the secret, and what the proof is bound to."""

    x: int
    binding: Binding
    is_bound: bool

    @property
    def challenge(self) -> bytes:
        return unchecked_challenge(self.binding) if self.is_bound else self.binding.nonce


Dishonest = Callable[[Answer, Randomness], bytes]


def _reproved(route: Route[History], name: str, ids: str, why: str, dishonest: Dishonest) -> None:
    """The last request has another proof, by someone who holds the key."""

    @rejects(*ids.split(), base=route.base, name=f"{route.name}/{name}", why=why)
    def build(case: History, randomness: Randomness) -> History:
        *before, sent = case.events
        context = credential_context(sent.public_key) if sent.public_key else b""
        binding = Binding(case.realm, sent.username, sent.action, sent.nonce, context)
        answer = Answer(
            decode_secret_key(Story(randomness).key.secret_key), binding, route is not login_pbkdf2
        )
        return case.but(events=[*before, sent.but(proof=dishonest(answer, randomness))])


def _bound_to(**fields: Any) -> Dishonest:
    def dishonest(answer: Answer, randomness: Randomness) -> bytes:
        other = replace(answer.binding, **fields)
        return prove(le32(answer.x), unchecked_challenge(other), randomness)

    return dishonest


def _on_bare_nonce(answer: Answer, randomness: Randomness) -> bytes:
    return prove(le32(answer.x), answer.binding.nonce, randomness)


def _under_other_key(answer: Answer, randomness: Randomness) -> bytes:
    return prove(le32(some_scalar(randomness)), answer.challenge, randomness)


def _with_identity(answer: Answer, randomness: Randomness) -> bytes:
    return respond(answer.x, 0, answer.challenge, R=IDENTITY).proof


def _with_torsion(answer: Answer, randomness: Randomness) -> bytes:
    r = some_scalar(randomness)
    return respond(answer.x, r, answer.challenge, R=r * G + torsion(8)).proof


def _response_plus_order(proof: bytes) -> bytes:
    return proof[:32] + le32(int.from_bytes(proof[32:], "little") + L)


def _response_plus_one(proof: bytes) -> bytes:
    return proof[:32] + le32((int.from_bytes(proof[32:], "little") + 1) % L)


# Challenges and proofs.

for _on in ROUTES:
    if _on is not change_pbkdf2:
        declare_challenge_cases(_on, CHALLENGE_LIFETIME, "schnorr.challenge-lifetime", "schnorr.equation")
    _on.refuses_retry(
        "false-proof", "The first attempt's proof does not verify.", "proof", _response_plus_one
    )
    _on.refuses(
        "challenge-of-another-user",
        "challenge.single-use",
        "The nonce was issued for a name that starts with this one.",
        lambda issued, sent: [issued.but(username=f"{issued.username}2"), sent],
    )
    _on.refuses_with("empty-proof", "schnorr.proof-length", "No proof at all.", "proof", lambda _: b"")
    _on.refuses_with(
        "long-proof", "schnorr.proof-length", "A zero byte is appended.", "proof", lambda proof: proof + b"\0"
    )
    _on.refuses_with(
        "response-plus-order", "schnorr.response-canonical", "s + L.", "proof", _response_plus_order
    )
    _reproved(_on, "under-other-key", "schnorr.equation", "The proof is under another key.", _under_other_key)
    _reproved(_on, "commitment-identity", "schnorr.commitment-not-identity", "r = 0.", _with_identity)
    _reproved(
        _on, "commitment-with-torsion", "schnorr.equation", "R has a component of order 8.", _with_torsion
    )

_BOUND = "schnorr.equation schnorr.bound-challenge"

for _on in BOUND_ROUTES:
    _reproved(
        _on, "other-realm", _BOUND, "The proof is bound to another site.", _bound_to(realm="relay.example")
    )
    _reproved(_on, "other-name", _BOUND, "The proof is bound to another name.", _bound_to(username="mallory"))
    _reproved(
        _on, "bare-nonce", _BOUND, "The proof is on the nonce itself, as in schnorr-pbkdf2.", _on_bare_nonce
    )
    for _purpose in ("register", "login", "change"):
        if not _on.name.startswith(_purpose):
            _reproved(
                _on, f"purpose-{_purpose}", _BOUND, "Only the purpose differs.", _bound_to(purpose=_purpose)
            )
for _on in (register, change, change_pbkdf2):
    _why = "The context is empty, so the proof binds no key."
    _reproved(_on, "no-context", "schnorr.equation schnorr.context", _why, _bound_to(context=b""))
_reproved(
    login_pbkdf2,
    "bound-proof",
    "schnorr.equation schnorr.login-challenge",
    "The account's suite says what is proved, and this proof is of the other.",
    _bound_to(),
)
change.refuses_retry(
    "bad-key", "The first attempt's new key is the identity.", "public_key", lambda _: IDENTITY.encode()
)
change.refuses(
    "challenge-spent-by-login",
    "challenge.single-use",
    "A login with this challenge has failed.",
    lambda issued, sent: [issued, sent.but(action="login", public_key=b""), sent],
)
register.refuses(
    "challenge-spent-by-login",
    "challenge.single-use",
    "A login with this challenge has failed, before the name had an account.",
    lambda issued, sent: [issued, sent.but(action="login", suite=None, public_key=b""), sent],
)


# New keys.

_BAD_KEYS: dict[str, tuple[str, str, Callable[[Randomness], bytes]]] = {
    "identity": ("schnorr.key-prime-order", "is the identity", lambda _: IDENTITY.encode()),
    "of-order-2": ("schnorr.key-prime-order", "has order 2", lambda _: torsion(2).encode()),
    "of-mixed-order": (
        "schnorr.key-prime-order",
        "has order 8L",
        lambda draw: (some_scalar(draw) * G + torsion(8)).encode(),
    ),
    "off-curve": ("ed25519.on-curve", "is no point", off_curve),
    "long": (
        "ed25519.length",
        "has a zero byte appended",
        lambda draw: (some_scalar(draw) * G).encode() + b"\0",
    ),
    "empty": ("ed25519.length", "has no bytes", lambda _: b""),
    "identity-plus-p": ("ed25519.y-canonical", "is the identity, with y = p + 1", lambda _: le32(p + 1)),
    "identity-signed": ("ed25519.sign-canonical", "is the identity, with x = −0", lambda _: le32(SIGN + 1)),
}


def _declare_bad_key(name: str, requirement: str, what: str, draw: Callable[[Randomness], bytes]) -> None:
    why = f"The new key {what}."

    @rejects(
        requirement, "schnorr.stored-key", base=login_pbkdf2.base, name=f"register-pbkdf2/key-{name}", why=why
    )
    def at_registration(case: History, randomness: Randomness) -> History:
        return case.but(events=[case.events[0].but(public_key=draw(randomness))])

    @rejects(requirement, "schnorr.stored-key", base=change.base, name=f"change/key-{name}", why=why)
    def at_change(case: History, randomness: Randomness) -> History:
        story = enrolled(randomness)
        key = draw(randomness)
        binding = Binding(story.realm, story.name, "change", story.nonce, credential_context(key))
        return story.change(
            key, prove(story.key.secret_key, unchecked_challenge(binding), randomness)
        ).history()


for _name, _bad_key in _BAD_KEYS.items():
    _declare_bad_key(_name, *_bad_key)


def _declare_torsion_key(name: str, why: str, order: int, *, mixed: bool) -> None:
    @rejects(
        "schnorr.key-prime-order",
        "schnorr.stored-key",
        base=register.base,
        name=f"register/key-{name}",
        why=why,
    )
    def build(case: History, randomness: Randomness) -> History:
        issued, sent = case.events
        x = some_scalar(randomness) if mixed else 0
        key = (x * G + torsion(order)).encode()
        binding = Binding(case.realm, sent.username, "register", sent.nonce, credential_context(key))
        proof = with_torsion_key(x, order, randomness, unchecked_challenge(binding)).proof
        return case.but(events=[issued, sent.but(public_key=key, proof=proof)])


_declare_torsion_key("identity", "The new key is the identity, and the equation holds.", 1, mixed=False)
_declare_torsion_key("of-order-8", "The new key has order 8, and the equation holds.", 8, mixed=False)
_declare_torsion_key("of-mixed-order", "The new key has order 8L, and the equation holds.", 8, mixed=True)

for _on in (register, change):
    _why = "Someone in the middle flips the sign of the new key, which is in its last byte."
    _on.refuses_with(
        "key-negated",
        "schnorr.equation schnorr.context",
        _why,
        "public_key",
        lambda key: le32(int.from_bytes(key, "little") ^ SIGN),
    )


# Realms, names and suites.


def _registration(story: Story) -> History:
    return story.challenge().register(story.key).history()


def _change_from_pbkdf2(story: Story) -> History:
    """A `schnorr-pbkdf2` account is bound to nothing, so it can exist where no bound proof may."""
    story.send("register", suite=PBKDF2, public_key=story.key.public_key)
    return story.challenge().change(story.new_key.public_key).history()


def _declare_misbound(name: str, requirement: str, why: str, realm: str = "", username: str = "") -> None:
    def build(tell: Callable[[Story], History], case: History, randomness: Randomness) -> History:
        story = Story(randomness)
        story.realm = realm or story.realm
        story.name = username or story.name
        return tell(story)

    for route, tell in ((register, _registration), (change_pbkdf2, _change_from_pbkdf2)):
        declare = rejects(
            requirement, base=route.base, name=f"{route.name}/{name}", why=f"{why} The proof is made for it."
        )
        declare(partial(build, tell))


for _name, (_realm, _why) in BAD_REALMS.items():
    _declare_misbound(_name, "binding.realm", _why, realm=_realm)
for _name, (_username, _requirement, _why) in BAD_NAMES.items():
    if len(_username) <= len(LONGEST_NAME):  # A longer name gets no challenge.
        _declare_misbound(_name, _requirement, _why, username=_username)

_SUPPLIED = "The name is in upper case and the proof is for the prepared one, which a server must not supply."
for _on, _requirement in (
    (register, "binding.username-prepared"),
    (login, "schnorr.equation"),
    (change, "binding.username-prepared"),
):
    _on.refuses(
        "name-unprepared",
        _requirement,
        _SUPPLIED,
        lambda issued, sent: [event.but(username=event.username.upper()) for event in (issued, sent)],
    )


def _declare_unusable_name(name: str, username: str, requirement: str, why: str) -> None:
    def first_event_alone(case: History, randomness: Randomness) -> History:
        return case.but(events=[case.events[0].but(username=username)])

    for route, base in (("challenge", register.base), ("register-pbkdf2", login_pbkdf2.base)):
        rejects(requirement, base=base, name=f"{route}/{name}", why=why)(first_event_alone)


_declare_unusable_name("name-empty", "", "schnorr.pbkdf2-username", "No name at all.")
_declare_unusable_name("name-too-long", LONGEST_NAME + "n", "text.username-length", "257 bytes.")
_declare_unusable_name(
    "name-too-long-in-bytes", "\u00e9" * 128 + "n", "text.username-length", "129 characters, but 257 bytes."
)

invalid_variant(
    register.base,
    "register/suite-not-offered",
    "The server offers only schnorr-pbkdf2.",
    "schnorr.suite",
    suites=[PBKDF2],
)


@accepts(serve, "binding.realm", "text.username-length")
def on_every_bound(randomness: Randomness) -> History:
    """The longest realm and name."""
    story = Story(randomness)
    story.realm = LONGEST_REALM
    story.name = LONGEST_NAME
    return story.challenge().register(story.key).challenge().login().history()


@accepts(serve, "schnorr.pbkdf2-text", "account.name-free", features=UNBOUND)
def names_are_not_prepared(randomness: Randomness) -> History:
    """In schnorr-pbkdf2 a name and its upper case are two accounts."""
    story = enrolled_pbkdf2(randomness)
    story.name = story.name.upper()
    story.send("register", suite=PBKDF2, public_key=story.new_key.public_key).challenge()
    return story.login(story.unbound_proof(story.new_key)).history()


@accepts(serve, "schnorr.stored-key")
def leading_zero(randomness: Randomness) -> History:
    """The stored key starts with a zero byte."""
    return _login_with_zero_at(0, randomness)


@accepts(serve, "schnorr.stored-key")
def trailing_zero(randomness: Randomness) -> History:
    """The stored key ends with a zero byte."""
    return _login_with_zero_at(-1, randomness)


def _login_with_zero_at(byte: int, randomness: Randomness) -> History:
    story = Story(randomness)
    story.key = until(
        lambda: KeyPair.from_scalar(some_scalar(randomness)), lambda key: key.public_key[byte] == 0
    )
    return story.challenge().register(story.key).challenge().login().history()


@accepts(serve, "account.current", features=CHANGE)
def login_after_refused_change(randomness: Randomness) -> History:
    """A change under another key is refused, and the first key still works."""
    story = enrolled(randomness)
    new = story.new_key.public_key
    return story.change(new, story.proof(story.new_key, "change", new)).challenge().login().history()


@rejects("account.name-free", base=register.base, name="register/takeover-of-pbkdf2")
def takeover_of_pbkdf2(case: History, randomness: Randomness) -> History:
    """A registration in the default suite, over an account of the other."""
    story = enrolled_pbkdf2(randomness)
    return story.register(story.new_key).history()


@rejects(
    "schnorr.equation",
    "schnorr.login-challenge",
    base=change_pbkdf2.base,
    name="change-from-pbkdf2/bare-nonce-afterwards",
)
def bare_nonce_after_change(case: History, randomness: Randomness) -> History:
    """The change has moved the account to the default suite, so an unbound proof no longer logs in."""
    story = enrolled_pbkdf2(randomness)
    story.change(story.new_key.public_key).challenge()
    return story.login(story.unbound_proof(story.new_key)).history()
