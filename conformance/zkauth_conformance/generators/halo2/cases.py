"""Seeded proofs of the small circuit, and proofs of it that a verifier must refuse."""

from collections.abc import Callable, Sequence
from typing import Any
from unittest.mock import patch

from zkauth.primitives.pasta import FP, FQ
from zkauth.primitives.randomness import Randomness
from zkauth.proofs.halo2 import prover, transcript, verifier
from zkauth.proofs.halo2.commitment import Blinded
from zkauth.proofs.halo2.constraints import RANDOM, Name
from zkauth.proofs.halo2.transcript import Transcript
from zkauth_conformance.generators.drawing import until
from zkauth_conformance.generators.field import plus_p
from zkauth_conformance.generators.halo2 import cheats, features
from zkauth_conformance.generators.halo2.circuits import SMALL_SYSTEM, small_key, some_task
from zkauth_conformance.operations.halo2 import Claim, Witnessed, prove, verify
from zkauth_conformance.vectors.recipes import accepts, rejects

OPENING = "halo2.opening"
ORDER = (
    "halo2.transcript",
    "halo2.message-order",
    "halo2.evaluation-order",
    "halo2.opening-order",
    "halo2.multiopen",
)
_SPELLED = {
    "Q": "joined-quotient",
    "q": "group-values",
    "A": "sorted-input",
    "S": "sorted-table-and-mask",
    "Y": "lookup-product",
}


_OF_ONE = features.of_proof(SMALL_SYSTEM, 1, [2])
_OF_TWO = features.of_proof(SMALL_SYSTEM, 2, [2])

small = accepts(
    prove,
    "halo2.proof",
    "halo2.blinding",
    *ORDER,
    name="small",
    why="Gates, copies in two chunks and a lookup.",
    features=_OF_ONE,
)(some_task)
two = accepts(prove, "halo2.proof", *ORDER, name="two-witnesses", why="One proof for two.", features=_OF_TWO)(
    lambda r: some_task(r, 2)
)


def _false_witness(spoil: Callable[[Witnessed], Witnessed]) -> None:
    rejects("halo2.witness-valid", base=small, name=spoil.__name__, why="One cell is wrong.")(
        lambda case, _: spoil(case)
    )


for _spoil in (cheats.false_gate, cheats.false_copy, cheats.false_lookup):
    _false_witness(_spoil)

honest = accepts(verify, OPENING, *ORDER, name="small", why="An honest proof.", like=small, features=_OF_ONE)(
    lambda r: cheats.forge(some_task(r))
)
accepts(verify, OPENING, *ORDER, name="two-witnesses", why="One proof for two.", like=two, features=_OF_TWO)(
    lambda r: cheats.forge(some_task(r, 2))
)


def _cheat(constraint: str) -> None:
    why, spoil, stages = cheats.CHEATS[constraint]

    @rejects(
        OPENING,
        "halo2.constraints",
        base=honest,
        name=f"without-{constraint}",
        why=f"{why} Only `{constraint}` fails.",
    )
    def forged(case: Claim, randomness: Randomness) -> Claim:
        with cheats.lacking(constraint):
            return cheats.forge(spoil(some_task(randomness)), **stages)


def _unabsorbed(label: str) -> None:
    @rejects(
        OPENING,
        "halo2.transcript",
        base=honest,
        name=f"{_SPELLED.get(label, label.lower())}-not-absorbed",
        why=f"The prover's transcript leaves out `{label}`.",
    )
    def forged(case: Claim, randomness: Randomness) -> Claim:
        with forgetting(label):
            return cheats.forge(some_task(randomness))


def forgetting(label: str) -> Any:
    def unless_labelled(absorb: Callable[..., None]) -> Callable[..., None]:
        return lambda self, name, value: (
            None if name.partition("[")[0] == label else absorb(self, name, value)
        )

    return patch.multiple(
        Transcript,
        absorb_point=unless_labelled(Transcript.absorb_point),
        absorb_scalar=unless_labelled(Transcript.absorb_scalar),
    )


UNABSORBED = (
    "key",
    "Instance",
    "Advice",
    "Z",
    "h",
    "Q",
    "q",
    "L",
    "A",
    "S",
    "Y",
    "random",
    "Fixed",
    "sigma",
    "R",
)
for _constraint in cheats.CHEATS:
    _cheat(_constraint)
for _label in UNABSORBED:
    _unabsorbed(_label)


def _padded(case: Claim, beyond: int) -> bytes:
    return case.instances[0][0].ljust(32 * (small_key().verifying_key.system.usable + beyond), b"\0")


@accepts(
    verify, "halo2.instances", like=honest, features=features.of_proof(SMALL_SYSTEM, 1, [SMALL_SYSTEM.usable])
)
def instance_full(randomness: Randomness) -> Claim:
    """Zeros fill the instance column's usable rows, which changes nothing."""
    return (case := honest.draw(randomness)).but(instances=[[_padded(case, 0)]])


def _misshapen(name: str, why: str, change: Callable[[Witnessed], dict[str, object]]) -> None:
    @rejects("halo2.instances", base=honest, name=name, why=why)
    def proved(case: Claim, randomness: Randomness) -> Claim:
        task = some_task(randomness)
        with patch.object(verifier, "require"):
            return cheats.forge(task.but(**change(task)))


_misshapen("no-witness", "A proof of nothing.", lambda _: {"instances": [], "advice": []})
_misshapen(
    "extra-instance",
    "A column that the key lacks.",
    lambda t: {"instances": [[*t.instances[0], FP.encode(1)]]},
)


def _edited(name: str, requirement: str, why: str, edit: Callable[[Claim], dict[str, object]]) -> None:
    rejects(requirement, base=honest, name=name, why=why)(lambda case, _: case.but(**edit(case)))


_edited(
    "other-instance",
    OPENING,
    "A public input is changed.",
    lambda c: {"instances": [[bytes(32) + c.instances[0][0][32:]]]},
)
_edited(
    "instance-plus-p",
    "field.canonical",
    "A second spelling of it.",
    lambda c: {"instances": [[plus_p(c.instances[0][0][:32], FP) + c.instances[0][0][32:]]]},
)
_edited(
    "instance-too-long",
    "halo2.instances",
    "Zeros reach into the blinding rows.",
    lambda c: {"instances": [[c.instances[0][0].ljust(32 * 16, b"\0")]]},
)
_edited("no-instance", "halo2.instances", "The column is left out.", lambda c: {"instances": [[]]})
_edited(
    "instance-one-too-long",
    "halo2.instances",
    "A zero on the first row that is not usable.",
    lambda c: {"instances": [[_padded(c, 1)]]},
)
_edited("other-blind", OPENING, "The last scalar is 0.", lambda c: {"proof": c.proof[:-32] + bytes(32)})
_edited(
    "scalar-plus-p",
    "field.canonical",
    "A second spelling of it.",
    lambda c: {"proof": c.proof[:-32] + plus_p(c.proof[-32:], FP)},
)
_edited(
    "point-off-curve",
    "curve.on-curve",
    "The first x has no y.",
    lambda c: {"proof": FQ.encode(2**255) + c.proof[32:]},
)
_edited("padded", "halo2.proof-end", "A zero byte follows.", lambda c: {"proof": c.proof + b"\0"})
_edited("empty", "halo2.proof-complete", "No bytes.", lambda c: {"proof": b""})


@rejects("halo2.proof-complete", base=honest)
def last_zero_dropped(case: Claim, randomness: Randomness) -> Claim:
    """The last byte is 0 and is left out, which a reader that pads would miss."""
    claim = until(lambda: cheats.forge(some_task(randomness)), lambda claim: claim.proof[-1] == 0)
    return claim.but(proof=claim.proof[:-1])


@rejects("halo2.not-identity", base=honest)
def identity_commitment(case: Claim, randomness: Randomness) -> Claim:
    """The random polynomial and its blind are 0."""

    class Bare(prover.Prover):
        def send(self, name: Name, coefficients: Sequence[int]) -> None:
            if name != RANDOM:
                return super().send(name, coefficients)
            self.polynomials[name] = Blinded([0], 0)
            with patch.object(transcript, "require"):
                return self.transcript.point("", None)

    return cheats.forge(some_task(randomness), Prover=Bare)
