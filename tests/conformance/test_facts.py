"""A rejection says what was found and what is allowed, and gives away no secret."""

import pickle
import re

import pytest
from support import stored_cases

from zkauth import Rejected
from zkauth.conventions import require
from zkauth_conformance import spec

REJECTIONS = [case for case in stored_cases().values() if case.reject]
SECRET = re.compile(r"password|secret|pepper|witness|phrase|advice|trace|^token$|^jwt$|material")


def secrets_in(value, is_secret=False):
    if isinstance(value, dict):
        for name, member in value.items():
            yield from secrets_in(member, is_secret or bool(SECRET.search(name)))
    elif isinstance(value, list):
        for item in value:
            yield from secrets_in(item, is_secret)
    elif is_secret and isinstance(value, str):
        yield value


def spellings(secret):
    yield secret
    if re.fullmatch(r"([0-9a-f]{2}){1,64}", secret):
        yield from (str(int.from_bytes(bytes.fromhex(secret), order)) for order in ("big", "little"))


def test_every_rejection_has_its_facts_and_a_clause_of_the_text():
    for case in REJECTIONS:
        assert case.found, case.id
        assert case.allowed, case.id
        assert case.clause in (spec.requirements()[case.reject].clauses or [None]), case.id


def test_no_fact_holds_a_secret():
    searched = 0
    for case in REJECTIONS:
        for secret in secrets_in(case.input):
            for spelling in spellings(secret):
                if len(spelling) >= 12:
                    searched += 1
                    assert spelling[:40] not in f"{case.found} {case.allowed}", case.id
    assert searched > 100


def test_the_facts_cross_to_another_process_and_stay_out_of_the_message():
    with pytest.raises(Rejected) as caught:
        require(False, "a.b", "c", found=b"\0\1", allowed=2)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (copy.requirement, copy.clause, copy.found, copy.allowed) == ("a.b", "c", "0001", "2")
    assert str(copy) == "a.b"


@pytest.mark.parametrize("found", [10**5000, "x" * 10**6, bytes(10**6)], ids=["number", "text", "bytes"])
def test_a_huge_fact_is_described_briefly(found):
    with pytest.raises(Rejected) as caught:
        require(False, "a.b", found=found, allowed="less")
    assert len(caught.value.found) <= 201
