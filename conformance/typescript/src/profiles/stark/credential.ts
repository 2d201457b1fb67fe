import { sha256 } from "@noble/hashes/sha2.js";
import { check, type Steps, unobserved } from "../../conventions.js";
import { type Costs, checkCosts, phcString, stretch } from "../../primitives/argon2id.js";
import { BCRYPT_PASSWORD_LIMIT, bcryptString, settingOf } from "../../primitives/bcrypt.js";
import { checkRealm } from "../../primitives/binding.js";
import { concat, frame, toBigEndian, utf8, viewOf } from "../../primitives/encoding.js";
import { BN254 } from "../../primitives/field.js";
import { DOMAINS, hashBytes, hashElements } from "../../primitives/poseidon2.js";
import { preparePassword, prepareUsername } from "../../primitives/text.js";
import { outputOf } from "./statement.js";

export const SALT_LENGTH = 16;
export const SETTINGS_LENGTH = 60;
export const TAG_LENGTH = 32;
const BCRYPT_COST = 12;

export interface Settings {
  salt: Uint8Array;
  costs: Costs;
  key: Uint8Array;
}

/** What a client is configured with. */
export interface Mode {
  suite: string;
  pattern: number;
  /** `argon2id`, the default, or in pattern 0 `bcrypt`. */
  kdf?: string;
  /** For pattern 1. */
  sharedPepper?: Uint8Array;
}

export interface Claim {
  suite: string;
  pattern: number;
  output: Uint8Array;
  commitment: Uint8Array;
}

/** A claim with its witness, which is empty in pattern 0. */
export interface Secret {
  claim: Claim;
  witness: Uint8Array;
}

export function checkSettings({ salt, costs, key }: Settings): void {
  check(salt.length === SALT_LENGTH, "stark.salt-length");
  checkCosts(costs);
  BN254.decode(key);
}

export function encodeSettings(settings: Settings): Uint8Array {
  checkSettings(settings);
  const { time, memory, parallelism } = settings.costs;
  return concat([
    settings.salt,
    ...[time, memory, parallelism].map((cost) => toBigEndian(cost, 4)),
    settings.key,
  ]);
}

/** Reads back what `encodeSettings` gave. */
export function decodeSettings(bytes: Uint8Array): Settings {
  const [time, memory, parallelism] = [0, 4, 8].map((at) => viewOf(bytes).getUint32(SALT_LENGTH + at));
  return {
    salt: bytes.slice(0, SALT_LENGTH),
    costs: { time, memory, parallelism },
    key: bytes.slice(-BN254.width),
  };
}

export function checkMode({ suite, pattern, kdf = "argon2id" }: Mode): void {
  check(suite === "stark-sha256" || suite === "stark-poseidon2", "stark.account-suite");
  check([0, 1, 2, 3].includes(pattern), "stark.pattern");
  check(kdf === "argon2id" || (kdf === "bcrypt" && pattern === 0), "stark.pattern");
}

export function checkPepper(pepper: Uint8Array): void {
  check(pepper.length >= 16, "stark.pepper-length");
}

function secretHash(bytes: Uint8Array): bigint {
  return hashBytes(DOMAINS.secret, bytes);
}

export function commitmentTo(
  pattern: number,
  output: Uint8Array,
  pepper: Uint8Array,
  username: string,
): Uint8Array {
  checkPepper(pepper);
  const y = pattern === 0 ? secretHash(output) : BN254.decode(output);
  return BN254.encode(hashElements(DOMAINS.commitment, [y, secretHash(frame(pepper, username))]));
}

async function passwordHash(
  mode: Mode,
  password: string,
  salt: Uint8Array,
  costs: Costs,
): Promise<Uint8Array> {
  if (mode.pattern === 3) return frame(salt, password);
  if (mode.kdf === "bcrypt") {
    check(utf8(password).length <= BCRYPT_PASSWORD_LIMIT, "stark.bcrypt-length");
    return utf8(await bcryptString(utf8(password), settingOf(BCRYPT_COST, salt.subarray(0, 16))));
  }
  return utf8(phcString(costs, salt, await stretch(password, salt, costs, TAG_LENGTH)));
}

export async function deriveSecret(
  mode: Mode,
  user: { realm: string; username: string; password: string },
  settings: Settings,
  steps: Steps = unobserved,
): Promise<Secret> {
  const empty = new Uint8Array();
  const { suite, pattern, sharedPepper = empty } = mode;
  checkMode(mode);
  checkSettings(settings);
  checkRealm(user.realm);
  const username = prepareUsername(user.username);
  const password = preparePassword(user.password);

  const salt = sha256(frame("zkauth/stark/salt", user.realm, username, String(pattern), settings.salt));
  steps("kdf_salt", () => salt);
  const hashed = await passwordHash(mode, password, salt, settings.costs);
  steps("password_hash", () => hashed);
  if (pattern === 0) return { claim: { suite, pattern, output: hashed, commitment: empty }, witness: empty };

  const witness = BN254.encode(secretHash(hashed));
  steps("witness", () => witness);
  const output = outputOf(suite, settings.key, witness);
  steps("output", () => output);
  const commitment = pattern === 1 ? commitmentTo(pattern, output, sharedPepper, username) : empty;
  return { claim: { suite, pattern, output, commitment }, witness };
}
