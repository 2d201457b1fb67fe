// Compiling a Solidity contract with solc, and calling it in @ethereumjs/evm. Bytes are hex with no prefix.
import { createEVM } from "@ethereumjs/evm";
import { bytesToHex, hexToBytes } from "@ethereumjs/util";
import solc from "solc";

/** @typedef {import("@ethereumjs/evm").EVM} Evm */
/** @typedef {import("@ethereumjs/util").Address} Address */
/** @typedef {{object: string, linkReferences: Record<string, Record<string, {start: number}[]>>}} Bytecode */
/** @typedef {Record<string, {evm: {bytecode: Bytecode, methodIdentifiers: Record<string, string>}}>} Compiled */
/** @typedef {{reverted: boolean, output: string}} Result */

const FILE = "Verifier.sol";
const GAS = 30_000_000n;

/** The source does not compile, or its contract cannot be deployed. */
export class Unloadable extends Error {}

/** @type {(source: string) => Compiled} */
function compile(source) {
  const settings = {
    optimizer: { enabled: true }, // Without it, a Honk verifier is too large to deploy.
    outputSelection: {
      "*": { "*": ["evm.bytecode.object", "evm.bytecode.linkReferences", "evm.methodIdentifiers"] },
    },
  };
  const request = { language: "Solidity", sources: { [FILE]: { content: source } }, settings };
  /** @type {{errors?: {severity: string, message: string}[], contracts: Record<string, Compiled>}} */
  const { errors, contracts } = JSON.parse(solc.compile(JSON.stringify(request)));
  const error = errors?.find(({ severity }) => severity === "error");
  if (error) throw new Unloadable(error.message);
  return contracts[FILE];
}

/**
 * Deploys a contract, after the libraries that it calls.
 * @type {(evm: Evm, compiled: Compiled, name: string) => Promise<Address>}
 */
async function deploy(evm, compiled, name) {
  const { object, linkReferences } = compiled[name].evm.bytecode;
  let code = object;
  for (const [library, places] of Object.entries(linkReferences[FILE] ?? {})) {
    const address = (await deploy(evm, compiled, library)).toString().slice(2);
    for (const { start } of places) {
      code = code.slice(0, 2 * start) + address + code.slice(2 * start + address.length);
    }
  }
  const { createdAddress, execResult } = await evm.runCall({ data: hexToBytes(`0x${code}`), gasLimit: GAS });
  if (execResult.exceptionError || !createdAddress) {
    throw new Unloadable(`deploying ${name}: ${execResult.exceptionError?.error}`);
  }
  return createdAddress;
}

/** A deployed contract, alone in an EVM with the rules and limits of Ethereum. */
export class Contract {
  /**
   * @param {Evm} evm
   * @param {Address} address
   * @param {Record<string, string>} selectors By signature, such as `verify(bytes,bytes32[])`.
   */
  constructor(evm, address, selectors) {
    this.evm = evm;
    this.address = address;
    this.selectors = selectors;
  }

  /**
   * The contract of that name in `source`. Throws `Unloadable`.
   * @param {string} source
   * @param {string} name
   */
  static async load(source, name) {
    const compiled = compile(source);
    if (!(name in compiled)) throw new Unloadable(`there is no contract ${name}`);
    const evm = await createEVM();
    return new Contract(evm, await deploy(evm, compiled, name), compiled[name].evm.methodIdentifiers);
  }

  /**
   * A call of a function that the contract lacks counts as reverted.
   * @param {string} signature
   * @param {string} encodedArguments
   * @returns {Promise<Result>}
   */
  async call(signature, encodedArguments) {
    if (!(signature in this.selectors)) return { reverted: true, output: "" };
    const data = hexToBytes(`0x${this.selectors[signature]}${encodedArguments}`);
    const { execResult } = await this.evm.runCall({ to: this.address, data, gasLimit: GAS, isStatic: true });
    return {
      reverted: Boolean(execResult.exceptionError),
      output: bytesToHex(execResult.returnValue).slice(2),
    };
  }
}
