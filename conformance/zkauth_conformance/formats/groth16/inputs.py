"""Public inputs in each form in which their producers write them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from zkauth.primitives.field import BN254_SCALAR as F
from zkauth_conformance.formats.groth16.calldata import call_from_abi, call_from_lists, keccak256
from zkauth_conformance.formats.groth16.key_bytes import check_input_count
from zkauth_conformance.formats.groth16.members import is_byte_object, member, named, search, under, unquoted
from zkauth_conformance.formats.groth16.points import ARKWORKS_POINTS, WORD, number_from, words
from zkauth_conformance.formats.groth16.proofs import PROOF_NAMES
from zkauth_conformance.reading.text import parse_hex
from zkauth_conformance.reading.values import Reading, bytes_from, only_reading

Inputs = tuple[int, ...]

INPUT_NAMES = (
    "publicsignals",
    "pubsignals",
    "publicinputs",
    "pubinputs",
    "publicinput",
    "publicinputsbytes",
    "publicwitness",
    "public",
    "pubs",
    "inputs",
    "input",
)
_POINT_NAMES = ("pia", "pa", "krs", "vkalpha1", "alphag1", "g1")
_WITNESS_HEADER = 12
_HEX_WORD = re.compile(r"(0[xX])?[0-9a-fA-F]{64}")


@dataclass(frozen=True)
class InputReader:
    """Bytes and lists do not always show their form, so the reader is told what goes with them."""

    count: int | None = None
    """How many inputs the key takes."""
    is_arkworks: bool = False
    """Whether the proof or the key is in arkworks' bytes, whose numbers are little-endian."""
    has_lists_of_words: bool = False
    """Whether their points are members of JSON, as for zkVerify, where a listed input is bytes even with 0x."""

    @classmethod
    def beside(cls, forms: Sequence[str], count: int | None = None) -> "InputReader":
        """For the inputs that go with a proof and a key in these `forms`."""
        is_arkworks = any("arkworks'" in form for form in forms)
        return cls(count, is_arkworks, any(ARKWORKS_POINTS in form for form in forms))

    def alone(self, content: Any) -> Reading[Inputs]:
        """The inputs of a file that was given for them. Raises `ValueError`."""
        if isinstance(content, dict) and not is_byte_object(content):
            return self._from_object(content)
        if readings := self.among_others(content):
            return only_reading(readings)
        return self._from_value(content)

    def among_others(self, content: Any) -> list[Reading[Inputs]]:
        """The inputs that a file holds beside a proof or a key."""
        if reading := _from_calldata(content):
            return [reading]
        if _is_proof_then_inputs(content):
            return [under("1", self._from_value(content[1]))]
        return search(content, self._in_object, PROOF_NAMES)

    def _from_object(self, members: dict[str, Any]) -> Reading[Inputs]:
        """gnark's witness has the circuit's own names, and one of those may be a usual name."""
        witness = _as_witness(members)
        if witness and len(witness.value) == self.count and not named(members, INPUT_NAMES):
            return witness
        readings = self.among_others(members)
        if not readings and not witness:
            raise ValueError("holds no public inputs: no publicSignals or inputs, and not numbers alone")
        if witness is None:
            return only_reading(readings)
        if not readings:
            return witness
        listed = only_reading(readings)
        return witness if len(listed.value) != self.count == len(witness.value) else listed

    def _in_object(self, members: dict[str, Any]) -> list[Reading[Inputs]]:
        readings = []
        names = named(members, INPUT_NAMES)
        for name in names:
            value = unquoted(members[name])
            is_spare = len(names) > 1 or self.count == 0
            if value is None or (is_spare and _could_be_prover_input(name, value)):
                continue
            try:
                readings.append(under(name, self._from_value(value)))
            except ValueError as error:
                raise ValueError(f"{name}: {error}") from None
        for name in named(members, PROOF_NAMES):
            if reading := _from_calldata(unquoted(members[name])):
                readings.append(under(name, reading))
        return readings or _from_semaphore(members)

    def _from_value(self, value: Any) -> Reading[Inputs]:
        if isinstance(value, bytes):
            return self._from_bytes(Reading(value, "raw bytes"))
        if isinstance(value, str):
            return self._from_text(value)
        if is_byte_object(value) or self._is_byte_list(value):
            return self._from_bytes(bytes_from(value))
        if self._is_list_of_words(value):
            return self._from_bytes(Reading(b"".join(map(parse_hex, value)), "a list of hex"))
        form = "named values, in the file's order" if isinstance(value, dict) else "a list of numbers"
        return Reading(_flattened(value), form)

    def _is_byte_list(self, value: Any) -> bool:
        """Only the key tells 32 bytes from 32 small inputs."""
        if not isinstance(value, list) or not self.count:
            return False
        return len(value) == WORD * self.count and all(type(item) is int and item < 256 for item in value)

    def _is_list_of_words(self, value: Any) -> bool:
        """Whether the items are 32 bytes each, and not numbers in decimal or with `0x`."""
        if not isinstance(value, list):
            return False
        if not all(isinstance(item, str) and _HEX_WORD.fullmatch(item) for item in value):
            return False
        if self.has_lists_of_words:
            return True
        return any(len(item) == 2 * WORD and not item.isdigit() for item in value)

    def _from_text(self, text: str) -> Reading[Inputs]:
        """Numbers with commas or white space between them, or bytes."""
        items = text.replace(",", " ").split()
        if not items:
            return Reading((), "no bytes")
        try:
            numbers = Reading(_flattened(items), "numbers as text")
        except ValueError:
            return self._from_bytes(bytes_from(text))
        try:
            data = self._from_bytes(bytes_from(text))
        except ValueError:
            return numbers
        has_leading_zero = any(re.match("0[0-9]", item) for item in items)
        has_long_item = any(len(item) > len(str(2**256)) for item in items)
        if self.is_arkworks or has_leading_zero or has_long_item:
            return data
        if items[0].lower().startswith("0x"):
            return data if len(data.value) == self.count != len(numbers.value) else numbers
        fitting = [reading for reading in (numbers, data) if len(reading.value) == self.count]
        return only_reading(fitting or [numbers, data])

    def _from_bytes(self, written: Reading[bytes]) -> Reading[Inputs]:
        data = written.value
        count = len(data) // WORD
        check_input_count(count)
        if len(data) % WORD == 0:
            little_endian = tuple(words(data, "little"))
            big_endian = tuple(words(data))
            if self.is_arkworks or (_in_range(little_endian) and not _in_range(big_endian)):
                return Reading(little_endian, f"little-endian words, as in arkworks ({written.form})")
            return Reading(big_endian, f"big-endian words ({written.form})")
        if len(data) % WORD == 8 and int.from_bytes(data[:8], "little") == count:
            return Reading(tuple(words(data[8:], "little")), f"arkworks' vector ({written.form})")
        # gnark's witness opens with three counts: public values, secret ones, and both.
        if len(data) % WORD == _WITNESS_HEADER and int.from_bytes(data[8:12], "big") == count:
            public = int.from_bytes(data[:4], "big")
            values = words(data[_WITNESS_HEADER:])
            return Reading(tuple(values[:public]), f"gnark's binary witness ({written.form})")
        raise ValueError(f"{len(data):,} bytes are no list of public inputs, which have 32 bytes each")


def _in_range(inputs: Inputs) -> bool:
    return all(x < F.p for x in inputs)


def _flattened(value: Any) -> Inputs:
    """The numbers in lists and objects of any shape, in the order in which they are written."""
    numbers: list[int] = []

    def collect(item: Any) -> None:
        if isinstance(item, list):
            for each in item:
                collect(each)
        elif isinstance(item, dict) and member(item, "hex") is None:
            collect(list(item.values()))
        else:
            check_input_count(len(numbers) + 1)
            numbers.append(_input_from(item, len(numbers) + 1))

    collect(value)
    return tuple(numbers)


def _input_from(value: Any, position: int) -> int:
    try:
        return number_from(value)
    except ValueError as error:
        raise ValueError(f"public input {position}: {error}") from None


def _as_witness(members: dict[str, Any]) -> Reading[Inputs] | None:
    if named(members, (*PROOF_NAMES, *_POINT_NAMES)):
        return None
    try:
        return Reading(_flattened(members), "named values in the file's order, as in gnark's witness")
    except ValueError:
        return None


def _could_be_prover_input(name: str, value: Any) -> bool:
    """Beside the public signals, an object under `input` is what the prover was given."""
    is_object = isinstance(value, dict) and not is_byte_object(value)
    return is_object and name in ("input", "inputs")


def _is_proof_then_inputs(content: Any) -> bool:
    if not isinstance(content, list) or len(content) != 2:
        return False
    proof, inputs = content
    return isinstance(proof, dict) and bool(named(proof, (*_POINT_NAMES, "a"))) and isinstance(inputs, list)


def _from_calldata(content: Any) -> Reading[Inputs] | None:
    try:
        if isinstance(content, str):
            content = bytes_from(content).value
        call = call_from_abi(content) if isinstance(content, bytes) else call_from_lists(content)
    except ValueError:
        return None
    if call is None or call.inputs is None or not call.proof.points_on_curve:
        return None
    return Reading(_flattened(call.inputs), "Solidity calldata")


def _from_semaphore(members: dict[str, Any]) -> list[Reading[Inputs]]:
    """Semaphore 4 keeps the message and the scope, and its circuit takes their hashes."""
    names = ("merkleTreeRoot", "nullifier", "message", "scope")
    if not members.keys() >= {*names, "points"}:
        return []
    root, nullifier, message, scope = (number_from(members[name]) for name in names)
    if max(message, scope) >= 2**256:
        raise ValueError("Semaphore's message and scope have at most 32 bytes")
    inputs = (root, nullifier, _semaphore_hash(message), _semaphore_hash(scope))
    return [Reading(inputs, "Semaphore's root and nullifier, and the hashes of its message and scope")]


def _semaphore_hash(number: int) -> int:
    digest = keccak256(number.to_bytes(WORD, "big"))
    return int.from_bytes(digest, "big") >> 8
