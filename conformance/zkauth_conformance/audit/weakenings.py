"""One way in which an implementation could make a check less than the reference does."""

from dataclasses import dataclass

REMOVED = "removed"
REDUCED = "reduces instead of refusing"
CALL = "call"
"""Stands for a requirement where a profile leaves out a whole call into a proof system."""


@dataclass(frozen=True, order=True)
class Weakening:
    family: str
    """The primitive, proof system or profile whose code would have the fault."""
    requirement: str
    clause: str
    source: str
    how: str
    place: str = ""
    """The calls or the loop that have the fault. Empty if the check has it wherever it is used."""

    @property
    def check(self) -> str:
        return f"{self.requirement} ({self.clause})" if self.clause else self.requirement
