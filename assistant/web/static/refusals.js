// What a person decides about an entry that the server refused when it was sent late.

import { tell } from "./connection.js";
import { fill } from "./drafts.js";
import { mendingPage } from "./held_pages.js";
import * as jobs from "./jobs.js";
import { go, showHeld, showJob } from "./moving.js";
import { view } from "./page.js";
import { setPhotoFrom } from "./photos.js";
import { sendAll } from "./sending.js";
import { shell } from "./shell.js";
import * as store from "./store.js";
import { words } from "./words.js";

// It keeps its place in the outbox, and its time.
export async function mend({ address, fields, words: said, typed }, file) {
  const { job: key, mending: id } = view;
  await (file ? jobs.keepFile(id, file) : store.remove("files", id));
  await showJob(
    await jobs.changeEntry(key, id, { address, fields, words: said, typed, problem: "" }),
  );
  sendAll();
}

// The `choice` is that of a button in the shell's template.
export async function settle(choice) {
  const job = await jobs.jobWithId(view.job);
  const entry = jobs.refusedIn(job);
  if (entry?.id !== view.refused) return tell("changed"); // Another tab has settled it.
  if (choice === "mend") {
    const page = mendingPage(job, entry);
    fill(page.body.querySelector("main form"), entry.fields);
    showHeld(page, jobs.addressOf(job));
    return setPhotoFrom(() => jobs.keptFile(entry.id));
  }
  // Without an entry that led on, only the server knows where the job stands.
  const without = ({ state }) => {
    state.backs = [];
    if (!shell.actions[jobs.partsOf(entry.address).action]?.keepsStep) state.place = "unknown";
  };
  if (choice === "note") {
    const text = [entry.words, entry.typed].filter(Boolean).join(" · ");
    const typed = words("joined", { heading: words("unrecorded"), text });
    const note = {
      address: `${jobs.addressOf(job)}/note`,
      fields: Object.entries({ once: entry.id, note: typed }),
      fileField: "",
      words: shell.actions.note.done,
      typed,
      problem: "",
    };
    await jobs.changeEntry(job.key, entry.id, note, without);
  } else if (!confirm(words("sureDiscard"))) {
    return;
  } else if (jobs.partsOf(entry.address).id) {
    await jobs.removeEntry(job.key, entry.id, without);
  } else {
    await store.remove("jobs", job.key); // Without its start, none of a job can be recorded.
    return go("/", "replace");
  }
  await showJob(await jobs.jobWithId(job.key), undefined, "replace");
  sendAll();
}
