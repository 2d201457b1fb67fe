// The calls that the verifier contracts of snarkjs, gnark and Barretenberg take, and their results as replies.
import { readFileSync } from "node:fs";
import { serve } from "./adapter-loop.mjs";
import { Contract, Unloadable } from "./evm.mjs";

/** @typedef {{op: string, signature: string, types: string[], returnsBool: boolean}} EntryPoint */

/** The operation that a function stands for, by its signature. Of several in one contract, the first is taken. */
const SIGNATURES = [
  {
    op: "groth16.verify",
    pattern: /^verifyProof\(uint256\[2\],uint256\[2\]\[2\],uint256\[2\](,uint256\[\d*\])?\)$/,
  },
  { op: "groth16.verify", pattern: /^(verifyProof|Verify)\(uint256\[8\](,uint256\[\d*\])?\)$/ },
  { op: "ultrahonk.verify", pattern: /^verify\(bytes,bytes32\[\]\)$/ },
];

/** @type {(value: number) => string} */
const word = (value) => value.toString(16).padStart(64, "0");

/**
 * The function that verifies. It returns a `bool`, or it returns nothing and reverts to reject.
 * @type {(abi: import("./evm.mjs").AbiEntry[]) => EntryPoint | undefined}
 */
export function entryPointOf(abi) {
  for (const { op, pattern } of SIGNATURES) {
    for (const { type, name, inputs = [], outputs = [] } of abi) {
      const types = inputs.map((input) => input.type);
      const signature = `${name}(${types.join(",")})`;
      const returned = outputs.map((output) => output.type).join(",");
      if (type === "function" && pattern.test(signature) && ["bool", ""].includes(returned)) {
        return { op, signature, types, returnsBool: returned === "bool" };
      }
    }
  }
  return undefined;
}

/** The function's types cannot hold the proof or the inputs, so no caller can get it to accept them. */
class Inexpressible extends Error {}

/** @type {(entry: EntryPoint, inputs: string[], proof: string) => string} */
function groth16Arguments({ types }, inputs, proof) {
  if (proof.length !== 512) throw new Inexpressible("the call takes a proof of eight words");
  const [ax, ay, bx0, bx1, by0, by1, cx, cy] = proof.match(/.{64}/g) ?? [];
  // Ethereum has the two halves of each coordinate of B the other way round.
  const points = [ax, ay, bx1, bx0, by1, by0, cx, cy].join("");
  const values = inputs.map((input) => input.padStart(64, "0")).join("");
  const inputsType = types[types[0] === "uint256[8]" ? 1 : 3] ?? "uint256[0]";
  if (inputsType === "uint256[]") return points + word(9 * 32) + word(inputs.length) + values;
  const count = Number(inputsType.slice("uint256[".length, -1));
  if (inputs.length !== count)
    throw new Inexpressible(`the call takes ${count} inputs, not ${inputs.length}`);
  return points + values;
}

/** @type {(inputs: string[], proof: string) => string} */
function honkArguments(inputs, proof) {
  const encodedProof = word(proof.length / 2) + proof.padEnd(64 * Math.ceil(proof.length / 64), "0");
  const encodedInputs = word(inputs.length) + inputs.join("");
  const offsets = word(64) + word(64 + encodedProof.length / 2);
  return offsets + encodedProof + encodedInputs;
}

/** @type {(entry: EntryPoint, result: import("./evm.mjs").Result) => object} */
function replyTo({ returnsBool }, { failure, output }) {
  if (failure === "revert") return { reject: `reverted with 0x${output}` };
  if (failure) return { reject: failure };
  if (returnsBool && output !== word(1)) return { reject: "returned false" };
  return { output: {} };
}

/**
 * The contract's verdict, as an adapter's reply. A fault of the adapter's own is an error, and no rejection.
 * @type {(contract: Contract, inputs: string[], proof: string) => Promise<object>}
 */
export async function verify(contract, inputs, proof) {
  const entry = entryPointOf(contract.artifact.abi);
  if (!entry) return { unsupported: true };
  try {
    const isGroth16 = entry.op === "groth16.verify";
    const encoded = isGroth16 ? groth16Arguments(entry, inputs, proof) : honkArguments(inputs, proof);
    return replyTo(entry, await contract.call(entry.signature, encoded));
  } catch (error) {
    return error instanceof Inexpressible ? { reject: error.message } : { error: String(error) };
  }
}

/** @type {Map<string, Promise<Contract>>} */
const loaded = new Map();

/**
 * The reply of `ask` about the contract of that name. Each source is compiled once.
 * @type {(source: string, name: string, ask: (contract: Contract) => Promise<object>) => Promise<object>}
 */
export async function withContract(source, name, ask) {
  const contract = loaded.get(source) ?? Contract.load(source, name);
  loaded.set(source, contract);
  try {
    return await ask(await contract);
  } catch (error) {
    return error instanceof Unloadable ? { unsupported: true } : { error: String(error) };
  }
}

/**
 * Serves under a name that tells the contracts from the library that generates them.
 * @type {(generator: string, handlers: import("./adapter-loop.mjs").Handlers) => Promise<void>}
 */
export function serveContractsOf(generator, handlers) {
  const manifest = new URL(`node_modules/${generator}/package.json`, import.meta.url);
  const { version } = JSON.parse(readFileSync(manifest, "utf8"));
  const output = { name: `Solidity from ${generator}`, version, ops: Object.keys(handlers) };
  return serve(generator, { ...handlers, hello: () => ({ output }) });
}
