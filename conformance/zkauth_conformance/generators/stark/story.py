"""Building the history of a `stark` server."""

import hmac
from dataclasses import replace
from functools import lru_cache
from typing import Any, Self

from zkauth.primitives.argon2id import FLOOR, phc_string
from zkauth.primitives.binding import Binding
from zkauth.primitives.encoding import frame
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.randomness import Randomness, SeededGenerator
from zkauth.profiles.stark import SHA256, Claim, Secret, Settings, prove
from zkauth.profiles.stark.client import credential_context
from zkauth.profiles.stark.credential import commit
from zkauth.profiles.stark.statement import SOUND_SUITES, output_of, parameters_of
from zkauth_conformance.generators.drawing import word
from zkauth_conformance.operations.stark.client import ClaimFields, SettingsFields
from zkauth_conformance.operations.stark.server import History, Request


@lru_cache(maxsize=64)
def _proof(secret: Secret, binding: Binding) -> bytes:
    """Seeded by the nonce, so that histories with the same requests share their proofs."""
    public = secret.claim.suite, binding, secret.settings.mimc_key, secret.claim.output
    return prove(*public, secret.witness, SeededGenerator(binding.nonce))


class Story:
    """A history under construction. Each request answers the latest challenge."""

    def __init__(self, randomness: Randomness, pattern: int = 2) -> None:
        self.randomness = randomness
        self.realm, self.name = f"{word(randomness)}.example", word(randomness)
        self.pepper, self.key_secret, self.shared_pepper = (randomness(32) for _ in range(3))
        self.seeds = [randomness(32) for _ in range(2)]
        self.now, self.nonce = 1_800_000_000_000, b""
        self.patterns = sorted({2, pattern})
        self.events: list[Request] = []
        self.secret, self.other = self.some_secret(0, pattern), self.some_secret(1, pattern)

    def some_secret(self, number: int, pattern: int = 2, name: str = "", key: bytes = b"") -> Secret:
        """No password lies behind it, which a server cannot tell."""
        randomness = SeededGenerator(self.seeds[number])
        settings = Settings(randomness(16), FLOOR, key or self.key_of(name or self.name))
        if pattern == 0:
            return Secret(
                b"", settings, Claim(SHA256, 0, phc_string(FLOOR, randomness(32), randomness(32)).encode())
            )
        (h1,) = F.draw(randomness, 1)
        output = F.encode(output_of(parameters_of(SHA256).air, F.decode(settings.mimc_key), h1))
        commitment = commit(name or self.name, 1, output, self.shared_pepper) if pattern == 1 else b""
        return Secret(F.encode(h1), settings, Claim(SHA256, pattern, output, commitment))

    def key_of(self, name: str) -> bytes:
        """The stand-in's key, also for a name that a server would refuse."""
        derived = hmac.digest(self.key_secret, frame("zkauth/stark/mimc-key", self.realm, name), "sha512")
        return F.encode(int.from_bytes(derived, "big") % F.p)

    def proof(self, secret: Secret, purpose: str, new: Secret | None = None, **binding: str) -> bytes:
        if secret.claim.pattern == 0:
            return b""
        context = credential_context(new.settings, new.claim) if new else b""
        realm, name = binding.get("realm", self.realm), binding.get("name", self.name)
        return _proof(secret, Binding(realm, name, purpose, self.nonce, context))

    def send(self, action: str, secret: Secret | None, new: Secret | None, proof: bytes) -> Self:
        request = {
            "action": action,
            "now": self.now,
            "nonce": self.nonce,
            "username": self.name,
            "proof": proof,
        }
        claim = secret and ClaimFields(**vars(secret.claim))
        installed = (
            {"new_settings": SettingsFields.of(new.settings), "new_claim": vars(new.claim)} if new else {}
        )
        self.events.append(Request.parse({**request, "claim": claim, **installed}))
        return self

    def wait(self, milliseconds: int) -> Self:
        self.now += milliseconds
        return self

    def challenge(self) -> Self:
        self.nonce = self.randomness(32)
        self.events.append(Request(action="challenge", now=self.now, nonce=self.nonce))
        return self

    def register(self, new: Secret, proof: bytes = b"") -> Self:
        return self.send("register", None, new, proof or self.proof(new, "register", new))

    def login(self, secret: Secret, proof: bytes = b"") -> Self:
        return self.send("login", secret, None, proof or self.proof(secret, "login"))

    def change(self, secret: Secret, new: Secret, proof: bytes = b"") -> Self:
        return self.send("change", secret, new, proof or self.proof(secret, "change", new))

    def history(self) -> History:
        return History(
            realm=self.realm,
            pepper=self.pepper,
            key_secret=self.key_secret,
            shared_pepper=self.shared_pepper if 1 in self.patterns else b"",
            suites=list(SOUND_SUITES),
            patterns=self.patterns,
            events=self.events,
        )


def enrolled(randomness: Randomness, pattern: int = 2) -> Story:
    """An account, and a fresh challenge."""
    story = Story(randomness, pattern)
    return story.challenge().register(story.secret).wait(1000).challenge()


def claiming(secret: Secret, **changes: Any) -> Secret:
    return replace(secret, claim=replace(secret.claim, **changes))
