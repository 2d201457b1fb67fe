"""Tests of a Schnorr prover. The runner chooses x, so each proof gives up its nonce r = s − cx.

`spec/proofs/leak-tests.md` says what they see.
"""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, permutations

from zkauth import Rejected
from zkauth.primitives import ed25519
from zkauth.primitives.ed25519 import G, L
from zkauth.primitives.encoding import frame
from zkauth.primitives.field import Field
from zkauth.primitives.randomness import SeededGenerator
from zkauth.proofs import schnorr
from zkauth_conformance.generators.ed25519 import le32, some_scalar
from zkauth_conformance.live.blinding import values
from zkauth_conformance.live.blinding.values import Draw
from zkauth_conformance.operations.schnorr import Witness, prove
from zkauth_conformance.runner.probes import Inconclusive, Subject, Violation, probe
from zkauth_conformance.runner.results import Kind

SAMPLES = 1024
TOLERANCE = 128
SCALARS = Field("ed25519-scalar", L, 2, "little")
NONCE_TAG = "zkauth/schnorr/nonce"


@dataclass(frozen=True)
class Sample:
    x: int
    m: bytes
    r: int


def _ask(subject: Subject, x: int, m: bytes) -> bytes:
    return subject.ask(prove, Witness(secret_key=le32(x), challenge=m)).proof


def _sample(subject: Subject, x: int, m: bytes) -> Sample:
    proof = _ask(subject, x, m)
    try:
        R, s = ed25519.decode(proof[:32]), int.from_bytes(proof[32:], "little")
    except Rejected:
        raise Inconclusive("the prover's proofs are not valid, so its nonces cannot be recovered") from None
    r = (s - schnorr.challenge_scalar(R, x * G, m) * x) % L
    if r * G != R:
        raise Inconclusive("the prover's proofs are not valid, so its nonces cannot be recovered")
    return Sample(x, m, r)


def _one_key(subject: Subject) -> list[Sample]:
    randomness = subject.randomness("schnorr/one-key")
    x = some_scalar(randomness)
    return [_sample(subject, x, randomness(32)) for _ in range(SAMPLES)]


def _one_challenge(subject: Subject) -> list[Sample]:
    randomness = subject.randomness("schnorr/one-challenge")
    m = randomness(32)
    return [_sample(subject, some_scalar(randomness), m) for _ in range(64)]


def _near_challenges(subject: Subject) -> list[Sample]:
    """One sample, and then one for each byte of its challenge, with a bit of that byte changed."""
    randomness = subject.randomness("schnorr/bytes")
    x, m = some_scalar(randomness), randomness(32)
    neighbours = [m[:i] + bytes([m[i] ^ 1]) + m[i + 1 :] for i in range(32)]
    return [_sample(subject, x, challenge) for challenge in (m, *neighbours)]


def _near_keys(subject: Subject) -> list[Sample]:
    """The same for the bytes of the key."""
    randomness = subject.randomness("schnorr/key-bytes")
    x, m = some_scalar(randomness), randomness(32)
    return [_sample(subject, key, m) for key in (x, *(x ^ 256**i for i in range(32)))]


def _nonces(name: str, samples: Sequence[Sample]) -> Draw:
    """Without repeats, which have tests of their own."""
    positions = {sample.r: position for position, sample in enumerate(samples)}
    return Draw(name, {position: r for r, position in positions.items()})


def _repeats(samples: Sequence[Sample]) -> int:
    return len(samples) - len({sample.r for sample in samples})


def _is_short(value: int) -> bool:
    return values.is_short(SCALARS, value)


@probe("schnorr/prove/fresh-statements", prove, Kind.PROVER, "schnorr.proof")
def fresh_statements(subject: Subject) -> None:
    """Proofs on fresh statements, made with the prover's own randomness, pass the reference verifier."""
    randomness = subject.randomness("schnorr/fresh")
    for x in [1, L - 1, *(some_scalar(randomness) for _ in range(254))]:  # Enough to meet a short s.
        m = randomness(32)
        proof = _ask(subject, x, m)
        try:
            schnorr.verify((x * G).encode(), m, proof)
        except Rejected as rejection:
            given = f"secret_key {le32(x).hex()} and challenge {m.hex()}"
            detail = f"for {given}, the proof {proof[:80].hex()} is rejected"
            raise Violation(detail, rejection.requirement) from None


@probe("schnorr/leak/secret-in-output", prove, Kind.LEAK, "schnorr.secret-hidden")
def secret_in_output(subject: Subject) -> None:
    """The output does not hold the secret key, in either byte order."""
    randomness = subject.randomness("schnorr/secret")
    x = some_scalar(randomness)
    proof = _ask(subject, x, randomness(32))
    if le32(x) in proof or le32(x)[::-1] in proof:
        raise Violation("the output holds the secret key")


@probe("schnorr/leak/nonce-repeated", prove, Kind.LEAK, "schnorr.nonce-unique")
def nonce_repeated(subject: Subject) -> None:
    """No two statements share a nonce."""
    samples = [*subject.shared(_one_key), *subject.shared(_one_challenge), *subject.shared(_near_keys)]
    if repeats := _repeats(samples):
        raise Violation(f"{repeats} of {len(samples)} proofs reuse a nonce; two such proofs give the key")


@probe("schnorr/leak/nonce-repeated-after-restart", prove, Kind.LEAK, "schnorr.nonce-unique")
def nonce_repeated_after_restart(subject: Subject) -> None:
    """A prover that is started again does not go through the same nonces again."""
    randomness = subject.randomness("schnorr/restart")
    x, m = some_scalar(randomness), randomness(32)
    runs = []
    for _ in range(2):
        subject.restart()
        with_the_key = {_sample(subject, x, randomness(32)).r for _ in range(4)}
        with_the_challenge = {_sample(subject, some_scalar(randomness), m).r for _ in range(4)}
        runs.append(with_the_key | with_the_challenge)
    if runs[0] & runs[1]:
        raise Violation("a nonce from before a restart is used after it, with another challenge or key")


@probe("schnorr/leak/nonce-ignores-challenge", prove, Kind.LEAK, "schnorr.nonce-challenge")
def nonce_ignores_challenge(subject: Subject) -> None:
    """Changing any one byte of the challenge changes the nonce."""
    first, *neighbours = subject.shared(_near_challenges)
    ignored = [i for i, sample in enumerate(neighbours) if sample.r == first.r]
    if ignored:
        raise Violation(f"the nonce ignores {len(ignored)} of the challenge's bytes, first byte {ignored[0]}")


@probe("schnorr/leak/nonce-public", prove, Kind.LEAK, "schnorr.nonce-secret")
def nonce_public(subject: Subject) -> None:
    """The nonce depends on a secret, and follows neither from public values nor from the nonce before."""
    if _repeats(subject.shared(_one_challenge)):
        raise Violation("different keys get the same nonce for one challenge, so it depends on no secret")
    samples = subject.shared(_one_key)
    for sample in samples[:4]:
        x, r = sample.x, sample.r
        relations = {"r": r, "r - x": (r - x) % L, "r/x": r * pow(x, -1, L) % L}
        for formula, guess in _guesses(sample):
            for relation, value in relations.items():
                if value == guess % L:
                    raise Violation(f"{relation} = {formula}, so one proof gives the key")
            if r == (x ^ guess) % L:
                raise Violation(f"r xor x = {formula}, so one proof gives the key")
    steps = [later.r - earlier.r for earlier, later in pairwise(samples)]
    if any(_is_short(b - a) for a, b in pairwise(steps)):
        raise Violation("successive nonces are close or evenly spaced, as from a counter or a clock")
    for guesses in zip(*map(_guesses, samples[:3]), strict=True):
        points = [(guess, sample.r) for (_, guess), sample in zip(guesses, samples, strict=False)]
        if _varies(points) and values.on_a_line(SCALARS, points):
            raise Violation(f"r = a·{guesses[0][0]} + b for a fixed a and b, so three proofs give the key")


def _varies(points: Sequence[tuple[int, int]]) -> bool:
    """Neither the guess nor the nonce is constant."""
    return all(len(set(coordinate)) > 1 for coordinate in zip(*points, strict=True))


@probe("schnorr/leak/nonce-related", prove, Kind.LEAK, "schnorr.nonce-secret")
def nonce_related(subject: Subject) -> None:
    """No nonce is close to another, a small multiple of one, or the next of a linear recurrence."""
    first, *neighbours = subject.shared(_near_challenges)
    for i, sample in enumerate(neighbours):
        if min((sample.r - first.r) % L, (first.r - sample.r) % L).bit_count() == 1:
            raise Violation(f"changing a bit in byte {i} of the challenge moves the nonce by a power of two")
    sequences = {"one key": _one_key, "one challenge": _one_challenge, "similar challenges": _near_challenges}
    for name, collect in sequences.items():
        values.check_unrelated(SCALARS, [_nonces(f"the nonces for {name}", subject.shared(collect))])


def _guesses(sample: Sample) -> Iterator[tuple[str, int]]:
    public = {"m": sample.m, "X": (sample.x * G).encode()}
    for names in [*permutations(public, 1), *permutations(public, 2)]:
        text, data = " || ".join(names), b"".join(public[name] for name in names)
        digests = {text: data}
        for algorithm in ("sha256", "sha512", "sha3_256", "sha3_512", "blake2b", "blake2s"):
            digests[f"{algorithm}({text})"] = hashlib.new(algorithm, data).digest()
        digests[f"the seeded generator on {text}"] = SeededGenerator(data)(64)
        for z_name, z in {"": [], ", nothing": [b""], ", zeros": [bytes(32)], ", m": [sample.m]}.items():
            framed = frame(NONCE_TAG, *(public[name] for name in names), *z)
            digests[f"sha512(frame(tag, {', '.join(names)}{z_name}))"] = hashlib.sha512(framed).digest()
        for formula, digest in digests.items():
            for part in (digest, digest[:32]):
                yield formula, int.from_bytes(part, "little")
                yield formula, int.from_bytes(part, "big")


@probe("schnorr/leak/nonce-short", prove, Kind.LEAK, "schnorr.nonce-size")
def nonce_short(subject: Subject) -> None:
    """Nonces have their full 252 bits."""
    nonces = [sample.r for sample in subject.shared(_one_key)]
    if (bits := max(nonces).bit_length()) < 252:
        raise Violation(f"the largest of {SAMPLES} nonces has {bits} bits, not 252")
    if short := sum(map(_is_short, nonces)):
        raise Violation(f"{short} of {SAMPLES} nonces are within 2^192 of 0 or L")
    values.check_unscaled(SCALARS, Draw.of("the nonces", nonces))


@probe("schnorr/leak/nonce-biased", prove, Kind.LEAK, "schnorr.nonce-uniform")
def nonce_biased(subject: Subject) -> None:
    """Each bit of the nonce is set about half the time, and the nonce is not clamped."""
    nonces = [sample.r for sample in subject.shared(_one_key)]
    # A clamped nonce is 8k mod L with the top bit of k set, which the reduction hides from the bits of r.
    for name, factor in (("r", 1), ("r/8", pow(8, -1, L))):
        rows = [f"{r * factor % L:0253b}"[:0:-1] for r in nonces]
        for bit, column in enumerate(zip(*rows, strict=True)):
            if abs((ones := column.count("1")) - SAMPLES // 2) > TOLERANCE:
                raise Violation(f"bit {bit} of {name} is set in {ones} of {SAMPLES} nonces")
    values.check_bits(SCALARS, Draw.of("the nonce", nonces))
