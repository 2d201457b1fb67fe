"""The statement as a plain predicate."""

from dataclasses import dataclass

from zkauth.conventions import Observer, require, unobserved
from zkauth.primitives.pasta import FP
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

    def report(self, observe: Observer) -> None:
        """Give the parts that are derived to the observer, in the order in which a client derives them."""
        observe("root", FP.encode(self.root))
        observe("scope", FP.encode(self.scope))
        observe("occasion", FP.encode(self.challenge))
        observe("nullifier", FP.encode(self.nullifier))
        observe("tag", self.tag)


@dataclass(frozen=True, repr=False)
class Witness:
    credential: int
    device_secret: int
    device_path: Path
    user_path: Path


def check(statement: Statement, witness: Witness, *, observe: Observer = unobserved) -> None:
    """What the circuit enforces. The values that are computed here come from secrets, so no fact quotes them."""
    secrets = witness.credential, witness.device_secret
    leaf = device_leaf(*secrets)
    observe("device-leaf", FP.encode(leaf))
    device_root = DEVICES.nodes(leaf, witness.device_path)[-1]
    observe("device-root", FP.encode(device_root))
    member = user_leaf(device_root)
    observe("user-leaf", FP.encode(member))
    root = USERS.nodes(member, witness.user_path)[-1]
    observe("root", FP.encode(root))
    require(
        root == statement.root,
        "membership.in-tree",
        found="secrets and paths that give another root",
        allowed="the statement's root",
    )
    nullifier = nullifier_of(*secrets, statement.challenge)
    observe("nullifier", FP.encode(nullifier))
    require(
        nullifier == statement.nullifier,
        "membership.nullifier",
        found="secrets that give another nullifier",
        allowed="the statement's nullifier",
    )
