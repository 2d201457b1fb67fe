"""The requirement that is broken when a step of the STARK is the first to differ."""

_MOST_FOLDS = 9

_MESSAGES = {
    "suite": "stark.transcript-order",
    "parameters": "stark.transcript-order",
    "binding": "binding.encoding",
    "inputs": "stark.transcript-order",
    # A verifier reads the other messages from the proof.
    "trace_root": "stark.encoding",
    "quotient_root": "stark.encoding",
    "evaluations": "stark.encoding",
    "fri_root": "stark.encoding",
    "final": "stark.encoding",
    "work": "stark.encoding",
}

_TRANSCRIPT = {
    **_MESSAGES,
    # Once one state and one challenge have agreed, the hashing is right, and what can differ is the order.
    **{f"{label}.state": "stark.transcript-order" for label in _MESSAGES if label != "fri_root"},
    **{f"fri_root[{i}].state": "stark.transcript-order" for i in range(_MOST_FOLDS)},
    "suite.state": "transcript.absorb",
    "alpha": "transcript.challenge",
    "z": "stark.out-of-domain",
    "z[0]": "stark.transcript-order",
    "gamma": "stark.transcript-order",
    "beta": "stark.transcript-order",
    "index": "stark.indices",
}

VERIFIER = {
    **_TRANSCRIPT,
    "public_at_z": "stark.public-values",
    "constraint": "stark.air",
    "composition": "stark.composition",
    "vanishing": "stark.constraints",
    "quotient_at_z": "stark.constraints",
    "work_digest": "stark.work",
    "query_points": "polynomial.domain-order",
    "deep_values": "stark.deep",
    "opened": "fri.query-position",
    "folded": "fri.folding",
}

PROVER = {
    **_TRANSCRIPT,
    "column": "stark.trace",
    "T": "polynomial.domain-order",
    "rho": "stark.draw-order",
    "P": "stark.trace-mask",
    "R": "stark.draw-order",
    "trace_root": "stark.salts",
    "Q": "stark.quotient",
    "t": "stark.draw-order",
    "S": "stark.segment-mask",
    "quotient_root": "stark.salts",
    "evaluations": "stark.evaluations",
    "F": "stark.deep",
    # Once the first tree has agreed, a later root differs because its layer does.
    "fri_root[0]": "fri.layer-tree",
    "fri_root": "fri.folding",
    "final": "fri.folding",
    "work": "stark.work",
}

DERIVATION = {
    "kdf_salt": "stark.kdf-salt",
    "password_hash": "stark.witness",
    "witness": "stark.witness",
    "output": "stark.output",
}
