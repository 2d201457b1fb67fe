import { bytesToHex } from "@noble/hashes/utils.js";
import { check, type Steps } from "../conventions.js";
import { FLOOR } from "../primitives/argon2id.js";
import type { Attempt } from "../primitives/binding.js";
import { systemSource } from "../primitives/randomness.js";
import { prepareUsername } from "../primitives/text.js";
import {
  ARGON2ID,
  checkSuite,
  credentialChallenge,
  loginChallenge,
  PBKDF2,
} from "../profiles/schnorr/client.js";
import { deriveArgon2idKey, derivePbkdf2Key, PBKDF2_ITERATIONS } from "../profiles/schnorr/keys.js";
import { type KeyPair, prove } from "../proofs/schnorr.js";
import { type ClientOptions, Connection, stepsOf } from "./client.js";
import type { Reply } from "./messages.js";
import { currentUser, endSession } from "./sessions.js";

function confirm(reply: Reply, status: string, userId: string): void {
  reply.expect("status", status).expect("userId", userId);
}

export class SchnorrClient {
  readonly #suite: string;
  readonly #connection: Connection;
  readonly #steps: Steps;

  constructor(baseUrl: string, options: ClientOptions = {}) {
    this.#suite = options.suite ?? ARGON2ID;
    checkSuite(this.#suite);
    this.#connection = new Connection(baseUrl, { suite: this.#suite }, options);
    this.#steps = stepsOf(options);
  }

  async register(username: string, password: string): Promise<void> {
    const { userId, key } = await this.#derive(username, password);
    const body = { userId, publicKeyHex: bytesToHex(key.publicKey) };
    if (this.#suite === PBKDF2) {
      confirm(await this.#connection.post("/auth/register", body, 201), "registered", userId);
      return;
    }
    const answer = await this.#answer(userId, key, (attempt) =>
      credentialChallenge("register", attempt, key.publicKey, this.#steps),
    );
    const reply = await this.#connection.post("/auth/register", { ...body, suite: ARGON2ID, ...answer }, 201);
    confirm(reply, "registered", userId);
    // A server that knows only schnorr-pbkdf2 ignores the suite, and so does not repeat it.
    check(reply.members.suite === ARGON2ID, "http.client-pins");
  }

  async login(username: string, password: string): Promise<void> {
    const { userId, key } = await this.#derive(username, password);
    const answer = await this.#answer(userId, key, (attempt) =>
      loginChallenge(this.#suite, attempt, this.#steps),
    );
    confirm(await this.#connection.post("/auth/verify", { userId, ...answer }), "authenticated", userId);
  }

  me(): Promise<string> {
    return currentUser(this.#connection, "/auth", "schnorr");
  }

  logout(): Promise<void> {
    return endSession(this.#connection, "/auth");
  }

  /** The name to send, and the key. This comes before the challenge, which lives for only a minute. */
  async #derive(username: string, password: string): Promise<{ userId: string; key: KeyPair }> {
    if (this.#suite === PBKDF2) {
      return {
        userId: username,
        key: await derivePbkdf2Key(username, password, PBKDF2_ITERATIONS, this.#steps),
      };
    }
    const key = await deriveArgon2idKey(this.#connection.realm, username, password, FLOOR, this.#steps);
    return { userId: prepareUsername(username), key };
  }

  /** Asks for a nonce, and returns the members that answer it. */
  async #answer(userId: string, key: KeyPair, challengeOf: (attempt: Attempt) => Uint8Array) {
    const reply = await this.#connection.post("/auth/challenge", { userId });
    const nonce = reply.expect("status", "challenge_issued").bytes("challengeHex");
    const challenge = challengeOf({ realm: this.#connection.realm, username: userId, nonce });
    const proof = prove(key, challenge, systemSource, this.#steps);
    return { challengeHex: bytesToHex(nonce), proofHex: bytesToHex(proof) };
  }
}
