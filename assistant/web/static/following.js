// Where an entry leads among the held steps. It only looks up what the server has worked out.

import { now } from "./clock.js";
import { heldFor, resultOf } from "./held.js";
import { partsOf } from "./jobs.js";
import { shell } from "./shell.js";

export async function stepOf(job) {
  const { place } = job.state;
  return (await heldFor(job.edition)).get(place) ?? shell.steps.get(place);
}

export function secondsOn({ seconds, paused, at }) {
  return seconds + (paused ? 0 : Math.max(now() - at, 0) / 1000);
}

// Gives the next `state`. A `doubt` is a key of the script's words, about the entry's reading,
// and `result` is what that gives.
export async function followed(job, entry) {
  const { action, step: about, query } = partsOf(entry.address);
  if (action === "undo") return { state: undone(job.state) };
  const [step, { place, backs, timer }] = [await stepOf(job), job.state];
  const sent = new URLSearchParams([...entry.fields, ...query]);
  const { doubt, result } = action === "record" ? judge(step, sent) : {};
  const fits = (given) => Object.entries(given).every(([n, v]) => sent.getAll(n).join() === v);
  const link = [...(step?.links.values() ?? [])].find(
    (each) => each.action === action && each.step === about && fits(each.given),
  );
  const effects = shell.actions[action] ?? {};
  const entries = link?.entries ?? effects.entries;
  const back = {
    place,
    timer,
    entries,
    words: entry.words,
    entry: entry.id,
    mustConfirm: entry.isTyped,
  };
  // What an Undo would do after any other entry is for the server to say.
  const state = { place, timer, backs: entries ? [...backs, back] : effects.timer ? backs : [] };
  if (effects.timer === "set") {
    state.timer = { ...timer, seconds: NaN }; // Only the server reads a typed time.
  } else if (effects.timer) {
    state.timer = { seconds: secondsOn(timer), paused: effects.timer === "stops", at: now() };
  } else if (!effects.keepsStep) {
    const plain = shell.leadsTo.find(([name, given]) => name === action && fits(given));
    state.place = plain?.[2] ?? "unknown";
    state.timer = { seconds: 0, paused: false, at: now() };
  }
  return { state: link ? { ...state, place: link.to.place } : state, doubt, result };
}

function undone({ backs, timer }) {
  const back = backs.at(-1);
  return {
    place: back?.place ?? "unknown",
    timer: back?.timer ?? timer,
    backs: backs.slice(0, -1),
  };
}

// It puts the result that a reading gives among what was `sent`.
function judge(step, sent) {
  const reading = sent.get("value")?.trim();
  if (!reading) return {};
  const [result, tapped] = [resultOf(step, reading), sent.get("result")];
  if (tapped) return { result, doubt: result && result !== tapped ? "otherAnswer" : "" };
  sent.set("result", result);
  return { result, doubt: result ? "" : "chooseAnswer" };
}
