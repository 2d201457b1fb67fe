// Compiling the programs in noir/, and proving and verifying with bb.js on one thread, with no download.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { gunzipSync } from "node:zlib";
import { BackendType, BarretenbergSync } from "@aztec/bb.js";
import { Noir } from "@noir-lang/noir_js";
import { compile, createFileManager } from "@noir-lang/noir_wasm";

/** @typedef {import("@noir-lang/noir_js").CompiledCircuit} Program */
/** @typedef {{hash: string, zk: boolean}} Flavour */
/** @typedef {{key: string, inputs: string[], proof: string}} Proved */

/** @type {(hex: string) => Uint8Array} */
const bytes = (hex) => new Uint8Array(Buffer.from(hex, "hex"));
/** @type {(data: Uint8Array) => string} */
const hex = (data) => Buffer.from(data).toString("hex");
const quiet = () => {};

/** @type {Map<string, Program>} */
const programs = new Map();

/** @type {(name: string) => Promise<Program>} */
export async function programOf(name) {
  const folder = fileURLToPath(new URL(`noir/${name}`, import.meta.url));
  const program =
    programs.get(name) ?? (await compile(createFileManager(folder), undefined, quiet, quiet)).program;
  programs.set(name, program);
  return program;
}

/**
 * Runs a program on hex inputs. An array `a` is given as `a_0`, `a_1`, …
 * @type {(program: Program, inputs: Record<string, string>) => Promise<{witness: Uint8Array, inputs: string[]}>}
 */
export async function execute(program, inputs) {
  const unused = new Set(Object.keys(inputs));
  /** @type {(name: string) => string} */
  const take = (name) => {
    unused.delete(name);
    return `0x${inputs[name]}`;
  };
  const { parameters } = program.abi;
  const given = parameters.map(({ name, type }) => [
    name,
    type.kind === "array" ? Array.from({ length: type.length }, (_, i) => take(`${name}_${i}`)) : take(name),
  ]);
  if (unused.size > 0) throw new Error(`no such inputs: ${[...unused]}`);
  const { witness, returnValue } = await new Noir(program).execute(Object.fromEntries(given));
  const shown = parameters
    .filter(({ visibility }) => visibility === "public")
    .map(({ name }) => inputs[name]);
  const result = BigInt(/** @type {string | boolean} */ (returnValue))
    .toString(16)
    .padStart(64, "0");
  return { witness: gunzipSync(witness), inputs: [...shown, result] };
}

/** @param {Flavour} flavour */
const settingsOf = ({ hash, zk }) => ({
  ipaAccumulation: false,
  oracleHashType: hash,
  disableZk: !zk,
  optimizedSolidityVerifier: false,
});

// Aztec's setup as far as a verifier needs it: the generator of G1 and τ times it, and τ in G2.
const TWO_POWERS = [
  "0000000000000000000000000000000000000000000000000000000000000001",
  "0000000000000000000000000000000000000000000000000000000000000002",
  "2d360628289ff943ff6bd1a87bbe4e62abe7fb61ba83effd266f22bdcf31e6f9",
  "26b92a79e563c3f48252cce7feeca2f0f8d33dcb4ef7b0643bf07bd405700aaa",
].join("");
export const TAU = [
  "0118c4d5b837bcc2bc89b5b398b5974e9f5944073b32078b7e231fec938883b0",
  "260e01b251f6f1c7e7ff4e580791dee8ea51d87a358e038b4efe30fac09383c1",
  "22febda3c0c0632a56475b4214e5615e11e6dd3f96e6cea2854a87d4dacc5e55",
  "04fc6369f7110fe3d25156c1bb9a72859cf2a04641f99ba4ee413c80da6a5fe4",
].join("");

/**
 * bb.js takes no setup but Aztec's. To prove, it needs a folder that holds `bn254_g1.dat`; without one it can verify.
 * @type {(folder?: string) => Promise<{backend: BarretenbergSync, tau: string}>}
 */
export async function start(folder) {
  const powers =
    folder === undefined ? bytes(TWO_POWERS) : new Uint8Array(readFileSync(`${folder}/bn254_g1.dat`));
  const backend = await BarretenbergSync.new({ backend: BackendType.Wasm, logger: quiet });
  const numPoints = Math.min(powers.length / 64, 2 ** 15 + 1);
  backend.srsInitSrs({ pointsBuf: powers.slice(0, 64 * numPoints), numPoints, g2Point: bytes(TAU) });
  return { backend, tau: TAU };
}

/** @type {(backend: BarretenbergSync, program: Program, flavour: Flavour) => (witness: Uint8Array) => Proved} */
export function proverOf(backend, program, flavour) {
  const circuit = { name: "circuit", bytecode: gunzipSync(Buffer.from(program.bytecode, "base64")) };
  const settings = settingsOf(flavour);
  const verificationKey = backend.circuitComputeVk({ circuit, settings }).bytes;
  return (witness) => {
    const { publicInputs, proof } = backend.circuitProve({
      circuit: { ...circuit, verificationKey },
      witness,
      settings,
    });
    return { key: hex(verificationKey), inputs: publicInputs.map(hex), proof: proof.map(hex).join("") };
  };
}

/** @type {(backend: BarretenbergSync, proved: Proved, flavour: Flavour) => boolean} */
export function verify(backend, { key, inputs, proof }, flavour) {
  return backend.circuitVerify({
    verificationKey: bytes(key),
    publicInputs: inputs.map(bytes),
    proof: (proof.match(/.{1,64}/g) ?? []).map(bytes),
    settings: settingsOf(flavour),
  }).verified;
}
