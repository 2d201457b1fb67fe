import { sha256 } from "@noble/hashes/sha2.js";
import type { Steps } from "../../conventions.js";
import { concat, frame, fromBigEndian, toBigEndian, utf8, viewOf } from "../../primitives/encoding.js";
import { DIGEST_LENGTH } from "../../primitives/hashing.js";
import type { Parameters } from "./parameters.js";

export const WORK_LENGTH = 8;

export class Transcript {
  state: Uint8Array = new Uint8Array(DIGEST_LENGTH);

  constructor(
    readonly parameters: Parameters,
    readonly steps: Steps,
  ) {}

  absorb(label: string, message: Uint8Array): void {
    const state = this.parameters.hash.bytes(frame(this.state, label, message));
    this.state = state;
    this.steps(label, () => message);
    this.steps(`${label}.state`, () => state);
  }

  challenge(label: string, bound = this.parameters.field.p, step = label): bigint {
    const { hash, field } = this.parameters;
    const first = hash.bytes(frame(this.state, label));
    this.state = hash.bytes(frame(first, label));
    const value = fromBigEndian(concat([first, this.state])) % bound;
    this.steps(step, () => field.encode(value));
    return value;
  }
}

/** A transcript that has absorbed its first four messages. */
export function begin(
  parameters: Parameters,
  inputs: readonly bigint[],
  binding: Uint8Array,
  steps: Steps,
): Transcript {
  const { field, hash, air, domainSize, degreeBound, queries, grindingBits } = parameters;
  const numbers = [
    field.generator,
    air.rows,
    air.columns,
    air.degree,
    domainSize,
    degreeBound,
    queries,
    grindingBits,
  ];
  const encoded = concat(numbers.map((number) => toBigEndian(number, 4)));
  const transcript = new Transcript(parameters, steps);
  transcript.absorb("suite", utf8(parameters.suite));
  transcript.absorb("parameters", frame(hash.name, air.name, toBigEndian(field.p, field.width), encoded));
  transcript.absorb("binding", binding);
  transcript.absorb("inputs", field.encodeAll(inputs));
  return transcript;
}

/** Whether the hash of a state and a nonce starts with that many zero bits, which are at most 32. */
function startsWithZeros(stateAndNonce: Uint8Array, bits: number): boolean {
  const [a, b, c, d] = sha256(stateAndNonce);
  return Math.clz32((a << 24) | (b << 16) | (c << 8) | d) >= bits;
}

export function hasWork({ state, parameters, steps }: Transcript, nonce: Uint8Array): boolean {
  steps("work_digest", () => sha256(concat([state, nonce])));
  return startsWithZeros(concat([state, nonce]), parameters.grindingBits);
}

/** The least nonce that has the work. */
export function grind({ state, parameters }: Transcript): Uint8Array {
  const attempt = concat([state, new Uint8Array(WORK_LENGTH)]);
  const view = viewOf(attempt);
  for (let nonce = 1n; !startsWithZeros(attempt, parameters.grindingBits); nonce++) {
    view.setBigUint64(state.length, nonce);
  }
  return attempt.slice(state.length);
}

/** Absorbs the work nonce and draws the indices. */
export function queryIndices(transcript: Transcript, work: Uint8Array): number[] {
  const { queries, domainSize } = transcript.parameters;
  transcript.absorb("work", work);
  return Array.from({ length: queries }, (_, j) =>
    Number(transcript.challenge(`index[${j}]`, BigInt(domainSize))),
  );
}
