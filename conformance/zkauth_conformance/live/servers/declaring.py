"""Declaring one test for several password suites, and for several routes."""

from collections.abc import Callable, Sequence
from functools import partial

from zkauth.profiles.schnorr import ARGON2ID, PBKDF2
from zkauth.profiles.stark import SHA256
from zkauth_conformance.live.servers.actors import ACTIONS, User, member
from zkauth_conformance.runner.probes import server_probe
from zkauth_conformance.runner.target import Target

Test = Callable[[User], None]
RouteTest = Callable[[User, str], None]

BOUND = (ARGON2ID, SHA256)
SCHNORR = (ARGON2ID, PBKDF2)
EVERY = (*BOUND, PBKDF2)


def with_account(
    *requirements: str, suites: Sequence[str] = EVERY, slow: bool = False
) -> Callable[[Test], Test]:
    """The test gets a registered user. `routes` stands for the profile's requirement on its routes."""

    def declare(test: Test) -> Test:
        for suite in suites:
            _declare(test, test.__name__, test.__doc__, suite, requirements, slow)
        return test

    return declare


def on_each_route(
    *requirements: str, suites: Sequence[str] = EVERY, only: str = "", but: str = "", slow: bool = False
) -> Callable[[RouteTest], RouteTest]:
    """One test for each route that takes a challenge and a proof. Apart from the login's, its id names the route."""

    def declare(test: RouteTest) -> RouteTest:
        for suite in suites:
            for action in [only] if only else ACTIONS[suite]:
                if action == but:
                    continue
                name = test.__name__ if action == "login" else f"{test.__name__}_at_{action}"
                _declare(partial(_on_route, test, action), name, test.__doc__, suite, requirements, slow)
        return test

    return declare


def _on_route(test: RouteTest, action: str, user: User) -> None:
    test(user, action)


def _declare(
    test: Test, name: str, description: str | None, suite: str, requirements: Sequence[str], slow: bool
) -> None:
    profile, _, variant = suite.partition("-")

    def run(target: Target) -> None:
        if profile == "schnorr":
            test(member(target, suite))
        else:
            _with_shared_account(test, target, suite)

    run.__doc__ = description
    cited = [f"http.{profile}-routes" if id == "routes" else id for id in requirements]
    server_probe(f"{profile}/server/{variant}/{name.replace('_', '-')}", *cited, slow=slow)(run)


def _with_shared_account(test: Test, target: Target, suite: str) -> None:
    """A registration costs a STARK, so tests share one account until one of them ends early and may have spoiled it."""
    user = target.shared(member, suite)
    try:
        test(user)
    except Exception:
        target.forget(member, suite)
        raise
