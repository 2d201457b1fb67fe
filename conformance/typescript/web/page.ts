/** The form. It hands each task to the worker and shows what comes back. */
import type { Failure, Outcome, Report, Task } from "./messages.js";
import { byId, clearPanels, showExchange, showStage } from "./panels.js";

const EXPLANATIONS = new Map([
  ["PROOF_INVALID", "The name or the password is wrong, or the account uses another protocol."],
  ["REGISTRATION_FAILED", "That name is taken."],
  ["CHALLENGE_EXPIRED", "The challenge expired before the proof arrived. Try again."],
  ["text.username-allowed", "Enter a name of letters, digits or ASCII punctuation, with no spaces."],
  ["text.username-length", "A name has at most 256 bytes."],
  ["text.password-allowed", "Enter a password with no control or invisible characters."],
  ["text.password-length", "A password has at most 4,096 bytes."],
]);
const RATE_LIMITED = "There were too many attempts. Wait a minute, and try again.";
const UNAVAILABLE = "The server is unavailable, or cannot be reached. Try again in a moment.";
const WORKING = { register: "Registering…", login: "Proving…", logout: "Logging out…" };
const DONE = {
  register: "Registered. You can log in now.",
  login: "The proof holds.",
  logout: "Logged out.",
};

const form = byId<HTMLFormElement>("form");
const suite = byId<HTMLSelectElement>("suite");
const fields = { username: byId<HTMLInputElement>("username"), password: byId<HTMLInputElement>("password") };
let worker: Worker | undefined;

function ask(task: Task, shown: boolean): Promise<Outcome> {
  worker ??= new Worker("worker.js", { type: "module" });
  const asked = worker;
  return new Promise((resolve) => {
    asked.onerror = () => {
      worker = undefined;
      resolve({ kind: "failed", message: "the prover could not be loaded" });
    };
    asked.onmessage = ({ data }: MessageEvent<Report>) => {
      if (data.kind === "done" || data.kind === "failed") resolve(data);
      else if (shown && data.kind === "stage") showStage(data.label, data.milliseconds);
      else if (shown && data.kind === "exchange") showExchange(data.exchange);
    };
    asked.postMessage(task);
  });
}

function say(status: string, error = ""): void {
  byId("status").textContent = status;
  byId("error").textContent = error;
}

function setBusy(busy: boolean): void {
  document.body.ariaBusy = String(busy);
  byId("status").classList.toggle("working", busy);
}

function showSession(user: string | undefined): void {
  form.hidden = user !== undefined;
  byId("session").hidden = user === undefined;
  byId("user").textContent = user ?? "";
}

function explain({ cause = "", unavailable, message }: Failure): string {
  if (unavailable) return cause === "RATE_LIMITED" ? RATE_LIMITED : UNAVAILABLE;
  return EXPLANATIONS.get(cause) ?? `That did not work: ${message}.`;
}

function showFailure(failure: Failure): void {
  const { cause = "" } = failure;
  say("", explain(failure));
  for (const [name, field] of Object.entries(fields)) {
    if (!cause.startsWith(`text.${name}`)) continue;
    field.ariaInvalid = "true";
    field.focus();
  }
}

async function run(action: keyof typeof WORKING): Promise<void> {
  const task = {
    action,
    suite: suite.value,
    username: fields.username.value,
    password: fields.password.value,
  };
  await restored;
  if (document.body.ariaBusy === "true") return;
  setBusy(true);
  clearPanels();
  say(WORKING[action]);
  for (const field of Object.values(fields)) field.ariaInvalid = null;
  const outcome = await ask(task, true);
  setBusy(false);
  if (outcome.kind === "failed") return showFailure(outcome);
  say(DONE[action]);
  suite.value = task.suite;
  showSession(outcome.user);
  if (action === "login") {
    fields.password.value = "";
    byId("logout").focus();
  } else {
    (action === "logout" ? fields.username : fields.password).focus();
  }
}

/** A session outlives a reload, in a cookie that the page cannot read. */
async function restoreSession(): Promise<void> {
  for (const name of ["stark-sha256", "schnorr-argon2id"]) {
    const outcome = await ask({ action: "me", suite: name, username: "", password: "" }, false);
    if (outcome.kind === "failed") continue;
    suite.value = name;
    return showSession(outcome.user);
  }
}

const restored = restoreSession();

form.addEventListener("submit", (event) => {
  event.preventDefault();
  void run((event.submitter as HTMLButtonElement | null)?.value === "register" ? "register" : "login");
});
byId("logout").addEventListener("click", () => void run("logout"));
