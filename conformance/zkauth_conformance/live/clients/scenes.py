"""What an honest server would say to one user, and whether the client's answer is right."""

import json
from abc import ABC, abstractmethod
from base64 import b64decode
from collections.abc import Mapping, Sequence

from zkauth.primitives.argon2id import Costs
from zkauth.primitives.binding import Binding
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.randomness import Randomness
from zkauth.primitives.storage import Account, MemoryStore
from zkauth.profiles import schnorr, stark
from zkauth.profiles.stark.client import credential_context
from zkauth_conformance.generators.drawing import word
from zkauth_conformance.live.clients.stage import Scripted
from zkauth_conformance.live.scanning import spellings_of_bytes, spellings_of_number
from zkauth_conformance.wire import Json

REALM = "localhost"


class Scene(ABC):
    """The name and the password need preparing, and the name needs percent-encoding."""

    suite: str
    script: dict[str, Scripted]
    first: str
    """The route whose reply the client reads first."""
    proof_routes: Mapping[str, str]
    secrets: dict[str, Sequence[bytes]]

    def __init__(self, randomness: Randomness) -> None:
        tail, secret = word(randomness), word(randomness, 16)
        self.typed, self.name = f"Zoe\u0308+{tail}", f"zo\u00eb+{tail}"
        self.password, self.nonce = f"{secret}cafe\u0301", randomness(32)
        self.secrets = {"the password": spellings_of_bytes(secret.encode())}

    @abstractmethod
    def check(self, action: str, body: Json) -> None:
        """Raises `Rejected`, or a lookup or value error, unless a server would grant the request."""

    def altered(self, route: str | None = None, /, **members: object) -> Json:
        """The honest reply of a route, by default the first, with other members."""
        honest = self.script[route or self.first].body
        return {**json.loads(json.dumps(honest)), **members}


class SchnorrScene(Scene):
    suite, first = schnorr.ARGON2ID, "/auth/challenge"

    def __init__(self, randomness: Randomness) -> None:
        super().__init__(randomness)
        steps: dict[str, bytes] = {}
        self.key = schnorr.derive_key(REALM, self.name, self.password, observe=steps.__setitem__)
        self.secrets["the Argon2id hash"] = spellings_of_bytes(steps["stretched"])
        self.secrets["the secret key"] = spellings_of_bytes(self.key.secret_key)
        self.proof_routes = {"register": "/auth/register", "login": "/auth/verify"}
        self.script = {
            self.first: Scripted(
                {"status": "challenge_issued", "challengeHex": self.nonce.hex(), "expiresInMs": 60_000}
            ),
            "/auth/register": Scripted(
                {"status": "registered", "userId": self.name, "suite": self.suite}, 201
            ),
            "/auth/verify": Scripted({"status": "authenticated", "userId": self.name}),
        }

    def check(self, action: str, body: Json) -> None:
        server = schnorr.Server(REALM, MemoryStore())
        server.challenge(self.name, 0, lambda _: self.nonce)
        rest = bytes.fromhex(body.get("challengeHex", self.nonce.hex())), bytes.fromhex(body["proofHex"]), 0
        if action == "login":
            server.store.add_account(Account(self.name, self.suite, self.key.public_key))
            server.login(body["userId"], *rest)
        elif (body["suite"], body["publicKeyHex"]) != (self.suite, self.key.public_key.hex()):
            raise ValueError("the suite or the public key is wrong")
        else:
            server.register(body["userId"], self.key.public_key, *rest)


class StarkScene(Scene):
    suite, first = stark.SHA256, "/api/p2/salt/"

    def __init__(self, randomness: Randomness) -> None:
        super().__init__(randomness)
        self.settings = stark.Settings(randomness(16), Costs(time_cost=4), F.encode(*F.draw(randomness, 1)))
        self._derive(self.settings)
        self.proof_routes = {"register": "/api/p2/register", "login": "/api/p2/login"}
        params = {"time": 4, "mem": 65_536, "parallelism": 4, "hashLen": 32}
        public = {
            "salt": self.settings.salt.hex(),
            "mimc_key": self.settings.mimc_key.hex(),
            "argon2_params": params,
        }
        self.script = {
            self.first: Scripted({"success": True, **public}),
            "/api/nonce": Scripted({"nonce": self.nonce.hex()}),
        }
        self.script |= {
            route: Scripted({"success": True}) for route in (*self.proof_routes.values(), "/api/verify")
        }

    def _derive(self, settings: stark.Settings) -> stark.Secret:
        steps: dict[str, bytes] = {}
        secret = stark.derive_secret(REALM, self.name, self.password, settings, observe=steps.__setitem__)
        tag = b64decode(steps["password_hash"].rpartition(b"$")[2] + b"=")
        for what, found in {
            "the Argon2id hash": [*spellings_of_bytes(tag), steps["password_hash"].hex().encode()],
            "the witness": spellings_of_number(F.decode(secret.witness)),
        }.items():
            self.secrets[what] = [*self.secrets.get(what, ()), *found]
        return secret

    def check(self, action: str, body: Json) -> None:
        settings = self.settings
        if action == "register":
            params = body["settings"]["argon2_params"]
            costs = Costs(params["time"], params["mem"], params["parallelism"])
            settings = stark.Settings(bytes.fromhex(body["settings"]["salt"]), costs, settings.mimc_key)
            if settings.salt == self.settings.salt:
                raise ValueError("the salt is the server's, not a fresh one")
        claim, sent = self._derive(settings).claim, body["claim"]
        expected = self.name, self.nonce.hex(), claim.suite, claim.pattern, claim.output.hex()
        if (body["username"], body["nonce"], sent["suite"], sent["pattern"], sent["output"]) != expected:
            raise ValueError("the name, the nonce or the claim is wrong")
        context = credential_context(settings, claim) if action == "register" else b""
        binding = Binding(REALM, self.name, action, self.nonce, context)
        stark.verify(self.suite, binding, settings.mimc_key, claim.output, bytes.fromhex(body["proof"]))
