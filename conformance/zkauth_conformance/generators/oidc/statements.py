"""Changes to a statement, valid and not. A verifier of logins and a wallet both have to judge each."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from zkauth.profiles.oidc import Statement
from zkauth_conformance.generators.oidc.world import World
from zkauth_conformance.issuing import base64url

Change = Callable[[Statement, World], Statement]
"""It may also change what the world's verifier trusts."""

ISSUER = "https://issuer.example"
CLAIM = f'"iss":"{ISSUER}",'
HEADER = '{"alg":"RS256","kid":"1"}'


@dataclass(frozen=True)
class Variant:
    """`requirement` is the one that it breaks or, if it is valid, the one that governs its `feature`."""

    requirement: str
    why: str
    change: Change
    feature: str = field(default="", kw_only=True)
    issuer: str = field(default=ISSUER, kw_only=True)
    """The issuer that the changed statement names."""


def setting(**fields: object) -> Change:
    return lambda statement, _: replace(statement, **fields)  # type: ignore[arg-type]


def in_turn(first: Change, second: Change) -> Change:
    return lambda statement, world: second(first(statement, world), world)


def claim(text: str, index: int = 0) -> Change:
    """The claim starts at byte `index` of a group of three."""
    return setting(iss_base64=base64url(b"," * index + text.encode())[index:], index_mod_4=index)


def spaced_claim(length: int) -> str:
    return CLAIM.replace(":", ":" + " " * (length - len(CLAIM)), 1)


def header(text: str | bytes) -> Change:
    return setting(header=base64url(text.encode() if isinstance(text, str) else text))


def header_with(member: str) -> str:
    return f"{HEADER[:-1]},{member}}}"


def nested(depth: int) -> str:
    """A member that makes its object nest so deep."""
    return '"a":' + "[" * (depth - 1) + "]" * (depth - 1)


def trusted_modulus(modulus: int) -> Change:
    def change(statement: Statement, world: World) -> Statement:
        world.moduli[ISSUER]["1"] = modulus
        return replace(statement, modulus=modulus)

    return change


def among_keys(before: int, after: int) -> Change:
    """The issuer has other keys, under the `kid`s 10, 11 and so on."""

    def change(statement: Statement, world: World) -> Statement:
        others = [(f"1{i}", statement.modulus + 2 * (i + 1)) for i in range(before + after)]
        world.moduli[ISSUER] = dict([*others[:before], ("1", statement.modulus), *others[before:]])
        return statement

    return change


def _text_of(name: str, edit: Callable[[str], str]) -> Change:
    return lambda statement, world: setting(**{name: edit(getattr(statement, name))})(statement, world)


def _standard_alphabet(text: str) -> str:
    return text.replace("-", "+").replace("_", "/")


def _kid_of_other_issuer(statement: Statement, world: World) -> Statement:
    world.moduli[world.other.name] = {"2": world.other.modulus}
    statement = replace(statement, modulus=world.other.modulus)
    return header('{"alg":"RS256","kid":"2"}')(statement, world)


def _issuer_not_trusted(statement: Statement, world: World) -> Statement:
    world.moduli[f"{ISSUER}/"] = world.moduli.pop(ISSUER)
    return statement


def _run_in_standard_alphabet(statement: Statement, world: World) -> Statement:
    """The issuer's name has question marks, one of which encodes as `_`."""
    name = f"{ISSUER}/???"
    world.moduli[name] = world.moduli[ISSUER]
    statement = claim(f'"iss":"{name}",')(statement, world)
    return replace(statement, iss_base64=_standard_alphabet(statement.iss_base64))


VALID = {
    "escaped-issuer": Variant(
        "oidc.issuer-claim",
        "Slashes are escaped.",
        claim(r'"iss" : "https:\/\/issuer.example"}'),
        feature="escapes and white space in the issuer's claim",
    ),
    "index-0": Variant(
        "oidc.issuer-run", "The claim starts a group.", claim(CLAIM), feature="index_mod_4 is 0"
    ),
    "index-2": Variant(
        "oidc.issuer-run",
        "The claim starts at a group's last byte.",
        claim(CLAIM, 2),
        feature="index_mod_4 is 2",
    ),
    "longest-run": Variant(
        "oidc.text-fits", "224 characters.", claim(spaced_claim(168)), feature="the longest run"
    ),
    "longest-header": Variant(
        "oidc.text-fits", "248 characters.", header(HEADER.ljust(186)), feature="the longest header"
    ),
    "other-header-members": Variant(
        "oidc.header",
        "`kid` comes first, there is a `typ`, and an inner object has another `alg` and `kid`.",
        header('{ "kid": "1", "typ": "JWT", "a": {"alg": "none", "kid": "0"}, "alg": "RS256" }'),
        feature="a header with other members",
    ),
    "deepest-header": Variant(
        "oidc.header",
        "It nests 64 deep.",
        header(header_with(nested(64))),
        feature="a header that nests 64 deep",
    ),
    "middle-key": Variant(
        "oidc.known-key",
        "The second of the issuer's three keys.",
        among_keys(1, 1),
        feature="an issuer with several keys",
    ),
    "twelfth-key": Variant(
        "oidc.known-key",
        "The last of the issuer's twelve keys.",
        among_keys(11, 0),
        feature="an issuer with several keys",
    ),
}

_RUN = "oidc.issuer-run"
_CLAIM = "oidc.issuer-claim"
_FORM = "oidc.token-form"
_HEADER = "oidc.header"
_KEY = "oidc.known-key"
INVALID = {
    "index-3": Variant(
        _RUN, "No byte starts there.", setting(iss_base64="A" + base64url(CLAIM.encode()), index_mod_4=3)
    ),
    "run-in-standard-alphabet": Variant(
        _RUN, "It has a `/`.", _run_in_standard_alphabet, issuer=f"{ISSUER}/???"
    ),
    "run-with-stray-character": Variant(
        _RUN,
        "It ends one character into a group.",
        in_turn(claim(spaced_claim(33)), _text_of("iss_base64", lambda run: run + "A")),
    ),
    "long-run": Variant("oidc.text-fits", "225 characters.", claim(spaced_claim(168), 1)),
    "claim-unfinished": Variant(_CLAIM, "The claim ends in a space.", claim(CLAIM[:-1] + " ")),
    "claim-with-another": Variant(_CLAIM, "A second member follows.", claim(CLAIM + '"a":"b",')),
    "claim-after-another": Variant(_CLAIM, "Another member comes first.", claim('"a":"b",' + CLAIM)),
    "claim-twice": Variant(_CLAIM, "The member is repeated.", claim(CLAIM * 2)),
    "claim-misnamed": Variant(_CLAIM, "The member is `aud`.", claim(CLAIM.replace("iss", "aud", 1))),
    "claim-name-last-letter": Variant(_CLAIM, "The member is `isr`.", claim(CLAIM.replace("iss", "isr", 1))),
    "claim-name-longer": Variant(_CLAIM, "The member is `issuer`.", claim(CLAIM.replace("iss", "issuer", 1))),
    "claim-list": Variant(_CLAIM, "The value is a list.", claim(f'"iss":["{ISSUER}"],')),
    "header-in-standard-alphabet": Variant(
        _FORM,
        "It has a `/`.",
        in_turn(header(header_with('"a":"???"')), _text_of("header", _standard_alphabet)),
    ),
    "header-padded": Variant(_FORM, "It ends with `==`.", _text_of("header", lambda text: text + "==")),
    "header-with-stray-character": Variant(
        _FORM,
        "It ends one character into a group.",
        in_turn(header(HEADER.ljust(27)), _text_of("header", lambda text: text + "A")),
    ),
    "header-spare-bits": Variant(
        _FORM,
        "Its last character has a spare bit set.",
        _text_of("header", lambda text: text[:-1] + chr(ord(text[-1]) + 1)),
    ),
    "long-header": Variant("oidc.text-fits", "250 characters.", header(HEADER.ljust(187))),
    "header-too-deep": Variant(_HEADER, "It nests 65 deep.", header(header_with(nested(65)))),
    "header-with-trailer": Variant(_HEADER, "Text follows the object.", header(HEADER + "x")),
    "header-not-utf-8": Variant(
        _HEADER, "A string in it has the byte ff.", header(header_with('"a":"\xff"').encode("latin-1"))
    ),
    "two-algorithms": Variant(_HEADER, "The first is `none`.", header('{"alg":"none",' + HEADER[1:])),
    "two-kids": Variant(_HEADER, "The second is unknown.", header(header_with('"kid":"0"'))),
    "other-algorithm": Variant(_HEADER, "The header names HS256.", header(HEADER.replace("RS256", "HS256"))),
    "algorithm-last-letter": Variant(
        _HEADER, "The header names RS257.", header(HEADER.replace("RS256", "RS257"))
    ),
    "algorithm-longer": Variant(
        _HEADER, "The header names RS256K.", header(HEADER.replace("RS256", "RS256K"))
    ),
    "algorithm-lower-case": Variant(
        _HEADER, "The header names rs256.", header(HEADER.replace("RS256", "rs256"))
    ),
    "no-algorithm": Variant(_HEADER, "The header names none.", header('{"kid":"1"}')),
    "no-kid": Variant(_HEADER, "The header names no key.", header('{"alg":"RS256"}')),
    "kid-number": Variant(_HEADER, "It is 1, and not a string.", header('{"alg":"RS256","kid":1}')),
    "unknown-kid": Variant(_KEY, "The key has been rotated out.", header(HEADER.replace("1", "0"))),
    "longer-kid": Variant(_KEY, "It starts with a trusted one.", header(HEADER.replace("1", "10"))),
    "unknown-kid-zero-modulus": Variant(
        _KEY,
        "The proof is for the modulus 0, which a failed look-up may give.",
        in_turn(header(HEADER.replace("1", "0")), setting(modulus=0)),
    ),
    "other-issuers-kid": Variant(_KEY, "Only another issuer has that key.", _kid_of_other_issuer),
    "untrusted-issuer": Variant(
        _KEY, "The key is trusted for the issuer's name with a slash after it.", _issuer_not_trusted
    ),
    "large-trusted-modulus": Variant(
        "oidc.modulus-size", "It has 2049 bits, which fit nine limbs.", trusted_modulus(2**2048 + 1)
    ),
}
