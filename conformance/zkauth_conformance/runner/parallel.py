"""Several copies of one adapter at once. As a rule, each operation goes whole to one copy."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from itertools import groupby
from queue import Empty, SimpleQueue
from threading import Lock, Thread

from zkauth_conformance.progress import track
from zkauth_conformance.runner.probes import Probe
from zkauth_conformance.runner.results import Result, Status
from zkauth_conformance.runner.session import Session
from zkauth_conformance.vectors.case import Case

_POLL_SECONDS = 0.2


class _Waiting:
    """The operations that no copy has taken.

    A copy stays with one family while it can, because keys and constants are costly to make twice. The largest
    families go first, so that the copies finish together.
    """

    def __init__(self, operations: list[list[Case | Probe]]) -> None:
        sizes = Counter(_family(test) for group in operations for test in group)
        self._operations = operations
        self._operations.sort(key=lambda group: -sizes[_family(group[0])])
        self._owners: dict[str, Session] = {}
        self._lock = Lock()

    def take(self, session: Session) -> list[Case | Probe]:
        """The tests of one operation, or none if all are taken."""
        with self._lock:
            if not self._operations:
                return []
            own = (
                group for group in self._operations if self._owners.get(_family(group[0]), session) is session
            )
            taken = next(own, self._operations[0])
            self._operations = [group for group in self._operations if group is not taken]
            self._owners.setdefault(_family(taken[0]), session)
            return taken


def _family(test: Case | Probe) -> str:
    return test.op.partition(".")[0]


def _by_operation(tests: Sequence[Case | Probe]) -> list[list[Case | Probe]]:
    return [list(group) for _, group in groupby(tests, lambda test: test.op)]


def _dealt(tests: Sequence[Case | Probe], hands: int) -> list[list[Case | Probe]]:
    return [list(tests[first::hands]) for first in range(min(hands, len(tests)))]


def run_all(sessions: Sequence[Session], tests: Sequence[Case | Probe], *, split: bool = False) -> None:
    """The tests are sorted by operation. With `split`, the copies share the tests of one operation."""
    if len(sessions) == 1:
        for test in track(tests, "Testing"):
            sessions[0].run(test)
        return
    waiting = _Waiting(_dealt(tests, len(sessions)) if split else _by_operation(tests))
    done: SimpleQueue[Exception | None] = SimpleQueue()

    def work(session: Session) -> None:
        try:
            while group := waiting.take(session):
                for test in group:
                    session.run(test)
                    done.put(None)
        except Exception as error:
            done.put(error)

    for session in sessions:
        Thread(target=work, args=[session], daemon=True).start()
    for _ in track(tests, "Testing"):
        if error := _next_of(done):
            raise error


def _next_of(done: SimpleQueue[Exception | None]) -> Exception | None:
    """It wakes now and then: a Ctrl-C that the system hands to another thread does not end a wait."""
    while True:
        with suppress(Empty):
            return done.get(timeout=_POLL_SECONDS)


def finished(sessions: Sequence[Session], tests: Sequence[Case | Probe]) -> list[Result]:
    """The settled results of the tests that have run, in their order."""
    by_id: dict[str, Result] = {}
    for session in sessions:
        for id, result in session.settled().items():
            # Several copies may have run one base case. It has passed only if it has in all.
            if id not in by_id or by_id[id].status is Status.PASSED:
                by_id[id] = result
    return [by_id[test.id] for test in tests if test.id in by_id]
