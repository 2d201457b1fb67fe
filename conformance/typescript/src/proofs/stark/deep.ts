import type { Leaf } from "../../primitives/merkle.js";
import { combine, divideAt, evaluateAt, type Polynomial } from "../../primitives/polynomial.js";
import type { Parameters } from "./parameters.js";
import type { Transcript } from "./transcript.js";

/** The columns' values at z and at ωz, and the segments' at z. */
export interface Evaluations {
  current: readonly bigint[];
  next: readonly bigint[];
  segments: readonly bigint[];
}

/** The committed polynomials P, R and S. */
export interface Committed {
  columns: readonly Polynomial[];
  friMask: Polynomial;
  segments: readonly Polynomial[];
}

export function outOfDomainPoint(transcript: Transcript): bigint {
  const { field, traceDomain, domain } = transcript.parameters;
  for (let draw = 0; ; draw++) {
    const z = transcript.challenge("z", field.p, `z[${draw}]`);
    if (z !== 0n && !traceDomain.contains(z) && !domain.contains(z)) return z;
  }
}

/** The values in the order in which they are sent. */
export function listOf({ current, next, segments }: Evaluations): bigint[] {
  return [...current, ...next, ...segments];
}

function nextPoint({ field, traceDomain }: Parameters, z: bigint): bigint {
  return (traceDomain.root * z) % field.p;
}

/** For each claim in order: its polynomial (or what stands for it), its point and its weight γᵏ⁺¹. */
function claimsOf<T>(
  parameters: Parameters,
  columns: readonly T[],
  segments: readonly T[],
  z: bigint,
  gamma: bigint,
): { subject: T; point: bigint; weight: bigint }[] {
  const at = (point: bigint, subjects: readonly T[]) => subjects.map((subject) => ({ subject, point }));
  const claims = [...at(z, columns), ...at(nextPoint(parameters, z), columns), ...at(z, segments)];
  const weights = parameters.field.progression(gamma, gamma, claims.length);
  return claims.map((claim, k) => ({ ...claim, weight: weights[k] }));
}

export function evaluationsAt(
  parameters: Parameters,
  { columns, segments }: Committed,
  z: bigint,
): Evaluations {
  const at = (point: bigint, polynomials: readonly Polynomial[]) =>
    polynomials.map((polynomial) => evaluateAt(parameters.field, polynomial, point));
  return { current: at(z, columns), next: at(nextPoint(parameters, z), columns), segments: at(z, segments) };
}

/** F, as the prover computes it. */
export function deepPolynomial(
  parameters: Parameters,
  { columns, friMask, segments }: Committed,
  z: bigint,
  gamma: bigint,
): Polynomial {
  const { field, degreeBound } = parameters;
  const terms = claimsOf(parameters, columns, segments, z, gamma).map(({ subject, point, weight }) => ({
    polynomial: divideAt(field, subject, point),
    weight,
  }));
  return combine(field, degreeBound, [{ polynomial: friMask }, ...terms]);
}

/** F(x), as the verifier computes it from the two leaves at x. */
export function deepValue(
  parameters: Parameters,
  { evaluations, z, gamma }: { evaluations: Evaluations; z: bigint; gamma: bigint },
  x: bigint,
  traceLeaf: Leaf,
  quotientLeaf: Leaf,
): bigint {
  const { field, columns, segments } = parameters;
  const claims = claimsOf(parameters, traceLeaf.slice(0, columns), quotientLeaf.slice(0, segments), z, gamma);
  const claimed = listOf(evaluations);
  const inverses = field.invertAll(claims.map(({ point }) => field.reduce(x - point)));
  const terms = claims.map(({ subject, weight }, k) => weight * (subject - claimed[k]) * inverses[k]);
  return field.reduce(terms.reduce((sum, term) => sum + term, traceLeaf[columns]));
}
