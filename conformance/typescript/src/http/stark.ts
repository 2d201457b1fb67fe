import { bytesToHex } from "@noble/hashes/utils.js";
import type { Steps } from "../conventions.js";
import { type Attempt, type Binding, loginBinding } from "../primitives/binding.js";
import { systemSource } from "../primitives/randomness.js";
import { prepareUsername } from "../primitives/text.js";
import { credentialBinding, proveRequest, withFreshSalt } from "../profiles/stark/client.js";
import {
  type Claim,
  checkMode,
  checkSettings,
  deriveSecret,
  type Mode,
  type Settings,
  TAG_LENGTH,
} from "../profiles/stark/credential.js";
import { type ClientOptions, Connection, stepsOf } from "./client.js";
import type { Reply } from "./messages.js";
import { currentUser, endSession } from "./sessions.js";

function settingsRoute(username: string): string {
  const droppedFromPaths = username === "." || username === "..";
  return `/api/p2/salt/${droppedFromPaths ? "?name=" : ""}${encodeURIComponent(username)}`;
}

function readSettings(reply: Reply): Settings {
  const costs = reply.object("argon2_params").expect("hashLen", TAG_LENGTH);
  const settings = {
    salt: reply.bytes("salt"),
    costs: {
      time: costs.integer("time"),
      memory: costs.integer("mem"),
      parallelism: costs.integer("parallelism"),
    },
    key: reply.bytes("mimc_key"),
  };
  checkSettings(settings);
  return settings;
}

function settingsBody({ salt, costs, key }: Settings) {
  return {
    salt: bytesToHex(salt),
    mimc_key: bytesToHex(key),
    argon2_params: {
      time: costs.time,
      mem: costs.memory,
      parallelism: costs.parallelism,
      hashLen: TAG_LENGTH,
    },
  };
}

/** A client of pattern 2, the only one that starts a session. */
export class StarkClient {
  readonly #mode: Mode;
  readonly #connection: Connection;
  readonly #steps: Steps;

  constructor(baseUrl: string, options: ClientOptions = {}) {
    this.#mode = { suite: options.suite ?? "stark-sha256", pattern: 2 };
    checkMode(this.#mode);
    this.#connection = new Connection(baseUrl, this.#mode, options);
    this.#steps = stepsOf(options);
  }

  async register(username: string, password: string): Promise<void> {
    const name = prepareUsername(username);
    const settings = withFreshSalt(await this.#settings(name));
    const body = await this.#request(name, password, settings, (attempt, claim) =>
      credentialBinding("register", attempt, { settings, claim }),
    );
    const reply = await this.#connection.post("/api/p2/register", {
      ...body,
      settings: settingsBody(settings),
    });
    reply.expect("success", true);
  }

  async login(username: string, password: string): Promise<void> {
    const name = prepareUsername(username);
    const body = await this.#request(name, password, await this.#settings(name), loginBinding);
    (await this.#connection.post("/api/p2/login", body)).expect("success", true);
  }

  me(): Promise<string> {
    return currentUser(this.#connection, "/api", "stark");
  }

  logout(): Promise<void> {
    return endSession(this.#connection, "/api");
  }

  async #settings(username: string): Promise<Settings> {
    return readSettings((await this.#connection.get(settingsRoute(username))).expect("success", true));
  }

  /** Derives the secret, asks for a nonce and proves. Returns the members that every request has. */
  async #request(
    username: string,
    password: string,
    settings: Settings,
    bindingOf: (attempt: Attempt, claim: Claim) => Binding,
  ) {
    const { realm } = this.#connection;
    const secret = await deriveSecret(this.#mode, { realm, username, password }, settings, this.#steps);
    const nonce = (await this.#connection.get("/api/nonce")).bytes("nonce");
    const binding = bindingOf({ realm, username, nonce }, secret.claim);
    const proof = proveRequest(secret, settings.key, binding, systemSource, this.#steps);
    const { suite, pattern, output } = secret.claim;
    return {
      username,
      nonce: bytesToHex(nonce),
      proof: bytesToHex(proof),
      claim: { suite, pattern, output: bytesToHex(output) },
    };
  }
}
