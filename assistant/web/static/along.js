// Taking an asset along: its handovers, its unfinished jobs, and the steps of a new one.

import { now } from "./clock.js";
import { ask, trouble, unlessUnreached } from "./connection.js";
import { hold } from "./held.js";
import { assetKey, assetList } from "./held_pages.js";
import { holdJob } from "./ahead.js";
import { remember, tidy } from "./jobs.js";
import { loadShell, parsed, shell } from "./shell.js";
import { say } from "./status.js";
import * as store from "./store.js";
import { words } from "./words.js";

// One that is older is fetched again whenever the first page is shown.
const FRESH_MS = 5 * 60_000;

let isRefreshing = false;

export async function showTakenAlong() {
  const [list, button] = [
    document.getElementById("taken-along"),
    document.querySelector("[data-along]"),
  ];
  if (!(list || button)) return;
  await loadShell();
  if (!shell) return;
  if (button) await offer(button);
  list?.replaceChildren(...(await assetList()));
  if (list && !trouble && !isRefreshing) await refresh(list);
}

async function offer(button) {
  const address = button.dataset.along;
  const [key, usual] = [
    assetKey(new URL(address, location.href).searchParams.get("asset")),
    button.textContent,
  ];
  const show = async () =>
    (button.textContent = (await store.get("assets", key)) ? words("leave") : usual);
  await show();
  button.hidden = false;
  button.addEventListener("click", async () => {
    button.disabled = true;
    try {
      if (await store.get("assets", key)) return await store.remove("assets", key);
      button.textContent = words("taking");
      navigator.storage?.persist?.();
      await take(address);
      if (trouble) say(words("partlyTaken"));
    } catch (error) {
      say(words(error instanceof DOMException ? "notKept" : "notHeld"));
    } finally {
      button.disabled = false;
      await show();
    }
  });
}

async function take(address) {
  const { response, text } = await ask(address, { patience: 0 });
  if (!response.ok) return say(parsed(text).querySelector("[role=alert]").textContent);
  const asset = { ...JSON.parse(text), address, at: now() };
  await store.put("assets", assetKey(asset.name), asset);
  const jobs = asset.sessions.map(async (session) => {
    await holdJob(await remember(parsed((await ask(session)).text)), { whole: true });
  });
  await Promise.all([hold(asset.job), ...jobs]);
}

async function refresh(list) {
  isRefreshing = true;
  try {
    for (const asset of await store.all("assets")) {
      if (Math.abs(now() - asset.at) > FRESH_MS) await take(asset.address);
    }
    list.replaceChildren(...(await assetList()));
    await tidy().catch(() => {});
  } catch (error) {
    unlessUnreached(error);
  } finally {
    isRefreshing = false;
  }
}
