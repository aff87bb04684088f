// A keyboard's keys press the buttons. One counts only if it comes alone, so that words typed
// outside a box record nothing.

import { isBusy } from "./page.js";
import { GUARD_MS } from "./taps.js";

const NEXT_KEY_MS = 350;
const AFTER_WORDS_MS = 1500;

let quietFrom = performance.now() + GUARD_MS;
let pressing = null;

export function watchKeys() {
  document.addEventListener("keydown", onKey);
  document.addEventListener("shown", () => {
    clearTimeout(pressing);
    quietFrom = Math.max(quietFrom, performance.now() + GUARD_MS);
  });
}

function onKey(event) {
  const isTyping = event.target.closest("input, textarea, select");
  if (isTyping || event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.key.length > 1 && event.key !== "Escape") return;
  clearTimeout(pressing);
  const isAlone = performance.now() >= quietFrom;
  quietFrom = performance.now() + (isAlone ? NEXT_KEY_MS : AFTER_WORDS_MS);
  const keyed = [...document.querySelectorAll("[data-key]")];
  const target = keyed.find((each) => each.dataset.key === event.key && each.offsetParent);
  if (!target) quietFrom = performance.now() + AFTER_WORDS_MS;
  if (!isAlone || !target || isBusy()) return;
  event.preventDefault();
  if (target.matches("input")) target.focus();
  else pressing = setTimeout(() => target.click(), NEXT_KEY_MS);
}
