import { hexToBytes } from "@noble/hashes/utils.js";

const BODY_LIMIT = 4 * 1024 * 1024;
const NO_ROUTE = [404, 405];
const TRY_LATER = [408, 429];

interface Details {
  status?: number;
  code?: string;
  cause?: unknown;
  refused?: boolean;
  unavailable?: boolean;
}

/**
 * The server did not grant a request. The status and the code are those of an error's reply, if there was one.
 * An error that is neither refused nor unavailable is that of an unusable reply.
 */
export class ServiceError extends Error {
  override readonly name = "ServiceError";
  readonly status: number | undefined;
  readonly code: string | undefined;
  /** The server judged the request, and said no. */
  readonly refused: boolean;
  /** Nothing was judged, as far as the client can tell: try again. */
  readonly unavailable: boolean;

  constructor(message: string, details: Details = {}) {
    super(message, details);
    this.status = details.status;
    this.code = details.code;
    this.refused = details.refused ?? false;
    this.unavailable = details.unavailable ?? false;
  }
}

export function outage(reason: string, details: Details): ServiceError {
  const message = `the server is unavailable, try again later (${reason})`;
  return new ServiceError(message, { ...details, unavailable: true });
}

/** A JSON object from the server. Each getter stops at a member that is absent or of another type. */
export class Reply {
  readonly members: Readonly<Record<string, unknown>>;

  constructor(value: unknown) {
    if (typeof value !== "object" || value === null || Array.isArray(value)) {
      throw new ServiceError("the reply lacks a JSON object");
    }
    this.members = value as Record<string, unknown>;
  }

  static parse(text: string, status: number): Reply {
    try {
      return new Reply(JSON.parse(text));
    } catch (cause) {
      throw new ServiceError(`the reply, with status ${status}, is not a JSON object`, { cause });
    }
  }

  object(name: string): Reply {
    return new Reply(this.members[name]);
  }

  text(name: string): string {
    const value = this.members[name];
    if (typeof value !== "string") throw malformed(name, "text");
    return value;
  }

  integer(name: string): number {
    const value = this.members[name];
    if (typeof value !== "number" || !Number.isInteger(value)) throw malformed(name, "an integer");
    return value;
  }

  bytes(name: string): Uint8Array {
    const hex = this.text(name);
    if (hex.length % 2 !== 0 || /[^0-9a-f]/i.test(hex)) throw malformed(name, "hex");
    return hexToBytes(hex);
  }

  expect(name: string, value: string | number | boolean): this {
    if (this.members[name] !== value) throw malformed(name, JSON.stringify(value));
    return this;
  }
}

function malformed(name: string, expected: string): ServiceError {
  return new ServiceError(`the reply's ${name} is not ${expected}`);
}

/** The code and the message of an error, in the common form or in that of `stark`. */
function statedError(text: string, status: number): { code: string; message: string } | undefined {
  try {
    const reply = Reply.parse(text, status);
    if (typeof reply.members.error === "string") {
      return { code: reply.text("code"), message: reply.text("error") };
    }
    const error = reply.object("error");
    return { code: error.text("code"), message: error.text("message") };
  } catch {
    return undefined;
  }
}

/** Tells a refusal from an outage. An error that is not in the protocol's form is taken for a proxy's. */
export function failureOf(status: number, text: string): ServiceError {
  const stated = statedError(text, status);
  if (stated === undefined && NO_ROUTE.includes(status)) {
    return new ServiceError(`the server answered ${status}: it has no such route`, { status });
  }
  if (stated === undefined || status >= 500 || TRY_LATER.includes(status)) {
    return outage(`${status}: ${stated?.message ?? "no reason given"}`, { status, code: stated?.code });
  }
  return new ServiceError(stated.message, { status, code: stated.code, refused: true });
}

/** Reads a body as UTF-8, and stops as soon as it is over the limit. */
export async function readBody(response: Response): Promise<string> {
  if (response.body === null) return "";
  const reader = response.body.getReader();
  // A proxy's error page may have any encoding.
  const decoder = new TextDecoder("utf-8", { fatal: response.ok });
  const read = () =>
    reader.read().catch((cause: unknown) => {
      throw outage("the reply broke off, or took too long", { cause });
    });
  let text = "";
  let length = 0;
  try {
    for (let chunk = await read(); !chunk.done; chunk = await read()) {
      length += chunk.value.length;
      if (length > BODY_LIMIT) throw new ServiceError("the reply is over 4 MiB");
      text += decoder.decode(chunk.value, { stream: true });
    }
    return text + decoder.decode();
  } catch (cause) {
    await reader.cancel().catch(() => {});
    throw cause instanceof ServiceError ? cause : new ServiceError("the reply cannot be read", { cause });
  }
}
