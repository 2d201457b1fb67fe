"""Declaring a wallet's histories, and the moves that many of them share."""

from collections.abc import Callable

from zkauth.primitives.randomness import Randomness
from zkauth_conformance.generators.oidc.story import Story
from zkauth_conformance.operations.oidc.wallet import History, wallet
from zkauth_conformance.vectors.recipes import Recipe, accepts, rejects

Plot = Callable[[Story], Story]
SALT = bytes(16)
EFFECT = "oidc.effect"


def valid(
    name: str, why: str, operations: str, plot: Plot, features: dict[str, str] | None = None
) -> Recipe[History]:
    """`operations` lists those that the story sends. Each is a feature of the case."""
    sent = {f"the operation {operation}": EFFECT for operation in operations.split()}
    cited = dict.fromkeys([*(features or {}).values(), EFFECT, "oidc.wallet-id", "oidc.message-digest"])

    @accepts(wallet, *cited, name=name, why=why, features=sent | (features or {}))
    def story(randomness: Randomness) -> History:
        history = plot(Story(randomness)).history()
        if {event.operation for event in history.events} != set(operations.split()):
            raise RuntimeError(f"{name}: the story sends other operations than it lists")
        return history

    return story


def phone(story: Story) -> Story:
    return story.add("phone")


def proposed(story: Story) -> Story:
    return story.send("phone", "propose-seed-key", "new seed")


def accept(story: Story) -> Story:
    return story.send("recovery", "accept-seed-key", "new seed")


def idle(story: Story) -> Story:
    """A valid message that needs no factor, and so no proof."""
    return story.send("seed", "remove-factor", "phone")


def full(story: Story) -> Story:
    """Nine more factors."""
    for i in range(9):
        story.add(f"device {i}")
    return story


transfer = valid(
    "transfer",
    "Two transfers.",
    "add-factor transfer",
    lambda s: phone(s).transfer("phone").transfer("phone"),
)
no_factor = valid(
    "no-factor",
    "The seed phrase removes a key that is no factor, which changes only its number.",
    "remove-factor",
    idle,
)


one_factor = valid("one-factor", "A factor is added.", "add-factor", phone)


def refused(name: str, requirement: str, why: str, plot: Plot, base: Recipe[History] | None = None) -> None:
    """A requirement with no topic is one of `oidc`. The base is by default a history of one message."""
    base = base or (one_factor if name.startswith("add-factor/") else no_factor)
    cited = requirement if "." in requirement else f"oidc.{requirement}"
    rejects(cited, base=base, name=name, why=why)(lambda _, randomness: plot(Story(randomness)).history())


def refused_with_phone(name: str, requirement: str, why: str, plot: Plot) -> None:
    """The story starts with the factor `phone`."""
    refused(name, requirement, why, lambda story: plot(phone(story)), transfer)
