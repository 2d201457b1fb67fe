import { hexToBytes } from "@noble/hashes/utils.js";
import { check } from "../../conventions.js";
import { type Attempt, checkRealm } from "../../primitives/binding.js";
import { type Source, systemSource } from "../../primitives/randomness.js";
import { Store } from "../../primitives/storage.js";
import { decodePublicKey, verify } from "../../proofs/schnorr.js";
import { ARGON2ID, checkSuite, credentialChallenge, loginChallenge, PBKDF2 } from "./client.js";
import { checkUnpreparedUsername } from "./keys.js";

const CHALLENGE_LIFETIME = 60_000;
/** Its key comes from a hash, so it costs what any other does and nobody can prove under it. */
const STAND_IN = {
  suite: PBKDF2,
  credential: hexToBytes("27b34a5923171baa15e447737cef77c5384866c43a8fb1d58fad681aabe47399"),
};

export interface Request {
  username: string;
  nonce: Uint8Array;
  proof: Uint8Array;
}

/** A method that returns has granted its request. `now` is the server's clock, in milliseconds. */
export class SchnorrServer {
  constructor(
    readonly realm: string,
    readonly suites: readonly string[] = [ARGON2ID],
    readonly store = new Store(),
  ) {
    checkRealm(realm);
  }

  challenge(username: string, now: number, source: Source = systemSource): Uint8Array {
    checkUnpreparedUsername(username);
    return this.store.issueChallenge(username, now + CHALLENGE_LIFETIME, source);
  }

  register(request: Request, suite: string, publicKey: Uint8Array, now: number): void {
    checkSuite(suite, this.suites);
    if (suite === ARGON2ID) {
      verify(publicKey, credentialChallenge("register", this.#spend(request, now), publicKey), request.proof);
    } else {
      checkUnpreparedUsername(request.username);
      decodePublicKey(publicKey);
    }
    this.store.createAccount({ username: request.username, suite, credential: publicKey });
  }

  login(request: Request, now: number): void {
    const attempt = this.#spend(request, now);
    const account = this.store.getAccount(request.username);
    const { suite, credential } = account ?? STAND_IN;
    verify(credential, loginChallenge(suite, attempt), request.proof);
    check(account !== undefined, "account.exists");
  }

  change(request: Request, newKey: Uint8Array, now: number): void {
    const attempt = this.#spend(request, now);
    decodePublicKey(newKey);
    const account = this.store.getAccount(request.username);
    verify((account ?? STAND_IN).credential, credentialChallenge("change", attempt, newKey), request.proof);
    this.store.changeAccount(account, { username: request.username, suite: ARGON2ID, credential: newKey });
  }

  #spend({ username, nonce }: Request, now: number): Attempt {
    this.store.spendChallenge(username, nonce, now);
    return { realm: this.realm, username, nonce };
  }
}
