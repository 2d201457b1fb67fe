"""Which changes wait for `--slow`. The choice depends on sizes and never on a clock, so that it is stable."""

import re
from collections import defaultdict
from collections.abc import Sequence

from zkauth_conformance.own_circuit.changes import Change

MOST_MALFORMED = 256
"""Of one kind, if decoding refuses them."""
_LEAST_MALFORMED = 16
_BYTES_DECODED = 2**24
"""For one kind. Even a malformed case has the whole key and all the inputs decoded."""
MOST_COSTLY = 64
"""Of one kind, if each takes a whole verification. A large key affords fewer."""


def thinned_out(changes: Sequence[Change], affordable: int, case_bytes: int) -> set[str]:
    """The names of the changes that are more than the limit of their kind."""
    kinds: dict[str, list[Change]] = defaultdict(list)
    for change in changes:
        kinds[change.kind].append(change)
    most_costly = min(max(affordable, 1), MOST_COSTLY)
    most_malformed = min(max(_BYTES_DECODED // case_bytes, _LEAST_MALFORMED), MOST_MALFORMED)
    kept: set[str] = set()
    for alike in kinds.values():
        is_costly = alike[0].well_formed or alike[0].is_costly
        limit = most_costly if is_costly else most_malformed
        kept.update(_sample(alike, limit))
    return {change.name for change in changes} - kept


def _sample(alike: Sequence[Change], limit: int) -> list[str]:
    """The last, the first of each sort of message, and then others at even distances."""
    firsts: dict[str, str] = {}
    for change in alike:
        sort = re.sub(r"-(minus-)?\d+", "", change.part)
        firsts.setdefault(sort, change.name)
    preferred = dict.fromkeys([alike[-1].name, *firsts.values()])
    others = [change.name for change in alike if change.name not in preferred]
    room = min(limit - len(preferred), len(others))
    spread = [others[i * len(others) // room] for i in range(room)]
    return [*preferred, *spread][:limit]
