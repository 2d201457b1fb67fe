"""The planted faults, by lemma. Each names the check that it has to fail, so that no other has to run."""

from formal.planting import Fault, returning, swap, unchecked

FAULTS = []


def against(lemma, check):
    """A function that adds a fault for that lemma. Its `case` picks one of the check's parameters."""

    def add(name, module, edit, case=""):
        FAULTS.append(Fault(lemma, name, module, edit, f"{check}[{case}]" if case else check))

    return add


# Fields, curves and polynomials

fault = against("field.parameters", "test_primitives.py::test_fields")
fault("composite", "primitives/field", swap("575808495617,", "576345366529,"), "bn254")
fault("small-order", "primitives/field", swap('"f257", 257, 3', '"f257", 257, 2'), "f257")

fault = against("field.one-encoding", "test_contracts.py::test_field_elements")
fault("reduces", "primitives/field", unchecked("field.canonical"))
fault("takes-p", "primitives/field", swap("value < self.p", "value <= self.p"))

fault = against("field.arithmetic", "test_arithmetic.py::test_inverses")
fault("zero-spoils-the-batch", "primitives/field", swap("product * a % p or product", "product * a % p"))
fault("zero-has-an-inverse", "primitives/field", swap("if a % self.p else 0", "if a % self.p else 1"))

fault = against("polynomial.arithmetic", "test_arithmetic.py")
fault("evaluates-backwards", "primitives/polynomial", swap("in reversed(f):", "in f:"))
fault(
    "divides-at-minus-z", "primitives/polynomial", swap("value * z + coefficient", "coefficient - value * z")
)
fault("butterfly", "primitives/polynomial", swap("map(sub, even, odd)", "map(sub, odd, even)"))

fault = against("ed25519.parameters", "test_primitives.py::test_ed25519")
fault("composite-order", "primitives/ed25519", swap("883648493", "883648495"))
fault("mixed-order-generator", "primitives/ed25519", swap("(4 * pow(5, -1, p) % p)", "(3)"))

fault = against("bn254.parameters", "test_curves.py::test_the_bn254_parameters")
fault("g1-off-the-curve", "primitives/bn254", swap("(1 % p, 2 % p)", "(1 % p, 3 % p)"))
fault("another-twist", "primitives/bn254", swap("XI = Fp2(9, 1)", "XI = Fp2(9, 2)"))

fault = against("pasta.parameters", "test_curves.py::test_the_pasta_parameters")
fault("square-generator", "primitives/pasta", swap("685220353, 5,", "685220353, 4,"))
fault("own-order", "primitives/pasta", swap('"pallas", FP, FQ', '"pallas", FP, FP'))

fault = against("curve.group-law", "test_curves.py::test_the_group_law")
fault("doubling", "primitives/curve", swap("3 * x1 * x1", "2 * x1 * x1"), "add")
fault(
    "not-reflected",
    "primitives/curve",
    swap("x, (slope * (P[0] - x) - P[1]) % self", "x, (slope * (x - P[0]) + P[1]) % self"),
    "add",
)
fault(
    "shared-inversion", "primitives/curve", swap("(Q[1] - P[1]) * rest", "(Q[1] + P[1]) * rest"), "add_each"
)

fault = against("pairing.bilinear", "test_groth16.py::test_the_pairing")
fault("always-one", "primitives/pairing", returning("pairing_product", "ONE"))
fault("no-final-power", "primitives/pairing", returning("final_exponentiation", "f"))

# Permutations and trees

fault = against("mimc.permutes", "test_primitives.py::test_a_round_of_mimc_permutes")
fault("cube", "primitives/mimc", swap("constant, 7,", "constant, 3,"), "bn254")
fault("cube-in-the-air", "profiles/stark/statement", swap("constant) ** 7", "constant) ** 3"), "f257")

fault = against("poseidon2.sbox-permutes", "test_primitives.py::test_the_sbox_of_poseidon2_permutes")
fault("cube-in-a-full-round", "primitives/poseidon2", swap("c**5", "c**3"), "full")
fault("cube-in-a-partial-round", "primitives/poseidon2", swap("constant) ** 5", "constant) ** 3"), "partial")
fault("cube-at-width-4", "primitives/poseidon2_t4", returning("_fifth", "x * x * x % p"), "full-t4")

fault = against("poseidon2.matrices", "test_primitives.py::test_the_matrices")
fault("internal-has-a-trail", "primitives/poseidon2", swap("total + c + c", "total + c"))
fault("external-not-mds", "primitives/poseidon2", swap("return total + a,", "return total,"))

fault = against("merkle.sibling-arithmetic", "test_contracts.py::test_siblings")
fault("always-the-next", "primitives/merkle", returning("sibling_of", "node + 1"))

fault = against("merkle.positions-bound", "test_primitives.py::test_openings")
fault("any-root", "primitives/merkle", unchecked("merkle.root"), "sha256")
fault(
    "sorted-sha256",
    "primitives/hashing",
    swap("left + right", "min(left, right) + max(left, right)"),
    "sha256",
)
fault("sorted-poseidon2", "primitives/hashing", swap("NODE, children", "NODE, sorted(children)"), "poseidon2")

# Encodings, costs and challenges

fault = against("encoding.frame-injective", "test_encodings.py::test_a_frame_gives_its_parts_back")
fault("short-length", "primitives/encoding", swap("len(part).to_bytes", "(len(part) % 65_536).to_bytes"))

fault = against("encoding.round-trips", "test_encodings.py::test_a_decoder_on_the_usual_mistakes")
fault("y-reduced", "primitives/ed25519", unchecked("ed25519.y-canonical"), "ed25519")
fault("any-flags", "primitives/bn254", unchecked("bn254.compression"), "g1-compressed")
fault("trailing-bytes", "proofs/stark/encoding", unchecked("stark.proof-end"), "stark-poseidon2")

fault = against("encoding.decoders-total", "test_encodings.py::test_a_decoder_on_the_usual_mistakes")
fault("short-point", "primitives/bn254", unchecked("bn254.length"), "g1")
fault = against("encoding.decoders-total", "test_encodings.py::test_text")
fault("lone-surrogate", "primitives/text", returning("utf8", "text.encode()"))

fault = against("argon2id.bounds", "test_contracts.py::test_costs")
fault("no-memory-floor", "primitives/argon2id", unchecked("argon2id.memory-floor"))
fault("ceiling-moved", "primitives/argon2id", swap("time_cost=16", "time_cost=17"))

fault = against("challenge.once-and-in-time", "test_contracts.py::test_challenges")
fault("kept", "primitives/storage", swap("_challenges.pop(", "_challenges.get("))
fault("one-tick-late", "primitives/storage", swap("now < expiry", "now <= expiry"))

fault = against("binding.adversary", "test_adversary.py::test_one_part_is_swapped")
fault("no-realm", "primitives/binding", swap("frame(self.realm, ", "frame("), "realm-schnorr")
fault("no-user", "primitives/binding", swap("self.username, self.purpose", "self.purpose"), "user-schnorr")
fault("no-purpose", "primitives/binding", swap("self.purpose, self.nonce", "self.nonce"), "purpose-schnorr")
fault("no-nonce", "primitives/binding", swap("self.nonce, self.context", "self.context"), "nonce-schnorr")
fault("no-context", "primitives/binding", swap("self.nonce, self.context", "self.nonce"), "new-schnorr")
fault("stark-unverified", "profiles/stark/statement", returning("verify"), "nonce-stark")
fault = against("binding.adversary", "test_adversary.py::test_a_request_is_granted_once_in_time_and_in_turn")
fault("replay", "primitives/storage", unchecked("challenge.single-use"), "login-schnorr")
fault("stark-any-password", "profiles/stark/server", unchecked("stark.commitment"), "login-stark")

# Schnorr

fault = against("schnorr.complete", "test_schnorr.py::test_completeness")
fault("verify-returns", "proofs/schnorr", returning("verify"))
fault("response-sign", "proofs/schnorr", swap("r + c * x", "r - c * x"))

fault = against("schnorr.special-soundness", "test_schnorr.py::test_special_soundness")
fault("verify-returns", "proofs/schnorr", returning("verify"))
fault("no-challenge", "proofs/schnorr", swap("R + c * X", "R + X"))
fault = against("schnorr.special-soundness", "test_schnorr.py::test_an_accepted_key_has_a_logarithm")
fault("mixed-order-key", "proofs/schnorr", unchecked("schnorr.key-prime-order"))

fault = against("schnorr.simulator", "test_schnorr.py::test_the_simulator")
fault("verify-returns", "proofs/schnorr", returning("verify"))
fault("no-nonce", "proofs/schnorr", swap("r + c * x", "c * x"))

fault = against("schnorr.one-secret-encoding", "test_contracts.py::test_secret_keys")
fault("any-number", "proofs/schnorr", unchecked("schnorr.secret-range"))

# The STARK

fault = against("fri.fold-identity", "test_stark_algebra.py::test_the_fold")
fault("sign", "proofs/stark/fri", swap("x_inverse * (a - b)", "x_inverse * (b - a)"), "stark-sha256")
fault = against("fri.fold-identity", "test_stark_algebra.py::test_each_layer_is_the_fold_of_the_one_before")
fault("wrong-points", "proofs/stark/fri", swap("domain.inverse_points, ", "domain.points, "), "stark-toy")

fault = against("fri.halving", "test_contracts.py::test_halving")
fault("rounds-down", "proofs/stark/fri", swap("twice + p * (twice % 2)", "twice"))

fault = against("fri.index-arithmetic", "test_contracts.py::test_indices")
fault("side-not-reduced", "proofs/stark/fri", swap("index // leaves % 2", "index // leaves"))

fault = against("stark.degrees", "test_stark_algebra.py::test_the_degrees")
fault("eighth-power", "profiles/stark/statement", swap("constant) ** 7", "constant) ** 8"))
fault(
    "segments-round-down",
    "proofs/stark/parameters",
    returning("segments", "self.quotient_length // self.segment_length"),
)
fault = against("stark.degrees", "test_stark_masking.py::test_the_provers_quotient_has_lost_no_coefficient")
fault("cut-short", "proofs/stark/quotient", swap("quotient_length]", "quotient_length - 1]"))

fault = against("stark.trace-mask-vanishes", "test_stark_algebra.py::test_the_trace_mask")
fault("plus-one", "proofs/stark/masking", swap("air.field, [1, 1, -1]", "air.field, [1, 1, 1]"))

fault = against("stark.segment-masks-cancel", "test_stark_algebra.py::test_the_segment_masks")
fault("own-mask", "proofs/stark/masking", swap("t[i - 1]", "t[i]"))

fault = against("stark.soundness-figure", "test_stark_algebra.py::test_the_soundness_figure")
fault(
    "two-queries-in-poseidon2",
    "profiles/stark/statement",
    swap("queries=57", "queries=2 if suite == POSEIDON2 else 57"),
)
fault(
    "little-work-in-sha256",
    "profiles/stark/statement",
    swap("grinding_bits=16", "grinding_bits=8 if suite == SHA256 else 16"),
)
fault("term-left-out", "proofs/stark/soundness", swap("batching + folding", "folding"))

fault = against("stark.trace-mask-rank", "test_stark_masking.py::test_the_trace_mask")
fault(
    "one-short",
    "proofs/stark/prover",
    swap("parameters.trace_mask_length", "parameters.trace_mask_length - 1"),
)
fault(
    "public-randomness",
    "proofs/stark/prover",
    swap("draw(randomness, parameters.trace_mask_length", "draw(bytes, parameters.trace_mask_length"),
)

fault = against("stark.segment-mask-rank", "test_stark_masking.py::test_the_segment_masks")
fault("one-short", "proofs/stark/parameters", returning("segment_mask_length", "self.queries"))
fault(
    "shared", "proofs/stark/prover", swap("(parameters, Q, masks)", "(parameters, Q, masks[:1] * len(masks))")
)

fault = against("stark.fri-mask-rank", "test_stark_masking.py::test_the_fri_mask")
fault("as-short-as-the-trace", "proofs/stark/prover", swap("parameters.degree_bound", "len(P[0])"))
fault("not-added", "proofs/stark/deep", swap("terms = [R, ", "terms = [[0] * len(R), "))

# Groth16 and oidc

fault = against("groth16.complete", "test_groth16.py::test_completeness")
fault("quotient-sign", "proofs/groth16/prover", swap("x * y - z", "x * y + z"))
fault("verify-returns", "proofs/groth16/verifier", returning("verify"))

fault = against("oidc.gadgets-determined", "test_oidc_gadgets.py")
GADGETS = "profiles/oidc/circuit"
fault("any-bit", f"{GADGETS}/bits", swap("circuit.enforce(b, b, b)", "pass"))
fault("zero-test", f"{GADGETS}/bits", swap("circuit.enforce(x, result, 0)", "pass"))
fault("sum-drops-its-constant", f"{GADGETS}/sha256", swap("range(width)), plus]", "range(width)), 0]"))
fault(
    "run-too-long",
    f"{GADGETS}/sequences",
    swap("to_bits(circuit, length - total(mask), length.bit_length())", "pass"),
)
fault = against("oidc.gadgets-determined", "test_oidc_gadgets.py::test_base64url")
fault("any-character", f"{GADGETS}/base64url", returning("encode_sextet", "number(bits) + 65"))
fault = against("oidc.gadgets-determined", "test_oidc_gadgets.py::test_straight_line_gadgets")
fault(
    "free-state",
    f"{GADGETS}/claims",
    swap("circuit.wire(within + opens)", "circuit.hint((within + opens).value)"),
)
fault = against("oidc.gadgets-determined", "test_oidc_gadgets.py::test_rsa")
fault("at-most", f"{GADGETS}/rsa", swap("int(i == 0)", "0"))

fault = against("oidc.circuit-agrees", "test_oidc_circuit.py::test_the_parser")
fault(
    "nested-claims", f"{GADGETS}/claims", swap("is_zero(circuit, depth - 1)", "1 - is_zero(circuit, depth)")
)
fault = against("oidc.circuit-agrees", "test_oidc_circuit.py::test_a_forgery_satisfies_nothing")
fault("any-signature", f"{GADGETS}/rsa", returning("verify_signature"), "oidc/check/other-signer")

fault = against(
    "oidc.no-free-wire", "test_oidc_circuit.py::test_no_wire_moves_alone_and_no_other_statement_fits"
)
fault("free-public-input", f"{GADGETS}/relation", swap("circuit.equal(public_input, digest)", "pass"))

fault = against("oidc.powers", "test_oidc_powers.py::test_who_can_spend_and_who_can_recover")
fault("recovery-key-spends", "profiles/oidc/wallet", swap('"transfer": ("factor"', '"transfer": ("recovery"'))
fault = against("oidc.powers", "test_oidc_powers.py::test_nobody_speaks_for_a_key_that_they_do_not_hold")
fault("unsigned", "proofs/schnorr", returning("verify"), "seed")

# membership and attributes

MEMBERSHIP = "profiles/membership/circuit"
fault = against("membership.circuit-agrees", "test_membership.py::test_circuit_and_relation_agree")
fault("any-root", MEMBERSHIP, swap("(result[attempt - 1], root),", ""), "root")
fault(
    "relation-takes-any-nullifier",
    "profiles/membership/relation",
    unchecked("membership.nullifier"),
    "nullifier",
)
fault = against(
    "membership.circuit-agrees", "test_membership.py::test_every_value_that_is_used_twice_is_copied"
)
fault("another-device-secret", MEMBERSHIP, swap("(b[-1], b[0]),", ""))
fault = against(
    "membership.circuit-agrees",
    "test_membership.py::test_a_row_has_an_equation_for_each_cell_that_it_computes",
)
fault("any-swap", MEMBERSHIP, swap("s * (may_swap - s),", ""))

fault = against("membership.no-free-cell", "test_membership.py::test_no_assigned_cell_is_free")
fault("no-load-gates", MEMBERSHIP, swap("load * e", "load * e * 0"))

fault = against("attributes.calendar", "test_attributes.py::test_the_threshold_is_the_birthday")
fault("mean-year", "profiles/attributes/dates", returning("min_age_days", "int(365.25 * years)"))
fault("leap-day", "profiles/attributes/dates", swap("years, 2, 28)", "years, 3, 1)"))

ATTRIBUTES = "profiles/attributes/circuits"
fault = against("attributes.circuits-agree", "test_attributes.py::test_on_the_boundaries")
fault("day-bound", ATTRIBUTES, swap("plus=99_999", "plus=100_000"), "age_verification")
fault("date-bound", ATTRIBUTES, swap("plus=-20_000_101", "plus=-20_000_100"), "doc_validity")
fault("score-bound", ATTRIBUTES, swap("in (score, threshold)", "in (threshold,)"), "face_match")
fault("path-bit", ATTRIBUTES, swap("b.bit(x[name])", "x[name]"), "nationality_membership")
fault("padding-code", ATTRIBUTES, swap('b.equal(_is_zero(b, x["code"]), 0)', "pass"), "address_jurisdiction")
fault("any-commitment", ATTRIBUTES, swap("b.equal(x[name], ", "b.compute(x[name], "), "identity_binding")
fault = against("attributes.circuits-agree", "test_attributes.py::test_a_false_hint_gives_no_other_result")
fault("zero-test", ATTRIBUTES, swap("b.gate([e, d], q_arith=1, q_m=1)", "pass"))

fault = against("attributes.no-free-variable", "test_attributes.py::test_no_variable_is_free")
fault("free-result", ATTRIBUTES, swap("b.compute(0, plus=1)", "b.variable(1)"), "True-identity_binding")


def control(name, edit, lemma="mimc.permutes"):
    check = "test_primitives.py::test_a_round_of_mimc_permutes[f257]"
    return Fault(lemma, f"control/{name}", "primitives/mimc", edit, check)


CONTROLS = {
    control("harmless", swap("+ k + constant", "+ constant + k")): "passed",
    control("crash", returning("states", "1 // 0")): "crashed",
    control("import-error", swap("ROUNDS = 220", "assert False")): "no check ran",
    control("other-lemma", swap("constant, 7,", "constant, 3,"), lemma="fri.halving"): "no check ran",
}
"""Edits that refute nothing, and how each ends."""
