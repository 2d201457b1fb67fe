// The Groth16 verifier contract that snarkjs generates for each key.
import { readFileSync } from "node:fs";
import ejs from "ejs";
import { serveContractsOf, verify, withContract } from "./solidity-verifiers.mjs";

const path = new URL("node_modules/snarkjs/templates/verifier_groth16.sol.ejs", import.meta.url);
const template = readFileSync(path, "utf8");

/** @type {(hex: string) => string[]} */
const numbers = (hex) => (hex.match(/.{1,64}/g) ?? []).map((word) => BigInt(`0x${word}`).toString());
// snarkjs exports the identity as (0, 1, 0), and the template takes the first two coordinates.
/** @type {(hex: string) => string[]} */
const g1 = (hex) => (/^0*$/.test(hex) ? ["0", "1"] : numbers(hex));
/** @type {(hex: string) => string[][]} */
const g2 = (hex) =>
  /^0*$/.test(hex)
    ? [
        ["0", "0"],
        ["1", "0"],
      ]
    : [numbers(hex.slice(0, 128)), numbers(hex.slice(128))];

await serveContractsOf("snarkjs", {
  "groth16.verify": ({ key, inputs, proof }) => {
    // This is what `zKey.exportSolidityVerifier` does once it has the verifying key out of a `.zkey` file.
    const source = ejs.render(template, {
      nPublic: key.ic.length - 1,
      vk_alpha_1: g1(key.alpha),
      vk_beta_2: g2(key.beta),
      vk_gamma_2: g2(key.gamma),
      vk_delta_2: g2(key.delta),
      IC: key.ic.map(g1),
    });
    return withContract(source, "Groth16Verifier", (contract) => verify(contract, inputs, proof));
  },
});
