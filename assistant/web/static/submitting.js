// Sending a form. One of a job is put in its outbox first, and stays there until it is answered.

import { now } from "./clock.js";
import { Unreached, ask, trouble, unlessUnreached } from "./connection.js";
import { dropDraft } from "./drafts.js";
import { entryFrom, wordsFor } from "./entries.js";
import { followed } from "./following.js";
import * as jobs from "./jobs.js";
import {
  PATIENCE_MS,
  SHORT_PATIENCE_MS,
  answerTo,
  go,
  showJob,
  showLive,
  takeTurn,
} from "./moving.js";
import { element, isPosted, isSaving, textOf, view, whileBusy } from "./page.js";
import { photoReady } from "./photos.js";
import { mend, settle } from "./refusals.js";
import { patienceFor, sendAll } from "./sending.js";
import { loadShell, shell, uninstall } from "./shell.js";
import { say } from "./status.js";
import * as store from "./store.js";
import { words } from "./words.js";

const TAKEN_AS_GIVEN_UP = 408;
const LOST_IN_A_RESTART = 410;

export function watchSubmits() {
  document.addEventListener("submit", (event) => {
    const [form, button] = [event.target, event.submitter];
    event.preventDefault();
    if (!isSaving()) whileBusy(button ?? form, () => submit(form, button));
  });
  document.addEventListener("click", ({ target }) => {
    if (target.dataset.does && !isSaving()) whileBusy(target, () => settle(target.dataset.does));
  });
}

async function submit(form, button) {
  takeTurn(); // No page that is on its way may take this one's place now.
  await photoReady();
  if (!form.isConnected) return;
  const [entry, file] = entryFrom(form, button);
  if (!isPosted(form)) {
    return go(`${entry.address.split("?")[0]}?${new URLSearchParams(entry.fields)}`);
  }
  if (entry.address === "/sign-out") return signOut(entry);
  const name = new URLSearchParams(entry.fields).get("technician");
  if (name !== null) store.note("name", name);
  try {
    if (view.mending) return await mend(entry, file);
    if (view.asset) return await startHeld(entry, form);
    if (!view.kind) await jobs.remember(document);
    const job = await jobs.jobWithId(jobs.partsOf(entry.address).id);
    if (job && !shell) await loadShell();
    if (!shell && jobs.unsent(job).length) throw new Unreached(); // It must not go ahead of those.
    await (job && shell ? sendForJob(job, entry, file, form) : sendPlain(entry, file, form));
  } catch (error) {
    if (!(error instanceof Unreached || error instanceof DOMException)) throw error;
    say(words(error instanceof Unreached ? "notSent" : "notKept"));
  }
}

async function show({ response, text }, form, mine) {
  if (!response.headers.has("Nextcheck-Clock")) return say(words("tooLarge"));
  const isRecorded =
    response.redirected && new URL(response.url).searchParams.get("said") !== "stale";
  if (isRecorded) dropDraft(form);
  await showLive(text, response.redirected ? response.url : location.href, "push", mine);
}

async function sendPlain(entry, file, form) {
  const [mine, body] = [takeTurn(), jobs.bodyOf(entry, file)];
  await show(
    await answerTo(entry.address, { method: "POST", body, patience: patienceFor(file) }, mine),
    form,
    mine,
  );
}

async function sendForJob(job, entry, file, form) {
  const isLive = !view.kind && !trouble && !jobs.unsent(job).length;
  if (!isLive && job.state.place !== view.place) {
    await showJob(job);
    return say(words("stale"));
  }
  const { state, doubt, result } = await followed(job, entry);
  const answering = [...form.querySelectorAll("[name=result]")].find((b) => b.value === result);
  if (answering) entry.words = state.backs.at(-1).words = wordsFor(form, answering);
  const sayDoubt = () => say(words(doubt, { answer: textOf(answering) }));
  const isUndo = jobs.partsOf(entry.address).action === "undo";
  const entries = isUndo ? undoing(job, entry) : [entry];
  if (!isLive && doubt) return sayDoubt();
  if (!entries.length) return;
  const patience = shell.steps.has(state.place) || file ? PATIENCE_MS : SHORT_PATIENCE_MS;
  if (isLive) entries[0].liveUntil = Date.now() + patience;
  try {
    await jobs.addEntries(job, entries, state, file);
  } catch (error) {
    // A phone that can keep nothing can still send.
    if (isLive) return sendPlain(entry, file, form);
    throw error;
  }
  if (isLive) {
    const mine = takeTurn();
    const answer = await sendLive(job, entry, file, patience, mine);
    if (answer || doubt === "otherAnswer") {
      await jobs.removeEntry(job.key, entry.id, (known) => (known.state = job.state));
      return answer ? show(answer, form, mine) : sayDoubt();
    }
    await jobs.changeEntry(job.key, entry.id, { liveUntil: 0 });
  }
  dropDraft(form);
  await showJob(await jobs.jobWithId(job.key));
  sendAll();
}

// Nothing, if no answer came. The server may have it all the same, and will know it again.
async function sendLive(job, entry, file, patience, mine) {
  const stillLive = () =>
    jobs.changeEntry(job.key, entry.id, { liveUntil: Date.now() + PATIENCE_MS });
  const attempt = () => {
    const headers = { "Nextcheck-Until": String(Math.round(now() + PATIENCE_MS)) };
    const options = { method: "POST", body: jobs.bodyOf(entry, file), headers, patience };
    return answerTo(entry.address, options, mine, stillLive).catch(unlessUnreached);
  };
  let answer = await attempt();
  // If so, our reckoning of the time was out, and this answer has put it right.
  if (answer?.response.status === TAKEN_AS_GIVEN_UP) answer = await attempt();
  return [TAKEN_AS_GIVEN_UP, LOST_IN_A_RESTART].includes(answer?.response.status) ? null : answer;
}

// One Undo for each of the entries that the last answer makes.
function undoing(job, entry) {
  const back = job.state.backs.at(-1) ?? { entries: 1, words: "" };
  if (view.kind && back.mustConfirm && !confirm(`${words("sureUndo")}\n${back.words}`)) return [];
  const said = words("joined", { heading: words("withdrew"), text: back.words });
  return Array.from({ length: back.entries }, (_, place) => ({
    ...entry,
    id: place ? `${entry.id}-${place}` : entry.id,
    fields: place ? [...entry.fields, ["again", String(place)]] : entry.fields,
    words: said,
    takesBack: back.entry,
  }));
}

async function startHeld(entry, form) {
  const { job: about, first, html, at } = view.asset;
  const job = jobs.newJob(
    { ...about, id: `new-${entry.id}`, seen: "", backs: [], seconds: 0 },
    now(),
  );
  const toRead = element("div");
  toRead.innerHTML = html;
  toRead.querySelectorAll("form, .buttons").forEach((each) => each.remove());
  const started = { ...job, handover: { html: toRead.innerHTML, at } };
  const kept = await jobs.addEntries(started, [{ ...entry, words: words("started") }], job.state);
  dropDraft(form);
  await showJob(kept, `${jobs.addressOf(kept)}/${first}`.replace(/\/$/, ""));
  sendAll();
}

async function signOut(entry) {
  await sendAll();
  const count = (await jobs.allJobs()).flatMap(jobs.unsent).length;
  if (count && !confirm(words("sureSignOut", { count }))) return;
  await ask(entry.address, { method: "POST", body: jobs.bodyOf(entry) }).catch(unlessUnreached);
  if (trouble !== "signedOut") return say(words("notHeld"));
  await Promise.allSettled([store.clear(), uninstall()]);
  localStorage.clear();
  location.replace("/");
}
