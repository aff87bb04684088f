// The server's templates and plain forms for use with no connection.

import { tell } from "./connection.js";
import { HeldSteps } from "./held.js";

const CACHE = "nextcheck";
const PATIENCE_MS = 8000;

export let shell = null;
// The address that it came from, or is being fetched from.
let wanted = null;
let fetching = null;

export const parsed = (html) => new DOMParser().parseFromString(html, "text/html");

export const fromTemplate = (id) =>
  document.importNode(shell.page.getElementById(id).content, true);

function read(page) {
  const { beyond, ...rest } = JSON.parse(page.body.dataset.offline);
  const steps = new HeldSteps();
  const holding = steps.take(beyond);
  shell = {
    ...rest,
    page,
    steps,
    form: (key) => key in rest.forms && holding.page(rest.forms[key]),
  };
}

// The browser keeps it, so as a rule this needs no connection. If it fails, the next call tries
// again. Until one succeeds, no page can be drawn here and no entry can wait.
export async function loadShell() {
  if (!shell && document.body.dataset.offline) read(parsed(document.documentElement.outerHTML));
  const address = document.documentElement.dataset.shell;
  if (wanted !== address && !document.body.dataset.offline) {
    wanted = address;
    fetching = fetchShell(address).catch(() => wanted === address && (wanted = null));
  }
  await fetching;
}

async function fetchShell(address) {
  const stop = new AbortController();
  const timer = setTimeout(() => stop.abort(), PATIENCE_MS);
  const response = await fetch(address, { signal: stop.signal });
  const page = parsed(await response.clone().text());
  clearTimeout(timer);
  if (wanted !== address) return;
  read(page);
  tell("changed");
  install(response).catch(() => {}); // The job goes on while the page stays open.
}

// Only HTTPS has these. The worker opens the site from what is put by here.
async function install(response) {
  if (!navigator.serviceWorker) return;
  const cache = await caches.open(CACHE);
  const had = (await cache.keys()).map((request) => new URL(request.url).pathname);
  await cache.addAll(shell.files.filter((file) => !had.includes(file)));
  await cache.put("/offline", response);
  for (const file of had.filter((each) => ![...shell.files, "/offline"].includes(each))) {
    await cache.delete(file);
  }
  await navigator.serviceWorker.register("/worker.js");
}

export const opensOffline = () => Boolean(navigator.serviceWorker?.controller);

export async function uninstall() {
  await (await navigator.serviceWorker?.getRegistration())?.unregister();
  await globalThis.caches?.delete(CACHE);
}
