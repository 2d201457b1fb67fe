// Barretenberg's verifier, Noir's executor on the programs in noir/, and with a folder of Aztec's setup, the prover.
//
//     node bbjs.mjs [SETUP_FOLDER]
import { readFileSync } from "node:fs";
import { serve } from "./adapter-loop.mjs";
import { execute, programOf, proverOf, start, TAU, verify } from "./barretenberg.mjs";

console.log = console.error; // The compiler writes there.
const folder = process.argv[2];
const { backend } = await start(folder);

// Each major version reads its own format alone.
const manifest = new URL("node_modules/@aztec/bb.js/package.json", import.meta.url);
const ownVersion = Number.parseInt(JSON.parse(readFileSync(manifest, "utf8")).version, 10);

/**
 * A key's third word, the row of its first input, tells 5 from 4 and 3, and the proof's length tells those apart.
 * What is of none of them is passed on, to be refused.
 * @type {(proved: {key: string, proof: string}) => number}
 */
function versionOf({ key, proof }) {
  const [k, counted, row] = [0, 1, 2].map((i) => Number(`0x0${key.slice(64 * i, 64 * (i + 1))}`));
  if (row === 5) return 5;
  if (row !== 1) return ownVersion;
  const wordsIn3 = key.length < 115 * 64 ? [75 + 11 * k, 90 + 12 * k] : [457, 508];
  return counted >= 16 && wordsIn3.includes(proof.length / 64) ? 3 : 4;
}

await serve("@aztec/bb.js", {
  "attributes.evaluate": async ({ suite, relation, inputs }) => {
    if (suite !== "attributes-blinded") return { unsupported: true };
    return { output: { inputs: (await execute(await programOf(relation), inputs)).inputs } };
  },
  "attributes.prove": async ({ relation, inputs, randomness }) => {
    if (folder === undefined || randomness !== undefined) return { unsupported: true };
    const program = await programOf(relation);
    const prove = proverOf(backend, program, { hash: "poseidon2", zk: true });
    return { output: { ...prove((await execute(program, inputs)).witness), tau: TAU } };
  },
  "ultrahonk.verify": ({ tau, ...proved }) => {
    if (tau !== TAU || versionOf(proved) !== ownVersion) return { unsupported: true };
    const hash = proved.key.length < 115 * 64 ? "keccak" : "poseidon2";
    // It has to be told the flavour, and throws on the other's length.
    const valid = [true, false].some((zk) => {
      try {
        return verify(backend, proved, { hash, zk });
      } catch {
        return false;
      }
    });
    return valid ? { output: {} } : { reject: "not verified" };
  },
});
