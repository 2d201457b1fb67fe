"""Histories of a server: honest ones, and those whose last request must be refused."""

from hashlib import sha256
from typing import Self

from zkauth.primitives.binding import Binding
from zkauth.primitives.encoding import frame
from zkauth.primitives.randomness import Randomness
from zkauth.profiles.schnorr.client import credential_context
from zkauth.profiles.schnorr.keys import ARGON2ID, PBKDF2, SUITES
from zkauth.profiles.schnorr.server import CHALLENGE_LIFETIME
from zkauth.proofs.schnorr import KeyPair, prove
from zkauth_conformance.generators.drawing import word
from zkauth_conformance.generators.ed25519 import some_scalar, torsion
from zkauth_conformance.generators.misbound import encode_unchecked
from zkauth_conformance.operations.schnorr import Event, History, serve
from zkauth_conformance.vectors.recipes import accepts, rejects

CHANGE = {"a change": "schnorr.context"}
UNBOUND = {"the suite schnorr-pbkdf2": "schnorr.login-challenge"}


def unchecked_challenge(binding: Binding) -> bytes:
    """The bound challenge, also of a binding that an honest client would refuse."""
    return sha256(frame("zkauth/schnorr/challenge", encode_unchecked(binding))).digest()


class Story:
    """A history under construction. Each request answers the latest challenge."""

    def __init__(self, randomness: Randomness) -> None:
        self.randomness = randomness
        self.realm, self.name, self.other = (
            f"{word(randomness)}.example",
            word(randomness),
            word(randomness, 9),
        )
        self.key, self.new_key = (KeyPair.from_scalar(some_scalar(randomness)) for _ in range(2))
        self.now = 1_800_000_000_000
        self.nonce = b""
        self.events: list[Event] = []

    def send(self, action: str, **fields: object) -> Self:
        self.events.append(Event.parse({"action": action, "now": self.now, "username": self.name} | fields))
        return self

    def wait(self, milliseconds: int) -> Self:
        self.now += milliseconds
        return self

    def challenge(self, username: str = "") -> Self:
        self.nonce = self.randomness(32)
        return self.send("challenge", username=username or self.name, nonce=self.nonce)

    def proof(self, key: KeyPair, purpose: str, new: bytes = b"", realm: str = "", name: str = "") -> bytes:
        context = credential_context(new) if new else b""
        binding = Binding(realm or self.realm, name or self.name, purpose, self.nonce, context)
        return prove(key.secret_key, unchecked_challenge(binding), self.randomness)

    def unbound_proof(self, key: KeyPair) -> bytes:
        return prove(key.secret_key, self.nonce, self.randomness)

    def register(self, key: KeyPair, proof: bytes = b"") -> Self:
        proof = proof or self.proof(key, "register", key.public_key)
        return self.send("register", suite=ARGON2ID, public_key=key.public_key, nonce=self.nonce, proof=proof)

    def login(self, proof: bytes = b"") -> Self:
        return self.send("login", nonce=self.nonce, proof=proof or self.proof(self.key, "login"))

    def change(self, new: bytes, proof: bytes = b"") -> Self:
        proof = proof or self.proof(self.key, "change", new)
        return self.send("change", public_key=new, nonce=self.nonce, proof=proof)

    def history(self) -> History:
        return History.parse({"realm": self.realm, "suites": list(SUITES), "events": self.events})


def enrolled(randomness: Randomness) -> Story:
    """A `schnorr-argon2id` account, and a fresh challenge for it."""
    story = Story(randomness)
    return story.challenge().register(story.key).wait(1000).challenge()


def enrolled_pbkdf2(randomness: Randomness) -> Story:
    story = Story(randomness)
    return story.send("register", suite=PBKDF2, public_key=story.key.public_key).challenge()


@accepts(serve, "schnorr.context", "schnorr.bound-challenge")
def register(randomness: Randomness) -> History:
    """A registration that proves possession of its key."""
    story = Story(randomness).challenge()
    return story.register(story.key).history()


@accepts(serve, "schnorr.login-challenge")
def login(randomness: Randomness) -> History:
    """A registration, then a login."""
    return enrolled(randomness).login().history()


@accepts(serve, "schnorr.login-challenge", features=UNBOUND)
def login_pbkdf2(randomness: Randomness) -> History:
    """A registration with no proof, then a login on the bare nonce."""
    story = enrolled_pbkdf2(randomness)
    return story.login(story.unbound_proof(story.key)).history()


@accepts(serve, "schnorr.challenge-lifetime", "challenge.expiry")
def login_at_last_moment(randomness: Randomness) -> History:
    """One millisecond before the challenge expires."""
    return enrolled(randomness).wait(CHALLENGE_LIFETIME - 1).login().history()


@accepts(serve, "challenge.single-use")
def login_after_strangers_challenge(randomness: Randomness) -> History:
    """Someone asks for another challenge in the same name, which cancels nothing."""
    return enrolled(randomness).send("challenge", nonce=randomness(32)).login().history()


@accepts(serve, "account.name-free")
def login_after_refused_takeover(randomness: Randomness) -> History:
    """A second registration is refused, and the first key still works."""
    story = enrolled(randomness)
    return story.register(story.new_key).challenge().login().history()


@accepts(serve, "schnorr.context", "account.current", features=CHANGE)
def change(randomness: Randomness) -> History:
    """A change under the old key, then a login under the new."""
    story = enrolled(randomness)
    story.change(story.new_key.public_key).challenge()
    return story.login(story.proof(story.new_key, "login")).history()


@accepts(serve, "schnorr.context", "account.current", features=CHANGE | UNBOUND)
def change_from_pbkdf2(randomness: Randomness) -> History:
    """A change moves the account to the default suite."""
    story = enrolled_pbkdf2(randomness)
    return story.change(story.new_key.public_key).history()


@rejects("challenge.single-use", base=login)
def replay(case: History, randomness: Randomness) -> History:
    """The same login, twice."""
    return case.but(events=[*case.events, case.events[-1]])


@rejects("challenge.single-use", base=login)
def second_guess(case: History, randomness: Randomness) -> History:
    """A wrong proof spends the challenge, so the right one comes too late."""
    story = enrolled(randomness)
    return story.login(story.proof(story.new_key, "login")).login().history()


@rejects("challenge.single-use", base=login)
def challenge_never_issued(case: History, randomness: Randomness) -> History:
    """The client chooses the nonce."""
    return case.but(events=[*case.events[:-2], case.events[-1]])


@rejects("challenge.single-use", base=login)
def challenge_of_another_user(case: History, randomness: Randomness) -> History:
    """The nonce was issued for another name."""
    story = enrolled(randomness)
    return story.challenge(story.other).login().history()


@rejects("challenge.expiry", "schnorr.challenge-lifetime", base=login)
def expired(case: History, randomness: Randomness) -> History:
    """At the very millisecond of expiry."""
    return enrolled(randomness).wait(CHALLENGE_LIFETIME).login().history()


@rejects("schnorr.equation", base=login)
def wrong_password(case: History, randomness: Randomness) -> History:
    """A proof under another key."""
    story = enrolled(randomness)
    return story.login(story.proof(story.new_key, "login")).history()


@rejects("schnorr.equation", "schnorr.login-challenge", base=login)
def relayed_from_another_realm(case: History, randomness: Randomness) -> History:
    """The proof is bound to another site."""
    story = enrolled(randomness)
    return story.login(story.proof(story.key, "login", realm="relay.example")).history()


@rejects("schnorr.equation", "schnorr.login-challenge", base=login)
def proof_for_another_user(case: History, randomness: Randomness) -> History:
    """The right key, bound to another name."""
    story = enrolled(randomness)
    return story.login(story.proof(story.key, "login", name=story.other)).history()


@rejects("schnorr.equation", "schnorr.login-challenge", base=login)
def proof_for_another_purpose(case: History, randomness: Randomness) -> History:
    """The right key, bound to a change."""
    story = enrolled(randomness)
    return story.login(story.proof(story.key, "change")).history()


@rejects("schnorr.equation", "schnorr.login-challenge", base=login)
def downgrade_to_bare_nonce(case: History, randomness: Randomness) -> History:
    """A proof in the manner of schnorr-pbkdf2, for an account of the default suite."""
    story = enrolled(randomness)
    return story.login(story.unbound_proof(story.key)).history()


@rejects("schnorr.equation", "account.exists", base=login)
def login_as_stand_in(case: History, randomness: Randomness) -> History:
    """The name has no account, and the proof is right for G, which a server might take as its stand-in key."""
    story = Story(randomness).challenge()
    return story.login(story.unbound_proof(KeyPair.from_scalar(1))).history()


@rejects("account.name-free", base=register)
def takeover(case: History, randomness: Randomness) -> History:
    """A second registration of the name, with a good proof under a new key."""
    story = enrolled(randomness)
    return story.register(story.new_key).history()


@rejects("account.name-free", base=login_pbkdf2)
def takeover_pbkdf2(case: History, randomness: Randomness) -> History:
    """A registration that needs no proof, over an account of the default suite."""
    story = enrolled(randomness)
    return story.send("register", suite=PBKDF2, public_key=story.new_key.public_key).history()


@rejects("schnorr.equation", "schnorr.context", base=register)
def register_anothers_key(case: History, randomness: Randomness) -> History:
    """The sender does not hold the key it registers."""
    story = Story(randomness).challenge()
    return story.register(story.key, story.proof(story.new_key, "register", story.key.public_key)).history()


@rejects("schnorr.key-prime-order", "schnorr.stored-key", base=login_pbkdf2)
def register_small_order_key(case: History, randomness: Randomness) -> History:
    """Anyone could log in to this account."""
    return case.but(events=[case.events[0].but(public_key=torsion(4).encode())])


@rejects("schnorr.suite", base=login_pbkdf2)
def register_suite_not_offered(case: History, randomness: Randomness) -> History:
    """The server offers only the default suite."""
    return case.but(suites=[ARGON2ID], events=case.events[:1])


@rejects("schnorr.equation", "schnorr.context", base=change)
def change_to_swapped_key(case: History, randomness: Randomness) -> History:
    """The new key is replaced in transit."""
    story = enrolled(randomness)
    proof = story.proof(story.key, "change", story.new_key.public_key)
    return story.change(KeyPair.from_scalar(2).public_key, proof).history()


@rejects("schnorr.equation", "schnorr.context", base=change)
def change_under_new_key(case: History, randomness: Randomness) -> History:
    """The proof is under the new key, which anyone can make."""
    story = enrolled(randomness)
    new = story.new_key.public_key
    return story.change(new, story.proof(story.new_key, "change", new)).history()


@rejects("schnorr.key-prime-order", "schnorr.stored-key", base=change)
def change_to_small_order_key(case: History, randomness: Randomness) -> History:
    """The old key vouches for a new one that anyone could use."""
    return enrolled(randomness).change(torsion(8).encode()).history()


@rejects("schnorr.equation", "account.current", base=change)
def change_as_stand_in(case: History, randomness: Randomness) -> History:
    """The name has no account, and the proof is right for G, which a server might take as its stand-in key."""
    story = Story(randomness).challenge()
    new = story.key.public_key
    return story.change(new, story.proof(KeyPair.from_scalar(1), "change", new)).history()


@rejects("schnorr.equation", "account.current", base=change)
def old_key_after_change(case: History, randomness: Randomness) -> History:
    """The old password no longer works."""
    story = enrolled(randomness)
    return story.change(story.new_key.public_key).challenge().login().history()
