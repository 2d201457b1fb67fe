"""Who can do what to a wallet."""

from dataclasses import replace

import pytest
from support import verdict

from formal import lemma
from zkauth.primitives.randomness import SeededGenerator
from zkauth.profiles import oidc
from zkauth.proofs import schnorr
from zkauth_conformance.derived.oidc_powers import (
    ACCOUNT,
    DEVICE,
    RECOVERY,
    SALT,
    SECRETS,
    SEED,
    VIEW,
    powers,
)
from zkauth_conformance.generators.oidc.story import Story
from zkauth_conformance.generators.oidc.world import DAY, NOW


@lemma("oidc.powers", "exhaustive")
def test_who_can_spend_and_who_can_recover():
    for mask in range(64):
        held = frozenset(name for i, name in enumerate(SECRETS) if mask >> i & 1)
        factor = DEVICE in held or (ACCOUNT in held and bool(held & {SALT, VIEW}))
        expected = {"spend": SEED in held or factor, "control": SEED in held or (factor and RECOVERY in held)}
        assert powers(held) == {power for power, has in expected.items() if has}


@lemma("oidc.powers", "exhaustive")
@pytest.mark.parametrize("signer", ["phone", "recovery", "seed"])
def test_nobody_speaks_for_a_key_that_they_do_not_hold(signer):
    """The search gives the actor only the messages that they can sign."""
    story = story_with_a_proposal()
    operation, arguments = {
        "phone": ("transfer", [bytes(32), bytes(16)]),
        "recovery": ("accept-seed-key", [story.key("new seed")]),
        "seed": ("remove-factor", [story.key("phone")]),
    }[signer]
    wallet, trust = story.wallet, story.world.trust()
    message = oidc.sign(wallet, story.keys[signer], NOW + DAY, operation, arguments, bytes)
    assert verdict(oidc.apply, wallet, message, NOW, trust) is None
    signature = schnorr.prove(story.keys["new seed"].secret_key, message.digest(wallet.id), bytes)
    assert (
        verdict(oidc.apply, wallet, replace(message, signature=signature), NOW, trust) == "schnorr.equation"
    )


def story_with_a_proposal():
    return Story(SeededGenerator(b"powers")).add("phone").send("phone", "propose-seed-key", "new seed")
