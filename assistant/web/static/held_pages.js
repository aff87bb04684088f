// Drawing a page from what this phone holds. Each gives `{ body, title, view }`, or nothing.

import { now } from "./clock.js";
import { secondsOn, stepOf } from "./following.js";
import { addressOf, allJobs, partsOf, refusedIn, unsent } from "./jobs.js";
import { element, fromServer, textOf } from "./page.js";
import { fromTemplate, shell } from "./shell.js";
import * as store from "./store.js";
import { words } from "./words.js";

const HANDOVERS = ["handover", "reopen", "open"];
const ASSET_PAGES = ["/", "/scan", "/start", "/asset"];
const MINUTE_MS = 60_000;

export const assetKey = (name) => name.trim().toLowerCase();

export async function heldJobPage(job, address) {
  const { action, step: about } = partsOf(address);
  if (refusedIn(job)) return refusalPage(job, refusedIn(job));
  const step = await stepOf(job);
  if (HANDOVERS.includes(action) && job.handover && !(action === "open" && job.outbox.length)) {
    return inJob(job, "form", aged(job.handover));
  }
  if (["", "open", "undo"].includes(action)) return inJob(job, "card", card(job, step), step);
  const key = `${action} ${about}`;
  const form = step?.form(key) || shell.form(key);
  return form ? inJob(job, "form", fromServer(form)) : null;
}

// The form of an entry that was refused, as it was shown then.
export function mendingPage(job, entry) {
  const problem = element("p", "line bad", entry.problem);
  const page = inJob(job, "form", element("div", "", problem, fromServer(entry.form)));
  page.body.querySelector("[aria-busy]")?.removeAttribute("aria-busy");
  return { ...page, view: { ...page.view, mending: entry.id } };
}

function inJob(job, kind, contents, step = null) {
  const header = fromTemplate("job-header");
  header.querySelector(".name b").textContent = job.asset;
  header.querySelector(".name span").textContent = job.title;
  const { timer } = job.state;
  for (const form of header.querySelectorAll("form")) {
    const clock = form.querySelector("#clock");
    clock.dataset.seconds = secondsOn(timer);
    if (!step?.isOpen || clock.hasAttribute("data-paused") !== timer.paused) form.remove();
  }
  const body = element("body", "narrow guarded", header, element("main", "", contents));
  for (const name of ["href", "action"]) {
    for (const each of body.querySelectorAll(`[${name}^="/sessions/"]`)) {
      each.setAttribute(name, addressOf(job, each.getAttribute(name)));
    }
  }
  const view = { kind, job: job.key, place: job.state.place };
  return { body: withName(body), title: nameOf(job), view };
}

const nameOf = (job) => [job.asset, job.title].filter(Boolean).join(" · ");

// A page may have been held since before its owner gave their name, or another.
function withName(body) {
  const [box, name] = [body.querySelector("[name=technician]"), store.noted("name")];
  if (box && name) box.defaultValue = name;
  return body;
}

function card(job, held) {
  const [page, step] = [fromTemplate("job"), held ?? shell.steps.get("unknown")];
  const [last, back] = [page.querySelector(".last"), job.state.backs.at(-1)];
  if (back) last.querySelector("p").textContent = back.words;
  else last.remove();
  const toKnow = page.getElementById("to-know");
  if (job.state.timer.paused && step.isOpen)
    toKnow.append(element("p", "line notice", words("paused")));
  toKnow.append(fromServer(job.toKnow));
  page.getElementById("held-step").append(fromServer(step.card()));
  page.querySelector(".steps").append(...job.outbox.map(entryRow).reverse(), fromServer(job.done));
  for (const link of page.querySelectorAll(".steps a")) {
    link.replaceWith(element("div", "", ...link.childNodes));
  }
  if (!page.querySelector(".steps li")) page.getElementById("done").remove();
  const more = page.getElementById("more");
  if (job.handover) {
    const handover = element("a", "button", words("handover"));
    more
      .querySelector(".grid")
      .prepend(Object.assign(handover, { href: `${addressOf(job)}/handover` }));
  }
  if (!step.isOpen) more.remove();
  return page;
}

function row(text, under, badge, tone = "") {
  const made = fromTemplate("row");
  made.querySelector(".what span").textContent = text;
  made.querySelector("small").textContent = under;
  if (badge)
    Object.assign(made.querySelector(".badge"), { textContent: badge, className: `badge ${tone}` });
  else made.querySelector(".badge").remove();
  return made;
}

function entryRow(entry) {
  const state = entry.isSent ? "saved" : "waits";
  const made = row(entry.words, entry.typed, words(state), entry.isSent ? "good" : "warning");
  if (!entry.isSent) made.firstElementChild.dataset.waits = entry.id;
  return made;
}

// In place, since the server's own page may be long in coming.
export function markSent(job) {
  for (const shown of document.querySelectorAll("[data-waits]")) {
    const entry = job?.outbox.find((each) => each.id === shown.dataset.waits && each.isSent);
    if (entry) shown.querySelector(".badge").replaceWith(entryRow(entry).querySelector(".badge"));
  }
}

function refusalPage(job, entry) {
  const page = fromTemplate("refused");
  if (entry === job.outbox.at(-1)) page.getElementById("later").remove();
  page.querySelector("h1").textContent = entry.words;
  page.querySelector(".quiet").textContent = entry.typed;
  page.querySelector("[role=alert]").textContent = entry.problem;
  if (!entry.isTyped) page.querySelector("[data-does=mend]").remove();
  if (["note", "along"].includes(partsOf(entry.address).action)) {
    page.querySelector("[data-does=note]").remove();
  }
  const drawn = inJob(job, "card", page);
  return { ...drawn, view: { ...drawn.view, refused: entry.id } };
}

function ago(at) {
  const minutes = Math.round(Math.max(now() - at, 0) / MINUTE_MS);
  const inUnits = [
    [minutes / 1440, "day"],
    [minutes / 60, "hour"],
  ].find(([count]) => count >= 2);
  const [count, unit] = inUnits ?? [minutes, "minute"];
  return new Intl.RelativeTimeFormat(document.documentElement.lang).format(
    -Math.round(count),
    unit,
  );
}

function aged({ html, at }) {
  const page = fromServer(html);
  page.querySelector("h1").after(element("p", "line notice", words("age", { ago: ago(at) })));
  return page;
}

function list(heading, rows) {
  return rows.length ? [element("h2", "", heading), element("ul", "rows", ...rows)] : [];
}

function linked(made, address) {
  made.querySelector("a").href = address;
  return made;
}

function jobList(jobs) {
  const rows = jobs.map((job) => {
    const count = unsent(job).length;
    const badge = count ? words("joined", { heading: words("waits"), text: count }) : "";
    return linked(row(nameOf(job), ago(job.at), badge, "warning"), `${addressOf(job)}/open`);
  });
  return list(words("jobs"), rows);
}

export async function assetList() {
  const address = (asset) => `/?${new URLSearchParams({ asset: asset.name })}`;
  const assets = await store.all("assets");
  return list(
    words("takenAlong"),
    assets.map((each) => linked(row(each.name, ago(each.at)), address(each))),
  );
}

// An asset that was taken along; or the first page, which may stand in for `any` other.
export async function heldSitePage(address, { any = false } = {}) {
  const { url, query } = partsOf(address);
  const name = ASSET_PAGES.includes(url.pathname) && (query.get("asset") ?? query.get("name"));
  const asset = name && (await store.get("assets", assetKey(name)));
  if (!(asset || any || (url.pathname === "/" && !url.search))) return null;
  const body = document.importNode(shell.page.body, true);
  const jobs = (await allJobs()).filter((job) => job.held || unsent(job).length);
  jobs.sort((one, other) => other.at - one.at);
  delete body.dataset.offline;
  if (asset) {
    const page = aged(asset);
    const own = jobs.filter((job) => job.outbox.length && job.asset === asset.job.asset);
    page.querySelector("form").before(...jobList(own));
    body.querySelector("main").replaceChildren(page);
  } else {
    body.querySelector("#held-here").append(...jobList(jobs));
  }
  const view = { kind: asset ? "asset" : "home", asset };
  return { body: withName(body), title: textOf(body.querySelector("h1")), view };
}
