import { Tree } from "../../primitives/merkle.js";
import { combine, type Polynomial } from "../../primitives/polynomial.js";
import type { Source } from "../../primitives/randomness.js";
import { type Column, rowOf } from "./air.js";
import type { Parameters } from "./parameters.js";

/** P = T + (Xⁿ - 1) · ρ. */
export function maskColumn(parameters: Parameters, column: Column, mask: Polynomial): Polynomial {
  const { field, rows, traceMaskLength, traceDomain } = parameters;
  return combine(field, rows + traceMaskLength, [
    { polynomial: traceDomain.interpolate(column) },
    { polynomial: mask, shift: rows },
    { polynomial: mask, weight: -1n },
  ]);
}

/** Sᵢ = Qᵢ + X^ℓ tᵢ - tᵢ₋₁. */
export function maskSegments(
  parameters: Parameters,
  quotient: Polynomial,
  masks: readonly Polynomial[],
): Polynomial[] {
  const { field, degreeBound, segments, segmentLength } = parameters;
  return Array.from({ length: segments }, (_, i) =>
    combine(field, degreeBound, [
      { polynomial: quotient.slice(i * segmentLength, (i + 1) * segmentLength) },
      { polynomial: masks[i] ?? [], shift: segmentLength },
      { polynomial: masks[i - 1] ?? [], weight: -1n },
    ]),
  );
}

/** The tree whose leaf i is the polynomials' values at point i of L, and a salt. */
export function commit(parameters: Parameters, polynomials: readonly Polynomial[], source: Source): Tree {
  const { field, hash, domain } = parameters;
  const columns = [
    ...polynomials.map((polynomial) => domain.evaluate(polynomial)),
    field.draw(source, domain.size),
  ];
  return new Tree(
    hash,
    Array.from({ length: domain.size }, (_, i) => rowOf(columns, i)),
  );
}
