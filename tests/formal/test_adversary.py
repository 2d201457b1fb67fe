"""An adversary holds every message that honest users made, and delivers them in any order and mixture.

It has the most favourable world: both users have the same secrets in both realms, and both servers issue the
same nonces. A request has to be granted exactly when it is an honest one, unchanged, live, and in its turn.
"""

from dataclasses import dataclass, replace
from functools import cache
from itertools import product

import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, rule, run_state_machine_as_test
from support import verdict

from formal import lemma
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.randomness import SeededGenerator
from zkauth.primitives.storage import MemoryStore
from zkauth.profiles import schnorr, stark
from zkauth.profiles.stark.statement import output_of, parameters_of
from zkauth.proofs.schnorr import KeyPair

REALMS, USERS, NONCES = ["a.example", "b.example"], ["alice", "bob"], [bytes([i]) * 32 for i in range(5)]
RANDOMNESS = SeededGenerator(b"")


@dataclass(frozen=True)
class Request:
    realm: str
    user: str
    purpose: str
    nonce: bytes
    held: int
    """Which of two secrets made the proof."""
    new: int

    def meaning(self):
        return replace(self, new=0) if self.purpose == "login" else self


SCRIPT = [("register", 0, 0), ("register", 0, 0), ("login", 0, 0), ("change", 0, 1), ("login", 1, 0)]
HONEST = [
    Request(realm, user, purpose, nonce, held, new)
    for (realm, user), (nonce, (purpose, held, new)) in product(
        product(REALMS, USERS), zip(NONCES, SCRIPT, strict=True)
    )
]


class Schnorr:
    lifetime = 60_000
    examples = 100
    keys = (KeyPair.from_scalar(7), KeyPair.from_scalar(11))

    def server(self, realm):
        return schnorr.Server(realm, MemoryStore())

    def issue(self, server, nonce):
        for user in USERS:
            server.challenge(user, 0, lambda _: nonce)

    def challenge_of(self, request):
        return request.realm, request.user, request.nonce

    def prove(self, r):
        new = [self.keys[r.new].public_key] if r.purpose == "change" else []
        prover = getattr(schnorr, f"prove_{r.purpose.replace('register', 'registration')}")
        return prover(self.keys[r.held], *new, r.realm, r.user, r.nonce, RANDOMNESS)

    def deliver(self, server, r, proof, now):
        new = [] if r.purpose == "login" else [self.keys[r.new].public_key]
        getattr(server, r.purpose)(r.user, *new, r.nonce, proof, now)


class Stark:
    lifetime = 300_000
    examples = 30

    def server(self, realm):
        return stark.Server(realm, MemoryStore(), bytes(32), bytes(32))

    def issue(self, server, nonce):
        server.challenge(0, lambda _: nonce)

    def challenge_of(self, request):
        return request.realm, request.nonce

    def secret(self, r, h1):
        given = self.server(r.realm).settings(r.user)
        y = output_of(parameters_of(stark.SHA256).air, F.decode(given.mimc_key), h1)
        return stark.Secret(F.encode(h1), given, stark.Claim(stark.SHA256, 2, F.encode(y)))

    def prove(self, r):
        new = [self.secret(r, r.new)] if r.purpose == "change" else []
        prover = getattr(stark, f"prove_{r.purpose.replace('register', 'registration')}")
        return prover(self.secret(r, r.held), *new, r.realm, r.user, r.nonce, RANDOMNESS)

    def deliver(self, server, r, proof, now):
        held, new = self.secret(r, r.held), self.secret(r, r.new)
        parts = {"register": [new.settings, new.claim], "login": [held.claim]}
        parts["change"] = parts["login"] + parts["register"]
        getattr(server, r.purpose)(r.user, *parts[r.purpose], r.nonce, proof, now)


SWAPS = {
    "realm": REALMS,
    "user": USERS,
    "purpose": ["register", "login", "change"],
    "nonce": NONCES,
    "new": [0, 1],
}
each_profile = pytest.mark.parametrize("profile", [Schnorr(), Stark()], ids=["schnorr", "stark"])


@cache
def proof_of(profile, request):
    return profile.prove(request)


class Network:
    """Both servers, beside a model of what they should grant."""

    def __init__(self, profile):
        self.profile = profile
        self.servers = {realm: profile.server(realm) for realm in REALMS}
        self.now, self.spent, self.accounts = 0, set(), {}
        for server, nonce in product(self.servers.values(), NONCES):
            profile.issue(server, nonce)

    def send(self, sent, made=None):
        """Deliver `sent` with the proof that was made for `made`, and say whether it was granted."""
        profile, made = self.profile, made or sent
        account, challenge = (sent.realm, sent.user), profile.challenge_of(sent)
        live = challenge not in self.spent and self.now < profile.lifetime
        in_turn = self.accounts.get(account) == (None if sent.purpose == "register" else made.held)
        expected = sent.meaning() == made.meaning() and live and in_turn
        refusal = verdict(profile.deliver, self.servers[sent.realm], sent, proof_of(profile, made), self.now)
        assert (refusal is None) == expected, (sent, made, refusal)
        self.spent.add(challenge)
        if expected:
            self.accounts[account] = made.held if sent.purpose == "login" else sent.new
        return expected

    def prepare(self, request):
        """Make it the turn of `request`, by the first secret."""
        if request.purpose != "register":
            assert self.send(Request(request.realm, request.user, "register", NONCES[0], held=0, new=0))


ONE_OF_EACH = HONEST[1:4]
"""A registration, a login and a change."""


@lemma("binding.adversary", "sampled")
@each_profile
@pytest.mark.parametrize("part", SWAPS)
@pytest.mark.full
def test_one_part_is_swapped(profile, part):
    """Chance seldom finds the moment at which only the swapped part stands in the way."""
    for made, value in product(ONE_OF_EACH, SWAPS[part]):
        sent, network = replace(made, **{part: value}), Network(profile)
        network.prepare(sent)
        network.send(sent, made)


@lemma("binding.adversary", "sampled")
@each_profile
@pytest.mark.parametrize("request_", ONE_OF_EACH, ids=lambda request: request.purpose)
@pytest.mark.full
def test_a_request_is_granted_once_in_time_and_in_turn(profile, request_):
    def prepared(now=0):
        network = Network(profile)
        network.prepare(request_)
        network.now = now
        return network

    network = prepared(now=profile.lifetime - 1)
    assert [network.send(request_), network.send(request_)] == [True, False]
    assert not prepared(now=profile.lifetime).send(request_)

    # A failed attempt spends the challenge too.
    network = prepared()
    assert not network.send(request_, replace(request_, nonce=NONCES[4]))
    assert not network.send(request_)

    # The account has gone on to the second secret.
    network = Network(profile)
    assert network.send(HONEST[0])
    assert network.send(replace(HONEST[3], nonce=NONCES[4]))
    assert not network.send(request_)


@lemma("binding.adversary", "sampled")
@each_profile
@pytest.mark.full
def test_the_adversary_never_gets_in(profile):
    class Adversary(RuleBasedStateMachine):
        def __init__(self):
            super().__init__()
            self.network = Network(profile)

        @rule(request=st.sampled_from(HONEST), wait=st.sampled_from([0] * 8 + [1, profile.lifetime - 1]))
        def replay(self, request, wait):
            self.network.now += wait
            self.network.send(request)

        @rule(
            made=st.sampled_from(HONEST),
            changes=st.fixed_dictionaries(
                {}, optional={name: st.sampled_from(values) for name, values in SWAPS.items()}
            ),
        )
        def mix(self, made, changes):
            self.network.send(replace(made, **changes), made)

    limits = settings(max_examples=profile.examples, phases=[Phase.generate], report_multiple_bugs=False)
    run_state_machine_as_test(Adversary, settings=limits)
