import { type Steps, unobserved } from "../../conventions.js";
import { distinct } from "../../primitives/merkle.js";
import type { Polynomial } from "../../primitives/polynomial.js";
import { type Source, systemSource } from "../../primitives/randomness.js";
import { type Column, checkTrace } from "./air.js";
import { deepPolynomial, evaluationsAt, listOf, outOfDomainPoint } from "./deep.js";
import { encodeProof } from "./encoding.js";
import { commitLayers, openLayers } from "./fri.js";
import { commit, maskColumn, maskSegments } from "./masking.js";
import type { Parameters } from "./parameters.js";
import { quotientOf } from "./quotient.js";
import { begin, grind, queryIndices } from "./transcript.js";

export function prove(
  parameters: Parameters,
  inputs: readonly bigint[],
  trace: readonly Column[],
  binding: Uint8Array,
  source: Source = systemSource,
  steps: Steps = unobserved,
): Uint8Array {
  const { air, field } = parameters;
  const report = (name: string, polynomial: Polynomial) => steps(name, () => field.encodeAll(polynomial));
  checkTrace(air, inputs, trace);
  const transcript = begin(parameters, inputs, binding, steps);

  // 1. The trace
  const columns = trace.map((column, i) => {
    const mask = field.draw(source, parameters.traceMaskLength);
    const masked = maskColumn(parameters, column, mask);
    report(`column[${i}]`, column);
    steps(`T[${i}]`, () => field.encodeAll(parameters.traceDomain.interpolate(column)));
    report(`rho[${i}]`, mask);
    report(`P[${i}]`, masked);
    return masked;
  });
  const friMask = field.draw(source, parameters.degreeBound);
  report("R", friMask);
  const traceTree = commit(parameters, [...columns, friMask], source);
  transcript.absorb("trace_root", traceTree.root);

  // 2. The quotient
  const quotient = quotientOf(parameters, inputs, traceTree.leaves, transcript.challenge("alpha"));
  report("Q", quotient);
  const masks = Array.from({ length: parameters.segments - 1 }, () =>
    field.draw(source, parameters.segmentMaskLength),
  );
  for (const [i, mask] of masks.entries()) report(`t[${i}]`, mask);
  const segments = maskSegments(parameters, quotient, masks);
  for (const [i, segment] of segments.entries()) report(`S[${i}]`, segment);
  const quotientTree = commit(parameters, segments, source);
  transcript.absorb("quotient_root", quotientTree.root);

  // 3. The claims
  const committed = { columns, friMask, segments };
  const z = outOfDomainPoint(transcript);
  const evaluations = evaluationsAt(parameters, committed, z);
  transcript.absorb("evaluations", field.encodeAll(listOf(evaluations)));
  const deep = deepPolynomial(parameters, committed, z, transcript.challenge("gamma"));
  report("F", deep);

  // 4. FRI and the openings
  const { trees, final } = commitLayers(transcript, deep);
  transcript.absorb("final", field.encode(final));
  const work = grind(transcript);
  const indices = queryIndices(transcript, work);
  const positions = distinct(indices);
  return encodeProof(parameters, {
    traceRoot: traceTree.root,
    quotientRoot: quotientTree.root,
    evaluations,
    work,
    traceOpening: traceTree.open(positions),
    quotientOpening: quotientTree.open(positions),
    fri: { roots: trees.map((tree) => tree.root), final, openings: openLayers(trees, indices) },
  });
}
