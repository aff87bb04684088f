// Sending what waits: each job's entries in order, one at a time, until the server has them all.

import { timeOf } from "./clock.js";
import { ask, tell, unlessUnreached } from "./connection.js";
import * as jobs from "./jobs.js";
import { hasAForm } from "./page.js";
import { say } from "./status.js";
import { words } from "./words.js";

const PATIENCE_MS = 15_000;
// A file on a weak signal takes long: this allows for 5 kB a second.
const MS_PER_BYTE = 0.2;
const LOGBOOK_BUSY = 503;

let running = null;

// It also finds out whether there is a connection.
export function sendAll() {
  running ??= deliver()
    .catch(unlessUnreached)
    .finally(() => {
      running = null;
      tell("changed");
    });
  return running;
}

// One that was refused waits for a person. One that a tab is sending live is left to that tab.
function nextToSend(job) {
  const [entry] = jobs.unsent(job);
  return entry && !entry.problem && !jobs.isLive(entry) ? entry : null;
}

export const isSending = () => Boolean(running);
export const hasWork = async () => (await jobs.allJobs()).some(nextToSend);

export const patienceFor = (file) => PATIENCE_MS + (file?.size ?? 0) * MS_PER_BYTE;

async function deliver() {
  await ask("/reach"); // Its answer puts the entries' times right.
  const [waiting, warnings] = [(await jobs.allJobs()).filter(nextToSend), new Set()];
  try {
    for (let job of waiting) {
      for (let entry; (entry = nextToSend(job)); job = await jobs.jobWithId(job.key)) {
        const answer = await send(job, entry);
        if (!answer) return;
        if (answer.warning) warnings.add(answer.warning);
      }
    }
  } finally {
    if (waiting.length) await report([...warnings]);
  }
}

// Above a form, "saved" would seem to be about that.
async function report(warnings) {
  const isAllSent = !(await jobs.allJobs()).flatMap(jobs.unsent).length;
  const said = [...(isAllSent && !hasAForm() ? [words("allSent")] : []), ...warnings];
  if (said.length) say(said.join(" "), warnings.length ? "warning" : "notice", { lasts: true });
  tell("sent");
}

async function send(job, entry) {
  const file = await jobs.keptFile(entry.id);
  const { response, text } = await ask(jobs.addressOf(job, entry.address), {
    method: "POST",
    body: jobs.bodyOf(entry, file),
    headers: {
      "Nextcheck-Done": String(Math.round(timeOf(entry.id) ?? entry.at)),
      "Nextcheck-Seen": job.seen,
    },
    patience: patienceFor(file),
  });
  if (response.status === LOGBOOK_BUSY) return null;
  const isJson = /json/.test(response.headers.get("Content-Type"));
  const answer = isJson ? JSON.parse(text) : { problem: words("tooLarge") };
  if (!answer.problem) {
    await jobs.changeEntry(job.key, entry.id, { isSent: true }, (known) => {
      // Another tab may have sent this one and the next.
      if (known.seen === job.seen) Object.assign(known, { id: answer.id, seen: answer.seen });
    });
    await jobs.release(entry.id);
  } else if (job.outbox.some((each) => each.takesBack === entry.id)) {
    await jobs.removeEntry(job.key, entry.id);
  } else {
    await jobs.changeEntry(job.key, entry.id, { problem: answer.problem });
  }
  return answer;
}

// What was refused may pass after all, once a page is loaded afresh.
export async function forgetRefusals() {
  for (const job of await jobs.allJobs()) {
    const refused = jobs.refusedIn(job);
    if (refused) await jobs.changeEntry(job.key, refused.id, { problem: "" });
  }
}
