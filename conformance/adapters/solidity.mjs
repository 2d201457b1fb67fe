// Your own verifier contract, with its key built in. It is for `zkauth conform --proof`, and ignores the key it is sent.
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { serve } from "./adapter-loop.mjs";
import { Contract, compile, Unloadable } from "./evm.mjs";
import { entryPointOf, verify } from "./solidity-verifiers.mjs";

/** @typedef {import("./evm.mjs").Compiled} Compiled */
/** @typedef {{file: string, name: string, op: string}} Candidate */

const USAGE = "usage: node solidity.mjs Verifier.sol [--contract NAME] [--solc FOLDER]";
const CALLS = [
  "  verifyProof(uint256[2], uint256[2][2], uint256[2], uint256[N])",
  "  verifyProof(uint256[8], uint256[N])",
  "  verify(bytes, bytes32[])",
];

function readArguments() {
  try {
    const { values, positionals } = parseArgs({
      options: { contract: { type: "string" }, solc: { type: "string" } },
      allowPositionals: true,
    });
    if (positionals.length === 1) return { path: resolve(positionals[0]), ...values };
  } catch {
    // An unknown option gets the usage too.
  }
  throw new Unloadable(USAGE);
}

/**
 * In UTF-8 or UTF-16, without its byte-order mark.
 * @type {(path: string) => string}
 */
function readSource(path) {
  try {
    const bytes = readFileSync(path);
    const mark = bytes.subarray(0, 2).toString("hex");
    const encoding = { fffe: "utf-16le", feff: "utf-16be" }[mark] ?? "utf-8";
    return new TextDecoder(encoding).decode(bytes);
  } catch (error) {
    throw new Unloadable(`cannot read ${path}: ${/** @type {NodeJS.ErrnoException} */ (error).code}`);
  }
}

/**
 * An import that is not relative is looked for in each folder from the contract's upwards, and in its node_modules.
 * @type {(start: string) => import("./evm.mjs").Importer}
 */
const importerFrom = (start) => (name) => {
  for (let folder = start; ; folder = dirname(folder)) {
    const found = [resolve(folder, name), join(folder, "node_modules", name)].find(existsSync);
    if (found) return { contents: readSource(found) };
    if (folder === dirname(folder)) return { error: "no such file" };
  }
};

/** @type {(folder: string | undefined) => typeof import("solc")} */
function loadSolc(folder) {
  const require = createRequire(import.meta.url);
  if (folder === undefined) return require("solc");
  if (!existsSync(join(folder, "soljson.js"))) throw new Unloadable(`${folder} is not the npm package solc`);
  return require(resolve(folder));
}

/** @type {(path: string, solc: typeof import("solc"), version: string) => Compiled} */
function compileFile(path, solc, version) {
  const source = readSource(path);
  try {
    return compile(path, source, { solc, importer: importerFrom(dirname(path)) });
  } catch (error) {
    if (!(error instanceof Unloadable)) throw error;
    // A report shows only the last few lines.
    const lines = error.message.split("\n").filter((line) => /[a-z]/i.test(line));
    if (!error.message.includes("requires different compiler version")) {
      throw new Unloadable(
        [`solc ${version} cannot compile ${basename(path)}:`, ...lines.slice(0, 6)].join("\n"),
      );
    }
    const advice = "Install one that fits (npm install solc@VERSION), and add --solc node_modules/solc.";
    throw new Unloadable(
      [`the pragma does not fit solc ${version}:`, ...lines.slice(1, 3), advice].join("\n"),
    );
  }
}

/**
 * The contracts that can be deployed and have a function that verifies.
 * @type {(compiled: Compiled) => Candidate[]}
 */
function candidatesIn(compiled) {
  const candidates = [];
  for (const [file, contracts] of Object.entries(compiled)) {
    for (const [name, { abi, evm }] of Object.entries(contracts)) {
      const entry = entryPointOf(abi);
      if (entry && evm.bytecode.object) candidates.push({ file, name, op: entry.op });
    }
  }
  return candidates;
}

/**
 * Without a name, a contract of the file itself goes before those that it imports.
 * @type {(compiled: Compiled, path: string, wanted: string | undefined) => Candidate}
 */
function choose(compiled, path, wanted) {
  const all = candidatesIn(compiled);
  if (all.length === 0) {
    throw new Unloadable(
      [`no contract in ${basename(path)} has one of these functions:`, ...CALLS].join("\n"),
    );
  }
  const names = all.map(({ name }) => name).join(", ");
  const named = all.filter(({ name }) => wanted === undefined || name === wanted);
  if (named.length === 0)
    throw new Unloadable(`there is no verifier ${wanted}; --contract takes one of ${names}`);
  const own = named.filter(({ file }) => file === path);
  const [chosen, ...others] = own.length > 0 ? own : named;
  if (others.length > 0)
    throw new Unloadable(`there are several verifiers; add --contract with one of ${names}`);

  const creation = compiled[chosen.file][chosen.name].abi.find(({ type }) => type === "constructor");
  if (creation?.inputs?.length) {
    throw new Unloadable(
      `${chosen.name} needs constructor arguments; name a contract that inherits it and gives them`,
    );
  }
  return chosen;
}

async function main() {
  const { path, contract: wanted, solc: solcFolder } = readArguments();
  const solc = loadSolc(solcFolder);
  const [version] = solc.version().split("+");
  const compiled = compileFile(path, solc, version);
  const { file, name, op } = choose(compiled, path, wanted);
  // How large the code is depends on the user's settings and chain, and is not what is tested.
  const contract = await Contract.deploy(compiled, file, name, { anySize: true });
  const output = { name: `${name} in ${basename(file)}`, version: `solc ${version}`, ops: [op] };
  await serve("solc", {
    hello: () => ({ output }),
    [op]: ({ inputs, proof }) => verify(contract, inputs, proof),
  });
}

try {
  await main();
} catch (error) {
  // solc's handler of uncaught errors would print the whole of its one-line source.
  console.error(error instanceof Unloadable ? error.message : String(error));
  process.exitCode = 2;
}
