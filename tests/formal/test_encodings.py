"""Frames, round trips, and decoders on arbitrary input."""

import json
from functools import cache
from itertools import product

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from support import stored_input

from formal import lemma
from formal.decoders import CODECS, codec_of
from zkauth import Rejected
from zkauth.primitives import bn254, ed25519, pasta
from zkauth.primitives.argon2id import Costs
from zkauth.primitives.encoding import frame, unframe
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.text import prepare_password, prepare_username
from zkauth.profiles.stark import Settings
from zkauth.profiles.stark.server import Record
from zkauth.profiles.stark_legacy.document import from_json


@lemma("encoding.frame-injective", "sampled")
@given(st.lists(st.binary(max_size=300) | st.text(max_size=5)))
@example([b"", b"\0", "é€", b"\1" * 70_000, b""])
def test_a_frame_gives_its_parts_back(parts):
    assert unframe(frame(*parts)) == [part.encode() if isinstance(part, str) else part for part in parts]


def outcome(decode, data):
    """The value, or the rejection."""
    try:
        return decode(data)
    except Rejected as rejection:
        return rejection.with_traceback(None)
    except Exception as error:
        raise AssertionError(f"neither a value nor a rejection, but {error!r}") from error


@lemma("encoding.round-trips", "sampled")
@given(
    st.integers(0, int(F.p) - 1),
    st.binary(min_size=48, max_size=48),
    st.integers(3, 16),
    st.integers(2**16, 2**21),
)
@example(2, bytes(range(48)), 5, 70_000)
def test_values_survive_their_encodings(x, data, t, m):
    def assert_survives(name, value):
        codec = codec_of(name)
        assert outcome(codec.decode, codec.encode(value)) == value

    assert_survives("element", x)
    assert_survives("record", Record(t % 4, Settings(data[:16], Costs(t, m, 4), F.encode(x)), data[16:]))
    assert_survives("ed25519", x * ed25519.G)
    curves = {"g1": bn254.G1, "g1-compressed": bn254.G1, "pallas": pasta.PALLAS, "vesta": pasta.VESTA}
    for name, curve in {**curves, "g2": bn254.G2, "g2-compressed": bn254.G2}.items():
        P = curve.multiply(x % 256, curve.generator)
        assert_survives(name, P)
        assert_survives(name, curve.negate(P))


def assert_strict_and_total(codec, data):
    value = outcome(codec.decode, data)
    if isinstance(value, Rejected):
        return
    if codec.one_spelling:
        assert codec.encode(value) == data
    else:
        assert codec.encode(codec.decode(codec.encode(value))) == codec.encode(value)


MODULI = [int(p) for p in (F.p, bn254.p, pasta.FP.p, pasta.FQ.p, ed25519.p, ed25519.L)]


def usual_mistakes(sample):
    """What lenient decoders let through and careless ones trip on, and chance would not find."""
    yield from (b"", sample[:1], sample[:-1], sample[:-32], sample[1:], sample * 2)
    yield from (sample + tail for tail in (b"\0", b"=", b"\n", bytes(32)))
    yield from (filler * len(sample) for filler in (b"\0", b"\xff"))
    for start in {*range(0, len(sample), 32)[:8], max(len(sample) - 32, 0)}:
        word = sample[start : start + 32]
        for order, excess in product(("big", "little"), (*MODULI, 1, 2**254, 2**255)):
            number = (int.from_bytes(word, order) + excess) % 256 ** len(word)
            yield sample[:start] + number.to_bytes(len(word), order) + sample[start + 32 :]


@lemma("encoding.round-trips", "sampled")
@lemma("encoding.decoders-total", "sampled")
@pytest.mark.parametrize("name", CODECS)
def test_a_decoder_on_the_usual_mistakes(name):
    codec = codec_of(name)
    value = outcome(codec.decode, codec.sample)
    assert not isinstance(value, Rejected)
    assert codec.encode(value) == codec.sample
    for data in usual_mistakes(codec.sample):
        assert_strict_and_total(codec, data)


@st.composite
def near(draw, sample):
    """Arbitrary bytes, or the sample with a run of them in place of some of its own."""
    start, patch = draw(st.integers(0, len(sample))), draw(st.binary(max_size=40))
    end = start + draw(st.just(len(patch)) | st.integers(0, len(sample)))
    return draw(st.just(sample[:start] + patch + sample[end:]) | st.binary())


@lemma("encoding.round-trips", "sampled")
@lemma("encoding.decoders-total", "sampled")
@pytest.mark.parametrize("name", CODECS)
@settings(max_examples=200)
@given(st.data())
def test_a_decoder_on_arbitrary_bytes(name, data):
    codec = codec_of(name)
    assert_strict_and_total(codec, data.draw(near(codec.sample)))


@lemma("encoding.decoders-total", "sampled")
@given(st.text(st.characters(exclude_categories=[])))
@example("")
@example("\ud800")
@example("a\0")
def test_text(text):
    for prepare in (prepare_username, prepare_password):
        prepared = outcome(prepare, text)
        assert isinstance(prepared, Rejected) or prepare(prepared) == prepared


@cache
def legacy_proof():
    return json.loads(b"".join(stored_input("stark-legacy/verify/pattern-2").proof_json))


values = st.recursive(
    st.none() | st.integers() | st.floats() | st.text(),
    lambda v: st.lists(v) | st.dictionaries(st.text(), v),
    max_leaves=4,
)


@lemma("encoding.decoders-total", "sampled")
@given(st.data())
def test_a_legacy_proof_with_any_value_anywhere(data):
    def damaged(node):
        if not isinstance(node, dict | list) or data.draw(st.integers(0, 5)) == 5:
            return data.draw(values)
        key = data.draw(st.sampled_from(list(node) if isinstance(node, dict) else range(len(node))))
        copy = node.copy()
        copy[key] = damaged(node[key])
        return copy

    result = outcome(from_json, damaged(legacy_proof()))
    assert not isinstance(result, Rejected) or result.requirement.startswith("stark-legacy.")
