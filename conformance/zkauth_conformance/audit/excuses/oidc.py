"""What no input can isolate in `oidc`."""

from zkauth_conformance.audit.excuses import excuse

excuse(
    "oidc",
    ["field.canonical", "field.length"],
    place="oidc.wallet.apply > *F.decode(self.zk_id)",
    reason="The zkID is the wallet's own, and was checked when it entered.",
)
excuse(
    "oidc",
    "field.length",
    place="oidc.wallet.apply > *_identity(issuer, zk_id) > *",
    reason="The size of the argument has been checked.",
)
excuse(
    "oidc",
    "oidc.ephemeral-range (expiry)",
    reason="A number in a vector is below 2^53 and not negative, and a wallet reads the expiry from 8 bytes.",
)
excuse(
    "oidc",
    "oidc.ephemeral-range (key-length)",
    place="oidc.wallet.apply > *",
    reason="The key has signed the message, so it has 32 bytes.",
)
excuse(
    "oidc",
    ["oidc.issuer-run (index)", "oidc.modulus-size"],
    how="`0 <= *",
    reason="A number in a vector is never negative.",
)
excuse(
    "oidc",
    "oidc.header (object)",
    reason="What is no object has no `alg` either.",
)
excuse(
    "oidc",
    ["oidc.header (unique-keys)", "oidc.payload-json (unique-keys)"],
    how="* also takes more",
    reason="There are never more different keys than keys.",
)
excuse(
    "oidc",
    "oidc.issuer-claim (one-member)",
    how="* also takes less",
    reason="With no member there is no issuer to look up.",
)
excuse(
    "oidc",
    "oidc.issuer-claim (string)",
    reason="Keys are trusted only for issuers that are strings.",
)
excuse(
    "oidc",
    "oidc.issuer-text (utf-8)",
    place="oidc.wallet.create > *",
    reason="At creation the issuer is text, and the wallet encodes it.",
)
excuse(
    "oidc",
    "oidc.operation (argument-limit)",
    how="a loop checks only *",
    place="*",
    reason="Only `add-factor` has two such arguments, and `oidc.text-fits` holds both to less.",
)
excuse(
    "oidc",
    "oidc.signature (modulus-size)",
    how="* also takes more",
    reason="`oidc.modulus-size` refuses a larger modulus too.",
)
excuse(
    "oidc",
    "oidc.signature (range)",
    how="* is moved by one",
    reason="The power of the modulus itself is 0, which is no padded digest.",
)
excuse(
    "oidc",
    "oidc.text-fits (no-zero)",
    place=["oidc.login.verify > *", "oidc.wallet.apply > *"],
    reason="The text has passed as base64url or as JSON, and neither has a zero byte.",
)
excuse(
    "oidc",
    "oidc.token-form (parts)",
    how="* also takes less",
    reason="With fewer parts there is no signature.",
)
