// The steps that the server has worked out ahead. `packing.py` says how they come.

import { ask, tell, unlessUnreached } from "./connection.js";
import * as store from "./store.js";

const SLICE_PATIENCE_MS = 60_000;
// Every answer is to be held for so many steps, and the likely ones to the end.
const NEARBY = 2;

// What one run of slices has numbered.
class Holding {
  lines = [];
  pages = [];
  steps = [];
  page = (number) => this.pages[number].map((line) => this.lines[line]).join("\n");
}

// Steps by their places. Each has `links`, and the `forms`, `bands` and counts that came with it.
export class HeldSteps extends Map {
  #holdings = new Map();

  take(slice) {
    if (!this.#holdings.has(slice.holding)) this.#holdings.set(slice.holding, new Holding());
    const holding = this.#holdings.get(slice.holding);
    holding.lines = holding.lines.concat(slice.lines);
    holding.pages = holding.pages.concat(slice.pages);
    for (const [place, page, rest] of slice.steps) {
      if (!this.has(place)) {
        const { forms, ...more } = JSON.parse(holding.lines[rest]);
        const form = (key) => Object.hasOwn(forms, key) && holding.page(forms[key]);
        this.set(place, { ...more, place, form, card: () => holding.page(page), links: new Map() });
      }
      holding.steps.push(this.get(place));
    }
    for (const [from, to, line] of slice.links) {
      const [action, step, given, entries, isDetour] = JSON.parse(holding.lines[line]);
      const link = { action, step, given, entries, isDetour, to: holding.steps[to] };
      holding.steps[from].links.set(JSON.stringify([action, step, given]), link);
    }
    if (slice.thin) {
      const thin = new Set(slice.thin);
      holding.steps.forEach((step, number) => (step.isCovered ||= !thin.has(number)));
      holding.steps[0].wasFirst = true;
    }
    return holding;
  }
}

const loaded = new Map();
const sliceKeys = (edition) => IDBKeyRange.bound([edition], [edition, []]);

export function heldFor(edition) {
  if (!loaded.has(edition)) {
    const loading = store.all("held", sliceKeys(edition)).then((slices) => {
      const steps = new HeldSteps();
      slices.forEach((slice) => steps.take(JSON.parse(slice)));
      return steps;
    });
    loaded.set(edition, loading);
  }
  return loaded.get(edition);
}

export async function keepOnly(editions) {
  for (const edition of new Set((await store.keys("held")).map(([first]) => first))) {
    if (editions.includes(edition) || fetching.has(edition)) continue;
    loaded.delete(edition);
    answered.clear();
    await store.remove("held", sliceKeys(edition));
  }
}

// By edition, the fetch that is under way, with the place that has been come to since it began.
const fetching = new Map();
// The server answers for where the job is now, which may no longer be the place that was wanted.
const answered = new Set();

// Fetches whatever is still wanted for going on from a place.
export async function hold({ edition, held: address, place }) {
  const step = (await heldFor(edition)).get(place);
  const underWay = fetching.get(edition);
  if (underWay && (step || underWay.place === place)) {
    underWay.next = { edition, held: address, place };
    return;
  }
  const isAnswered = step?.wasFirst || answered.has(`${edition} ${place}`);
  if (!address || isAnswered || (step?.isCovered && hasEveryAnswer(step, NEARBY))) return;
  const mine = { place };
  fetching.set(edition, mine);
  let more = new URL(address, location.href);
  if (step?.isCovered) more.searchParams.set("nearby", "yes");
  try {
    while (more && fetching.get(edition) === mine) more = await fetchSlice(more);
    if (more === undefined) answered.add(`${edition} ${place}`);
  } catch (error) {
    mine.next = null;
    unlessUnreached(error);
  } finally {
    if (fetching.get(edition) === mine) fetching.delete(edition);
  }
  if (mine.next && mine.next.place !== place && !fetching.has(edition)) await hold(mine.next);
}

// Gives the address of the next; nothing after the last; or null if it is to be asked for again.
async function fetchSlice(address) {
  const { response, text } = await ask(address, { patience: SLICE_PATIENCE_MS });
  // A server that has restarted has forgotten a run of slices.
  if (!response.ok) return String(address).startsWith("/held/") ? null : undefined;
  const slice = JSON.parse(text);
  (await heldFor(slice.edition)).take(slice);
  tell("changed");
  const key = [slice.edition, slice.holding, slice.number];
  // A slice is of no use without those before it, so a full disk ends the fetching.
  return store.put("held", key, text).then(
    () => slice.more,
    () => undefined,
  );
}

function hasEveryAnswer(step, depth) {
  if (!depth) return true;
  const links = [...step.links.values()];
  return links.length >= step.moves && links.every(({ to }) => hasEveryAnswer(to, depth - 1));
}

// How many steps are held after this one, whatever is found. Infinity, if they never run out.
export function stepsAhead(step) {
  const seen = new Set([step]);
  for (let [level, count] = [[step], 0]; level.length; count++) {
    const onward = level.map((each) => [...each.links.values()].filter((link) => !link.isDetour));
    if (onward.some((links, place) => links.length < level[place].advised)) return count;
    level = onward
      .flat()
      .map(({ to }) => to)
      .filter((to) => !seen.has(to) && seen.add(to));
  }
  return Infinity;
}

// The result that the server's table gives for a plain number. Empty, for anything else.
export function resultOf(step, reading) {
  const [, number, unit] = reading.trim().match(/^([+-]?\d*[.,]?\d+) ?(\D*)$/) ?? [];
  const mayBeThousands = /,\d{3}$/.test(number);
  if (!number || mayBeThousands || !Object.hasOwn(step?.bands ?? {}, unit)) return "";
  const [[edges, results], value] = [step.bands[unit], Number(number.replace(",", "."))];
  return results[2 * edges.filter((edge) => edge < value).length + edges.includes(value)];
}
