// The server's time, reckoned on a phone whose own clock may be wrong, or be set meanwhile.

import { note, noted } from "./store.js";

// An answer may be this long on its way. A greater difference means that the clock was set.
const SLACK_MS = 10_000;
const PAGE = Math.random();

// `ahead` is the server's lead. `moments` are those of entries that wait, by their ids.
let inMemory = { ahead: 0, last: null, moments: {} };
const kept = () => noted("clock") ?? inMemory;
const keep = (clock) => note("clock", (inMemory = clock));

export const now = () => Date.now() + kept().ahead;

// How far the clock has run, since it was last looked at, beyond a steady one. That one stands
// still while the phone sleeps, and ends with the page.
function leapIn(clock) {
  const [last, look] = [clock.last, { date: Date.now(), steady: performance.now(), page: PAGE }];
  clock.last = look;
  if (!last) return 0;
  return look.date - last.date - (last.page === PAGE ? look.steady - last.steady : 0);
}

export function stamp(id) {
  const clock = kept();
  clock.moments[id] = { at: Date.now() + clock.ahead, leap: leapIn(clock) };
  keep(clock);
  return clock.moments[id].at;
}

export const timeOf = (id) => kept().moments[id]?.at;

export function forget(id) {
  const clock = kept();
  delete clock.moments[id];
  keep(clock);
}

// The server has said what time it is. If the reckoning is out, the phone's clock was set in one
// of the waits since: the one whose leap fits best. All that came after it is put right.
export function heard(time) {
  const clock = kept();
  const error = Date.now() + clock.ahead - time;
  const unsure = Object.values(clock.moments).filter((each) => "leap" in each);
  const misfits = [...unsure.map((each) => each.leap), leapIn(clock)]
    .map((leap) => leap - error)
    .map((asleep) => (asleep < -SLACK_MS ? Infinity : Math.abs(asleep)));
  const set = Math.abs(error) < SLACK_MS ? Infinity : misfits.lastIndexOf(Math.min(...misfits));
  unsure.forEach((moment, place) => {
    if (place >= set) moment.at -= error;
    delete moment.leap;
  });
  keep({ ...clock, ahead: time - Date.now() });
}
