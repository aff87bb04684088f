// What this phone knows of each job: where it stands, and its outbox of entries to be sent.
//
// A job has the server's `for_the_script`, and:
//   key     its id; or for one that was started out of reach, a name of our own
//   state   its `place`, its timer, and the `backs` that Undo would return to
//   outbox  in order. An entry that `isSent` stays there until the server's own page lists it

import * as clock from "./clock.js";
import { tell } from "./connection.js";
import { keepOnly } from "./held.js";
import * as store from "./store.js";

const MOST_KEPT = 12;
const KEPT_MS = 14 * 24 * 3600_000;
const IN_A_SESSION = /^\/sessions\/([^/?#]+)/;

export const allJobs = () => store.all("jobs");
export const unsent = (job) => job?.outbox.filter((entry) => !entry.isSent) ?? [];
export const refusedIn = (job) => unsent(job).find((entry) => entry.problem);
// Whether a tab is waiting for its answer. That tab may have been closed, so it is not for long.
export const isLive = ({ liveUntil }) => liveUntil > Date.now() && liveUntil < Date.now() + 10_000;
export const addressOf = (job, address = "/sessions/_") =>
  address.replace(IN_A_SESSION, `/sessions/${job.id}`);

export function newName() {
  return [...crypto.getRandomValues(new Uint32Array(3))].map((n) => n.toString(36)).join("");
}

// The parts of an address that say what it is about.
export function partsOf(address) {
  const url = new URL(address, location.href);
  const id = url.pathname.match(IN_A_SESSION)?.[1];
  const action =
    url.pathname
      .split("/")
      .slice(id ? 3 : 1)
      .at(-1) ?? "";
  return { id, action, step: url.searchParams.get("step") ?? "", query: url.searchParams, url };
}

export async function jobWithId(id) {
  return (await allJobs()).find((job) => job.id === id || job.key === id);
}

export async function changeJob(key, alter) {
  const job = await store.change("jobs", key, (known) => known && (alter(known), known));
  tell("changed");
  return job;
}

export function newJob({ place, backs, seconds, paused, ...about }, at) {
  const state = { place, backs, timer: { seconds, paused, at } };
  return { ...about, key: about.id, state, outbox: [], at };
}

// A page from the server says where its job stands, unless this phone is further on.
export async function remember(page) {
  const { job: said, now } = page.body.dataset;
  if (!said) return null;
  const fresh = newJob(JSON.parse(said), Number(now));
  const key = (await jobWithId(fresh.id))?.key ?? fresh.id;
  const isCard = page.getElementById("to-know");
  const shown = isCard && {
    toKnow: isCard.innerHTML,
    done: page.querySelector(".steps")?.innerHTML,
  };
  const updated = (known) => (unsent(known).length ? known : { ...known, ...fresh, ...shown, key });
  return store.change("jobs", key, updated).catch(() => null);
}

// Once this has returned, they outlast the page. `state` is where they lead.
export async function addEntries(job, entries, state, file) {
  if (file) await keepFile(entries[0].id, file);
  const stamped = entries.map((entry) => ({ ...entry, at: clock.stamp(entry.id) }));
  return store.change("jobs", job.key, (known = job) => ({
    ...known,
    state,
    outbox: [...known.outbox, ...stamped],
    at: clock.now(),
  }));
}

export async function release(id) {
  clock.forget(id);
  await store.remove("files", id);
}

// With the Undos of it, which would otherwise take back something else.
export async function removeEntry(key, id, alter = () => {}) {
  const goes = (entry) => entry.id === id || entry.takesBack === id;
  const gone = [];
  await changeJob(key, (job) => {
    gone.push(...job.outbox.filter(goes));
    job.outbox = job.outbox.filter((entry) => !goes(entry));
    job.state.backs = job.state.backs.filter((back) => back.entry !== id);
    alter(job);
  });
  for (const entry of gone) await release(entry.id);
}

export function changeEntry(key, id, changes, alter = () => {}) {
  return changeJob(key, (job) => {
    Object.assign(job.outbox.find((entry) => entry.id === id) ?? {}, changes);
    alter(job);
  });
}

// As bytes, since some browsers will not store a file itself.
export async function keepFile(key, file) {
  await store.put("files", key, {
    name: file.name,
    type: file.type,
    data: await file.arrayBuffer(),
  });
}

export async function keptFile(key) {
  const kept = await store.get("files", key);
  return kept && new File([kept.data], kept.name, { type: kept.type });
}

// The same bytes each time, so that the server knows a repeat.
export function bodyOf({ fields, fileField }, file) {
  if (!fileField) return new URLSearchParams(fields);
  const body = new FormData();
  for (const [name, value] of fields) body.append(name, value);
  if (file) body.append(fileField, file);
  return body;
}

// Whatever waits is kept, and so is what was taken along.
export async function tidy() {
  const assets = await store.all("assets");
  const along = assets.flatMap((asset) => asset.sessions);
  const jobs = (await allJobs()).sort((one, other) => other.at - one.at);
  const isKept = (job, place) =>
    unsent(job).length ||
    along.includes(addressOf(job)) ||
    (place < (job.held ? MOST_KEPT : 1) && clock.now() - job.at < KEPT_MS);
  for (const job of jobs.filter((each, place) => !isKept(each, place))) {
    await store.remove("jobs", job.key);
  }
  const kept = [...jobs.filter(isKept), ...assets.map((asset) => asset.job)];
  await keepOnly(kept.map((each) => each.edition));
}
