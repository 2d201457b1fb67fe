"""Names, keys, settings and claims that a server of a password profile may not take."""

from collections.abc import Iterator
from dataclasses import replace

from zkauth.primitives.argon2id import CEILING, FLOOR
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.profiles import stark
from zkauth.profiles.schnorr import ARGON2ID, PBKDF2
from zkauth.profiles.stark import POSEIDON2, SHA256
from zkauth.profiles.stark.statement import output_of, parameters_of
from zkauth_conformance.live.servers.actors import ACTIONS, User, member
from zkauth_conformance.live.servers.declaring import on_each_route, with_account
from zkauth_conformance.live.servers.judging import WEAK_KEYS, blames_form, granted, refused, some_name
from zkauth_conformance.runner.probes import Violation
from zkauth_conformance.runner.target import Response


@with_account("schnorr.stored-key", "schnorr.key-prime-order", suites=[PBKDF2])
def weak_keys(user: User) -> None:
    """Keys of order 1, 2 and 4, for which anyone can prove, one of order 2L, and one that is off the curve."""
    for what, key in WEAK_KEYS.items():
        refused(user.send("register", {"userId": some_name(), "publicKeyHex": key.hex()}), what)


@with_account("schnorr.stored-key", "schnorr.key-prime-order", suites=[ARGON2ID])
def weak_new_keys(user: User) -> None:
    """A change to each weak key, and a registration of the identity with a proof that fits it."""
    for what, key in WEAK_KEYS.items():
        body = user.request("change", new=replace(user.secret, public_key=key))
        refused(user.send("change", body), f"a change to {what}")
    who = user.on("register")
    # Under the identity the equation is sG = R, whatever the challenge: any key pair is a proof.
    proof = who.secret.public_key + who.secret.secret_key
    body = who.request("register") | {
        "publicKeyHex": WEAK_KEYS["the identity"].hex(),
        "proofHex": proof.hex(),
    }
    refused(who.send("register", body), "a registration of the identity")


@with_account("text.username-length", suites=[PBKDF2])
def long_name(user: User) -> None:
    """A name of 256 bytes is taken. One of 257, which could never log in, is not, however few its characters."""
    name = user.name
    user.name = name.ljust(256, "u")
    granted(user.send("register", user.request("register", nonce=bytes(32))), "a name of 256 bytes")
    for too_long in (name.ljust(257, "v"), name.ljust(255, "w") + "é"):
        user.name = too_long
        refused(user.send("register", user.request("register", nonce=bytes(32))), "a name of 257 bytes")


@with_account("binding.username-prepared", suites=[ARGON2ID, SHA256])
def unprepared_name(user: User) -> None:
    """A name in upper case, with a space, or not in NFC could stand beside the one that it looks like."""
    who = user.on("register")
    for name in (who.name.upper(), f"{who.name} x", f"{who.name}e\u0301"):
        who.name = name
        if who.profile == "stark":
            refused(who.public_reply(), f"a question for the settings of {name!a}")
        elif who.public_reply().ok:
            refused(who.send("register", who.request("register")), f"the name {name!a}")


@with_account("http.name-visible", suites=[PBKDF2])
def control_characters(user: User) -> None:
    """New names have a NUL, a line break, an escape, a delete or a control of the C1 block."""
    for control in ("\0", "\r\nX: y", "\t", "\x1b[2K", "\x7f", "\x85"):
        user.name = f"{some_name()}{control}z"
        refused(user.send("register", user.request("register", nonce=bytes(32))), f"the name {user.name!a}")


def _other_spellings(name: str) -> list[str]:
    """Of a name that starts with z and ends with é: in upper case, with a full-width letter, and not in NFC."""
    return [name.upper(), "\uff5a" + name[1:], name[:-1] + "e\u0301"]


@with_account("http.name-distinct", suites=[ARGON2ID])
def name_in_both_suites(user: User) -> None:
    """A name is registered in one suite, and then another spelling of it in the other, in both orders."""
    unprepared = member(user.target, PBKDF2)
    for first, second in ((user, unprepared), (unprepared, user)):
        for spelling in range(3):
            user.name = f"{some_name()}é"
            unprepared.name = _other_spellings(user.name)[spelling]
            # A server may refuse every name that is not prepared.
            if first.send("register", first.request("register")).ok:
                what = f"{second.name!a} in {second.suite}, beside {first.name!a} in {first.suite},"
                refused(second.send("register", second.request("register")), what)


@with_account("schnorr.suite", suites=[ARGON2ID])
def unknown_suite(user: User) -> None:
    """A registration names a suite that does not exist."""
    who = user.on("register")
    refused(who.send("register", who.request("register") | {"suite": "schnorr-other"}), "an unknown suite")


@with_account("stark.offered", suites=[SHA256])
def weaker_claims(user: User) -> None:
    """On each route, the output alone, under pattern 0, the toy suite or the legacy one."""
    for action in ACTIONS[SHA256]:
        who = user.on(action)
        for change in ({"pattern": 0}, {"suite": "stark-toy"}, {"suite": "stark-legacy"}):
            body = who.request(action, proven=False)
            body |= {"proof": "", "claim": body["claim"] | change}
            refused(who.send(action, body), f"a claim with {change} and no proof, at {who.paths[action]},")


@on_each_route("stark.offered", suites=[SHA256], only="change")
def unknown_pattern(user: User, action: str) -> None:
    """The new claim has the pattern 4."""
    new = user.some_secret()
    new = replace(new, claim=replace(new.claim, pattern=4))

    def attempt(proven: bool) -> Response:
        return user.send(action, user.request(action, new=new, proven=proven))

    user.is_refused(attempt, lambda reply: reply.code == "UNSUPPORTED_SUITE", "the pattern 4")


@with_account("stark.account-mode", "stark.offered", suites=[SHA256])
def other_pattern(user: User) -> None:
    """An account of pattern 2 is checked with its own output and a valid proof, as one of pattern 3."""
    body = user.request("verify")
    refused(user.send("verify", body | {"claim": body["claim"] | {"pattern": 3}}), "another pattern")


@with_account("stark.account-mode", suites=[SHA256], slow=True)
def other_suite(user: User) -> None:
    """An account of `stark-sha256` logs in with its own output and a valid proof of `stark-poseidon2`."""
    secret = replace(user.secret, claim=replace(user.secret.claim, suite=POSEIDON2))
    refused(user.send("login", user.request(secret=secret)), "another suite")


@with_account("stark.stated-commitment", suites=[SHA256])
def stated_commitment(user: User) -> None:
    """A claim of pattern 2 comes with a commitment."""
    body = user.request()
    body["claim"]["commitment"] = F.encode(1).hex()
    refused(user.send("login", body), "a commitment outside pattern 1")


@with_account("field.canonical", suites=[SHA256])
def output_plus_modulus(user: User) -> None:
    """The login is honest, but for p added to its output."""
    body = user.request()
    body["claim"]["output"] = (int.from_bytes(user.secret.claim.output) + int(F.p)).to_bytes(32).hex()
    refused(user.send("login", body), "an output that is not below p")


class _AnySettings(stark.Settings):
    """Settings that a client would refuse to make."""

    def __post_init__(self) -> None:
        pass


def _bad_settings(good: stark.Settings) -> Iterator[tuple[str, str, stark.Settings]]:
    """What is wrong, the requirement that says so, and the settings."""
    unchecked = _AnySettings(good.salt, good.costs, good.mimc_key)
    for length in (15, 17):
        yield f"a salt of {length} bytes", "stark.salt-length", replace(unchecked, salt=bytes(length))
    for topic, cost in (("time", "time_cost"), ("memory", "memory_cost"), ("parallelism", "parallelism")):
        for side, bound, step in (("floor", FLOOR, -1), ("ceiling", CEILING, 1)):
            value = getattr(bound, cost) + step
            costs = replace(FLOOR, **{cost: value})
            yield f"a {topic} cost of {value}", f"argon2id.{topic}-{side}", replace(unchecked, costs=costs)
    key = F.decode(good.mimc_key)
    for other in (key ^ 1, (key + 2**248) % F.p):
        yield "a key of the client's choosing", "stark.mimc-key", replace(unchecked, mimc_key=F.encode(other))


def _with_settings(secret: stark.Secret, settings: stark.Settings) -> stark.Secret:
    air = parameters_of(SHA256).air
    output = output_of(air, F.decode(settings.mimc_key), F.decode(secret.witness))
    return stark.Secret(secret.witness, settings, replace(secret.claim, output=F.encode(output)))


def _refuses_credential(who: User, action: str, new: stark.Secret, what: str) -> None:
    def attempt(proven: bool) -> Response:
        secret = new if action == "register" else who.secret
        return who.send(action, who.request(action, secret=secret, new=new, proven=proven))

    who.is_refused(attempt, blames_form, what)


@on_each_route("stark.mimc-key", "stark.salt-length", suites=[SHA256], only="register")
@on_each_route("stark.mimc-key", "stark.salt-length", suites=[SHA256], only="change")
def bad_settings(user: User, action: str) -> None:
    """New settings have a salt of another length, a cost just beyond its bounds, or another key."""
    who = user.on(action)
    good = who.some_secret()
    for what, requirement, settings in _bad_settings(good.settings):
        try:
            _refuses_credential(who, action, _with_settings(good, settings), what)
        except Violation as violation:
            violation.requirement = violation.requirement or requirement
            raise


@with_account("routes", suites=[SHA256])
def stored_settings(user: User) -> None:
    """A change to the greatest costs is granted, and the name's settings are then the new ones."""
    new = user.some_secret()
    new = replace(new, settings=replace(new.settings, costs=CEILING))
    body = user.request("change", new=new)
    granted(user.send("change", body), "a change to the greatest costs that are allowed")
    user.secret = new
    said = user.public_reply().json
    for name, value in body["new_settings"].items():
        if said.get(name) != value:
            raise Violation(f"after a change, {name} is not the one that was sent")
