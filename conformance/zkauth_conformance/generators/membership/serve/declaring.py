"""Declaring a history by its plot: what happens once bob and alice have enrolled."""

from collections.abc import Callable, Mapping

from zkauth.profiles.membership.sessions import IDLE
from zkauth_conformance.generators.membership.client import login
from zkauth_conformance.generators.membership.story import Story, enrolled
from zkauth_conformance.operations.membership import History, serve
from zkauth_conformance.vectors.recipes import Recipe, accepts, rejects

Plot = Callable[[Story], Story]

LOGIN = {"a login": "membership.statement"}
REQUEST = LOGIN | {"a signed request": "membership.request-signature"}
ADDITION = {"an added device": "membership.event"}
REVOCATION = ADDITION | {"a revocation": "membership.revocable"}
"""The features that come with each route."""


def valid(
    name: str,
    why: str,
    plot: Plot,
    requirement: str,
    feature: str,
    routes: Mapping[str, str] | None = None,
    *,
    at: int = 0,
    slow: bool = False,
) -> Recipe[History]:
    """`feature` is what the history is about, and `requirement` governs it. The two enrol at the time `at`."""
    features = {**(routes or {}), feature: requirement}
    declare = accepts(serve, requirement, name=name, why=why, like=login, slow=slow, features=features)
    return declare(lambda randomness: plot(enrolled(randomness, at)).history())


def logged_in(story: Story) -> Story:
    return story.prepare().login()


def _two_requests(story: Story) -> Story:
    return logged_in(story).request(0).wait(IDLE - 1).request(1)


BASE = accepts(
    serve,
    "membership.challenge",
    "membership.event",
    "membership.derived-values",
    "membership.request-signature",
    name="login",
    why="A login, and two requests.",
    like=login,
    features=REQUEST,
)(lambda randomness: _two_requests(enrolled(randomness)).history())


def refused(name: str, requirement: str, why: str, plot: Plot, *, at: int = 0, slow: bool = False) -> None:
    """A history whose last event breaks `requirement`."""
    declare = rejects(requirement, base=BASE, name=name, why=why, slow=slow)
    declare(lambda _, randomness: plot(enrolled(randomness, at)).history())
