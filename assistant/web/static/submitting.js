// Sending a form. One of a job is put in its outbox first, and stays there until it is answered.

import { now } from "./clock.js";
import { Unreached, ask, tell, trouble, unlessUnreached } from "./connection.js";
import { dropDraft, fill } from "./drafts.js";
import { followed } from "./following.js";
import { mendingPage } from "./held_pages.js";
import * as jobs from "./jobs.js";
import {
  PATIENCE_MS,
  SHORT_PATIENCE_MS,
  answerTo,
  go,
  showHeld,
  showJob,
  showLive,
  takeTurn,
} from "./moving.js";
import { addressOfForm, element, isPosted, textOf, view } from "./page.js";
import { photoReady, setPhoto } from "./photos.js";
import { sendAll } from "./sending.js";
import { loadShell, shell, uninstall, words } from "./shell.js";
import { say } from "./status.js";
import * as store from "./store.js";

const TAKEN_AS_GIVEN_UP = 408;
const LOST_IN_A_RESTART = 410;

let isSubmitting = false;

export function watchSubmits() {
  document.addEventListener("submit", async (event) => {
    const [form, button] = [event.target, event.submitter];
    event.preventDefault();
    if (isSubmitting) return;
    isSubmitting = true;
    button?.setAttribute("aria-busy", "true");
    try {
      await submit(form, button);
    } finally {
      isSubmitting = false;
      button?.removeAttribute("aria-busy");
    }
  });
  document.addEventListener(
    "click",
    ({ target }) => target.dataset.does && settle(target.dataset.does),
  );
}

async function submit(form, button) {
  await photoReady();
  if (!form.isConnected) return;
  const [entry, file] = entryFrom(form, button);
  if (!isPosted(form))
    return go(`${entry.address.split("?")[0]}?${new URLSearchParams(entry.fields)}`);
  if (entry.address === "/sign-out") return signOut(entry);
  if (!shell) await loadShell();
  try {
    if (view.mending) return await mend(entry, file);
    if (view.asset) return await startHeld(entry, form);
    if (!view.kind) await jobs.remember(document);
    const job = shell && (await jobs.jobWithId(jobs.partsOf(entry.address).id));
    await (job ? sendForJob(job, entry, file, form) : sendPlain(entry, file, form));
  } catch (error) {
    if (!(error instanceof Unreached || error instanceof DOMException)) throw error;
    say(words(error instanceof Unreached ? "notSent" : "notKept"));
  }
}

// Its `words` and what was `typed` are for the list of what waits.
function entryFrom(form, button) {
  const [data, id] = [new FormData(form), jobs.newName()];
  if (button?.name) data.append(button.name, button.value);
  if (view.kind) data.set("once", id);
  const chooser = form.querySelector("[type=file]");
  const [file] = chooser?.files ?? [];
  const boxes = [...form.querySelectorAll("input:not([type], [name=technician]), textarea")];
  const texts = [...boxes.map((box) => box.value.trim()), file && words("photo")].filter(Boolean);
  const [title, isOnCard] = [document.querySelector("h1"), form.closest(".card, header")];
  const heading = isOnCard && !button?.name && !boxes.length ? "" : textOf(title);
  const answer =
    isOnCard && !button?.closest(".search") ? textOf(button?.querySelector("small") ?? button) : "";
  const entry = {
    id,
    address: addressOfForm(form),
    fields: [...data].filter(([, value]) => typeof value === "string"),
    fileField: chooser?.name,
    words:
      heading && answer ? words("joined", { heading: answer, text: heading }) : heading || answer,
    typed: texts.join(" · "),
    isTyped: texts.length > 0 || (boxes.length > 0 && !isOnCard),
    form: boxes.length ? title.outerHTML + form.outerHTML : "",
  };
  return [entry, file];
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
    await answerTo(entry.address, { method: "POST", body, patience: 0 }, mine),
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
  const { state, doubt } = await followed(job, entry);
  const isUndo = jobs.partsOf(entry.address).action === "undo";
  const entries = isUndo ? undoing(job, entry) : [entry];
  if (!isLive && doubt) return say(words(doubt));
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
      return answer ? show(answer, form, mine) : say(words(doubt));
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
  const said = { ...entry, words: textOf(form.querySelector("button")) };
  const kept = await jobs.addEntries(started, [said], job.state);
  dropDraft(form);
  await showJob(kept, `${jobs.addressOf(kept)}/${first}`.replace(/\/$/, ""));
  sendAll();
}

// It keeps its place in the outbox, and its time.
async function mend({ address, fields, typed }, file) {
  const { job: key, mending: id } = view;
  await (file ? jobs.keepFile(id, file) : store.remove("files", id));
  await showJob(await jobs.changeEntry(key, id, { address, fields, typed, problem: "" }));
  sendAll();
}

// What a person decides about an entry that the server refused.
async function settle(choice) {
  const job = await jobs.jobWithId(view.job);
  const entry = jobs.unsent(job).find((each) => each.problem);
  if (!entry) return;
  if (choice === "mend") {
    await showHeld(mendingPage(job, entry), jobs.addressOf(job));
    fill(document.querySelector("main form"), entry.fields);
    return setPhoto(await jobs.keptFile(entry.id));
  }
  if (choice === "note") {
    const text = [entry.words, entry.typed].filter(Boolean).join(" · ");
    const fields = [
      ["once", entry.id],
      ["note", words("joined", { heading: words("unrecorded"), text })],
    ];
    const note = { address: `${jobs.addressOf(job)}/note`, fields, fileField: "", problem: "" };
    await jobs.changeEntry(job.key, entry.id, note, (known) => (known.state.backs = []));
  } else if (!confirm(words("sureDiscard"))) {
    return;
  } else if (jobs.partsOf(entry.address).id) {
    await jobs.removeEntry(job.key, entry.id);
  } else {
    await store.remove("jobs", job.key); // Without its start, none of a job can be recorded.
    await go("/", "replace");
  }
  await sendAll();
  tell("changed");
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
