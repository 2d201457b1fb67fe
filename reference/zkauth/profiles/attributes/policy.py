"""What a verifier asks for, and whose circuits it trusts."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from hashlib import sha256

from zkauth import __version__
from zkauth.conventions import require
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.profiles.attributes import circuits, dates
from zkauth.profiles.attributes.groups import Group
from zkauth.profiles.attributes.relations import Inputs, Relation
from zkauth.proofs.ultrahonk import Setup, VerifyingKey

SKEW = 900_000


@dataclass(frozen=True)
class PinnedKey:
    """A key that the verifier trusts for a relation, and where it comes from."""

    relation: Relation
    key: VerifyingKey
    prover: str
    circuit_hash: bytes

    @classmethod
    def of_reference(cls, relation: Relation, setup: Setup) -> "PinnedKey":
        """That of the reference's own circuit."""
        keys = circuits.proving_key(relation, setup)
        digest = sha256(b"".join(F.encode(*column) for column in keys.fixed.values())).digest()
        return cls(relation, keys.verifying_key, f"zkauth {__version__}", digest)


@dataclass(frozen=True)
class Policy:
    """`min_age` is in years, and `min_score` out of 10,000. Groups are by name."""

    min_age: int = 18
    min_score: int = 3500
    nationalities: Mapping[str, Group] = field(default_factory=dict)
    jurisdictions: Mapping[str, Group] = field(default_factory=dict)

    def terms(self, relation: Relation, opening: Inputs, now: int) -> dict[str, int]:
        """The inputs with which a client would meet this policy, in the largest group that it can."""
        today = _day_of(now)
        terms = {
            "current_days": dates.day_count(today),
            "current_date": dates.date_number(today),
            "min_age_days": dates.min_age_days(self.min_age, today),
            "threshold": self.min_score,
        }
        if groups := self._groups(relation).values():
            group = max(groups, key=lambda group: (opening["code"] in group.codes, len(group.codes)))
            terms |= {"root": group.root, **group.path(opening["code"])}
        return terms

    def verdict(self, relation: Relation, x: Inputs, now: int) -> str:
        """What the public inputs `x` show, if they meet this policy."""
        days = _day_of(now - SKEW), _day_of(now + SKEW)
        match relation:
            case "age_verification":
                return self._age_verdict(x, days)
            case "doc_validity":
                numbers = [dates.date_number(day) for day in days]
                require(
                    x["current_date"] in numbers,
                    "attributes.today",
                    "date",
                    found=x["current_date"],
                    allowed=_either(numbers),
                )
                return "valid"
            case "face_match":
                require(
                    x["threshold"] >= self.min_score,
                    "attributes.threshold",
                    "score",
                    found=x["threshold"],
                    allowed=f"at least {self.min_score}",
                )
                return str(self.min_score)
        names = [name for name, group in sorted(self._groups(relation).items()) if group.root == x["root"]]
        require(
            len(names) > 0,
            "attributes.known-group",
            found=F.encode(x["root"]),
            allowed=f"the root of one of the policy's groups for {relation}",
        )
        return next(iter(names), "")

    def _age_verdict(self, x: Inputs, days: Iterable[date]) -> str:
        least_on = {dates.day_count(day): dates.min_age_days(self.min_age, day) for day in days}
        require(
            x["current_days"] in least_on,
            "attributes.today",
            "days",
            found=x["current_days"],
            allowed=_either(least_on),
        )
        least = least_on.get(x["current_days"], 0)
        require(
            x["min_age_days"] >= least,
            "attributes.threshold",
            "age",
            found=x["min_age_days"],
            allowed=f"at least {least}",
        )
        return str(self.min_age)

    def _groups(self, relation: Relation) -> Mapping[str, Group]:
        by_relation = {
            "nationality_membership": self.nationalities,
            "address_jurisdiction": self.jurisdictions,
        }
        return by_relation.get(relation, {})


def _either(numbers: Iterable[int]) -> str:
    return " or ".join(map(str, sorted(set(numbers))))


def _day_of(now: int) -> date:
    return date(1970, 1, 1) + timedelta(days=now // 86_400_000)
