// The calls that the verifier contracts of snarkjs and Barretenberg take, and their results as an adapter's replies.
import { readFileSync } from "node:fs";
import { serve } from "./adapter-loop.mjs";
import { Contract, Unloadable } from "./evm.mjs";

/** @type {(value: number) => string} */
const word = (value) => value.toString(16).padStart(64, "0");

/** @type {(result: import("./evm.mjs").Result) => object} */
function replyTo({ reverted, output }) {
  if (reverted) return { reject: `reverted with 0x${output}` };
  return output === word(1) ? { output: {} } : { reject: "returned false" };
}

/** @type {(contract: Contract, inputs: string[], proof: string) => Promise<object>} */
export async function verifyGroth16(contract, inputs, proof) {
  if (proof.length !== 512) return { reject: "the call takes eight words" };
  const [ax, ay, bx0, bx1, by0, by1, cx, cy] = proof.match(/.{64}/g) ?? [];
  const signature = `verifyProof(uint256[2],uint256[2][2],uint256[2],uint256[${inputs.length}])`;
  // Ethereum has the two halves of each coordinate of B the other way round.
  const words = [ax, ay, bx1, bx0, by1, by0, cx, cy, ...inputs.map((input) => input.padStart(64, "0"))];
  return replyTo(await contract.call(signature, words.join("")));
}

/** @type {(contract: Contract, inputs: string[], proof: string) => Promise<object>} */
export async function verifyHonk(contract, inputs, proof) {
  const encodedProof = word(proof.length / 2) + proof.padEnd(64 * Math.ceil(proof.length / 64), "0");
  const encodedInputs = word(inputs.length) + inputs.join("");
  const offsets = word(64) + word(64 + encodedProof.length / 2);
  return replyTo(await contract.call("verify(bytes,bytes32[])", offsets + encodedProof + encodedInputs));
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
