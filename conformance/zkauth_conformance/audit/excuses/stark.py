"""What no input can isolate in `stark`."""

from zkauth_conformance.audit.excuses import excuse

_ROUTES = [
    "stark.server.Server.register > *",
    "stark.server.Server.login > *",
    "stark.server.Server.change > *",
]
_PRESENT_CLAIM = "stark.server.* > self._commitment(binding.username, claim)*"

# The proof system.

excuse(
    "stark",
    ["stark.inputs (count)", "stark.trace-valid (columns)", "stark.trace-valid (rows)"],
    how="* also takes less",
    reason="The constraints read every input and every cell, so they cannot be computed with one missing.",
)
excuse(
    "stark",
    "stark.trace-valid (rows)",
    how="a loop *",
    place="stark.air.check_trace > *",
    reason="The AIR of every suite has one column, which is the first and the last.",
)
excuse(
    "stark",
    "stark.inputs (range)",
    reason="Every operation takes the inputs as encoded elements, and decoding refuses p or more.",
)
excuse(
    "stark",
    ["stark.inputs (count)", "merkle.positions *", "field.length"],
    place="stark.verifier.verify > *",
    reason="The verifier's own code makes the list of two inputs, the sorted positions and the slices of one width.",
)
excuse(
    "stark",
    "stark.proof-size",
    how="* is moved by one",
    reason="The limit and the length of every well-formed proof are even.",
)
excuse(
    "stark",
    "stark.proof-size",
    place="stark.verifier.verify > *",
    reason="A proof whose openings have the right counts is within the limit. `stark.decode` has the isolating case.",
)
excuse(
    "stark",
    "stark.proof-complete",
    place="stark.verifier.verify > *",
    reason="Once one read has passed the end, every later one does too. The very last is of digests that a root "
    "depends on.",
)
excuse(
    "stark",
    ["stark.suite", "call (Parameters(*", "stark.counts *", "stark.domain-sizes *"],
    place=[
        "stark.server.* > parameters_of(suite)",
        "* > _parameters(suite)",
        "stark.parameters.*.__post_init__ > *",
    ],
    reason="The suite of a claim is checked already, and a suite's parameters are constants. `stark.verify` and "
    "`stark.sizes` have the isolating cases.",
)

# The server.

excuse(
    "stark",
    ["argon2id.*", "stark.salt-length", "field.canonical", "field.length"],
    place=["stark.server.* > Record.decode(*", "stark.server.* > Settings(salt[:SALT_BYTES], *"],
    reason="These settings are the server's own: a stand-in, or a record that was checked before it was stored.",
)
excuse(
    "stark",
    "argon2id.*",
    place="stark.server.Server.__post_init__ > *",
    reason="No operation sets the server's default costs, which are the floor.",
)
excuse(
    "stark",
    ["field.canonical", "field.length"],
    place="stark.credential.Settings.__post_init__ > *",
    reason="A key in new settings also has to be the bytes that the server gives out.",
)
excuse(
    "stark",
    ["field.canonical", "field.length"],
    place=[
        "stark.server.* > (k, y)",
        "stark.server.* > self._commitment(binding.username, claim) > *",
        "stark.server.Server.register > * > F.decode(output)",
    ],
    reason="An output that comes with a proof is decoded twice, for the commitment and for the proof, and k is the "
    "server's own.",
)
excuse(
    "stark",
    "stark.pepper-length",
    place=_ROUTES,
    reason="The server has checked its peppers before it takes a request.",
)
excuse(
    "stark",
    ["binding.*", "text.username-allowed"],
    place="stark.server.* > binding.encode()*",
    reason="The server has checked its realm and the name already, chooses the purpose, and issues nonces of 32 bytes.",
)
excuse(
    "stark",
    ["binding.username-prepared", "text.username-allowed"],
    place=["stark.server.Server.login > self._look_up(*", "stark.server.Server.change > self._look_up(*"],
    reason="Registration makes the same check, so such a name has no account.",
)
excuse(
    "stark",
    "text.username-length",
    place="stark.* > prepare_username(username) > *",
    reason="The length is checked before and after preparation, which must not change the name.",
)
excuse(
    "stark",
    ["stark.offered *", "stark.hash-form"],
    place=_PRESENT_CLAIM,
    reason="The claim also has to match an account, which passed this check, and a history has one configuration.",
)
excuse(
    "stark",
    "account.exists",
    place="stark.server.Server.change > *",
    reason="A change checks twice that the account exists: as a login does, and when it replaces it.",
)
excuse(
    "stark",
    "stark.account-mode (suite)",
    how="* compares a prefix",
    reason="The names of the two suites differ well before their ends.",
)
excuse(
    "stark",
    "stark.commitment",
    how="* compares a prefix",
    reason="It takes two outputs whose Poseidon2 hashes agree in 31 bytes.",
)
