// snarkjs's Groth16 verifier and prover.
import { groth16 } from "snarkjs";
import { serve } from "./adapter-loop.mjs";

/** @type {(hex: string) => string[]} */
const numbers = (hex) => (hex.match(/.{1,64}/g) ?? []).map((word) => BigInt(`0x${word}`).toString());
/** @type {(hex: string) => string[]} */
const g1 = (hex) => (/^0*$/.test(hex) ? ["0", "1", "0"] : [...numbers(hex).slice(0, 2), "1"]);
/** @type {(hex: string) => string[][]} */
const g2 = (hex) => [numbers(hex).slice(0, 2), numbers(hex).slice(2, 4), [/^0*$/.test(hex) ? "0" : "1", "0"]];

/** The container of a `.wtns` file. @type {(values: string[]) => Uint8Array} */
function witnessFile(values) {
  const r = "30644e72e131a029b85045b68181585d2833e84879b9709143e1f593f0000001";
  /** @type {(value: number, bytes: number) => string} */
  const number = (value, bytes) => value.toString(16).padStart(2 * bytes, "0");
  const header = [number(1, 4), number(40, 8), number(32, 4), r, number(values.length, 4)];
  const words = [
    number(2, 4),
    number(2, 4),
    ...header,
    number(2, 4),
    number(32 * values.length, 8),
    ...values,
  ];
  return new Uint8Array(
    Buffer.concat([Buffer.from("wtns"), ...words.map((word) => Buffer.from(word, "hex").reverse())]),
  );
}

await serve("snarkjs", {
  "groth16.verify": async ({ key, inputs, proof }) => {
    if (proof.length !== 512) return { reject: "the adapter takes 256 bytes" };
    const sized =
      [key.alpha, ...key.ic].every((point) => point.length === 128) &&
      [key.beta, key.gamma, key.delta].every((point) => point.length === 256);
    if (!sized) return { reject: "the adapter takes points of 64 and 128 bytes" };
    const points = {
      vk_alpha_1: g1(key.alpha),
      vk_beta_2: g2(key.beta),
      vk_gamma_2: g2(key.gamma),
      vk_delta_2: g2(key.delta),
    };
    const sent = {
      pi_a: g1(proof.slice(0, 128)),
      pi_b: g2(proof.slice(128, 384)),
      pi_c: g1(proof.slice(384)),
    };
    const valid = await groth16.verify(
      { curve: "bn128", ...points, IC: key.ic.map(g1) },
      inputs.flatMap(numbers),
      sent,
    );
    return valid ? { output: {} } : { reject: "verify returned false" };
  },
  "groth16.prove": async ({ proving_key, witness, randomness }) => {
    if (randomness !== undefined) return { unsupported: true };
    const { proof } = await groth16.prove(
      new Uint8Array(Buffer.from(proving_key, "hex")),
      witnessFile(witness),
    );
    const coordinates = [proof.pi_a, proof.pi_b, proof.pi_c].flatMap((point) => point.slice(0, 2).flat());
    return { output: { proof: coordinates.map((c) => BigInt(c).toString(16).padStart(64, "0")).join("") } };
  },
});
process.exit(); // Its worker threads would keep the process alive.
