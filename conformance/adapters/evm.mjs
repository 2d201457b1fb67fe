// Compiling Solidity with solc, and calling a contract in @ethereumjs/evm. Bytes are hex with no prefix.
import { createEVM } from "@ethereumjs/evm";
import { bytesToHex, hexToBytes } from "@ethereumjs/util";
import installedSolc from "solc";

/** @typedef {import("@ethereumjs/evm").EVM} Evm */
/** @typedef {import("@ethereumjs/util").Address} Address */
/** @typedef {{object: string, linkReferences: Record<string, Record<string, {start: number}[]>>}} Bytecode */
/** @typedef {{type: string, name?: string, inputs?: {type: string}[], outputs?: {type: string}[]}} AbiEntry */
/** @typedef {{abi: AbiEntry[], evm: {bytecode: Bytecode, methodIdentifiers: Record<string, string>}}} Artifact */
/** @typedef {Record<string, Record<string, Artifact>>} Compiled By file, and then by name. */
/** @typedef {{severity: string, message: string, formattedMessage?: string}} Diagnostic */
/** @typedef {(path: string) => {contents: string} | {error: string}} Importer */
/** @typedef {{failure?: string, output: string}} Result `failure` is `revert`, `out of gas` or the like. */

const FILE = "Verifier.sol";
const CALL_GAS = 30_000_000n;
const UNLIMITED_GAS = 1_000_000_000n;

/** The source does not compile, or its contract cannot be deployed. */
export class Unloadable extends Error {}

/**
 * Throws `Unloadable`, with the compiler's first error.
 * @type {(file: string, source: string, options?: {solc?: typeof installedSolc, importer?: Importer}) => Compiled}
 */
export function compile(file, source, { solc = installedSolc, importer } = {}) {
  const wanted = ["abi", "evm.bytecode.object", "evm.bytecode.linkReferences", "evm.methodIdentifiers"];
  const settings = {
    optimizer: { enabled: true }, // Without it, a Honk verifier is too large to deploy.
    outputSelection: { "*": { "*": wanted } },
  };
  const request = { language: "Solidity", sources: { [file]: { content: source } }, settings };
  /** @type {{errors?: Diagnostic[], contracts?: Compiled}} */
  const { errors, contracts } = JSON.parse(
    solc.compile(JSON.stringify(request), importer && { import: importer }),
  );
  const error = errors?.find(({ severity }) => severity === "error");
  if (error) throw new Unloadable(error.formattedMessage ?? error.message);
  return contracts ?? {};
}

/**
 * Deploys a contract, after the libraries that it calls.
 * @type {(evm: Evm, compiled: Compiled, file: string, name: string) => Promise<Address>}
 */
async function deploy(evm, compiled, file, name) {
  const { object, linkReferences } = compiled[file][name].evm.bytecode;
  let code = object;
  for (const [libraryFile, libraries] of Object.entries(linkReferences)) {
    for (const [library, places] of Object.entries(libraries)) {
      const address = (await deploy(evm, compiled, libraryFile, library)).toString().slice(2);
      for (const { start } of places) {
        code = code.slice(0, 2 * start) + address + code.slice(2 * start + address.length);
      }
    }
  }
  const gasLimit = evm.allowUnlimitedContractSize ? UNLIMITED_GAS : CALL_GAS;
  const { createdAddress, execResult } = await evm.runCall({ data: hexToBytes(`0x${code}`), gasLimit });
  if (execResult.exceptionError || !createdAddress) {
    throw new Unloadable(`deploying ${name}: ${execResult.exceptionError?.error}`);
  }
  return createdAddress;
}

/** A deployed contract, alone in an EVM with the rules of Ethereum. */
export class Contract {
  /**
   * @param {Evm} evm
   * @param {Address} address
   * @param {Artifact} artifact
   */
  constructor(evm, address, artifact) {
    this.evm = evm;
    this.address = address;
    this.artifact = artifact;
  }

  /**
   * The contract of that name in `source`, within Ethereum's limits on size. Throws `Unloadable`.
   * @param {string} source
   * @param {string} name
   */
  static async load(source, name) {
    const compiled = compile(FILE, source);
    if (!compiled[FILE]?.[name]) throw new Unloadable(`there is no contract ${name}`);
    return Contract.deploy(compiled, FILE, name, { anySize: false });
  }

  /**
   * Throws `Unloadable`.
   * @param {Compiled} compiled
   * @param {string} file
   * @param {string} name
   * @param {{anySize: boolean}} limits
   */
  static async deploy(compiled, file, name, { anySize }) {
    const evm = await createEVM({ allowUnlimitedContractSize: anySize, allowUnlimitedInitCodeSize: anySize });
    return new Contract(evm, await deploy(evm, compiled, file, name), compiled[file][name]);
  }

  /**
   * What a call writes is undone, so that a contract which records proofs meets each as its first.
   * @param {string} signature Such as `verify(bytes,bytes32[])`.
   * @param {string} encodedArguments
   * @returns {Promise<Result>}
   */
  async call(signature, encodedArguments) {
    const data = hexToBytes(`0x${this.artifact.evm.methodIdentifiers[signature]}${encodedArguments}`);
    await this.evm.stateManager.checkpoint();
    try {
      const { execResult } = await this.evm.runCall({ to: this.address, data, gasLimit: CALL_GAS });
      return {
        failure: execResult.exceptionError?.error,
        output: bytesToHex(execResult.returnValue).slice(2),
      };
    } finally {
      await this.evm.stateManager.revert();
    }
  }
}
