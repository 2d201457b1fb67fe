"""Histories of a wallet: what each operation does, the four ways to lose something, and the rules on its state."""

from functools import partial

from zkauth.profiles.oidc.wallet import LONGEST_LIFE
from zkauth_conformance.generators.oidc.plots import (
    EFFECT,
    SALT,
    Plot,
    accept,
    full,
    idle,
    phone,
    proposed,
    refused,
    refused_with_phone,
    valid,
)
from zkauth_conformance.generators.oidc.story import Story
from zkauth_conformance.generators.oidc.world import DAY

EXPIRY = "oidc.factor-expiry"
EXPIRES = {"a factor expires": EXPIRY}
REFUSAL = {"a refused message": EFFECT}
TEN = {"ten factors": "oidc.factor-count"}


def _valid(name: str, why: str, operations: str, plot: Plot, features: dict[str, str] | None = None) -> None:
    """The story starts with the factor `phone`."""
    valid(name, why, f"add-factor {operations}", lambda story: plot(phone(story)), features)


def _remove(story: Story, name: str = "phone") -> Story:
    return story.send("seed", "remove-factor", name)


def _new_recovery(story: Story) -> Story:
    return story.send("seed", "replace-recovery-key", "new recovery", SALT)


def _pay(story: Story, amount: int) -> Story:
    return story.send("phone", "transfer", bytes(32), amount.to_bytes(16, "big"))


_valid(
    "last-second",
    "A factor lives until just before its expiry, which its message may share.",
    "transfer",
    lambda s: s.wait(DAY - 1).transfer("phone"),
    {"a factor's last second": EXPIRY, "a message that expires with its factor": "oidc.message-expiry"},
)
_valid(
    "expires-with-factor",
    "A message may expire when its factor does.",
    "transfer",
    lambda s: s.transfer("phone", expiry=s.now + DAY),
    {"a message that expires with its factor": "oidc.message-expiry"},
)
_valid(
    "lifetimes",
    "The shortest and the longest.",
    "",
    lambda s: s.add("a", 301).add("b", LONGEST_LIFE - 1),
    {"the shortest and the longest life": "oidc.factor-lifetime"},
)
_valid(
    "expiry-makes-room",
    "Ten factors expire, and are forgotten.",
    "",
    lambda s: full(s).wait(DAY).add("new"),
    EXPIRES | TEN,
)
_valid(
    "removal-makes-room",
    "A removed factor is not one of the ten.",
    "remove-factor",
    lambda s: _remove(full(s), "device 4").add("new"),
    TEN,
)
_valid(
    "middle-factor-expires",
    "Of three factors only the second expires, and the first one's proposal stays.",
    "propose-seed-key transfer",
    lambda s: proposed(s).add("a", 400).add("b").wait(400).transfer("b"),
    EXPIRES,
)
_valid(
    "removed-factor-is-forgotten",
    "At its expiry the key may come back, and starts again from number 0.",
    "remove-factor",
    lambda s: (
        _remove(s)
        .wait(DAY)
        .send("phone", "add-factor", *s.world.arguments_for(s.statement("phone")), sequence=0)
    ),
    {"a removed factor expires": EXPIRY},
)
_valid(
    "leave",
    "One of two factors leaves, and the other's proposal stays.",
    "leave propose-seed-key",
    lambda s: proposed(s).add("a").send("a", "leave"),
)
_valid(
    "propose",
    "A second proposal, by another factor, replaces the first.",
    "propose-seed-key",
    lambda s: proposed(s).add("a").send("a", "propose-seed-key", "k"),
)
_valid(
    "withdraw-for-another",
    "Any factor may withdraw a proposal, and also when there is none.",
    "propose-seed-key withdraw-proposal",
    lambda s: proposed(s).add("a").send("a", "withdraw-proposal").send("a", "withdraw-proposal"),
)
_valid(
    "leave-and-withdraw",
    "A proposal is withdrawn, and a factor leaves.",
    "propose-seed-key withdraw-proposal leave",
    lambda s: proposed(s).send("phone", "withdraw-proposal").send("phone", "leave"),
)
_valid(
    "large-amounts",
    "Amounts of 0 and of 2^128 - 1. Their sum passes 128 bits.",
    "transfer",
    lambda s: _pay(_pay(_pay(s, 0), 2**128 - 1), 2**128 - 1),
    {"a sum of over 128 bits": EFFECT},
)
_valid(
    "refusal-changes-nothing",
    "A refused message uses up no number.",
    "transfer remove-factor",
    lambda s: _remove(s.transfer("seed")),
    REFUSAL,
)
_valid(
    "late-refusals-change-nothing",
    "Nor does one that fails at its signature, at its new key or at its proof.",
    "transfer propose-seed-key",
    lambda s: (
        s.transfer("phone")
        .forged()
        .send("phone", "propose-seed-key", "seed")
        .add("a", subject="b")
        .add("a")
        .transfer("phone")
    ),
    REFUSAL,
)
_valid(
    "lost-account",
    "The device, account or salt is lost: the seed phrase installs another identity.",
    "replace-identity transfer",
    lambda s: s.become("new").add("laptop", subject="new").transfer("laptop"),
)
_valid(
    "new-issuer",
    "The new identity is at another issuer. It removes both factors, and the proposal.",
    "replace-identity propose-seed-key",
    lambda s: (
        proposed(s)
        .add("a")
        .send("seed", "replace-identity", s.world.other.name.encode(), s.world.zk_id)
        .add("b", issuer=s.world.other)
    ),
)
_valid("lost-recovery-password", "The seed phrase replaces it.", "replace-recovery-key", _new_recovery)
_valid(
    "new-recovery-key-accepts",
    "A proposal outlives the recovery key, and the new one accepts it.",
    "propose-seed-key replace-recovery-key accept-seed-key",
    lambda s: _new_recovery(proposed(s)).send("new recovery", "accept-seed-key", "new seed"),
)
_valid(
    "lost-seed-phrase",
    "A live factor and the recovery key replace it.",
    "propose-seed-key accept-seed-key remove-factor",
    lambda s: accept(proposed(s)).send("new seed", "remove-factor", "phone"),
)
_valid(
    "lost-seed-phrase-and-device",
    "A new sign-in and the recovery key replace it.",
    "propose-seed-key accept-seed-key",
    lambda s: accept(s.wait(DAY).add("laptop").send("laptop", "propose-seed-key", "new seed")),
    EXPIRES,
)
valid(
    "unused-key-returns",
    "A recovery key that never signed is forgotten when it is replaced.",
    "replace-recovery-key",
    lambda s: _new_recovery(s).send("seed", "replace-recovery-key", "recovery", SALT),
    {"a former key comes back": "oidc.new-key"},
)
valid(
    "distant-expiry",
    "A standing key's message may expire at any later time.",
    "remove-factor",
    lambda s: s.send("seed", "remove-factor", "phone", expiry=2**53 - 1),
    {"an expiry of over 32 bits": "oidc.message-expiry"},
)
valid(
    "clock-passes-32-bits",
    "A factor is added before the time 2^32, and used after it.",
    "add-factor transfer",
    lambda s: phone(s.wait(2**32 - 5 - s.now)).wait(10).transfer("phone"),
    {"an expiry of over 32 bits": "oidc.message-expiry", "a time of over 32 bits": EXPIRY},
)
valid(
    "longest-issuer",
    "512 bytes, in 256 characters.",
    "replace-identity",
    lambda s: s.send("seed", "replace-identity", "é".encode() * 256, bytes(32)),
    {"an argument of 512 bytes": "oidc.operation"},
)
valid(
    "replaced-by-google",
    "The wallet stores the canonical issuer.",
    "replace-identity",
    lambda s: s.send("seed", "replace-identity", b"accounts.google.com", bytes(32)),
    {"Google's short spelling in a message": EFFECT},
)

refused_with_phone(
    "extra-argument", "operation", "`leave` takes none.", lambda s: s.send("phone", "leave", b"")
)
refused_with_phone(
    "short-amount",
    "operation",
    "The amount has 8 bytes.",
    lambda s: s.send("phone", "transfer", bytes(32), bytes(8)),
)
refused_with_phone(
    "unknown-operation",
    "operation",
    "The seed phrase cannot replace itself.",
    lambda s: s.send("seed", "replace-seed-key", "new seed"),
)
for _signer in ("seed", "recovery", "stranger"):
    refused_with_phone(
        f"{_signer}-transfers", "role", "Only a factor transfers.", partial(Story.transfer, signer=_signer)
    )
refused_with_phone(
    "factor-accepts",
    "role",
    "A stolen device accepts its own proposal.",
    lambda s: proposed(s).send("phone", "accept-seed-key", "new seed"),
)
refused_with_phone(
    "factor-replaces-recovery",
    "role",
    "A stolen device replaces the recovery key.",
    lambda s: s.send("phone", "replace-recovery-key", "k", SALT),
)
refused_with_phone(
    "recovery-replaces-identity",
    "role",
    "The recovery key does nothing else.",
    lambda s: s.send("recovery", "replace-identity", b"i", bytes(32)),
)
refused_with_phone(
    "old-seed-key",
    "role",
    "It has been replaced.",
    lambda s: accept(proposed(s)).send("seed", "remove-factor", "phone"),
)
refused_with_phone(
    "factor-at-expiry", "role", "A factor is dead at its expiry.", lambda s: s.wait(DAY).transfer("phone")
)
refused_with_phone(
    "factor-of-old-identity",
    "role",
    "A new identity clears the factors.",
    lambda s: s.become("new").transfer("phone"),
)
refused_with_phone("replay", "sequence", "A transfer is sent twice.", lambda s: s.transfer("phone").again())
refused_with_phone(
    "skipped-number", "sequence", "A later message comes first.", lambda s: s.transfer("phone", sequence=2)
)
refused_with_phone(
    "stale-message",
    "message-expiry",
    "It arrives at its expiry.",
    lambda s: s.transfer("phone", expiry=s.now),
)
refused_with_phone(
    "message-outlives-factor",
    "message-expiry",
    "It could be replayed once the key is forgotten.",
    lambda s: s.transfer("phone", expiry=s.now + DAY + 1),
)
refused_with_phone(
    "other-wallet",
    "schnorr.equation",
    "It is signed for another wallet.",
    lambda s: s.transfer("phone", wallet_id=bytes(32)),
)
refused_with_phone(
    "other-amount",
    "schnorr.equation",
    "The amount is changed in transit.",
    lambda s: s.transfer("phone").again(sequence=2, arguments=[bytes(32), bytes(16)]),
)
refused_with_phone(
    "other-proposal",
    "proposal-named",
    "A thief has replaced the proposal.",
    lambda s: accept(proposed(s).send("phone", "propose-seed-key", "thief")),
)
refused_with_phone(
    "proposer-expired",
    "proposal-named",
    "The proposal died with its factor.",
    lambda s: accept(proposed(s).wait(DAY)),
)
refused_with_phone(
    "proposer-removed",
    "proposal-named",
    "The proposal went with its factor.",
    lambda s: accept(proposed(s).send("seed", "remove-factor", "phone")),
)
refused_with_phone(
    "proposal-of-old-identity",
    "proposal-named",
    "A new identity clears it.",
    lambda s: accept(proposed(s).become("new")),
)
refused_with_phone(
    "removed-factor-returns",
    "new-key",
    "A stolen device adds itself again.",
    lambda s: s.send("seed", "remove-factor", "phone").add("phone"),
)
refused_with_phone(
    "one-key-two-roles",
    "new-key",
    "The recovery key is proposed as the seed key.",
    lambda s: s.send("phone", "propose-seed-key", "recovery"),
)
refused_with_phone(
    "weak-key",
    "schnorr.key-prime-order",
    "Anyone could sign for it.",
    lambda s: s.send("seed", "replace-recovery-key", bytes(32), SALT),
)
refused_with_phone("short-life", "factor-lifetime", "Exactly 300 seconds.", lambda s: s.add("a", 300))
refused_with_phone("long-life", "factor-lifetime", "Exactly 180 days.", lambda s: s.add("a", LONGEST_LIFE))
refused_with_phone(
    "eleventh-factor", "factor-count", "The wallet is full.", lambda s: full(s).add("one more")
)
refused_with_phone(
    "other-issuer",
    "wallet-issuer",
    "Another trusted issuer has a subject of the same name.",
    lambda s: s.add("a", issuer=s.world.other),
)
refused_with_phone(
    "other-subject",
    "groth16.equation",
    "The proof is for another zkID.",
    lambda s: s.add("a", subject="mallory"),
)
refused_with_phone(
    "stolen-proof",
    "groth16.equation",
    "The proof is for another ephemeral key.",
    lambda s: s.add("thief", proved="a"),
)
refused_with_phone(
    "issuer-not-text",
    "issuer-text",
    "No token could name it.",
    lambda s: s.send("seed", "replace-identity", b"\xff", bytes(32)),
)


refused_with_phone(
    "removed-factor-transfers", "role", "It has been removed.", lambda s: _remove(s).transfer("phone")
)
refused_with_phone(
    "factor-that-left", "role", "It has left.", lambda s: s.send("phone", "leave").transfer("phone")
)
refused_with_phone(
    "second-factor-at-expiry",
    "role",
    "The later of two factors expires first.",
    lambda s: s.add("a", 400).wait(400).transfer("a"),
)
refused_with_phone(
    "second-factor-of-old-identity",
    "role",
    "A new identity clears every factor.",
    lambda s: s.add("a").become("new").transfer("a"),
)
refused_with_phone(
    "proposed-key-signs",
    "role",
    "It is not accepted yet.",
    lambda s: proposed(s).send("new seed", "remove-factor", "phone"),
)
refused_with_phone(
    "old-recovery-key", "role", "It has been replaced.", lambda s: accept(_new_recovery(proposed(s)))
)
refused_with_phone(
    "almost-a-factor",
    "role",
    "The signer differs from a factor in its last byte.",
    lambda s: s.transfer(s.negated("phone")),
)
refused_with_phone(
    "almost-the-recovery-key",
    "role",
    "The signer differs from it in its last byte.",
    lambda s: proposed(s).send(s.negated("recovery"), "accept-seed-key", "new seed"),
)
refused(
    "almost-the-seed-key",
    "role",
    "The signer differs from it in its last byte.",
    lambda s: s.send(s.negated("seed"), "remove-factor", "phone"),
)

refused("seed-key-replays", "sequence", "Its message is sent twice.", lambda s: idle(s).again())
refused(
    "number-high-word",
    "sequence",
    "It is 2^32 too large.",
    lambda s: s.send("seed", "remove-factor", "phone", sequence=2**32),
)
refused(
    "replay-after-new-identity",
    "sequence",
    "A new identity resets no number.",
    lambda s: s.become("new").again(),
)
refused_with_phone(
    "recovery-key-reuses-number",
    "sequence",
    "Its second message has the number 0 again.",
    lambda s: (
        accept(proposed(s))
        .send("phone", "propose-seed-key", "k")
        .send("recovery", "accept-seed-key", "k", sequence=0)
    ),
)
refused_with_phone(
    "number-of-add-factor",
    "sequence",
    "Adding the factor used up its number 0.",
    lambda s: s.transfer("phone", sequence=0),
)
refused(
    "expiry-0",
    "message-expiry",
    "0 does not mean never.",
    lambda s: s.send("seed", "remove-factor", "phone", expiry=0),
)
refused(
    "second-after-expiry",
    "message-expiry",
    "It comes a second late.",
    lambda s: s.send("seed", "remove-factor", "phone", expiry=s.now - 1),
)
refused_with_phone(
    "expiry-high-word",
    "message-expiry",
    "It is 2^32 seconds in the future.",
    lambda s: s.transfer("phone", expiry=s.now + 1 + 2**32),
)
refused_with_phone(
    "outlives-shorter-factor",
    "message-expiry",
    "It expires after its own factor, but before another.",
    lambda s: s.add("a", 400).transfer("a", expiry=s.now + 401),
)

refused("nothing-proposed", "proposal-named", "There is no proposal.", accept)
refused_with_phone(
    "proposal-withdrawn",
    "proposal-named",
    "It has been withdrawn.",
    lambda s: accept(proposed(s).send("phone", "withdraw-proposal")),
)
refused_with_phone(
    "proposer-left",
    "proposal-named",
    "It went with its factor.",
    lambda s: accept(proposed(s).send("phone", "leave")),
)
refused_with_phone(
    "proposal-accepted-twice",
    "proposal-named",
    "Accepting it used it up.",
    lambda s: accept(accept(proposed(s))),
)
refused_with_phone(
    "proposal-last-byte",
    "proposal-named",
    "The key differs from the proposal in its last byte.",
    lambda s: proposed(s).send("recovery", "accept-seed-key", s.negated("new seed")),
)
refused_with_phone(
    "proposal-first-byte",
    "proposal-named",
    "The key differs from the proposal in its first byte.",
    lambda s: proposed(s).send(
        "recovery", "accept-seed-key", bytes([s.key("new seed")[0] ^ 1]) + s.key("new seed")[1:]
    ),
)
refused_with_phone(
    "removed-factor-in-last-second",
    "new-key",
    "It is remembered until its expiry.",
    lambda s: phone(_remove(s).wait(DAY - 1)),
)
refused_with_phone(
    "factor-that-left-returns", "new-key", "It is remembered too.", lambda s: phone(s.send("phone", "leave"))
)
refused_with_phone(
    "factor-of-old-identity-returns",
    "new-key",
    "A new identity does not forget it.",
    lambda s: s.become("new").add("phone", subject="new"),
)
