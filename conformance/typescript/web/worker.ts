/** Stretches and proves, away from the thread that draws the page. */
import { type Exchange, Rejected, SchnorrClient, ServiceError, StarkClient } from "../src/index.js";
import type { Failure, Report, Task } from "./messages.js";

/** The steps of the specification that end a stage worth showing. */
const STAGES = new Map([
  ["stretched", "Stretch the password"],
  ["password_hash", "Stretch the password"],
  ["s", "Make the Schnorr proof"],
  ["trace_root", "Commit to the masked trace"],
  ["quotient_root", "Commit to the quotient"],
  ["final", "Fold with FRI"],
  ["work", "Grind"],
]);

const tell = (report: Report) => postMessage(report);

async function perform({ action, suite, username, password }: Task): Promise<string | undefined> {
  let since = performance.now();
  const finished = (label: string | undefined) => {
    if (label === undefined) return;
    tell({ kind: "stage", label, milliseconds: performance.now() - since });
    since = performance.now();
  };
  const options = {
    suite,
    onStep: (name: string) => finished(STAGES.get(name)),
    onExchange: (exchange: Exchange) => {
      finished(stageOf(exchange));
      tell({ kind: "exchange", exchange });
    },
  };
  const client = suite.startsWith("stark")
    ? new StarkClient("stark", options)
    : new SchnorrClient("schnorr", options);
  if (action !== "me") await client[action](username, password);
  return action === "me" || action === "login" ? client.me() : undefined;
}

function stageOf({ path }: Exchange): string | undefined {
  if (path.includes("/p2/salt/")) return "Fetch the salt";
  if (/\/(nonce|challenge)$/.test(path)) return "Fetch a challenge";
  return /\/(register|login|verify)$/.test(path) ? "Send the proof" : undefined;
}

function failureOf(error: unknown): Failure {
  const cause =
    error instanceof Rejected ? error.requirement : error instanceof ServiceError ? error.code : undefined;
  const unavailable = error instanceof ServiceError && error.unavailable;
  const message = error instanceof Error ? error.message : String(error);
  return { kind: "failed", cause, unavailable, message };
}

addEventListener("message", ({ data }: MessageEvent<Task>) => {
  perform(data).then(
    (user) => tell({ kind: "done", user }),
    (error: unknown) => tell(failureOf(error)),
  );
});
