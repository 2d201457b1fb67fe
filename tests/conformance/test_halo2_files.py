"""Halo2's files as people hold them: their forms, their relatives, the usual mistakes, and `inspect`."""

import os
import pty
import re
import subprocess
from contextlib import suppress
from dataclasses import replace
from hashlib import shake_128

import pytest
from support import ZKAUTH, claim_in, judged, stored_input
from support import halo2_files as samples

from zkauth.primitives.pasta import FP, FQ
from zkauth.proofs.halo2 import read_key, write_key
from zkauth.proofs.halo2.commitment import generator
from zkauth_conformance.errors import UsageError
from zkauth_conformance.examination.claims import Given, Unsupported
from zkauth_conformance.formats import halo2
from zkauth_conformance.formats.halo2 import causes
from zkauth_conformance.reading.documents import Document

KEY, INSTANCES, PROOF = samples.parts()
[[COLUMN]] = INSTANCES
RELATIVES = samples.relative_forms(KEY)


@pytest.fixture
def files(tmp_path):
    """The paths of the proof, the key and the inputs. A part that is None has no file."""

    def write(name, content):
        if content is None:
            return None
        (tmp_path / name).write_bytes(samples.as_bytes(content))
        return tmp_path / name

    def paths(case="small", **changed):
        key, instances, proof = samples.parts(case)
        contents = {"proof": proof, "key": key, "public": instances} | changed
        return [write(name, content) for name, content in contents.items()]

    return paths


def swapped(column):
    return [int.from_bytes(FP.encode(value), "big") for value in column]


class TestForms:
    @pytest.mark.parametrize(
        ("part", "content"),
        [
            pytest.param(part, content, id=f"{part}: {form}")
            for part, forms in {
                "key": samples.key_forms(KEY),
                "proof": samples.proof_forms(PROOF),
                "public": samples.input_forms(COLUMN),
            }.items()
            for form, content in forms.items()
        ],
    )
    def test_each_reads_the_same(self, files, part, content):
        assert claim_in("halo2", *files(**{part: content})).operation_input() == stored_input(
            "halo2/verify/small"
        )

    def test_one_file_holds_every_part_and_tells_its_system(self, files):
        bundle = {"vk": KEY, "proof": list(PROOF), "public_inputs": COLUMN}
        verdict = judged(None, *files(proof=bundle, key=None, public=None))
        assert (verdict.system, verdict.accepted) == ("halo2", True)
        assert verdict.sources[2].form == "the rows of one column, numbers under public_inputs"

    def test_a_part_s_own_file_wins_and_the_other_is_noted(self, files):
        claim = claim_in("halo2", *files(proof={"proof": PROOF.hex(), "instances": [1]}))
        assert claim.statement.instances == INSTANCES
        assert "passed over" in claim.sources[2].form

    def test_a_list_for_each_circuit_where_the_proof_s_length_agrees(self, files):
        instances = samples.parts("two-witnesses")[1]
        claim = claim_in("halo2", *files("two-witnesses", public=[table[0] for table in instances]))
        assert claim.statement.instances == instances

    @pytest.mark.parametrize(
        ("case", "public"),
        [
            ("empty-instance", None),
            ("empty-instance", []),
            ("empty-instance", [[]]),
            ("one-gate", None),
            ("one-gate", []),
            ("one-gate", [[]]),
        ],
    )
    def test_no_values(self, files, case, public):
        assert judged("halo2", *files(case, public=public)).accepted

    @pytest.mark.parametrize(("case", "shape"), [("small", "[[[…]]]"), ("two-witnesses", "[[[…]], [[…]]]")])
    def test_missing_inputs_are_a_wrong_call(self, files, case, shape):
        with pytest.raises(UsageError, match="give --public FILE") as caught:
            judged("halo2", *files(case, public=None))
        assert str(caught.value).endswith(f": {shape}")

    @pytest.mark.parametrize(
        ("changed", "words"),
        [
            ({"key": None}, "give --key FILE"),
            ({"key": samples.params_file(2)}, "holds params"),
            ({"key": "VerifyingKey { domain"}, "whole key"),
            ({"key": KEY.replace("selectors: 0", "selectors: -1")}, "found -1 selectors"),
            ({"proof": {"pi": "00"}}, "holds no proof"),
            ({"proof": {"proof": "00", "proof_hex": "01"}}, "two ways.*under proof.*under proof_hex"),
            ({"public": {"instances": [1], "inputs": [2]}}, "two ways.*instances.*inputs"),
            ({"public": [FP.encode(2).hex()]}, "two ways.*decimal.*to_repr"),
            ({"public": FP.encode(ord("5"))}, "two ways.*raw.*numbers"),
            ({"public": [[1, -2]]}, r"item \[0\]\[1\]: expected a natural number"),
            ({"public": "[1.5]"}, r"item \[0\]: expected a natural number.*found '1.5'"),
            ({"public": [[1], 2]}, r"item \[1\]: expected a list"),
            ({"public": [[[[1]]]]}, "nested 4 deep"),
            ({"public": ""}, "empty"),
        ],
    )
    def test_what_cannot_be_read_is_named(self, files, changed, words):
        with pytest.raises(UsageError, match=words):
            claim_in("halo2", *files(**changed))


@pytest.mark.parametrize("name", RELATIVES)
def test_a_relative_is_named(files, name):
    content, words = RELATIVES[name]
    proof, key, public = files(key=content, proof=bytes(64))
    assert halo2.recognises(Given.open(proof, key))
    with pytest.raises(Unsupported, match=words):
        claim_in("halo2", proof, key, public)
    assert [each.supported for each in halo2.describe(Document(key))] == [False]


class TestCauses:
    @pytest.mark.parametrize(
        ("changed", "shown"),
        [
            ({"public": COLUMN[::-1]}, ["inputs-reversed"]),
            ({"public": swapped(COLUMN)}, ["inputs-byte-order"]),
            ({"public": swapped(COLUMN)[::-1]}, ["inputs-reversed", "inputs-byte-order"]),
            ({"public": [[value] for value in COLUMN]}, ["inputs-transposed"]),
            ({"public": INSTANCES * 2}, ["circuit-count"]),
            ({"proof": PROOF + b"\n"}, ["trailing-bytes"]),
            ({"proof": len(PROOF).to_bytes(8, "little") + PROOF}, ["length-prefix"]),
            ({"proof": bytes([len(PROOF) % 128 + 128, len(PROOF) // 128]) + PROOF}, ["length-prefix"]),
            ({"proof": FP.encode(*COLUMN) + PROOF}, ["inputs-in-proof"]),
            ({"public": [1, 2]}, []),
            ({"public": [1], "proof": PROOF + b"\n"}, []),
            ({"public": [2**300]}, []),
            ({"proof": PROOF[:-64]}, []),
        ],
    )
    def test_only_what_is_undone_or_measured_is_shown(self, files, changed, shown):
        verdict = judged("halo2", *files(**changed))
        assert not verdict.accepted
        assert [cause.id for cause in verdict.causes if cause.shown] == shown

    @pytest.mark.full
    @pytest.mark.parametrize("cause", ["circuits-reversed", "columns-reversed"])
    def test_the_order_of_lists(self, files, cause):
        tables = samples.parts("three-witnesses")[1]
        public = tables[::-1] if cause == "circuits-reversed" else [table[::-1] for table in tables]
        assert [each.id for each in judged("halo2", *files("three-witnesses", public=public)).causes] == [
            cause
        ]

    def test_past_the_limit_on_work_a_mistake_is_a_possibility(self, files, monkeypatch):
        monkeypatch.setattr(causes, "MAX_WORK", 31)
        verdict = judged("halo2", *files(public=COLUMN[::-1]))
        assert verdict.outcome.found.startswith("the left side is the point")
        found = verdict.causes
        assert {"inputs-reversed", "other-transcript"} <= {cause.id for cause in found}
        assert not any(cause.shown for cause in found)


def test_a_malformed_proof_under_a_large_key_costs_no_generator(files):
    key = read_key(KEY)
    large = write_key(replace(key, system=replace(key.system, k=18)))
    longer = PROOF[:-64] + PROOF[-128:-64] * 14 + PROOF[-64:]
    paths = files(key=large, proof=longer[:64] + FQ.encode(2) + longer[96:])
    claim_in("halo2", *paths)  # Telling params from a key may take the first generator.
    derived = generator.cache_info().misses
    rejection = judged("halo2", *paths).outcome
    assert rejection.found == "the commitment to advice column 2, at byte 64, is not on the curve"
    assert generator.cache_info().misses == derived


class TestInspect:
    @pytest.fixture
    def described(self, files):
        return lambda content: halo2.describe(Document(files(key=content)[1]))

    def test_a_key(self, described):
        [key] = described(KEY)
        sizes = [key.facts[name] for name in ("k", "advice columns", "instance columns", "lookups", "degree")]
        assert sizes == [4, 3, 1, 1, 5]
        assert key.facts["proof length"].startswith(f"{len(PROOF):,} bytes for one circuit")
        assert not key.dangers

    def test_an_instance_column_that_nothing_reads(self, described):
        [key] = described(samples.parts("unqueried-instance")[0])
        assert "instance column 0" in key.dangers[0]

    def test_params(self, described):
        honest = samples.params_file(3)
        [params] = described(honest)
        assert (params.part, params.facts["k"], params.dangers) == ("setup", 3, [])
        assert described(honest[:-32] + honest[4:36])[0].dangers[0].startswith("U is not")
        assert "k = 3 needs 580" in described(honest[:-1])[0].dangers[0]

    def test_a_proof(self, described):
        [proof] = described(PROOF.hex())
        assert (proof.part, proof.facts["bytes"]) == ("proof", len(PROOF))

    def test_inputs(self, described):
        [public] = described({"instances": [[7, int(FP.p)]]})
        assert public.facts["public inputs"][0] == "circuit 0, column 0, row 0: 7"
        assert public.dangers == ["circuit 0, column 0 has a value of p or more"]

    @pytest.mark.parametrize(
        "content",
        [b"", bytes(1024), shake_128().digest(1024), FP.encode(*range(64)), [["1", "2"]], {"inputs": [1]}],
        ids=["empty", "zeros", "random", "scalars", "lists", "inputs"],
    )
    def test_other_files_are_not_ours(self, files, content):
        path = files(key=content)[1]
        assert halo2.describe(Document(path)) == []
        assert not halo2.recognises(Given.open(path))


@pytest.mark.full
def test_progress_shows_on_a_terminal_without_colour_and_not_in_a_pipe(files):
    proof, key, public = files()
    command = [*ZKAUTH, "verify", "halo2", "--proof", proof, "--key", key, "--public", public]
    ours, theirs = pty.openpty()
    environment = os.environ | {"TERM": "xterm-256color", "NO_COLOR": "1"}
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=theirs, env=environment) as process:
        os.close(theirs)
        shown = b""
        with suppress(OSError):  # Linux ends a terminal's output with an error.
            while chunk := os.read(ours, 4096):
                shown += chunk
        os.close(ours)
        assert process.stdout.read() == b"accepted\n"
    assert b"Deriving 16 generators" in shown
    assert b"Verifying: multiplying 32 points" in shown
    assert not re.search(rb"\x1b\[[0-9;]*m", shown)
    assert b"generators" not in subprocess.run(command, capture_output=True, check=True).stderr
