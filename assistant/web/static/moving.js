// Going from page to page without leaving this one, so that a lost signal cannot take it away.

import { heard } from "./clock.js";
import { ask, tell, trouble, unlessUnreached } from "./connection.js";
import { holdJob } from "./ahead.js";
import { heldJobPage, heldSitePage, markSent } from "./held_pages.js";
import * as jobs from "./jobs.js";
import { hasAForm, isBusy, isSaving, isTyping, view, whileBusy } from "./page.js";
import { forgetRefusals, hasWork, isSending, sendAll } from "./sending.js";
import { loadShell, parsed, shell } from "./shell.js";
import { say, sayAgain, showStatus } from "./status.js";
import { markPlace } from "./taps.js";
import { words } from "./words.js";

// Where a held page can stand in, nobody waits longer than this for the server's. The second is
// just over the time in which the server says that it is still at work.
export const SHORT_PATIENCE_MS = 1500;
export const PATIENCE_MS = 4000;
const LOOK_EVERY_MS = 4000;
const STILL_WORKING = 202;
const NO_VIEW = { ...view };

// Each move takes a turn. One that has been overtaken shows nothing.
let turn = 0;
export const takeTurn = () => ++turn;

// It is the same for any two pages that can take each other's place.
const makeOf = (page) =>
  page.documentElement.lang +
  [...page.head.querySelectorAll("script[src], link[rel=stylesheet]")].map((tag) => tag.outerHTML);

// To where the page before had its heading, if this one has the same.
let putBack = null;

function swap(body, title, drawn) {
  putBack = markPlace();
  document.body.replaceWith(document.adoptNode(body));
  document.title = title;
  Object.assign(view, NO_VIEW, drawn);
  tell("shown");
}

// `how` is "push", "replace", or "back" for an address that the history has come to by itself.
function arrive(address, how) {
  if (how === "push") {
    history.replaceState({ top: scrollY }, "");
    history.pushState({}, "", address);
  } else {
    history.replaceState(history.state, "", address);
  }
  const part = location.hash && document.getElementById(location.hash.slice(1));
  if (part) part.scrollIntoView();
  else window.scrollTo(0, (how === "back" && history.state?.top) || 0);
  const heading = document.querySelector("h1");
  heading?.setAttribute("tabindex", "-1");
  heading?.focus({ preventScroll: true });
}

export function showHeld({ body, title, view: drawn }, address, how = "push") {
  takeTurn();
  // The line stays until it is brought up to date, so that the buttons do not jump.
  body.querySelector("main").prepend(document.getElementById("reach") ?? "");
  swap(body, `${title} · nextcheck`, drawn);
  arrive(address, how);
  return ready();
}

export async function showLive(text, address, how, mine) {
  const page = parsed(text);
  const job = await jobs.remember(page);
  if (!shell && jobs.unsent(job).length) await loadShell();
  if (mine !== turn) return;
  if (makeOf(page) !== makeOf(document)) return location.assign(address);
  if (shell && jobs.unsent(job).length) return showJob(job, jobs.addressOf(job), how);
  document.documentElement.dataset.shell = page.documentElement.dataset.shell;
  swap(page.body, page.title, { job: job?.key, place: job?.state.place });
  arrive(address, how);
  await ready(job);
}

export async function showJob(job, address = jobs.addressOf(job), how = "push") {
  await showHeld(await heldJobPage(job, address), address, how);
}

async function ready(liveJob = null) {
  sayAgain();
  tell("ready");
  await showStatus();
  if (liveJob) holdJob(liveJob);
  if (!view.kind) loadShell();
}

// A page that takes long is answered by one that says so, until it is made.
export async function answerTo(address, options, mine, onWait = () => {}) {
  let answer = await ask(address, options);
  while (answer.response.status === STILL_WORKING) {
    if (mine === turn) swap(parsed(answer.text).body, document.title, { ...view, kind: "" });
    await onWait();
    answer = await ask(answer.response.headers.get("Refresh").split("url=")[1]);
  }
  return answer;
}

export async function go(wanted, how = "push") {
  const [mine, { id, url, action }] = [takeTurn(), jobs.partsOf(wanted)];
  const job = shell && (await jobs.jobWithId(id));
  const address = job ? jobs.addressOf(job, url.pathname) + url.search + url.hash : url.href;
  const held = shell && (await (job ? heldJobPage(job, address) : heldSitePage(address)));
  if (mine !== turn) return;
  const mustBeHeld = jobs.unsent(job).length;
  if (!(held && trouble) && !mustBeHeld) {
    try {
      const patience = held?.view.kind === "form" ? SHORT_PATIENCE_MS : PATIENCE_MS;
      const { response, text } = await answerTo(address, held ? { patience } : {}, mine);
      const isPage = text !== null && /html/.test(response.headers.get("Content-Type"));
      if (!isPage) return location.assign(address);
      return await showLive(text, response.redirected ? response.url : address, how, mine);
    } catch (error) {
      unlessUnreached(error);
    }
  }
  if (mine !== turn) return;
  if (held) {
    await showHeld(held, held.view.kind === "card" ? jobs.addressOf(job) : address, how);
    if (action === "undo" && how === "push") document.querySelector(".last button")?.click();
  } else if (how === "push" || !shell) {
    say(words(trouble === "signedOut" ? trouble : "notHeld"));
  } else if (job) {
    await showJob(job, jobs.addressOf(job), how);
  } else {
    await showHeld(await heldSitePage(address, { any: true }), address, how);
  }
}

function onClick(event) {
  const link = event.target.closest("a[href]:not([download], [target])");
  const isElsewhere = event.ctrlKey || event.metaKey || event.shiftKey || event.button;
  if (!link || isElsewhere || event.defaultPrevented || link.origin !== location.origin) return;
  event.preventDefault();
  const isHere = link.pathname + link.search === location.pathname + location.search;
  const part = isHere && link.hash && document.getElementById(link.hash.slice(1));
  if (part) return part.scrollIntoView();
  // A job's links are about the step that is being answered, and that takes a few seconds at most.
  if (!(view.job && isSaving())) whileBusy(link, () => go(link.href));
}

let isReturning = false;

// A held page gives way to the server's as soon as it can, but never under somebody's typing.
async function onChange() {
  showStatus();
  const [shown, job] = [document.body, await jobs.jobWithId(view.job)];
  if (shown !== document.body) return onChange(); // What was read is about the page before.
  markSent(job);
  if (!["card", "home"].includes(view.kind) || isBusy() || isReturning) return;
  const hasMoved = job && job.state.place !== view.place;
  const isDue = hasMoved || (jobs.refusedIn(job)?.id ?? "") !== view.refused;
  const mustWait = trouble || jobs.unsent(job).length || isTyping() || isSending();
  if (isDue || !mustWait) await showAfresh(job);
}

// A list of the server's, such as the first page, may be out of date by what was sent.
async function onSent() {
  if (!(view.kind || view.job || trouble || hasAForm() || isTyping() || isBusy()))
    await showAfresh();
}

async function showAfresh(job = null) {
  const shown = document.body;
  isReturning = true;
  await go(job ? liveAddress(job) : location.href, "replace").finally(() => (isReturning = false));
  if (shown !== document.body) putBack();
}

// It shows what colleagues did meanwhile. A step that was chosen stays in hand.
function liveAddress(job) {
  const take = job.state.place.includes(" ") && jobs.partsOf(job.held).query.get("take");
  return `${jobs.addressOf(job)}?${new URLSearchParams({ seen: job.seen, ...(take && { take }) })}`;
}

async function look() {
  if (trouble || view.kind || (await hasWork())) await sendAll();
  if (!trouble) loadShell();
  await onChange();
  if (!trouble && !view.kind && view.job) holdJob(await jobs.jobWithId(view.job));
}

export async function takeOver() {
  const { now, offline } = document.body.dataset;
  if (now) heard(Number(now));
  history.scrollRestoration = "manual";
  document.addEventListener("click", onClick);
  document.addEventListener("changed", onChange);
  document.addEventListener("sent", onSent);
  window.addEventListener("popstate", () => go(location.href, "back"));
  window.addEventListener("pageshow", (event) => event.persisted && go(location.href, "back"));
  const [mine, first, page] = [takeTurn(), document.body, document.cloneNode(true)];
  const loading = loadShell();
  const shown = await jobs.remember(page);
  const { place } = JSON.parse(page.body.dataset.job ?? "{}");
  if (first === document.body) Object.assign(view, { job: shown?.key, place });
  if (!offline && first === document.body) tell("ready");
  await loading;
  await forgetRefusals();
  const { id } = jobs.partsOf(location.href);
  const job = await jobs.jobWithId(id);
  const isOutOfDate = offline || jobs.unsent(job).length || (job && job.id !== id);
  if (mine === turn && isOutOfDate) await go(location.href, "replace");
  setInterval(look, LOOK_EVERY_MS);
  window.addEventListener("online", look);
  document.addEventListener("visibilitychange", look);
  await look();
  await jobs.tidy().catch(() => {});
}
