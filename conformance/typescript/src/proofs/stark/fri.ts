import { check, type Steps } from "../../conventions.js";
import type { Field } from "../../primitives/field.js";
import { distinct, type Leaf, type Opening, Tree, verifyOpening } from "../../primitives/merkle.js";
import type { Domain, Polynomial } from "../../primitives/polynomial.js";
import type { Parameters } from "./parameters.js";
import type { Transcript } from "./transcript.js";

/** What a proof holds of FRI. */
export interface FriProof {
  roots: readonly Uint8Array[];
  final: bigint;
  openings: readonly Opening[];
}

/** (a + b)/2 + β(a - b)/(2x), given β/x. */
function foldPair(field: Field, [a, b]: Leaf, betaOverX: bigint): bigint {
  const twice = field.reduce(a + b + betaOverX * (a - b));
  return (twice & 1n ? twice + field.p : twice) >> 1n;
}

/** The values at x and -x, for each x in the first half of the layer's domain. */
function pairsOf(layer: readonly bigint[]): Leaf[] {
  const half = layer.length / 2;
  return layer.slice(0, half).map((value, j) => [value, layer[j + half]]);
}

export function fold(
  { field, offset, root, size }: Domain,
  layer: readonly bigint[],
  beta: bigint,
): bigint[] {
  const betaOverX = field.progression((beta * field.invert(offset)) % field.p, field.invert(root), size / 2);
  return pairsOf(layer).map((pair, j) => foldPair(field, pair, betaOverX[j]));
}

/** Absorbs the root of layer i and draws βᵢ. */
export function absorbLayer(transcript: Transcript, i: number, root: Uint8Array): bigint {
  transcript.absorb(`fri_root[${i}]`, root);
  return transcript.challenge(`beta[${i}]`);
}

export function commitLayers(
  transcript: Transcript,
  polynomial: Polynomial,
): { trees: Tree[]; final: bigint } {
  const { hash, folds } = transcript.parameters;
  let { domain } = transcript.parameters;
  let layer = domain.evaluate(polynomial);
  const trees: Tree[] = [];
  for (let i = 0; i < folds; i++) {
    trees.push(new Tree(hash, pairsOf(layer)));
    layer = fold(domain, layer, absorbLayer(transcript, i, trees[i].root));
    domain = domain.squared;
  }
  return { trees, final: layer[0] };
}

function leafPositions(indices: readonly number[], leafCount: number): number[] {
  return distinct(indices.map((index) => index % leafCount));
}

export function openLayers(trees: readonly Tree[], indices: readonly number[]): Opening[] {
  return trees.map((tree) => tree.open(leafPositions(indices, tree.leaves.length)));
}

function endsOf(values: readonly bigint[]): bigint[] {
  return [values[0], values[values.length - 1]];
}

/** Verifies the layers against `values`, which are those of F at the distinct indices in increasing order. */
export function verifyLayers(
  parameters: Parameters,
  { roots, final, openings }: FriProof,
  betas: readonly bigint[],
  indices: readonly number[],
  values: readonly bigint[],
  steps: Steps,
): void {
  const { field, hash } = parameters;
  let { domain } = parameters;
  let expected = values;
  for (const [i, beta] of betas.entries()) {
    const half = domain.size / 2;
    const leaves = verifyOpening(hash, roots[i], half, leafPositions(indices, half), openings[i]);
    const inverses = field.invertAll(indices.map((index) => domain.point(index % half)));
    const opened = indices.map((index) => leaves[index % half][index % domain.size < half ? 0 : 1]);
    steps(`opened[${i}]`, () => field.encodeAll(endsOf(opened)));
    for (const [j, value] of opened.entries()) {
      check(value === expected[j], i === 0 ? "fri.first-layer" : "fri.fold");
    }
    const folded = indices.map((index, j) => foldPair(field, leaves[index % half], beta * inverses[j]));
    steps(`folded[${i}]`, () => field.encodeAll(endsOf(folded)));
    expected = folded;
    domain = domain.squared;
  }
  check(
    expected.every((value) => value === final),
    "fri.final",
  );
}
