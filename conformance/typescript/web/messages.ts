import type { Exchange } from "../src/index.js";

/** What the page asks of the worker. */
export interface Task {
  action: "register" | "login" | "logout" | "me";
  suite: string;
  username: string;
  password: string;
}

export interface Failure {
  kind: "failed";
  /** A requirement's id, a server's code, or neither. */
  cause?: string;
  /** The server judged nothing, so the same request may succeed later. */
  unavailable?: boolean;
  message: string;
}

export type Outcome = { kind: "done"; user?: string } | Failure;

/** What the worker tells the page. An outcome ends the task. */
export type Report =
  { kind: "stage"; label: string; milliseconds: number } | { kind: "exchange"; exchange: Exchange } | Outcome;
