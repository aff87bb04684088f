// The line that says whether there is a connection, how much waits, and how far the steps are held.

import { trouble } from "./connection.js";
import { stepOf } from "./following.js";
import { stepsAhead } from "./held.js";
import { addressOf, allJobs, isLive, refusedIn, unsent } from "./jobs.js";
import { element, hasAForm, view } from "./page.js";
import { opensOffline, shell } from "./shell.js";
import { fingerLifted, keepingPlace, wasKeptOff } from "./taps.js";
import { words } from "./words.js";

// What was said, if it is to be said on the next page too.
let lasting = null;
let latest = 0;

// In place of any other with its id. One with no words only takes that away.
function show(line) {
  keepingPlace(() => {
    document.getElementById(line.id)?.remove();
    if (!line.textContent) return;
    const [main, reach] = [document.querySelector("main"), document.getElementById("reach")];
    if (reach) reach.after(line);
    else main.prepend(line);
  });
}

function showText(id, text, tone, role) {
  const line = Object.assign(element("p", `line ${tone}`, text), { id });
  line.setAttribute("role", role);
  show(line);
}

export function say(text, tone = "bad", { lasts = false } = {}) {
  showText("said", text, tone, tone === "bad" ? "alert" : "status");
  lasting = lasts && !hasAForm() ? [text, tone] : null;
  if (tone === "bad") window.scrollTo(0, 0);
}

// It has a line of its own, and stays until the next tap: "saved now" may be about to follow.
export const sayKeptOff = () => showText("kept-off", words("keptOff"), "warning", "alert");

export function sayAgain() {
  if (wasKeptOff) sayKeptOff();
  if (lasting && !view.kind && !hasAForm()) say(...lasting);
  lasting = null;
}

export async function showStatus() {
  const [mine, jobs] = [++latest, await allJobs()];
  const here = jobs.find((job) => job.key === view.job);
  const step = shell && trouble && here && document.querySelector(".card") && (await stepOf(here));
  await fingerLifted();
  if (mine !== latest) return;
  const waiting = (job) => unsent(job).filter((entry) => !isLive(entry));
  const count = jobs.flatMap(waiting).length;
  const isRefused = jobs.some(refusedIn);
  const isOnItsWay = count && !trouble && !isRefused;
  const parts = [
    trouble && words(trouble),
    count && words(count === 1 ? "oneWaits" : "manyWait", { count }),
    count && !trouble && words(isRefused ? "refused" : "sending"),
    step && extent(step),
    (isOnItsWay || (step && trouble === "away" && !opensOffline())) && words("keepOpen"),
  ];
  const text = parts.filter(Boolean).join(" ");
  const other = !waiting(here).length && jobs.find((job) => waiting(job).length);
  const line = element(
    other ? "a" : "p",
    `line${other ? " notes" : ""}`,
    element("span", "", text),
  );
  if (other) line.href = addressOf(other);
  else line.setAttribute("role", "status");
  line.id = "reach";
  if (!line.isEqualNode(document.getElementById("reach"))) show(line);
}

function extent(step) {
  if (!step.advised) return "";
  const count = stepsAhead(step);
  if (!count) return words("heldNone");
  return step.isCovered || count === Infinity ? words("heldAll") : words("heldSome", { count });
}
