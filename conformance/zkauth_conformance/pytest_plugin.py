"""One pytest item for each case. The plugin imports nothing of the suite until one of its options is used."""

from __future__ import annotations  # Every pytest loads this plugin, and pytest 6 lacks some of these types.

import shlex
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from zkauth_conformance.runner.results import Result, Run
    from zkauth_conformance.runner.run import Options


def pytest_addoption(parser: pytest.Parser) -> None:
    add = parser.getgroup("zkauth", "zkauth's conformance suite").addoption
    add("--zkauth-adapter", metavar="COMMAND", help="check this adapter")
    add("--zkauth-url", metavar="URL", help="check this server")
    add("--zkauth-only", metavar="PATTERN", action="append", default=[], help="collect only these cases")
    add("--zkauth-seed", metavar="HEX", help="make a fresh set of the same cases")
    add("--zkauth-srs", metavar="DIR", type=Path, help="Aztec's setup, to make the cases on it afresh too")
    add("--zkauth-slow", action="store_true", help="include the slow cases")
    add("--zkauth-expect-fail", metavar="FILE", type=Path, help="the exact list of known failures")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(
    session: pytest.Session, config: pytest.Config, items: list[pytest.Item]
) -> None:
    given = config.option
    if not given.zkauth_adapter and not given.zkauth_url:
        return
    from zkauth_conformance.catalogue import all_tests
    from zkauth_conformance.cli.options import parse_seed
    from zkauth_conformance.errors import UsageError
    from zkauth_conformance.runner.run import Options, chosen

    if given.zkauth_adapter and given.zkauth_url:
        raise pytest.UsageError("give one of --zkauth-adapter and --zkauth-url")
    try:
        command, seed = shlex.split(given.zkauth_adapter or ""), parse_seed(given.zkauth_seed)
        options = Options(
            command,
            given.zkauth_only,
            seed,
            given.zkauth_slow,
            None,
            given.zkauth_expect_fail,
            given.zkauth_url,
            srs=given.zkauth_srs,
        )
        ids = [test.id for test in chosen(all_tests(), options)]
    except (UsageError, ValueError) as error:
        raise pytest.UsageError(f"zkauth: {error}") from None
    suite = Suite.from_parent(session, name="zkauth", nodeid="zkauth")
    suite.options = options
    items += [CaseItem.from_parent(suite, name=name) for name in (*ids, "run")]


class Suite(pytest.Collector):
    """Some rules span several cases, so the suite runs once, when its first item does."""

    options: Options

    def collect(self) -> list[pytest.Item]:
        return []

    @cached_property
    def run(self) -> Run:
        from zkauth_conformance.errors import UsageError
        from zkauth_conformance.runner.run import conform

        try:
            return conform(self.options)
        except UsageError as error:
            pytest.exit(f"zkauth: {error}", pytest.ExitCode.USAGE_ERROR)

    @cached_property
    def results(self) -> dict[str, Result]:
        return {result.id: result for result in self.run.results}


class CaseItem(pytest.Item):
    """The item `run` fails if the run as a whole does."""

    parent: Suite

    def runtest(self) -> None:
        from zkauth_conformance.reports.wording import explanation
        from zkauth_conformance.runner.results import Status

        if self.name == "run":
            if self.parent.run.errors:
                pytest.fail("\n".join([*self.parent.run.errors, self.parent.run.stderr]), pytrace=False)
            return
        if not (result := self.parent.results.get(self.name)):
            pytest.skip("the adapter did not start")
        if result.status is Status.FAILED:
            pytest.fail("\n".join(f"{label}: {text}" for label, text in explanation(result)), pytrace=False)
        if result.status is Status.EXPECTED_FAILURE:
            pytest.xfail(result.detail)
        if result.status is not Status.PASSED:
            pytest.skip(f"{result.status}: {result.detail}".rstrip(": "))

    def reportinfo(self) -> tuple[str, int, str]:
        return "zkauth", 0, self.name
