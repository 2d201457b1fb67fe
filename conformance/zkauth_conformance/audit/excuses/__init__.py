"""The weakenings that no input can isolate, each with the reason. Each family has a module here."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from zkauth_conformance.audit.weakenings import Weakening
from zkauth_conformance.discovery import import_all

Patterns = str | Sequence[str]
"""One or several alternatives, in which `*` stands for any text and nothing else is special."""


@dataclass(frozen=True, eq=False)
class Excuse:
    check: Patterns
    how: Patterns
    place: Patterns
    but: Patterns
    reason: str

    def covers(self, weakening: Weakening) -> bool:
        if _matches(self.but, weakening.place):
            return False
        pairs = (self.check, weakening.check), (self.how, weakening.how), (self.place, weakening.place)
        return all(_matches(patterns, text) for patterns, text in pairs)


_EXCUSES: dict[str, list[Excuse]] = defaultdict(list)


def excuse(
    family: str,
    check: Patterns,
    *,
    how: Patterns = "*",
    place: Patterns = "",
    but: Patterns = (),
    reason: str,
) -> None:
    """Excuse weakenings of one family, named as `zkauth audit` prints them.

    It covers the places that match `place` and not `but`. It has to be exact: the audit fails if it covers no
    survivor, or covers a weakening that is killed.
    """
    _EXCUSES[family].append(Excuse(check, how, place, but, reason))


def all_excuses() -> dict[str, list[Excuse]]:
    """By family."""
    import_all("audit.excuses")
    return dict(_EXCUSES)


def _matches(patterns: Patterns, text: str) -> bool:
    alternatives = [patterns] if isinstance(patterns, str) else patterns
    expressions = [re.escape(pattern).replace(r"\*", ".*") for pattern in alternatives]
    return any(re.fullmatch(expression, text) for expression in expressions)
