"""Histories of a server: honest ones, and those whose last request must be refused."""

from dataclasses import replace
from functools import partial

from zkauth.primitives.argon2id import Costs
from zkauth.primitives.randomness import Randomness
from zkauth.profiles.stark import POSEIDON2
from zkauth.profiles.stark.credential import commit
from zkauth.profiles.stark.server import CHALLENGE_LIFETIME
from zkauth_conformance.generators.drawing import until, word
from zkauth_conformance.generators.stark.story import Story, claiming, enrolled
from zkauth_conformance.operations.stark.server import History, Stranger, serve, stand_in
from zkauth_conformance.vectors.recipes import accepts, invalid_variant, rejects, valid_variant


@accepts(stand_in, "stark.stand-in")
def stranger(randomness: Randomness) -> Stranger:
    """A name with no account."""
    return Stranger(realm=f"{word(randomness)}.example", key_secret=randomness(32), username=word(randomness))


valid_variant(stranger, "other-realm", "The same name and secret elsewhere.", realm="localhost")
invalid_variant(
    stranger,
    "name-unprepared",
    "It would differ from `alice`.",
    "binding.username-prepared",
    username="Alice",
)
invalid_variant(stranger, "short-secret", "15 bytes.", "stark.pepper-length", key_secret=bytes(15))
valid_variant(stranger, "shortest-secret", "16 bytes.", "stark.pepper-length", key_secret=bytes(range(16)))
invalid_variant(stranger, "realm-with-port", "No realm.", "binding.realm", realm="localhost:8000")


@accepts(stand_in, "stark.stand-in")
def leading_zero(randomness: Randomness) -> Stranger:
    """The key starts with a zero byte."""
    return until(lambda: stranger.draw(randomness), lambda case: stand_in(case).mimc_key[0] == 0)


@accepts(stand_in, "stark.stand-in")
def leading_zero_salt(randomness: Randomness) -> Stranger:
    """The salt starts with a zero byte."""
    return until(lambda: stranger.draw(randomness), lambda case: stand_in(case).salt[0] == 0)


CHANGE = {"a change": "stark.context"}
PATTERN = {
    0: {"pattern 0": "stark.hash-form"},
    1: {"pattern 1": "stark.stated-commitment"},
    2: {},
    3: {"pattern 3": "stark.offered"},
}
"""The features of a history with a claim in each pattern."""


@accepts(serve, "stark.context", "stark.commit", "stark.request-proof")
def register(randomness: Randomness) -> History:
    """A registration stores the settings and the commitment, and not the output."""
    story = Story(randomness).challenge()
    return story.register(story.secret).history()


@accepts(serve, "stark.commitment", "stark.request-proof", like=register)
def login(randomness: Randomness) -> History:
    """A registration, then a login."""
    story = enrolled(randomness)
    return story.login(story.secret).history()


@accepts(serve, "stark.challenge-lifetime", like=register)
def login_at_last_moment(randomness: Randomness) -> History:
    """One millisecond before the challenge expires."""
    story = enrolled(randomness).wait(CHALLENGE_LIFETIME - 1)
    return story.login(story.secret).history()


@accepts(serve, "stark.context", "account.current", like=register, features=CHANGE)
def change(randomness: Randomness) -> History:
    """A change under the old witness, then a login under the new."""
    story = enrolled(randomness)
    return story.change(story.secret, story.other).challenge().login(story.other).history()


@accepts(serve, "stark.context", like=register, features=CHANGE)
def change_suite_and_costs(randomness: Randomness) -> History:
    """A change may move the account to another suite and other costs."""
    story = enrolled(randomness)
    new = replace(
        claiming(story.other, suite=POSEIDON2), settings=replace(story.other.settings, costs=Costs(4))
    )
    return story.change(story.secret, new).history()


def _login_in(pattern: int, randomness: Randomness) -> History:
    story = enrolled(randomness, pattern)
    return story.login(story.secret).history()


pattern_0, pattern_1, pattern_3 = (
    accepts(
        serve,
        "stark.offered",
        name=f"pattern-{n}",
        why=f"Both steps in pattern {n}.",
        like=register,
        features=PATTERN[n],
    )(partial(_login_in, n))
    for n in (0, 1, 3)
)


@rejects("stark.commitment", base=login)
def wrong_password(case: History, randomness: Randomness) -> History:
    """A valid proof for another output."""
    story = enrolled(randomness)
    return story.login(story.other).history()


@rejects("stark.commitment", base=pattern_0)
def wrong_password_in_pattern_0(case: History, randomness: Randomness) -> History:
    """Another hash."""
    story = enrolled(randomness, 0)
    return story.login(story.other).history()


@rejects("stark.constraints", "stark.request-proof", base=login)
def output_without_witness(case: History, randomness: Randomness) -> History:
    """Someone who saw the right output sends it with a proof for another."""
    story = enrolled(randomness)
    return story.login(story.secret, story.proof(story.other, "login")).history()


@rejects("challenge.single-use", base=login)
def replay(case: History, randomness: Randomness) -> History:
    """The same login twice."""
    return case.but(events=[*case.events, case.events[-1]])


@rejects("challenge.single-use", base=login)
def second_try(case: History, randomness: Randomness) -> History:
    """A failed attempt has used the challenge up."""
    story = enrolled(randomness)
    return story.login(story.other).login(story.secret).history()


@rejects("challenge.expiry", "stark.challenge-lifetime", base=login)
def expired(case: History, randomness: Randomness) -> History:
    """At the moment of expiry."""
    story = enrolled(randomness).wait(CHALLENGE_LIFETIME)
    return story.login(story.secret).history()


@rejects("stark.constraints", "stark.request-proof", base=login)
def relayed(case: History, randomness: Randomness) -> History:
    """The user made this proof for another realm."""
    story = enrolled(randomness)
    return story.login(story.secret, story.proof(story.secret, "login", realm="evil.example")).history()


@rejects("stark.constraints", "stark.request-proof", base=login)
def change_proof_at_login(case: History, randomness: Randomness) -> History:
    """A proof with another purpose."""
    story = enrolled(randomness)
    return story.login(story.secret, story.proof(story.secret, "change", story.other)).history()


@rejects("account.exists", base=login)
def unknown_user(case: History, randomness: Randomness) -> History:
    """A valid proof under the stand-in's key."""
    return case.but(events=case.events[2:])


@rejects("account.name-free", base=register)
def takeover(case: History, randomness: Randomness) -> History:
    """A second registration of the name."""
    story = enrolled(randomness)
    return story.register(story.other).history()


@rejects("stark.mimc-key", base=register)
def own_key(case: History, randomness: Randomness) -> History:
    """A registration under a key of the client's choice."""
    story = Story(randomness).challenge()
    return story.register(story.some_secret(0, key=bytes(32))).history()


@rejects("stark.constraints", "stark.context", base=register)
def salt_swapped(case: History, randomness: Randomness) -> History:
    """Someone in the middle replaces the salt, which would lock the user out."""
    story = Story(randomness).challenge()
    proof = story.proof(story.secret, "register", story.secret)
    return story.register(replace(story.secret, settings=story.other.settings), proof).history()


@rejects("argon2id.time-floor", base=pattern_0)
def weak_costs(case: History, randomness: Randomness) -> History:
    """Settings that no client would accept later."""
    challenge, request = case.events[:2]
    weak = request.new_settings and request.new_settings.but(time_cost=1)
    return case.but(events=[challenge, request.but(new_settings=weak)])


@rejects("stark.constraints", "stark.context", base=change)
def change_to_other_output(case: History, randomness: Randomness) -> History:
    """Someone in the middle replaces the new output."""
    story = enrolled(randomness)
    proof = story.proof(story.secret, "change", story.other)
    return story.change(story.secret, claiming(story.other, output=bytes(32)), proof).history()


@rejects("stark.commitment", base=change)
def change_with_wrong_password(case: History, randomness: Randomness) -> History:
    """A valid proof for another output."""
    story = enrolled(randomness)
    return story.change(story.other, story.other).history()


@rejects("stark.account-mode", base=login)
def other_pattern(case: History, randomness: Randomness) -> History:
    """The right output and a valid proof, claimed in a pattern that the account does not have."""
    story = enrolled(randomness)
    proof = story.proof(story.secret, "login")
    return story.login(claiming(story.secret, pattern=3), proof).history().but(patterns=[2, 3])


@rejects("stark.account-mode", base=pattern_0)
def other_suite(case: History, randomness: Randomness) -> History:
    """The right hash, claimed in a suite that the account does not have."""
    story = enrolled(randomness, 0)
    return story.login(claiming(story.secret, suite=POSEIDON2)).history()


@rejects("stark.offered", base=pattern_0)
def pattern_not_offered(case: History, randomness: Randomness) -> History:
    """A registration in pattern 0 at a server that offers pattern 2 alone."""
    return case.but(patterns=[2], events=case.events[:2])


invalid_variant(
    register, "suite-not-offered", "The server offers the other suite.", "stark.offered", suites=[POSEIDON2]
)


@rejects("stark.stated-commitment", base=pattern_1)
def commitment_under_other_pepper(case: History, randomness: Randomness) -> History:
    """The client does not know the shared pepper."""
    story = enrolled(randomness, 1)
    false = claiming(story.secret, commitment=commit(story.name, 1, story.secret.claim.output, bytes(16)))
    return story.login(false, story.proof(story.secret, "login")).history()


@rejects("stark.stated-commitment", base=login)
def commitment_in_pattern_2(case: History, randomness: Randomness) -> History:
    """Even the true commitment is refused, or the reply would test guesses at the pepper."""
    story = enrolled(randomness)
    stated = claiming(story.secret, commitment=commit(story.name, 2, story.secret.claim.output, story.pepper))
    return story.login(stated, story.proof(story.secret, "login")).history()


@rejects("stark.peppers-differ", base=pattern_1)
def one_pepper(case: History, randomness: Randomness) -> History:
    """The pepper that clients know is also the server's own."""
    return case.but(pepper=case.shared_pepper)


@rejects("stark.peppers-differ", base=pattern_1)
def key_secret_shared(case: History, randomness: Randomness) -> History:
    """Clients could compute the stand-ins, and so tell which names exist."""
    return case.but(shared_pepper=case.key_secret, events=case.events[:1])


@rejects("stark.hash-form", base=pattern_0)
def bare_password(case: History, randomness: Randomness) -> History:
    """A client registers its password in place of a hash."""
    story = Story(randomness, 0).challenge()
    return story.register(claiming(story.secret, output=b"correct horse")).history()


@rejects("stark.hash-form", base=pattern_0)
def cost_with_leading_zero(case: History, randomness: Randomness) -> History:
    """A second spelling of a PHC string."""
    story = Story(randomness, 0).challenge()
    respelled = story.secret.claim.output.replace(b"t=3", b"t=03")
    return story.register(claiming(story.secret, output=respelled)).history()


@rejects("stark.hash-form", base=pattern_0)
def cost_of_three_digits(case: History, randomness: Randomness) -> History:
    """A PHC string with 300 passes."""
    story = Story(randomness, 0).challenge()
    costly = story.secret.claim.output.replace(b"t=3", b"t=300")
    return story.register(claiming(story.secret, output=costly)).history()


@rejects("stark.hash-form", base=pattern_0)
def older_bcrypt(case: History, randomness: Randomness) -> History:
    """A bcrypt string of the variant 2a."""
    story = Story(randomness, 0).challenge()
    return story.register(claiming(story.secret, output=b"$2a$12$" + b"." * 53)).history()


@rejects("stark.no-proof", base=pattern_0)
def proof_in_pattern_0(case: History, randomness: Randomness) -> History:
    """Bytes that nothing would check."""
    story = enrolled(randomness, 0)
    return story.login(story.secret, b"\0").history()
