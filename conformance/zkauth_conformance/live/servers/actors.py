"""Users of the password suites, who can also make requests that are wrong in one way.

Their secrets are random, which a server cannot tell from ones that come from a password.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from secrets import token_bytes
from typing import Any
from urllib.parse import quote

from zkauth.primitives.argon2id import FLOOR
from zkauth.primitives.binding import Binding
from zkauth.primitives.encoding import frame
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.profiles import stark
from zkauth.profiles.schnorr import ARGON2ID, PBKDF2
from zkauth.profiles.schnorr.client import bound_challenge, credential_context
from zkauth.profiles.stark import SHA256
from zkauth.profiles.stark.client import credential_context as stark_context
from zkauth.profiles.stark.statement import output_of, parameters_of
from zkauth.proofs import schnorr
from zkauth_conformance.generators.ed25519 import some_scalar
from zkauth_conformance.live.servers.judging import granted, refused, refused_without_proving, some_name
from zkauth_conformance.runner.probes import Unsupported, Violation
from zkauth_conformance.runner.target import Response, Target
from zkauth_conformance.wire import Json

ACTIONS = {
    PBKDF2: ("login",),
    ARGON2ID: ("login", "register", "change"),
    SHA256: ("login", "register", "change", "verify"),
}
"""The routes that take a challenge and a proof."""


class _AnyBinding(Binding):
    """A binding that is encoded even if the name is not prepared."""

    def encode(self) -> bytes:
        return frame(self.realm, self.username, self.purpose, self.nonce, self.context)


class User(ABC):
    """An action is `register`, `login`, `change` or, in `stark`, `verify`."""

    profile: str
    paths: dict[str, str]
    secret: Any
    proof_member: str
    proves_slowly: bool

    def __init__(self, target: Target, suite: str, base: str) -> None:
        self.target, self.suite, self.base, self.name = target, suite, base, some_name()
        self.routes = f"http.{self.profile}-routes"
        self.secret = self.some_secret()
        self.granted: dict[str, tuple[User, Json]] = {}

    @abstractmethod
    def some_secret(self) -> Any: ...

    @abstractmethod
    def challenge(self) -> bytes: ...

    @abstractmethod
    def public_reply(self) -> Response:
        """What anyone may ask about this name."""

    @abstractmethod
    def body(self, binding: Binding, secret: Any, new: Any) -> Json:
        """A request without its proof. `new` is the secret that it installs, if any."""

    @abstractmethod
    def context(self, new: Any) -> bytes:
        """What binds a proof to the credential of `new`."""

    @abstractmethod
    def prove(self, binding: Binding, secret: Any) -> bytes: ...

    def request(
        self,
        action: str = "login",
        *,
        nonce: bytes = b"",
        secret: Any = None,
        new: Any = None,
        proven: bool = True,
        **bound: Any,
    ) -> Json:
        """An honest body, unless `bound` gives the proof's binding other fields.

        If it is not `proven`, it carries a well-formed proof of something else, which costs nothing.
        """
        secret = secret or self.secret
        if action == "register":
            new = secret
        elif action == "change":
            new = new or self.some_secret()
        purpose = "login" if action == "verify" else action
        context = self.context(new) if new else b""
        binding = _AnyBinding(self.target.realm, self.name, purpose, nonce or self.challenge(), context)
        body = self.body(binding, secret, new)
        if (self.suite, action) == (PBKDF2, "register"):
            return body
        proof = self.prove(replace(binding, **bound), secret) if proven else _unrelated_proof(self.suite)
        return body | {self.proof_member: proof.hex()}

    def on(self, action: str) -> "User":
        """Who can honestly take that action: this user or, to register, a new one."""
        return stranger(self.target, self.suite) if action == "register" else self

    def act(self, action: str, nonce: bytes = b"") -> Json:
        """Take the action honestly, and return the body that was granted."""
        new = self.some_secret() if action == "change" else None
        body = self.request(action, nonce=nonce, new=new)
        granted(self.send(action, body), f"an honest request to {self.paths[action]}", self.routes)
        self.secret = new or self.secret
        return body

    def control(self, action: str) -> tuple["User", Json]:
        """An honest request that the route has granted, and who sent it. It gives a refusal there its meaning."""
        if action not in self.granted:
            who = self.on(action)
            self.granted[action] = who, who.act(action)
        return self.granted[action]

    def is_refused(
        self, attempt: Callable[[bool], Response], telltale: Callable[[Response], bool], what: str
    ) -> Response:
        """`attempt(proven)` sends the request. See `refused_without_proving`."""
        if self.proves_slowly:
            return refused_without_proving(attempt, telltale, what)
        return refused(attempt(True), what)

    def answers(self, response: Response, schnorr: tuple[int, str], stark: int) -> None:
        """Demand the refusal that this profile's table gives: a status and a code, or a status."""
        if self.profile == "schnorr" and (response.status, response.code) != schnorr:
            raise Violation(f"expected {schnorr[0]} {schnorr[1]}, but got {response}", self.routes)
        if self.profile == "stark" and (response.status, response.json.get("success")) != (stark, False):
            raise Violation(f"expected {stark} with success false, but got {response}", self.routes)

    def path(self, action: str) -> str:
        return self.base + self.paths[action]

    def send(self, action: str, body: Json | bytes | None, **headers: str) -> Response:
        response = self.target.send(self.path(action), body, headers)
        if response.status in (404, 405) and action in ("change", "me", "logout"):
            raise Unsupported
        return response

    def register(self) -> Response:
        response = self.send("register", self.request("register"))
        if response.code == "UNSUPPORTED_SUITE":
            raise Unsupported
        return granted(response, "an honest registration", self.routes)

    def login(self) -> Response:
        return granted(self.send("login", self.request()), "an honest login", self.routes)


class SchnorrUser(User):
    profile = "schnorr"
    proof_member = "proofHex"
    proves_slowly = False

    def __init__(self, target: Target, suite: str) -> None:
        self.paths = {
            action: f"/auth/{action}" for action in ("challenge", "register", "change", "me", "logout")
        }
        self.paths["login"] = "/auth/verify"
        super().__init__(target, suite, target.base("schnorr", "/auth/challenge", {"userId": some_name()}))

    def some_secret(self) -> schnorr.KeyPair:
        return schnorr.KeyPair.from_scalar(some_scalar(token_bytes))

    def public_reply(self) -> Response:
        return self.send("challenge", {"userId": self.name})

    def challenge(self) -> bytes:
        return self.public_reply().hex("challengeHex", 32, self.routes)

    def body(self, binding: Binding, secret: Any, new: Any) -> Json:
        body = {"userId": self.name}
        if new:
            body["publicKeyHex"] = new.public_key.hex()
        if (self.suite, binding.purpose) == (PBKDF2, "register"):
            return body
        if binding.purpose == "register":
            body["suite"] = self.suite
        return body | {"challengeHex": binding.nonce.hex()}

    def context(self, new: Any) -> bytes:
        return credential_context(new.public_key)

    def prove(self, binding: Binding, secret: Any) -> bytes:
        unbound = (self.suite, binding.purpose) == (PBKDF2, "login")
        challenge = binding.nonce if unbound else bound_challenge(binding)
        return schnorr.prove(secret.secret_key, challenge, token_bytes)

    def register(self) -> Response:
        response = super().register()
        if self.suite == ARGON2ID and "suite" not in response.json:
            raise Unsupported
        return response


class StarkUser(User):
    profile = "stark"
    proof_member = "proof"
    proves_slowly = True

    def __init__(self, target: Target, suite: str) -> None:
        self.paths = {action: f"/api/p2/{action}" for action in ("register", "login", "change")}
        self.paths |= {action: f"/api/{action}" for action in ("nonce", "verify", "me", "logout")}
        super().__init__(target, suite, target.base("stark", "/api/nonce"))

    def some_secret(self) -> stark.Secret:
        key, (h1,) = self.public_reply().hex("mimc_key", 32, self.routes), F.draw(token_bytes, 1)
        if int.from_bytes(key) >= F.p:
            raise Violation("the name's mimc_key is not below p", "field.canonical")
        claim = stark.Claim(
            self.suite, 2, F.encode(output_of(parameters_of(self.suite).air, F.decode(key), h1))
        )
        return stark.Secret(F.encode(h1), stark.Settings(token_bytes(16), FLOOR, key), claim)

    def public_reply(self) -> Response:
        return self.target.send(f"{self.base}/api/p2/salt/{quote(self.name, safe='')}")

    def challenge(self) -> bytes:
        return self.send("nonce", None).hex("nonce", 32, self.routes)

    def body(self, binding: Binding, secret: Any, new: Any) -> Json:
        body = {"username": self.name, "nonce": binding.nonce.hex(), "claim": _claim(secret)}
        if binding.purpose == "change":
            return body | {"new_settings": _settings(new), "new_claim": _claim(new)}
        return body | ({"settings": _settings(new)} if new else {})

    def context(self, new: Any) -> bytes:
        return stark_context(new.settings, new.claim)

    def prove(self, binding: Binding, secret: Any) -> bytes:
        key, claim = secret.settings.mimc_key, secret.claim
        return stark.prove(claim.suite, binding, key, claim.output, secret.witness, token_bytes)


@cache
def _unrelated_proof(suite: str) -> bytes:
    """A valid proof of a statement that no request makes."""
    if suite.startswith("schnorr"):
        return schnorr.prove(schnorr.KeyPair.from_scalar(7).secret_key, bytes(32), token_bytes)
    binding = Binding("unrelated.invalid", "nobody", "login", bytes(32))
    output = F.encode(output_of(parameters_of(suite).air, 0, 7))
    return stark.prove(suite, binding, F.encode(0), output, F.encode(7), token_bytes)


def _claim(secret: stark.Secret) -> Json:
    return {"suite": secret.claim.suite, "pattern": secret.claim.pattern, "output": secret.claim.output.hex()}


def _settings(secret: stark.Secret) -> Json:
    given, costs = secret.settings, secret.settings.costs
    params = {
        "time": costs.time_cost,
        "mem": costs.memory_cost,
        "parallelism": costs.parallelism,
        "hashLen": 32,
    }
    return {"salt": given.salt.hex(), "mimc_key": given.mimc_key.hex(), "argon2_params": params}


def stranger(target: Target, suite: str) -> User:
    return (SchnorrUser if suite.startswith("schnorr") else StarkUser)(target, suite)


def member(target: Target, suite: str) -> User:
    user = stranger(target, suite)
    user.register()
    return user
