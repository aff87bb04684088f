// The server's words, templates and plain forms for use with no connection.

import { HeldSteps } from "./held.js";

const CACHE = "nextcheck";

export let shell = null;
let wanted = null;

export const parsed = (html) => new DOMParser().parseFromString(html, "text/html");

export function words(key, values = {}) {
  return (shell?.words[key] ?? "").replace(/{(\w+)}/g, (_, name) => values[name]);
}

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

// The browser keeps it, so as a rule this needs no connection.
export async function loadShell() {
  if (!shell && document.body.dataset.offline) read(parsed(document.documentElement.outerHTML));
  const address = document.documentElement.dataset.shell;
  if (wanted === address || document.body.dataset.offline) return;
  try {
    const response = await fetch(address);
    read(parsed(await response.clone().text()));
    wanted = address;
    install(response).catch(() => {}); // The job goes on while the page stays open.
  } catch {
    // The next page tries again.
  }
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
