import { check, type Steps, unobserved } from "../../conventions.js";
import { distinct, verifyOpening } from "../../primitives/merkle.js";
import { checkInputs } from "./air.js";
import { deepValue, listOf, outOfDomainPoint } from "./deep.js";
import { decodeProof, type Proof } from "./encoding.js";
import { absorbLayer, verifyLayers } from "./fri.js";
import type { Parameters } from "./parameters.js";
import { checkConstraints } from "./quotient.js";
import { begin, hasWork, queryIndices, type Transcript } from "./transcript.js";

function replay(transcript: Transcript, proof: Proof) {
  const { field } = transcript.parameters;
  transcript.absorb("trace_root", proof.traceRoot);
  const alpha = transcript.challenge("alpha");
  transcript.absorb("quotient_root", proof.quotientRoot);
  const z = outOfDomainPoint(transcript);
  transcript.absorb("evaluations", field.encodeAll(listOf(proof.evaluations)));
  const gamma = transcript.challenge("gamma");
  const betas = proof.fri.roots.map((root, i) => absorbLayer(transcript, i, root));
  transcript.absorb("final", field.encode(proof.fri.final));
  const worked = hasWork(transcript, proof.work);
  return { alpha, z, gamma, betas, worked, indices: queryIndices(transcript, proof.work) };
}

export function verify(
  parameters: Parameters,
  inputs: readonly bigint[],
  binding: Uint8Array,
  bytes: Uint8Array,
  steps: Steps = unobserved,
): void {
  const { air, field, hash, domain } = parameters;
  checkInputs(air, inputs);
  const proof = decodeProof(parameters, bytes);
  const { alpha, z, gamma, betas, worked, indices } = replay(
    begin(parameters, inputs, binding, steps),
    proof,
  );

  checkConstraints(parameters, inputs, proof.evaluations, alpha, z, steps);
  check(worked, "stark.work");
  const positions = distinct(indices);
  const traceLeaves = verifyOpening(hash, proof.traceRoot, domain.size, positions, proof.traceOpening);
  const quotientLeaves = verifyOpening(
    hash,
    proof.quotientRoot,
    domain.size,
    positions,
    proof.quotientOpening,
  );
  const claims = { evaluations: proof.evaluations, z, gamma };
  steps("query_points", () => field.encodeAll(positions.map((u) => domain.point(u))));
  const values = positions.map((u) =>
    deepValue(parameters, claims, domain.point(u), traceLeaves[u], quotientLeaves[u]),
  );
  steps("deep_values", () => field.encodeAll(values));
  verifyLayers(parameters, proof.fri, betas, positions, values, steps);
}
