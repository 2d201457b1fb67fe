// The UltraHonk verifier contract that bb.js generates for each key. It has Keccak and Aztec's setup built in.
import { start } from "./barretenberg.mjs";
import { serveContractsOf, verify, withContract } from "./solidity-verifiers.mjs";

const { backend, tau: aztecTau } = await start();

/** @type {(key: string, index: number) => bigint} */
const wordOf = (key, index) => BigInt(`0x0${key.slice(64 * index, 64 * (index + 1))}`);

/**
 * A contract is for one flavour, so the adapter takes the one whose length is nearer to the proof's.
 * @type {(key: string, proof: string) => boolean}
 */
function isMasked(key, proof) {
  const rounds = Number(wordOf(key, 0));
  const plainWords = 67 + 11 * rounds;
  const maskedWords = 82 + 12 * rounds;
  return proof.length / 64 > (plainWords + maskedWords) / 2;
}

await serveContractsOf("@aztec/bb.js", {
  "ultrahonk.verify": ({ tau, key, inputs, proof }) => {
    const isPoseidon2 = key.length >= 115 * 64;
    const isOlder = wordOf(key, 2) === 1n;
    if (tau !== aztecTau || isPoseidon2 || isOlder) return { unsupported: true };
    const { solidityCode } = backend.circuitWriteSolidityVerifier({
      verificationKey: new Uint8Array(Buffer.from(key, "hex")),
      settings: {
        ipaAccumulation: false,
        oracleHashType: "keccak",
        disableZk: !isMasked(key, proof),
        optimizedSolidityVerifier: false,
      },
    });
    return withContract(solidityCode, "HonkVerifier", (contract) => verify(contract, inputs, proof));
  },
});
