import { check, type Steps } from "../conventions.js";
import { failureOf, outage, Reply, readBody, ServiceError } from "./messages.js";

/** Milliseconds for one request and its whole reply. */
const TIMEOUT = 45_000;
/** In the forms that the URL parser gives: 127.0.0.0/8, ::1, and the former mapped into IPv6. */
const LOOPBACK = /^(127(\.\d+){3}|\[::1\]|\[::ffff:7f[0-9a-f]{2}:[0-9a-f]+\])$/;

export interface Exchange {
  method: string;
  /** The path of the request's URL, with that of the base URL and any query. */
  path: string;
  body?: string;
  status: number;
  reply: string;
}

export interface ClientOptions {
  suite?: string;
  /** Gets the name of each step as it is reached, and never its value. */
  onStep?: (name: string) => void;
  /** Gets each request with its reply, before the reply is judged. */
  onExchange?: (exchange: Exchange) => void;
}

/** The client's own choices, which no reply may contradict. */
type Pins = { suite: string; pattern?: number };

export function realmOf(url: URL): string {
  const host = url.hostname.replace(/\.$/, "");
  return LOOPBACK.test(host) ? "localhost" : host;
}

export function stepsOf({ onStep }: ClientOptions): Steps {
  return (name) => onStep?.(name);
}

function parseBase(baseUrl: string): URL {
  try {
    return new URL(baseUrl, globalThis.location?.href);
  } catch (cause) {
    throw new ServiceError(`${baseUrl} is not a URL`, { cause });
  }
}

/** Requests to one profile's base URL. */
export class Connection {
  readonly realm: string;
  readonly #base: string;
  /** A browser hides the session's cookie and sends it itself. Elsewhere it is kept here. */
  #cookie: string | undefined;

  constructor(
    baseUrl: string,
    readonly pins: Pins,
    readonly options: ClientOptions,
  ) {
    const url = parseBase(baseUrl);
    this.realm = realmOf(url);
    if (url.protocol !== "https:" && !(url.protocol === "http:" && this.realm === "localhost")) {
      throw new ServiceError("any host but localhost needs an https: URL");
    }
    this.#base = url.origin + url.pathname.replace(/\/+$/, "");
  }

  get(route: string): Promise<Reply> {
    return this.#exchange("GET", route, undefined, 200);
  }

  post(route: string, body: object, success = 200): Promise<Reply> {
    return this.#exchange("POST", route, JSON.stringify(body), success);
  }

  async #exchange(method: string, route: string, body: string | undefined, success: number): Promise<Reply> {
    const url = new URL(this.#base + route);
    const response = await this.#send(method, url, body);
    const { status } = response;
    const text = await readBody(response);
    this.options.onExchange?.({ method, path: url.pathname + url.search, body, status, reply: text });

    if (response.type === "opaqueredirect" || (status >= 300 && status < 400)) {
      throw new ServiceError("the reply is a redirect");
    }
    if (status >= 400) throw failureOf(status, text);
    const reply = Reply.parse(text, status);
    if (status !== success) throw new ServiceError(`the reply has status ${status}, not ${success}`);
    if (reply.members.error)
      throw new ServiceError("the reply has the status of a success, but holds an error");
    if ("success" in reply.members) reply.expect("success", true);
    for (const [name, own] of Object.entries(this.pins)) {
      check((reply.members[name] ?? own) === own, "http.client-pins");
    }
    const cookie = response.headers.getSetCookie?.().findLast((line) => line.startsWith("auth="));
    this.#cookie = cookie?.split(";")[0] ?? this.#cookie;
    return reply;
  }

  async #send(method: string, url: URL, body: string | undefined): Promise<Response> {
    const headers = new Headers({ Accept: "application/json" });
    if (body !== undefined) headers.set("Content-Type", "application/json");
    if (this.#cookie !== undefined) headers.set("Cookie", this.#cookie);
    try {
      return await fetch(url, {
        method,
        headers,
        body,
        redirect: "manual",
        signal: AbortSignal.timeout(TIMEOUT),
      });
    } catch (cause) {
      throw outage(`${url.origin} cannot be reached`, { cause });
    }
  }
}
