// Barretenberg's verifier, Noir's executor on the programs in noir/, and with a folder of Aztec's setup, the prover.
//
//     node bbjs.mjs [SETUP_FOLDER]
import { readFileSync } from "node:fs";
import { serve } from "./adapter-loop.mjs";
import { execute, programOf, proverOf, start, TAU, verify } from "./barretenberg.mjs";

console.log = console.error; // The compiler writes there.
const folder = process.argv[2];
const { backend } = await start(folder);

// Each major version reads its own format alone. A key's third word, the row of its first input, tells which.
const manifest = new URL("node_modules/@aztec/bb.js/package.json", import.meta.url);
const isVersion4 = JSON.parse(readFileSync(manifest, "utf8")).version.startsWith("4.");
const otherVersionsRow = (isVersion4 ? "5" : "1").padStart(64, "0");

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
    if (tau !== TAU || proved.key.slice(128, 192) === otherVersionsRow) return { unsupported: true };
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
