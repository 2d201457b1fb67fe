"""Every check of a `stark` server, on every route that makes it.

A proof takes 100 KB. So the cases in pattern 2 edit the requests of a few honest histories and share their
proofs, and the rest start from an account in pattern 0, whose requests have none.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from zkauth.primitives.argon2id import CEILING
from zkauth.primitives.randomness import Randomness
from zkauth.profiles.stark import POSEIDON2, SHA256, TOY
from zkauth.profiles.stark.credential import commit
from zkauth.profiles.stark.server import CHALLENGE_LIFETIME
from zkauth_conformance.generators.answering import Route, declare_challenge_cases
from zkauth_conformance.generators.drawing import until
from zkauth_conformance.generators.field import plus_p
from zkauth_conformance.generators.misbound import (
    BAD_NAMES,
    BAD_REALMS,
    LONGEST_NAME,
    LONGEST_REALM,
    with_bit_flipped,
)
from zkauth_conformance.generators.stark import serve as honest
from zkauth_conformance.generators.stark.serve import CHANGE, PATTERN
from zkauth_conformance.generators.stark.story import Story, claiming, enrolled
from zkauth_conformance.operations.stark.server import History, Request, serve
from zkauth_conformance.vectors.recipes import accepts, invalid_variant, rejects

UNVERIFIED = "stark.constraints stark.request-proof"
BYTES = {"first": 0, "middle": 16, "last": -1}


def _route(
    name: str, why: str, features: Mapping[str, str], tell: Callable[[Randomness], History]
) -> Route[History]:
    declare = accepts(
        serve, "stark.request-proof", name=f"{name}/honest", why=why, like=honest.register, features=features
    )
    return Route(name, declare(tell))


def _registering(pattern: int, randomness: Randomness) -> History:
    story = Story(randomness, pattern).challenge()
    return story.register(story.secret).history()


def _changing(old: int, new: int, randomness: Randomness) -> History:
    story = enrolled(randomness, old)
    story.patterns = sorted({2, old, new})
    return story.change(story.secret, story.some_secret(1, new)).history()


def _change_route(name: str, old: int, new: int) -> Route[History]:
    why = f"A change from pattern {old} to pattern {new}."
    return _route(name, why, CHANGE | PATTERN[old] | PATTERN[new], partial(_changing, old, new))


register = Route("register", honest.register)
login = Route("login", honest.login)
change = _change_route("change", 2, 2)

register_0 = _route("register-0", "A registration in pattern 0.", PATTERN[0], partial(_registering, 0))
login_0 = Route("login-0", honest.pattern_0)
change_0 = _change_route("change-0", 0, 0)

register_1 = _route("register-1", "A registration in pattern 1.", PATTERN[1], partial(_registering, 1))
login_1 = Route("login-1", honest.pattern_1)
change_1 = _change_route("change-1", 1, 1)

change_to_1 = _change_route("change-0-to-1", 0, 1)
change_to_2 = _change_route("change-0-to-2", 0, 2)
change_3 = _change_route("change-3", 3, 3)


def _part(**changes: Any) -> Callable[[Any], object]:
    """A change of a claim or of settings. Each of its values is the new one, or a function of the old."""

    def changed(part: Any) -> object:
        return part.but(
            **{name: new(getattr(part, name)) if callable(new) else new for name, new in changes.items()}
        )

    return changed


def _flipped(byte: int) -> Callable[[bytes], bytes]:
    return partial(with_bit_flipped, place=byte)


def _offering(
    route: Route[History], name: str, ids: str, why: str, last: Callable[[Request], Request], **offer: object
) -> None:
    """The server is configured otherwise, and the last request is changed."""
    declare = rejects(*ids.split(), base=route.base, name=f"{route.name}/{name}", why=why)
    declare(lambda case, _: case.but(events=[*case.events[:-1], last(case.events[-1])], **offer))


def _with(field: str, **changes: Any) -> Callable[[Request], Request]:
    return lambda request: request.but(**{field: _part(**changes)(getattr(request, field))})


# Challenges, proofs and names.

for _on in (register, login, change):
    declare_challenge_cases(_on, CHALLENGE_LIFETIME, "stark.challenge-lifetime", UNVERIFIED)
    _on.refuses_with(
        "empty-proof",
        "stark.proof-complete stark.request-proof",
        "As if in pattern 0.",
        "proof",
        lambda _: b"",
    )
    _on.refuses_with(
        "padded-proof",
        "stark.proof-end stark.request-proof",
        "A zero byte follows an honest proof.",
        "proof",
        lambda proof: proof + b"\0",
    )
    _on.refuses_with(
        "name-unprepared",
        "binding.username-prepared",
        "The name is in upper case and the proof is for the prepared one, which a server must not supply.",
        "username",
        str.upper,
    )
    _on.refuses_retry(
        "other-name", "The first attempt is in another name.", "username", lambda name: f"{name}2"
    )

for _on in (register_1, login_1, change_1, Route("login-3", honest.pattern_3), change_3):
    _on.refuses_with(
        "empty-proof",
        "stark.proof-complete stark.request-proof",
        "As if in pattern 0.",
        "proof",
        lambda _: b"",
    )

for _on in (register_0, login_0, change_0):
    _on.refuses_with(
        "with-proof", "stark.no-proof", "A byte that nothing would check.", "proof", lambda _: b"\0"
    )
    _on.refuses_retry("proof", "The first attempt has a proof, in pattern 0.", "proof", lambda _: b"\0")

register.refuses_retry(
    "false-proof",
    "The first attempt has another salt than its proof.",
    "new_settings",
    _part(salt=_flipped(0)),
)
change.refuses_retry(
    "false-proof",
    "The first attempt has another salt than its proof.",
    "new_settings",
    _part(salt=_flipped(0)),
)
login.refuses_retry(
    "false-proof", "The first attempt has another output than its proof.", "claim", _part(output=bytes(32))
)
for _on, _field in ((register, "new_claim"), (login, "claim"), (change, "claim")):
    _on.refuses_retry("pattern-not-offered", "The first attempt is in pattern 3.", _field, _part(pattern=3))


@rejects("challenge.single-use", base=change.base, name="change/retry-after-wrong-password")
def change_after_wrong_password(case: History, randomness: Randomness) -> History:
    """A valid proof for another output has used the challenge up."""
    story = enrolled(randomness)
    return story.change(story.other, story.other).change(story.secret, story.other).history()


@rejects("challenge.single-use", base=change.base, name="change/challenge-spent-by-login")
def change_after_login(case: History, randomness: Randomness) -> History:
    """One challenge serves a login, and then a change."""
    story = enrolled(randomness)
    return story.login(story.secret).change(story.secret, story.other).history()


@rejects("challenge.single-use", base=login_0.base, name="login-0/challenge-spent-by-registration")
def login_after_registration(case: History, randomness: Randomness) -> History:
    """One challenge serves a registration, and then a login."""
    story = Story(randomness, 0).challenge()
    return story.register(story.secret).login(story.secret).history()


@rejects(*UNVERIFIED.split(), base=change.base, name="change/login-proof")
def login_proof_at_change(case: History, randomness: Randomness) -> History:
    """The proof is for a login with the same challenge, and so binds no new credential."""
    story = enrolled(randomness)
    return story.change(story.secret, story.other, story.proof(story.secret, "login")).history()


@rejects(*UNVERIFIED.split(), base=change.base, name="change/proof-under-new-witness")
def proof_under_new_witness(case: History, randomness: Randomness) -> History:
    """The sender has seen the present output, and proves with the new witness, which is its own."""
    story = enrolled(randomness)
    return story.change(story.secret, story.other, story.proof(story.other, "change", story.other)).history()


# What the proof binds of a new credential.

for _on in (register, change):
    for _name, _field, _change in [
        ("salt", "new_settings", _part(salt=_flipped(-1))),
        ("time-cost", "new_settings", _part(time_cost=4)),
        ("memory-cost", "new_settings", _part(memory_cost=65_537)),
        ("parallelism", "new_settings", _part(parallelism=5)),
        ("output", "new_claim", _part(output=bytes(32))),
    ]:
        _why = f"Someone in the middle replaces the new credential's {_name.replace('-', ' ')}."
        _on.refuses_with(f"{_name}-swapped", "stark.constraints stark.context", _why, _field, _change)
    _why = "Someone in the middle replaces the new credential's pattern."
    _offering(
        _on,
        "pattern-swapped",
        "stark.constraints stark.context",
        _why,
        _with("new_claim", pattern=3),
        patterns=[2, 3],
    )
_why = "Someone in the middle replaces the new credential's suite."
change.refuses_with(
    "suite-swapped", "stark.constraints stark.context", _why, "new_claim", _part(suite=POSEIDON2)
)


# New settings.

_BAD_SETTINGS: dict[str, tuple[str, str, dict[str, object]]] = {
    "salt-short": ("stark.salt-length", "15 bytes of salt.", {"salt": bytes(15)}),
    "salt-long": ("stark.salt-length", "17 bytes of salt.", {"salt": bytes(17)}),
    "time-cost-low": ("argon2id.time-floor", "One pass too few.", {"time_cost": 2}),
    "time-cost-high": ("argon2id.time-ceiling", "One pass too many.", {"time_cost": 17}),
    "memory-cost-low": ("argon2id.memory-floor", "1 KiB too little.", {"memory_cost": 65_535}),
    "memory-cost-high": ("argon2id.memory-ceiling", "1 KiB too much.", {"memory_cost": 2_097_153}),
    "parallelism-low": ("argon2id.parallelism-floor", "One lane too few.", {"parallelism": 3}),
    "parallelism-high": ("argon2id.parallelism-ceiling", "One lane too many.", {"parallelism": 17}),
    "key-plus-p": ("field.canonical", "A second spelling of the server's k.", {"mimc_key": plus_p}),
    "key-long": ("field.length", "A zero byte before the server's k.", {"mimc_key": lambda k: b"\0" + k}),
    "key-false-in-first-byte": (
        "stark.mimc-key",
        "k differs in one byte.",
        {"mimc_key": lambda k: bytes([k[0] == 0]) + k[1:]},
    ),
    "key-false-in-last-byte": ("stark.mimc-key", "k differs in one bit.", {"mimc_key": _flipped(-1)}),
}

for _on in (register_0, change_0):
    for _name, (_requirement, _why, _changes) in _BAD_SETTINGS.items():
        _on.refuses_with(_name, _requirement, _why, "new_settings", _part(**_changes))
    _on.grants(
        "highest-costs",
        "argon2id.time-ceiling argon2id.memory-ceiling argon2id.parallelism-ceiling",
        "Each cost is at its ceiling. The server stores them, and runs no Argon2id.",
        lambda issued, sent: [issued, _with("new_settings", **vars(CEILING))(sent)],
    )


# New claims.

_BCRYPT = b"$2b$12$" + b"./09AZaz" * 6 + b"abcde"


def _respelled(old: bytes, new: bytes) -> Callable[[bytes], bytes]:
    return lambda output: output.replace(old, new)


def _in_salt(change: Callable[[bytes], bytes]) -> Callable[[bytes], bytes]:
    def changed(output: bytes) -> bytes:
        head, salt, tag = output.rsplit(b"$", 2)
        return b"$".join([head, change(salt), tag])

    return changed


_BAD_HASHES: dict[str, tuple[str, object]] = {
    "with-newline": ("A line feed follows the string.", lambda output: output + b"\n"),
    "with-prefix": ("A space comes before the string.", lambda output: b" " + output),
    "of-argon2i": ("The variant is Argon2i.", _respelled(b"argon2id", b"argon2i")),
    "of-version-16": ("An older version of Argon2.", _respelled(b"v=19", b"v=16")),
    "memory-of-four-digits": ("m = 9999.", _respelled(b"m=65536", b"m=9999")),
    "memory-of-eight-digits": ("m = 10000000.", _respelled(b"m=65536", b"m=10000000")),
    "memory-with-leading-zero": ("m = 065536.", _respelled(b"m=65536", b"m=065536")),
    "lanes-of-three-digits": ("p = 100.", _respelled(b"p=4", b"p=100")),
    "lanes-with-leading-zero": ("p = 04.", _respelled(b"p=4", b"p=04")),
    "salt-short": ("The salt lacks a character.", _in_salt(lambda salt: salt[1:])),
    "salt-with-spare-bit": (
        "The salt's last character has a spare bit set.",
        _in_salt(lambda salt: salt[:-1] + b"B"),
    ),
    "tag-with-spare-bit": (
        "The tag's last character has a spare bit set.",
        lambda output: output[:-1] + b"C",
    ),
    "tag-long": ("The tag has a character more.", lambda output: output + b"A"),
    "bcrypt-of-cost-11": ("A bcrypt string of a lower cost.", _BCRYPT.replace(b"$12$", b"$11$")),
    "bcrypt-short": ("52 characters after the cost.", _BCRYPT[:-1]),
    "bcrypt-long": ("54 characters after the cost.", _BCRYPT + b"."),
    "bcrypt-with-plus": ("A character of the other base64 alphabet.", _BCRYPT[:-1] + b"+"),
}
for _name, (_why, _output) in _BAD_HASHES.items():
    register_0.refuses_with(f"hash-{_name}", "stark.hash-form", _why, "new_claim", _part(output=_output))
for _name in ("with-newline", "bcrypt-of-cost-11"):
    _why, _output = _BAD_HASHES[_name]
    change_0.refuses_with(f"hash-{_name}", "stark.hash-form", _why, "new_claim", _part(output=_output))
for _on in (login_0, change_0):
    _why, _output = _BAD_HASHES["with-newline"]
    _on.refuses_with("present-hash-with-newline", "stark.hash-form", _why, "claim", _part(output=_output))


def _good_hash(name: str, why: str, output: object) -> None:
    register_0.grants(
        name, "stark.hash-form", why, lambda issued, sent: [issued, _with("new_claim", output=output)(sent)]
    )


_good_hash("bcrypt", "A bcrypt string of cost 12.", _BCRYPT)
_good_hash(
    "longest-costs", "Costs of 7, 2 and 2 digits.", _respelled(b"m=65536,t=3,p=4", b"m=2097152,t=16,p=16")
)

for _on in (register_0, change_0):
    _on.refuses_with(
        "toy-suite", "stark.account-suite", "Anyone can forge in that suite.", "new_claim", _part(suite=TOY)
    )
    _why = "The server is configured with the toy suite, which no account may have all the same."
    _offering(
        _on,
        "toy-suite-offered",
        "stark.account-suite",
        _why,
        _with("new_claim", suite=TOY),
        suites=[SHA256, TOY],
    )
    _why = "The new claim is in a suite that the server does not offer."
    _offering(
        _on, "suite-not-offered", "stark.offered", _why, _with("new_claim", suite=POSEIDON2), suites=[SHA256]
    )
    _why = "A commitment of one zero byte, where there should be none."
    _on.refuses_with(
        "new-commitment-stated", "stark.stated-commitment", _why, "new_claim", _part(commitment=b"\0")
    )

change_to_2.refuses_with(
    "pattern-not-offered", "stark.offered", "The new claim is in pattern 3.", "new_claim", _part(pattern=3)
)
_why = "The server is configured with a pattern 4, which does not exist."
_offering(
    change_to_2, "pattern-4-offered", "stark.offered", _why, _with("new_claim", pattern=4), patterns=[0, 2, 4]
)


@rejects("stark.offered", base=register.base, name="register/pattern-4-offered")
def undefined_pattern(case: History, randomness: Randomness) -> History:
    """The server is configured with a pattern 4, which does not exist. The proof is made for it."""
    story = Story(randomness, 4).challenge()
    return story.register(story.secret).history()


for _on, _field in (
    (register, "new_claim"),
    (login, "claim"),
    (change, "claim"),
    (change_to_2, "new_claim"),
    (change_to_1, "new_claim"),
):
    _on.refuses_with(
        "output-plus-p", "field.canonical", "A second spelling of y.", _field, _part(output=plus_p)
    )
    _on.refuses_with(
        "output-long", "field.length", "A zero byte before y.", _field, _part(output=lambda y: b"\0" + y)
    )


# Stated commitments.

for _on, _field in ((login_1, "claim"), (change_1, "claim"), (change_to_1, "new_claim")):
    for _byte, _place in BYTES.items():
        _why = f"The commitment differs in one bit of its {_byte} byte."
        _change = _part(commitment=_flipped(_place))
        _on.refuses_with(
            f"commitment-false-in-{_byte}-byte", "stark.stated-commitment", _why, _field, _change
        )
    _on.refuses_with(
        "commitment-empty",
        "stark.stated-commitment",
        "No commitment, in pattern 1.",
        _field,
        _part(commitment=b""),
    )
    _on.refuses_with(
        "commitment-plus-p", "stark.stated-commitment", "A second spelling.", _field, _part(commitment=plus_p)
    )
change.refuses_with(
    "commitment-stated",
    "stark.stated-commitment",
    "A commitment in pattern 2.",
    "claim",
    _part(commitment=bytes(32)),
)


@rejects("stark.stated-commitment", base=register_1.base, name="register-1/commitment-false-in-last-byte")
def false_commitment_at_registration(case: History, randomness: Randomness) -> History:
    """The commitment differs in one bit, and the proof is made for it."""
    story = Story(randomness, 1).challenge()
    commitment = with_bit_flipped(story.secret.claim.commitment, -1)
    return story.register(claiming(story.secret, commitment=commitment)).history()


# The account.

for _on in (login_0, change_0):
    _why = "The right hash, claimed in a suite that the account does not have."
    _on.refuses_with("other-suite", "stark.account-mode", _why, "claim", _part(suite=POSEIDON2))
    _why = "The hash differs from the account's in one character."
    _on.refuses_with(
        "other-hash", "stark.commitment", _why, "claim", _part(output=_respelled(b"t=3", b"t=4"))
    )

_why = "The right output and a valid proof, claimed in a pattern that the account does not have."
_offering(change, "other-pattern", "stark.account-mode", _why, _with("claim", pattern=3), patterns=[2, 3])
for _on in (Route("login-3", honest.pattern_3), change_3):
    _on.refuses_with("other-pattern", "stark.account-mode", _why, "claim", _part(pattern=2))


@rejects("account.exists", base=change.base, name="change/unknown-user")
def change_of_unknown_user(case: History, randomness: Randomness) -> History:
    """A valid proof under the stand-in's key."""
    return case.but(events=case.events[2:])


@rejects("account.exists", base=login_0.base, name="login-0/unknown-user")
def login_of_unknown_user(case: History, randomness: Randomness) -> History:
    """In pattern 0, where no proof stands in the way."""
    return case.but(events=case.events[2:])


@rejects("account.name-free", base=register_0.base, name="register-0/takeover")
def takeover_without_proof(case: History, randomness: Randomness) -> History:
    """A registration that needs no proof, over an account in pattern 2."""
    story = enrolled(randomness)
    story.patterns = [0, 2]
    return story.register(story.some_secret(1, 0)).history()


@rejects("stark.commitment", base=change_0.base, name="change-0/old-hash-afterwards")
def old_hash_after_change(case: History, randomness: Randomness) -> History:
    """The old password no longer works."""
    story = enrolled(randomness, 0)
    return story.change(story.secret, story.other).challenge().login(story.secret).history()


@accepts(serve, "account.name-free", "account.current", features=CHANGE | PATTERN[0])
def refusals_change_nothing(randomness: Randomness) -> History:
    """A takeover and a change under a wrong password are refused, and the first password still works."""
    story = enrolled(randomness, 0)
    story.register(story.other).challenge().change(story.other, story.other)
    return story.challenge().login(story.secret).history()


def _renamed(story: Story, name: str) -> Story:
    """From here on the requests are in another name, with the same hashes."""
    story.name = name
    story.secret = story.some_secret(0, 0)
    story.other = story.some_secret(1, 0)
    return story


@accepts(serve, "stark.commit", features=CHANGE | PATTERN[0])
def two_accounts(randomness: Randomness) -> History:
    """One name starts with the other, and both have one hash. A change of the second leaves the first."""
    story = enrolled(randomness, 0)
    _renamed(story, f"{story.name}2")
    return story.register(story.secret).challenge().change(story.secret, story.other).history()


@accepts(serve, "stark.commit", features=PATTERN[0])
def leading_zero(randomness: Randomness) -> History:
    """The stored commitment starts with a zero byte, and so does the salt."""
    story = Story(randomness, 0)
    secret = replace(story.secret, settings=replace(story.secret.settings, salt=b"\0" + randomness(15)))
    story.pepper = until(
        lambda: randomness(32), lambda pepper: commit(story.name, 0, secret.claim.output, pepper)[0] == 0
    )
    return story.challenge().register(secret).challenge().login(secret).history()


@accepts(serve, "binding.realm", "text.username-length", "stark.pepper-length", features=PATTERN[0])
def on_every_bound(randomness: Randomness) -> History:
    """The longest realm and name, and secrets of 16 bytes."""
    story = Story(randomness, 0)
    story.realm = LONGEST_REALM
    story.pepper, story.key_secret, story.shared_pepper = (randomness(16) for _ in range(3))
    story.patterns = [0, 1]
    _renamed(story, LONGEST_NAME)
    return story.challenge().register(story.secret).challenge().login(story.secret).history()


def _bad_name(case_name: str, username: str, requirement: str, why: str) -> None:
    @rejects(
        requirement,
        base=register_0.base,
        name=f"register-0/{case_name}",
        why=f"{why} The key is the one derived for it.",
    )
    def build(case: History, randomness: Randomness) -> History:
        story = _renamed(Story(randomness, 0), username).challenge()
        return story.register(story.secret).history()


for _name, (_username, _requirement, _why) in BAD_NAMES.items():
    _bad_name(_name, _username, _requirement, _why)


# The configuration. Each history is one request for a challenge.

_ONE_CHALLENGE = [Request(action="challenge", now=0, nonce=bytes(range(32)))]

for _name, (_realm, _why) in BAD_REALMS.items():
    invalid_variant(register.base, _name, _why, "binding.realm", realm=_realm, events=_ONE_CHALLENGE)
for _on, _field in ((register, "pepper"), (register, "key_secret"), (register_1, "shared_pepper")):
    _changes = {_field: bytes(range(15)), "events": _ONE_CHALLENGE}
    invalid_variant(_on.base, f"short-{_field}", "15 bytes.", "stark.pepper-length", **_changes)
