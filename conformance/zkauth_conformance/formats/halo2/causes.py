"""The usual mistakes behind a rejected Halo2 proof."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from zkauth import Rejected
from zkauth.primitives.pasta import FP
from zkauth.proofs.halo2.messages import proof_length
from zkauth_conformance.examination.claims import Cause
from zkauth_conformance.formats.halo2.proofs import circuits_shown
from zkauth_conformance.formats.halo2.statements import Instances, Statement
from zkauth_conformance.formats.halo2.wording import counted, shape_of_inputs

MAX_TRIALS = 12
MAX_WORK = 2**18
"""The points that all trials together may multiply."""

_WRONG_LENGTH = ("halo2.proof-complete", "halo2.proof-end")


@dataclass(frozen=True)
class _Mistake:
    id: str
    what: str
    remedy: str


@dataclass(frozen=True)
class _Trial:
    """The statement with these mistakes undone."""

    statement: Statement
    undone: tuple[_Mistake, ...] = ()

    def after(self, mistake: _Mistake, statement: Statement) -> "_Trial":
        return _Trial(statement, (*self.undone, mistake))


_BYTE_ORDER = _Mistake(
    "inputs-byte-order",
    "the inputs are in the other byte order",
    "reverse the 32 bytes of each: to_repr() is little-endian, and a number after 0x is big-endian",
)
_REVERSED = _Mistake("inputs-reversed", "each column's values are in reverse order", "list them from row 0")
_TRANSPOSED = _Mistake(
    "inputs-transposed", "the inputs' rows and columns are transposed", "give one list for each column"
)
_COLUMNS_REVERSED = _Mistake(
    "columns-reversed", "the instance columns are in reverse order", "list them as the circuit makes them"
)
_CIRCUITS_REVERSED = _Mistake(
    "circuits-reversed", "the circuits are in reverse order", "list them as the prover was given them"
)


def causes_of(statement: Statement, rejection: Rejected) -> list[Cause]:
    """The mistakes whose undoing makes the proof verify; or else those that sizes show; or else possibilities."""
    untried: list[_Trial] = []
    work = 0
    for number, trial in enumerate(_trials(statement)):
        work += trial.statement.work
        if number >= MAX_TRIALS or work > MAX_WORK:
            untried.append(trial)
        elif _verifies(trial):
            return [_proved(mistake, len(trial.undone)) for mistake in trial.undone]
    return _shown_by_sizes(statement, rejection) or _possibilities(statement, rejection, untried)


def _verifies(trial: _Trial) -> bool:
    trial.statement.derive_generators()
    try:
        trial.statement.verify(f"Trying {' and '.join(mistake.id for mistake in trial.undone)}")
    except Rejected:
        return False
    return True


def _proved(mistake: _Mistake, count: int) -> Cause:
    undone = "that is" if count == 1 else "all the causes here are"
    return Cause(mistake.id, f"{mistake.what}, and the proof verifies once {undone} undone; {mistake.remedy}")


def _trials(statement: Statement) -> list[_Trial]:
    """Each different, well-formed statement that undoing mistakes gives, with the fewest mistakes first."""
    values = sum(len(column) for table in statement.instances for column in table)
    if len(statement.instances) + values > MAX_WORK:
        return []

    trials = [_Trial(statement)]
    for stage in (_reordered, _in_other_byte_order, _unwrapped):
        trials += [mended for trial in trials for mended in stage(trial)]
    trials.sort(key=lambda trial: len(trial.undone))

    different: list[_Trial] = []
    for trial in trials:
        if all(trial.statement != earlier.statement for earlier in different):
            different.append(trial)
    return [trial for trial in different if trial.undone and trial.statement.is_well_formed()]


def _reordered(trial: _Trial) -> Iterator[_Trial]:
    tables = trial.statement.instances
    orders: dict[_Mistake, Instances] = {
        _REVERSED: [[column[::-1] for column in table] for table in tables],
        _COLUMNS_REVERSED: [table[::-1] for table in tables],
        _CIRCUITS_REVERSED: tables[::-1],
    }
    if all(len({len(column) for column in table}) == 1 for table in tables):
        orders[_TRANSPOSED] = [[list(row) for row in zip(*table, strict=True)] for table in tables]
    for mistake, instances in orders.items():
        yield trial.after(mistake, replace(trial.statement, instances=instances))


def _in_other_byte_order(trial: _Trial) -> Iterator[_Trial]:
    def swapped(column: list[int]) -> list[int]:
        return [int.from_bytes(FP.encode(value), "big") for value in column]

    try:
        instances = [[swapped(column) for column in table] for table in trial.statement.instances]
    except OverflowError:  # A value has more than 32 bytes.
        return
    yield trial.after(_BYTE_ORDER, replace(trial.statement, instances=instances))


def _unwrapped(trial: _Trial) -> Iterator[_Trial]:
    """The proof without what stands before or after it."""
    statement = trial.statement
    needed = proof_length(statement.key.system, len(statement.instances))
    extra = len(statement.proof) - needed
    if extra <= 0:
        return
    if mistake := _prefix_mistake(statement, needed):
        yield trial.after(mistake, replace(statement, proof=statement.proof[extra:]))
    trailing = _Mistake(
        "trailing-bytes", f"the proof is followed by {counted(extra, 'byte')}", f"keep the first {needed:,}"
    )
    yield trial.after(trailing, replace(statement, proof=statement.proof[:needed]))


def _prefix_mistake(statement: Statement, needed: int) -> _Mistake | None:
    """What the bytes before the last `needed` are, if they are something that we know."""
    prefix = statement.proof[:-needed]
    if not prefix:
        return None
    remedy = f"drop the first {len(prefix):,} bytes"
    if prefix in _spellings_of_length(needed):
        return _Mistake("length-prefix", f"the proof's length, {needed:,}, stands in front of it", remedy)
    starts = range(0, len(prefix), FP.width)
    in_front = [int.from_bytes(prefix[start : start + FP.width], "little") for start in starts]
    values = [value for table in statement.instances for column in table for value in column]
    if len(prefix) % FP.width == 0 and in_front == values:
        return _Mistake("inputs-in-proof", "the inputs stand in front of the proof", remedy)
    return None


def _spellings_of_length(length: int) -> list[bytes]:
    """As Borsh, bincode, network protocols, Ethereum's ABI, Zcash's CompactSize and LEB128 write it."""
    spellings = [length.to_bytes(4, "little"), length.to_bytes(8, "little")]
    spellings += [length.to_bytes(width, "big") for width in (4, 8, 32)]
    if length < 2**16:
        spellings.append(b"\xfd" + length.to_bytes(2, "little"))
    *low, high = (length >> shift & 0x7F for shift in range(0, length.bit_length(), 7))
    spellings.append(bytes([*(digit | 0x80 for digit in low), high]))
    return spellings


def _shown_by_sizes(statement: Statement, rejection: Rejected) -> list[Cause]:
    if rejection.requirement not in _WRONG_LENGTH:
        return []
    system = statement.key.system
    given = len(statement.instances)
    if mistake := _prefix_mistake(statement, proof_length(system, given)):
        return [Cause(mistake.id, f"{mistake.what}; {mistake.remedy}")]
    circuits = circuits_shown(system, statement.proof)
    if circuits is None:
        return []
    shape = shape_of_inputs(circuits, system.columns["Instance"])
    text = (
        f"the proof has the length of {counted(circuits, 'circuit')}, and the inputs are those of "
        f"{counted(given, 'circuit')}; give --public a list for each: {shape}"
    )
    return [Cause("circuit-count", text)]


def _possibilities(statement: Statement, rejection: Rejected, untried: list[_Trial]) -> list[Cause]:
    texts = {}
    for trial in untried:
        for mistake in trial.undone:
            reason = "trying it would pass the limit on work"
            texts[mistake.id] = f"{mistake.what} ({reason}); if so, {mistake.remedy}"
    if rejection.requirement == "halo2.opening":
        texts["other-statement"] = (
            "the proof is of other inputs or of another version of the circuit, or its witness breaks a "
            "constraint; Halo2's prover does not check the witness, and MockProver does"
        )
        texts["other-transcript"] = (
            "the proof was made with another transcript, such as Poseidon or Keccak; we verify that of "
            "Blake2bWrite with Challenge255"
        )
    if rejection.requirement in _WRONG_LENGTH and len(statement.proof) % FP.width == 0:
        texts["other-key"] = (
            "the proof is of another circuit or another k, or of a fork that writes other messages; "
            "write the key and the proof in one run"
        )
    return [Cause(id, text, shown=False) for id, text in texts.items()]
