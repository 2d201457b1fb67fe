"""A failure is placed by its steps or by the pattern of passes, or is said not to be placed."""

import json

import pytest
from support import stored_cases, zkauth
from support.adapters import ids, run, script

from zkauth_conformance.catalogue import all_tests
from zkauth_conformance.histories import is_event
from zkauth_conformance.registry import all_operations
from zkauth_conformance.runner.placing import Pattern
from zkauth_conformance.runner.steps import first_difference, requirement_of
from zkauth_conformance.vectors.case import Case
from zkauth_conformance.wire import Step


def steps(*pairs):
    return [Step(name=name, value=bytes([value])) for name, value in pairs]


OURS = steps(
    ("z[commitment]", 1), ("round[0]", 2), ("u[0]", 3), ("round[1]", 4), ("u[1]", 5), ("z[challenge]", 6)
)


class TestSteps:
    def test_old_names_are_read_in_order(self):
        old = steps(("z", 1), ("round", 2), ("u", 3), ("round", 4), ("u", 5), ("z", 6))
        assert first_difference(OURS, old) is None

    def test_a_wrong_value_under_an_old_name_is_placed_at_its_turn(self):
        old = steps(("z", 1), ("round", 2), ("u", 3), ("round", 9), ("u", 9), ("z", 9))
        difference = first_difference(OURS, old)
        assert (difference.step, difference.last_agreed, difference.unreported) == ("round[1]", "u[0]", ())

    def test_an_object_that_keeps_the_last_value_of_each_name_agrees(self):
        assert first_difference(OURS, steps(("z", 6), ("round", 4), ("u", 5))) is None

    def test_a_wrong_last_value_does_not_blame_the_first_step_of_its_name(self):
        difference = first_difference(OURS, steps(("z", 9), ("round", 4), ("u", 5)))
        assert difference.step == "z[challenge]"

    def test_steps_that_are_not_reported_are_listed(self):
        difference = first_difference(OURS, steps(("z[commitment]", 1), ("round[1]", 9)))
        assert difference.unreported == ("round[0]", "u[0]")

    def test_every_step_of_a_vector_has_a_name_of_its_own_and_a_requirement(self):
        for case in stored_cases().values():
            names = [step.name for step in case.steps or ()]
            assert len(set(names)) == len(names), case.id
            governing = all_operations()[case.op].steps
            assert not [
                name for name in names if not is_event(name) and not requirement_of(name, governing)
            ], case.id


def valid(name, *features):
    marks = {feature: f"x.{feature}" for feature in features}
    return Case(
        id=name,
        op="x.verify",
        description="",
        requirements=["x.a", "x.b"],
        features=marks,
        input={},
        output={},
    )


class TestPatterns:
    def test_the_feature_of_all_the_failures_is_blamed(self):
        failed = [valid("both", "elliptic", "lookup", "large"), valid("one", "elliptic")]
        pattern = Pattern([valid("other", "lookup")], failed)
        assert [pattern.evidence(case).suspects for case in failed] == [{"x.elliptic"}] * 2

    def test_nothing_is_blamed_when_every_case_fails(self):
        failed = [valid("first", "elliptic"), valid("second")]
        assert not Pattern([], failed).evidence(failed[0]).suspects

    def test_nothing_is_blamed_for_failures_that_follow_no_feature(self):
        failed = [valid("first", "elliptic"), valid("second")]
        assert not Pattern([valid("third")], failed).evidence(failed[0]).suspects


def failures(outcome):
    return [result for result in outcome.results if result.status == "failed"]


def test_a_verifier_that_refuses_everything_is_blamed_for_no_requirement(tmp_path):
    command = script("return {'reject': 'no'}", ops=["groth16.verify"])
    done = zkauth("conform", "--only", "groth16/verify", "--json", tmp_path / "report", "--", *command)
    cases = json.loads((tmp_path / "report").read_text())["cases"]
    assert {case["broken"] for case in cases if case["status"] == "failed"} == {None}
    assert "not placed" in done.stdout
    assert "  requirement " not in done.stdout


def test_an_accepted_input_is_reported_with_its_clause_and_facts():
    command = script(
        "return {'output': {'encoded': ''}} if 'reject' in (r := honest(request)) else r",
        ops=["binding.encode"],
    )
    done = zkauth("conform", "--only", "binding/encode/realm-long-label", "--", *command)
    assert "clause        label-length: Each label has at most 63 characters." in done.stdout
    assert "found         64\n  allowed       at most 63" in done.stdout


def test_a_bound_that_is_too_tight_is_placed_by_the_pattern():
    body = "return {'reject': 'long'} if len(given['text'].encode()) >= 256 else honest(request)"
    outcome = run(script(body, ops=["text.prepare_username"]), ["text/prepare_username"])
    assert {result.broken for result in failures(outcome)} == {"text.username-length"}


@pytest.mark.parametrize(("reported", "broken"), [("constants states", "mimc.rounds"), ("states", None)])
def test_a_step_places_a_fault_only_if_none_before_it_is_missing(reported, broken):
    body = f"""
    steps = {{s['name']: s['value'] for s in honest(request)['steps'] if s['name'] in {reported!r}}}
    return {{'output': {{'element': '00'}}, 'steps': steps | {{'states': '00'}}}}
    """
    (result,) = run(script(body, ops=["mimc.encrypt"]), ["mimc/encrypt/all-rounds"]).results
    assert result.broken == broken
    assert result.suspects == (() if broken else ("mimc.constants", "mimc.rounds"))


def test_an_earlier_event_that_is_wrongly_granted_is_blamed_for_its_own_requirement():
    case = next(
        case
        for case in stored_cases().values()
        if case.op == "schnorr.serve"
        and case.reject == "challenge.single-use"
        and case.steps[-2].value == b"\0"
    )
    body = """
    reply = honest(request)
    granted = [step | {'value': '01'} for step in reply['steps']]
    return reply if 'output' in reply else {'output': {'accounts': []}, 'steps': granted}
    """
    (result,) = run(script(body, ops=["schnorr.serve"]), [case.id]).results
    assert result.difference.step == case.steps[-2].name
    assert result.broken not in (None, "challenge.single-use")


class TestProversThatCannotBeSeeded:
    FALSE = frozenset(id for id, case in stored_cases().items() if case.op == "schnorr.prove" and case.reject)

    def outcome(self, on_rejection):
        body = f"""
        if 'randomness' in given:
            return {{'unsupported': True}}
        reply = honest(request)
        return {on_rejection} if 'reject' in reply else reply
        """
        return run(script(body, ops=["schnorr.prove"]), sorted(self.FALSE))

    @pytest.mark.parametrize("system", ["schnorr", "groth16", "halo2", "ultrahonk"])
    @pytest.mark.parametrize(
        ("proof", "status"), [("proof", "passed"), ("proof[:-64] + proof[-128:-64]", "failed")]
    )
    def test_a_seeded_case_is_proved_without_its_seed_and_verified(self, system, proof, status):
        body = f"""
        if 'randomness' in given:
            return {{'unsupported': True}}
        output = honest(request)['output']
        proof = output['proof']
        return {{'output': output | {{'proof': {proof}}}}}
        """
        first = next(id for id, case in stored_cases().items() if case.op == f"{system}.prove")
        assert ids(run(script(body, ops=[f"{system}.prove"]), [first]), status) == {first}

    def test_one_that_refuses_passes(self):
        assert ids(self.outcome("reply"), "passed") == self.FALSE != set()

    def test_one_that_proves_anything_fails(self):
        assert ids(self.outcome("{'output': {'proof': '00' * 64}}"), "failed") == self.FALSE


def test_the_last_line_says_what_was_left_out(tmp_path):
    command = script("return honest(request)")
    done = zkauth("conform", "--only", "schnorr", "--json", tmp_path / "report", "--", *command)
    report = json.loads((tmp_path / "report").read_text())
    left_out = report["left_out"]
    assert list(left_out) == ["unsupported", "slow", "not-selected", "needs-server"]
    assert sum(left_out.values()) + report["summary"]["passed"] == len(all_tests())
    assert done.stdout.splitlines()[-1].endswith(
        f"; {sum(left_out.values())} left out: {left_out['unsupported']} unsupported, {left_out['slow']} need --slow, "
        f"{left_out['not-selected']} outside --only, {left_out['needs-server']} need --url"
    )
