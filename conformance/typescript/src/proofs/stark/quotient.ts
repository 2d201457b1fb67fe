import { check, type Steps } from "../../conventions.js";
import type { Leaf } from "../../primitives/merkle.js";
import { Domain, evaluateAt, type Polynomial } from "../../primitives/polynomial.js";
import { type Air, rowOf, type Window } from "./air.js";
import type { Evaluations } from "./deep.js";
import type { Parameters } from "./parameters.js";

/** C = Σ αʲ cⱼ, at one point. */
function composition(air: Air, window: Window, alpha: bigint): bigint {
  return air.field.reduce(air.constraints(window).reduceRight((sum, value) => sum * alpha + value, 0n));
}

/**
 * Q = C / (Xⁿ - 1), from the leaves of the trace tree.
 *
 * It divides on the smallest domain within L that is large enough, where the leaves have the columns' values.
 */
export function quotientOf(
  parameters: Parameters,
  inputs: readonly bigint[],
  traceLeaves: readonly Leaf[],
  alpha: bigint,
): Polynomial {
  const { air, field, rows, columns, domainSize, quotientLength } = parameters;
  let size = domainSize;
  while (size / 2 >= quotientLength) size /= 2;
  const domain = new Domain(field, size, field.generator);
  const stride = domainSize / size;
  const rowAt = (position: number) => traceLeaves[position % domainSize].slice(0, columns);
  const publicValues = parameters.publicPolynomials.map((polynomial) => domain.evaluate(polynomial));

  // On the domain, xⁿ repeats with this period.
  const period = size / rows;
  const divisors = field.invertAll(
    domain.points.slice(0, period).map((x) => field.reduce(field.power(x, rows) - 1n)),
  );
  const values = Array.from({ length: size }, (_, i) => {
    const current = rowAt(i * stride);
    const next = rowAt((i + period) * stride);
    const window = { current, next, publicRow: rowOf(publicValues, i), inputs };
    return (composition(air, window, alpha) * divisors[i % period]) % field.p;
  });
  return domain.interpolate(values).slice(0, quotientLength);
}

export function checkConstraints(
  parameters: Parameters,
  inputs: readonly bigint[],
  { current, next, segments }: Evaluations,
  alpha: bigint,
  z: bigint,
  steps: Steps,
): void {
  const { air, field, rows, segmentLength } = parameters;
  const report = (name: string, value: bigint) => steps(name, () => field.encode(field.reduce(value)));

  const publicRow = parameters.publicPolynomials.map((polynomial) => evaluateAt(field, polynomial, z));
  for (const [j, value] of publicRow.entries()) report(`public_at_z[${j}]`, value);
  const window = { current, next, publicRow, inputs };
  for (const [j, value] of air.constraints(window).entries()) report(`constraint[${j}]`, value);
  const composed = composition(air, window, alpha);
  report("composition", composed);

  const vanishing = field.power(z, rows) - 1n;
  report("vanishing", vanishing);
  const quotient = evaluateAt(field, segments, field.power(z, segmentLength));
  report("quotient_at_z", quotient);
  check(composed === field.reduce(vanishing * quotient), "stark.constraints");
}
