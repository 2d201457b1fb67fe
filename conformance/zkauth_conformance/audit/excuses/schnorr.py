"""What no input can isolate in `schnorr`."""

from zkauth_conformance.audit.excuses import excuse

excuse(
    "schnorr",
    "schnorr.pbkdf2-iterations*",
    reason="PBKDF2 has no value outside the range, so there is nothing to accept.",
)
excuse(
    "schnorr",
    "schnorr.pbkdf2-exhausted",
    how=["`0 < x` *", "`x < L` is moved by one"],
    reason="It takes an output of PBKDF2 that is exactly 0 or L.",
)
excuse(
    "schnorr",
    "schnorr.response-canonical",
    how="`s < L` is moved by one",
    reason="With s = L the equation needs R = −cX, where c is the hash of R.",
)
excuse(
    "schnorr",
    ["ed25519.length", "ed25519.on-curve", "ed25519.y-canonical", "ed25519.sign-canonical"],
    place="schnorr.verify > ed25519.decode(proof[:32])",
    reason="R is 32 bytes of a proof whose length is checked. Only a point of order L satisfies the equation, "
    "and none has a second spelling.",
)
excuse(
    "schnorr",
    ["ed25519.on-curve", "ed25519.y-canonical", "ed25519.sign-canonical"],
    place="* > ed25519.decode(public_key)",
    reason="A key has to be a point of order L, and none has a second spelling: x = 0 or y < 19.",
)
excuse(
    "schnorr",
    "schnorr.suite (defined)",
    reason="A suite that is offered is defined, and an operation's schema allows no other name.",
)
excuse(
    "schnorr",
    "schnorr.suite (offered)",
    place="schnorr.server.Server.login > *",
    reason="At a login every defined suite counts as offered.",
)
excuse(
    "schnorr",
    ["binding.purpose", "binding.nonce-length"],
    place="schnorr.server.*",
    reason="The server chooses the purpose, and the nonce is one of the 32-byte ones that it has issued.",
)
excuse(
    "schnorr",
    ["binding.realm *", "binding.username-prepared", "text.username-allowed"],
    place="schnorr.server.Server.login > *",
    reason="A bound login is granted only to a name that a registration or a change has made, with the same checks.",
)
excuse(
    "schnorr",
    "text.username-length",
    place="schnorr.server.* > prepare_username(username) > *",
    reason="A name that is too long gets no challenge, and one that grows when it is prepared was not prepared.",
)
excuse(
    "schnorr",
    "account.exists",
    place="schnorr.server.Server.login > *",
    reason="A name with no account gets this far only by a proof under the stand-in key, "
    "whose logarithm nobody knows.",
)
