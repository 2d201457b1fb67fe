import { sha512 } from "@noble/hashes/sha2.js";
import { check, type Steps, unobserved } from "../conventions.js";
import { decodePoint, G, hasOrderL, L, type Point } from "../primitives/ed25519.js";
import { concat, frame, fromLittleEndian, toLittleEndian } from "../primitives/encoding.js";
import { type Source, systemSource } from "../primitives/randomness.js";

export interface KeyPair {
  secret: bigint;
  publicKey: Uint8Array;
}

export function encodeScalar(scalar: bigint): Uint8Array {
  return toLittleEndian(scalar, 32);
}

export function isSecret(x: bigint): boolean {
  return x >= 1n && x < L;
}

export function keyPairOf(secret: bigint): KeyPair {
  check(isSecret(secret), "schnorr.secret-range");
  return { secret, publicKey: G.multiply(secret).toBytes() };
}

export function decodeSecretKey(bytes: Uint8Array): KeyPair {
  check(bytes.length === 32, "schnorr.secret-length");
  return keyPairOf(fromLittleEndian(bytes));
}

export function decodePublicKey(bytes: Uint8Array): Point {
  const point = decodePoint(bytes);
  check(hasOrderL(point), "schnorr.key-prime-order");
  return point;
}

function checkChallenge(challenge: Uint8Array): void {
  check(challenge.length === 32, "schnorr.challenge-length");
}

function hashToScalar(bytes: Uint8Array): bigint {
  return fromLittleEndian(sha512(bytes)) % L;
}

export function prove(
  { secret, publicKey }: KeyPair,
  challenge: Uint8Array,
  source: Source = systemSource,
  steps: Steps = unobserved,
): Uint8Array {
  checkChallenge(challenge);
  steps("X", () => publicKey);
  const r = hashToScalar(frame("zkauth/schnorr/nonce", encodeScalar(secret), challenge, source(32)));
  steps("r", () => encodeScalar(r));
  const R = G.multiply(r).toBytes();
  steps("R", () => R);
  const c = hashToScalar(concat([R, publicKey, challenge]));
  steps("c", () => encodeScalar(c));
  const s = encodeScalar((r + c * secret) % L);
  steps("s", () => s);
  return concat([R, s]);
}

export function verify(
  publicKey: Uint8Array,
  challenge: Uint8Array,
  proof: Uint8Array,
  steps: Steps = unobserved,
): void {
  const X = decodePublicKey(publicKey);
  checkChallenge(challenge);
  check(proof.length === 64, "schnorr.proof-length");
  const commitment = proof.subarray(0, 32);
  const R = decodePoint(commitment);
  check(!R.is0(), "schnorr.commitment-not-identity");
  const s = fromLittleEndian(proof.subarray(32));
  check(s < L, "schnorr.response-canonical");
  const c = hashToScalar(concat([commitment, publicKey, challenge]));
  steps("c", () => encodeScalar(c));
  const left = G.multiplyUnsafe(s);
  steps("sG", () => left.toBytes());
  const right = R.add(X.multiplyUnsafe(c));
  steps("R_plus_cX", () => right.toBytes());
  check(left.equals(right), "schnorr.equation");
}
