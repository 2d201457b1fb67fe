"""Logins that are valid, and ones that are valid but for one rule."""

from collections.abc import Callable
from dataclasses import replace

from zkauth.primitives.bn254 import BASE
from zkauth.primitives.randomness import Randomness
from zkauth.profiles import oidc
from zkauth_conformance.generators.curve import off_curve
from zkauth_conformance.generators.field import plus_p
from zkauth_conformance.generators.oidc import statements
from zkauth_conformance.generators.oidc.statements import (
    CLAIM,
    HEADER,
    Change,
    among_keys,
    claim,
    header,
    in_turn,
    setting,
    spaced_claim,
    trusted_modulus,
)
from zkauth_conformance.generators.oidc.world import World
from zkauth_conformance.operations.oidc.statement import Login, StatementFields, verify
from zkauth_conformance.vectors.recipes import Recipe, accepts, rejects

CITED = "oidc.issuer-claim", "oidc.header", "oidc.known-key"
VERSION_2 = {"the suite oidc-v2": "oidc.public-input"}
IN_V2 = setting(suite=oidc.V2)
UNCHANGED = setting()


def _login(randomness: Randomness, proved: Change, shown: Change = UNCHANGED) -> Login:
    """`proved` changes the statement before the proof is made, and `shown` after."""
    world = World(randomness)
    statement = proved(oidc.check(world.witness(randomness(32))), world)
    proof = world.proof(statement)
    fields = StatementFields.of(shown(statement, world))
    return Login.parse({**world.trusting(), "statement": fields, "proof": proof})


def _valid(name: str, why: str, change: Change, features: dict[str, str]) -> Recipe[Login]:
    declare = accepts(verify, *CITED, name=name, why=why, features=features)
    return declare(lambda randomness: _login(randomness, change))


def _google(statement: oidc.Statement, world: World) -> oidc.Statement:
    world.moduli = {"https://accounts.google.com": world.moduli[world.issuer.name]}
    return claim('"iss":"accounts.google.com",')(statement, world)


honest = _valid("honest", "A login.", UNCHANGED, {})
v2 = _valid("v2", "A login of version 2.", IN_V2, VERSION_2)
_valid(
    "google",
    "Google's short spelling finds the keys of its long one.",
    _google,
    {"Google's short spelling": "oidc.issuer-claim"},
)
short_zk_id = _valid(
    "zk-id-leading-zero",
    "The zkID starts with a zero byte.",
    lambda statement, _: replace(statement, zk_id=bytes(1) + statement.zk_id[1:]),
    {"a zkID that starts with a zero byte": "oidc.zk-id"},
)
_valid(
    "longest-key",
    "An ephemeral key of 47 bytes.",
    setting(ephemeral_key=b"\xff" * 47),
    {"a key of 47 bytes": "oidc.ephemeral-range"},
)
_valid(
    "v2-longest",
    "A claim of 186 bytes, a header of 279 characters and a modulus of 8192 bits.",
    in_turn(
        in_turn(IN_V2, trusted_modulus(2**8192 - 1)),
        in_turn(claim(spaced_claim(186)), header(HEADER.ljust(209))),
    ),
    VERSION_2 | {"the longest parts of oidc-v2": "oidc.text-fits"},
)
for _name, _variant in statements.VALID.items():
    _valid(_name, _variant.why, _variant.change, {_variant.feature: _variant.requirement})


def _proved(name: str, requirement: str, why: str, change: Change, base: Recipe[Login] = honest) -> None:
    """The proof is good for the changed statement."""
    rejects(requirement, base=base, name=name, why=why)(lambda _, randomness: _login(randomness, change))


def _modulus(change: Callable[[int], int]) -> Change:
    return lambda statement, _: replace(statement, modulus=change(statement.modulus))


for _name, _variant in statements.INVALID.items():
    _proved(_name, _variant.requirement, _variant.why, _variant.change)
KNOWN = "oidc.known-key"
_proved("own-modulus", KNOWN, "The prover signed its own token.", setting(modulus=2**2047 + 1))
_proved("modulus-low-byte", KNOWN, "Only its last byte differs.", _modulus(lambda n: n ^ 2))
_proved("modulus-high-byte", KNOWN, "Only its first byte differs.", _modulus(lambda n: n ^ 2**2040))
_proved(
    "modulus-of-other-kid",
    KNOWN,
    "The issuer has it under another `kid`.",
    in_turn(among_keys(0, 1), _modulus(lambda n: n + 2)),
)
_proved(
    "other-issuers-key",
    KNOWN,
    "One trusted issuer signs in another's name.",
    lambda statement, world: replace(statement, modulus=world.other.modulus),
)
_proved(
    "issuer-upper-case", KNOWN, "Issuers are compared exactly.", claim(CLAIM.replace("example", "EXAMPLE"))
)
_proved(
    "issuer-without-scheme", KNOWN, "Only Google has a short spelling.", claim(CLAIM.replace("https://", ""))
)
_proved(
    "issuer-longer", KNOWN, "It starts with a trusted one.", claim(CLAIM.replace("example", "example.test"))
)
_proved("no-key", "oidc.ephemeral-range", "The ephemeral key is empty.", setting(ephemeral_key=b""))
_proved(
    "long-key", "oidc.ephemeral-range", "The ephemeral key has 48 bytes.", setting(ephemeral_key=b"\1" * 48)
)
_proved("v2-long-claim", "oidc.text-fits", "187 bytes.", in_turn(IN_V2, claim(spaced_claim(187))), v2)
_proved("v2-long-header", "oidc.text-fits", "280 characters.", in_turn(IN_V2, header(HEADER.ljust(210))), v2)
_proved(
    "v2-large-modulus", "oidc.modulus-size", "8193 bits.", in_turn(IN_V2, trusted_modulus(2**8192 + 1)), v2
)
_proved(
    "v2-own-modulus",
    KNOWN,
    "The prover signed its own token.",
    in_turn(IN_V2, setting(modulus=2**2047 + 1)),
    v2,
)


def _shown(
    name: str, part: str, change: Change, suite: Change = UNCHANGED, base: Recipe[Login] = honest
) -> None:
    """Each part is valid, but is not the one that was proved."""
    declare = rejects(
        "groth16.equation", "oidc.public-input", base=base, name=name, why=f"The proof is for another {part}."
    )
    declare(lambda _, randomness: _login(randomness, suite, change))


def _key_byte(index: int) -> Change:
    def change(statement: oidc.Statement, world: World) -> oidc.Statement:
        key = bytearray(statement.ephemeral_key)
        key[index] ^= 1
        return replace(statement, ephemeral_key=bytes(key))

    return change


def _to_other_issuer(statement: oidc.Statement, world: World) -> oidc.Statement:
    world.moduli[world.other.name] = world.moduli[world.issuer.name]
    return claim(f'"iss":"{world.other.name}",', 1)(statement, world)


_OTHER_PARTS = {
    "ephemeral-key": ("ephemeral key", setting(ephemeral_key=b"\1" * 32)),
    "max-epoch": ("expiry", setting(max_epoch=2**40)),
    "zk-id": ("zkID", setting(zk_id=bytes(32))),
    "issuer": ("issuer, which has the same key", _to_other_issuer),
    "header": ("header, which has the same members", header(HEADER + " ")),
    "modulus": ("modulus, which the issuer has replaced", trusted_modulus(2**2047 + 1)),
}
for _name, (_part, _change) in _OTHER_PARTS.items():
    _shown(f"other-{_name}", _part, _change)
    _shown(f"v2-other-{_name}", _part, _change, IN_V2, v2)
_shown("other-suite", "suite", IN_V2)
_shown("other-first-key-byte", "first byte of the ephemeral key", _key_byte(0))
_shown("other-last-key-byte", "last byte of the ephemeral key", _key_byte(-1))
_shown("other-index", "position of the same claim", claim(CLAIM, 2))
_shown(
    "other-max-epoch-high-word",
    "expiry, which is 2^32 earlier",
    lambda statement, _: replace(statement, max_epoch=statement.max_epoch + 2**32),
)


def _zk_id(
    name: str, requirement: str, why: str, edit: Callable[[bytes], bytes], base: Recipe[Login]
) -> None:
    declare = rejects(requirement, base=base, name=f"zk-id-{name}", why=why)
    declare(lambda case, _: case.but(statement=case.statement.but(zk_id=edit(case.statement.zk_id))))


_zk_id("plus-r", "field.canonical", "A second spelling of the zkID.", plus_p, honest)
_zk_id("short", "field.length", "Its leading zero is dropped.", lambda zk_id: zk_id[1:], short_zk_id)
_zk_id("long", "field.length", "A zero byte comes first.", lambda zk_id: bytes(1) + zk_id, honest)

PROOF_FAULTS: dict[str, tuple[str, str, Callable[[bytes], bytes]]] = {
    "proof-plus-p": (
        "field.canonical",
        "A second spelling of A's x.",
        lambda proof: plus_p(proof[:32], BASE) + proof[32:],
    ),
    "proof-off-curve": ("curve.on-curve", "One bit of C is changed.", off_curve),
    "proof-all-zero": ("groth16.not-identity", "Three identities.", lambda proof: bytes(256)),
}


def _proof(name: str, requirement: str, why: str, edit: Callable[[bytes], bytes]) -> None:
    rejects(requirement, base=honest, name=name, why=why)(lambda case, _: case.but(proof=edit(case.proof)))


for _name, _fault in PROOF_FAULTS.items():
    _proof(_name, *_fault)
_proof("proof-long", "bn254.length", "32 zero bytes follow.", lambda proof: proof + bytes(32))


@rejects("groth16.equation", base=honest)
def other_setup(case: Login, randomness: Randomness) -> Login:
    """A test prover's proof, offered under the production key."""
    randomness(1)
    return case.but(key=World(randomness).trusting()["key"])
