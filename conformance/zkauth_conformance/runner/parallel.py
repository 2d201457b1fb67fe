"""Several copies of one adapter at once. Each operation goes whole to one copy."""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby
from queue import SimpleQueue
from threading import Lock, Thread

from zkauth_conformance.progress import track
from zkauth_conformance.runner.probes import Probe
from zkauth_conformance.runner.results import Result
from zkauth_conformance.runner.session import Session
from zkauth_conformance.vectors.case import Case


class _Waiting:
    """The operations that no copy has taken.

    A copy stays with one family while it can, because keys and constants are costly to make twice. The largest
    families go first, so that the copies finish together.
    """

    def __init__(self, tests: Sequence[Case | Probe]) -> None:
        sizes = Counter(map(_family, tests))
        self._operations = [list(group) for _, group in groupby(tests, lambda test: test.op)]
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


def run_all(sessions: Sequence[Session], tests: Sequence[Case | Probe]) -> list[Result]:
    """The settled results, in the order of the tests, which are sorted by operation."""
    if len(sessions) == 1:
        return sessions[0].settled([sessions[0].run(test) for test in track(tests, "Testing")])
    waiting = _Waiting(tests)
    done: SimpleQueue[tuple[Session, Result] | Exception] = SimpleQueue()

    def work(session: Session) -> None:
        try:
            while group := waiting.take(session):
                for test in group:
                    done.put((session, session.run(test)))
        except Exception as error:
            done.put(error)

    for session in sessions:
        Thread(target=work, args=[session], daemon=True).start()
    found: dict[Session, list[Result]] = {session: [] for session in sessions}
    for _ in track(tests, "Testing"):
        if isinstance(finished := done.get(), Exception):
            raise finished
        found[finished[0]].append(finished[1])
    by_id = {result.id: result for session, results in found.items() for result in session.settled(results)}
    return [by_id[test.id] for test in tests]
