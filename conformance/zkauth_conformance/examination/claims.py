"""What a module of `formats` is given, and what it makes of it."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from zkauth import Rejected
from zkauth.conventions import Observer, unobserved
from zkauth_conformance.errors import UsageError
from zkauth_conformance.reading.documents import Document
from zkauth_conformance.wire import Model

NETWORKS = ("mainnet", "testnet", "devnet", "devnet-v2")
"""After `--key`, these name Sui's zkLogin keys, unless there is a file of that name."""


class Unsupported(UsageError):
    """We know what the files are, and have no verifier for them. It says nothing about the proof."""


@dataclass(frozen=True)
class Given:
    """The files of one call, by their options."""

    proof: Document
    key: Document | None = None
    public: Document | None = None
    jwks: Document | None = None
    srs: Path | None = None
    network: str | None = None
    """One of `NETWORKS`, in the place of `key`."""

    @classmethod
    def open(
        cls,
        proof: Path,
        key: Path | None = None,
        public: Path | None = None,
        jwks: Path | None = None,
        srs: Path | None = None,
    ) -> "Given":
        """A file that is named by two options is read once."""
        network = None
        if key and str(key) in NETWORKS and not key.is_file():
            network = str(key)
            key = None
        named = dict.fromkeys(path for path in (proof, key, public, jwks) if path)
        documents = {path: Document(path) for path in named}
        return cls(
            proof=documents[proof],
            key=documents[key] if key else None,
            public=documents[public] if public else None,
            jwks=documents[jwks] if jwks else None,
            srs=srs,
            network=network,
        )

    @property
    def documents(self) -> list[Document]:
        """Where a part may be found whose own option is left out."""
        given = (self.proof, self.key, self.public)
        return list(dict.fromkeys(document for document in given if document))


@dataclass(frozen=True)
class Source:
    """Where one part was found, and in which form."""

    part: str
    """Such as `proof`, `key` or `inputs`."""
    path: Path | None
    """None for a part that is built in."""
    form: str


@dataclass(frozen=True)
class Acceptance:
    kind: str = ""
    """What kind of proof it is, or the condition on which it is accepted."""
    dangers: Sequence[str] = ()
    """Why the acceptance means less than it seems to."""

    @property
    def remark(self) -> str:
        return "; ".join(filter(None, [self.kind, *self.dangers]))


@dataclass(frozen=True)
class Cause:
    """A usual mistake that explains a rejection."""

    id: str
    """For programs, such as `b-swapped`."""
    text: str
    """The mistake, the evidence for it, and what to do."""
    shown: bool = True
    """Undoing it makes the proof verify, or the sizes show it. Otherwise it is only a possibility."""


class Claim(ABC):
    """A proof with its key and its inputs, as they were written: the reference has judged none of it yet."""

    sources: Sequence[Source]

    @abstractmethod
    def verify(self, observe: Observer = unobserved) -> Acceptance:
        """Raises `Rejected`."""

    def causes(self, rejection: Rejected) -> list[Cause]:
        """The usual mistakes that explain why `verify` raised `rejection`."""
        return []

    def operation_input(self) -> Model:
        """The same, as the input of the system's `verify` operation."""
        raise UsageError(
            "--proof is for groth16, halo2 and ultrahonk, whose verifiers may have a key built in"
        )

    def verifies(self) -> bool:
        try:
            self.verify()
        except Rejected:
            return False
        return True


@dataclass(frozen=True)
class Description:
    """What one part of a file is, for `zkauth inspect`."""

    part: str
    """Such as `proof`, `verifying key`, `public inputs` or `setup`."""
    system: str
    """As `zkauth verify` names it, or the name of a system that we do not support."""
    producer: str
    form: str
    facts: dict[str, str | int | list[str]]
    """Such as `version`, `flavour`, sizes and `public inputs`, in the order in which to show them."""
    dangers: Sequence[str] = ()
    supported: bool = True
