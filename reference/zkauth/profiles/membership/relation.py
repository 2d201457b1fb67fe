"""The statement as a plain predicate."""

from dataclasses import dataclass

from zkauth.conventions import require
from zkauth.profiles.membership.hashing import device_leaf, halves, nullifier_of, user_leaf
from zkauth.profiles.membership.tree import DEVICES, USERS, Path


@dataclass(frozen=True)
class Statement:
    root: int
    challenge: int
    nullifier: int
    timestamp: int
    tag: bytes
    scope: int

    def instance(self) -> list[list[int]]:
        return [[self.root, self.challenge, self.nullifier, self.timestamp, *halves(self.tag), self.scope]]


@dataclass(frozen=True, repr=False)
class Witness:
    credential: int
    device_secret: int
    device_path: Path
    user_path: Path


def check(statement: Statement, witness: Witness) -> None:
    """What the circuit enforces. The values that are computed here come from secrets, so no fact quotes them."""
    secrets = witness.credential, witness.device_secret
    device_root = DEVICES.nodes(device_leaf(*secrets), witness.device_path)[-1]
    root = USERS.nodes(user_leaf(device_root), witness.user_path)[-1]
    require(
        root == statement.root,
        "membership.in-tree",
        found="secrets and paths that give another root",
        allowed="the statement's root",
    )
    nullifier = nullifier_of(*secrets, statement.challenge)
    require(
        nullifier == statement.nullifier,
        "membership.nullifier",
        found="secrets that give another nullifier",
        allowed="the statement's nullifier",
    )
