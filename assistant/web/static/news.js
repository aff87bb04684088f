// What colleagues record while a step is on show.

import { ask, unlessUnreached } from "./connection.js";
import { element, isBusy } from "./page.js";
import { setTimer } from "./timer.js";

const LOOK_EVERY_MS = 4000;

let isLooking = false;

export function watchNews() {
  setInterval(look, LOOK_EVERY_MS);
  document.addEventListener("visibilitychange", look);
}

async function look() {
  const [news, clock] = ["news", "clock"].map((id) => document.getElementById(id));
  if (isLooking || document.hidden || isBusy() || !news || !document.querySelector(".card")) return;
  isLooking = true;
  try {
    const { response, text } = await ask(news.dataset.address, { patience: LOOK_EVERY_MS });
    if (!response.ok || isBusy() || !news.isConnected) return;
    const now = JSON.parse(text);
    if (now.news.length) show(news, now.news);
    else if (clock && now.paused !== clock.hasAttribute("data-paused"))
      news.querySelector("a").click();
    else setTimer(now.seconds);
  } catch (error) {
    unlessUnreached(error);
  } finally {
    isLooking = false;
  }
}

// The step is not swapped under a finger. Its buttons give way to one that leads on.
function show(news, lines) {
  const paragraphs = lines.map((line) =>
    element("p", "line", element("b", "", line.heading), " ", line.text),
  );
  const isFirst = news.querySelector("a").hidden;
  news.querySelector("div").replaceChildren(...paragraphs);
  news.hidden = false;
  if (document.getElementById("value")?.value) return; // The server hands a reading back.
  news.querySelector("a").hidden = false;
  for (const stale of document.querySelectorAll(".answers, .last, .reading")) stale.hidden = true;
  if (isFirst) window.scrollTo(0, 0);
}
