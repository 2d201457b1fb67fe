"""The reference provers, with faults planted in their randomness, as subjects of the leak tests."""

import sys
from dataclasses import dataclass
from itertools import count
from unittest.mock import patch

import pytest

from zkauth.primitives.randomness import SeededGenerator
from zkauth_conformance.runner.probes import Subject, all_probes


@dataclass
class Draw:
    """One request of the prover's for random elements. A fault returns other elements, or None to leave these."""

    values: list
    index: int
    """Among the draws of its proof."""
    earlier: list
    """The draws so far of this proof."""
    process: list
    """The draws of each proof that this process has finished."""
    given: object
    steps: dict
    field: object

    def __len__(self):
        return len(self.values)

    def seeded(self, seed):
        return self.field.draw(SeededGenerator(seed), len(self))

    def last_time(self):
        """The same draw in the proof before, if that had one of this size."""
        before = self.process[-1][self.index :] if self.process else []
        return before[0] if before and len(before[0]) == len(self) else None


class Planted(Subject):
    """Its sound randomness is seeded too, so that every test is repeatable."""

    def __init__(self, field, fault=lambda draw: None, finish=lambda output, given: output):
        super().__init__(None, b"seed")
        self.field, self.fault, self.finish = field, fault, finish
        self.source, self.process = SeededGenerator(b"sound"), []

    def restart(self):
        self.process = []

    def ask(self, operation, given):
        earlier, steps, indices = [], {}, count()

        def randomness(length):
            sound = self.field.draw(self.source, length // 64)
            draw = Draw(sound, next(indices), earlier, self.process, given, steps, self.field)
            earlier.append([value % self.field.p for value in self.fault(draw) or sound])
            return b"".join(value.to_bytes(64, "big") for value in earlier[-1])

        with patch.object(sys.modules[type(given).__module__], "source", lambda _: randomness):
            output = operation(given, steps.__setitem__)
        self.process.append(earlier)
        return self.finish(output, given)


def at(indices, fault):
    """The fault in these draws only."""
    return lambda draw: fault(draw) if draw.index in indices else None


def zeros(draw):
    return [0] * len(draw)


def first(number):
    return lambda draw: [*draw.values[:number], *[0] * (len(draw) - number)][: len(draw)]


def last(number):
    return lambda draw: [*[0] * (len(draw) - number), *draw.values[-number:]]


def bits(number):
    return lambda draw: [value % 2**number for value in draw.values]


def one_value(draw):
    return draw.values[:1] * len(draw)


def counting(draw):
    return [draw.values[0] + i for i in range(len(draw))]


def constant(draw):
    return draw.seeded(bytes([draw.index]))


def fixed_seed(draw):
    """Sound within a process, and the same in the next."""
    return draw.seeded(bytes([len(draw.process), draw.index]))


def from_input(draw):
    return draw.seeded(repr((draw.given.dump(), draw.index)).encode())


def from_step(name):
    return lambda draw: draw.seeded(draw.steps[name])


def copy_of(index, change=lambda value: value):
    return lambda draw: [change(value) for value in draw.earlier[index][: len(draw)]]


def from_last_proof(change):
    return lambda draw: [change(value) for value in draw.last_time() or []]


def nudged(number):
    """A change by up to so many bits, which looks random."""
    return lambda value: value + value * value % (2**255 - 19) % 2**number


def result(subject, id):
    [probe] = [probe for probe in all_probes() if probe.id == id]
    return probe.result(subject)


def assert_caught(subject, id, requirement, finding):
    outcome = result(subject, id)
    assert outcome.status == "failed", outcome.detail
    assert outcome.requirements[0] == requirement, outcome.requirements
    assert finding in outcome.detail, outcome.detail


def statuses(subject, prefix):
    """Of the tests that a default run includes."""
    return {
        probe.result(subject).status
        for probe in all_probes()
        if probe.id.startswith(prefix) and not probe.slow
    }


def table(quick, full):
    """Parameters from two mappings of a fault's name to its row."""
    return [
        *(pytest.param(*row, id=name) for name, row in quick.items()),
        *(pytest.param(*row, id=name, marks=pytest.mark.full) for name, row in full.items()),
    ]
