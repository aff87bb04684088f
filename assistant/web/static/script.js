// Conveniences only: every page works without this.
"use strict";

const LOOK_EVERY_MS = 4000;
// As long as the style sheet keeps taps off a new page.
const GUARD_MS = 500;
const NEXT_KEY_MS = 350;
const AFTER_WORDS_MS = 1500;

const clock = document.getElementById("clock");
const news = document.getElementById("news");
const unreachable = document.getElementById("unreachable");
const isPaused = clock?.hasAttribute("data-paused");
let timer = null;

// The timer is the server's. It is worked out from the time of day, so sleep cannot put it behind.
function setTimer(seconds) {
  timer = { seconds, at: Date.now() };
}

function tick() {
  const whole = Math.floor(timer.seconds + Math.max(Date.now() - timer.at, 0) / 1000);
  const two = (number) => String(number).padStart(2, "0");
  const minutes = Math.floor(whole / 60);
  clock.textContent = `${Math.floor(minutes / 60)}:${two(minutes % 60)}:${two(whole % 60)}`;
}

// The step is not swapped under a finger. Its buttons give way to one that leads on.
function showNews(lines) {
  const paragraphs = lines.map((line) => {
    const [paragraph, heading] = ["p", "b"].map((tag) => document.createElement(tag));
    paragraph.className = "line";
    heading.textContent = line.heading;
    paragraph.append(heading, " ", line.text);
    return paragraph;
  });
  const isFirst = news.querySelector("a").hidden;
  news.querySelector("div").replaceChildren(...paragraphs);
  news.hidden = false;
  if (document.getElementById("value")?.value) return; // The server hands a reading back.
  news.querySelector("a").hidden = false;
  for (const stale of document.querySelectorAll(".answers, .last, .reading")) stale.hidden = true;
  if (isFirst) window.scrollTo(0, 0);
}

let looking = false;

async function look() {
  if (looking || document.hidden || document.querySelector("[aria-busy]")) return;
  looking = true;
  try {
    const now = await (await fetch(news.dataset.address)).json();
    unreachable.hidden = true;
    if (document.querySelector("[aria-busy]")) return;
    if (now.news.length) showNews(now.news);
    else if (clock && now.paused !== isPaused) location.replace(news.querySelector("a").href);
    else setTimer(now.seconds);
  } catch {
    // Leaving the page ends the request too.
    unreachable.hidden = Boolean(document.querySelector("[aria-busy]"));
  } finally {
    looking = false;
  }
}

if (clock && !isPaused) {
  setTimer(Number(clock.dataset.seconds));
  setInterval(tick, 250);
}

if (news && document.querySelector(".card")) {
  setInterval(look, LOOK_EVERY_MS);
  document.addEventListener("visibilitychange", look);
}

// A button stays usable after a tap, so that it can be tapped again if the network dropped.
document.addEventListener("submit", (event) => {
  event.submitter?.setAttribute("aria-busy", "true");
  setTimeout(() => event.submitter?.removeAttribute("aria-busy"), 10000);
});

window.addEventListener("pageshow", (event) => {
  if (event.persisted && document.querySelector(".card")) location.reload();
});

// A key counts only if it comes alone, so that words typed outside a box record nothing.
let quietFrom = performance.now() + GUARD_MS;
let pressing = null;

document.addEventListener("keydown", (event) => {
  const isTyping = event.target.closest("input, textarea, select");
  if (isTyping || event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.key.length > 1 && event.key !== "Escape") return;
  clearTimeout(pressing);
  const isAlone = performance.now() >= quietFrom;
  quietFrom = performance.now() + (isAlone ? NEXT_KEY_MS : AFTER_WORDS_MS);
  const keyed = [...document.querySelectorAll("[data-key]")];
  const target = keyed.find((each) => each.dataset.key === event.key && each.offsetParent);
  if (!target) quietFrom = performance.now() + AFTER_WORDS_MS;
  if (!isAlone || !target || document.querySelector("[aria-busy]")) return;
  event.preventDefault();
  if (target.matches("input")) target.focus();
  else pressing = setTimeout(() => target.click(), NEXT_KEY_MS);
});

const photo = document.getElementById("photo");
if (photo) {
  photo.addEventListener("change", () => {
    const tooLarge = photo.files[0]?.size > Number(photo.dataset.most);
    photo.setCustomValidity(tooLarge ? photo.dataset.tooLarge : "");
    photo.reportValidity();
  });
  // With `capture`, a phone offers only its camera.
  const gallery = document.getElementById("gallery");
  gallery.hidden = !matchMedia("(pointer: coarse)").matches;
  gallery.addEventListener("click", () => {
    photo.removeAttribute("capture");
    photo.click();
    setTimeout(() => photo.setAttribute("capture", "environment"), 1000);
  });
}

// A box may follow a choice, until it is typed over: the spare part goes only with a replacement.
for (const box of document.querySelectorAll("[data-value-for]")) {
  const values = JSON.parse(box.dataset.valueFor);
  box.form.addEventListener("change", ({ target }) => {
    const follows = target.type === "radio" && Object.hasOwn(values, target.value);
    if (follows && Object.values(values).includes(box.value)) box.value = values[target.value];
  });
}

const printButton = document.getElementById("print");
if (printButton) {
  printButton.hidden = false;
  printButton.addEventListener("click", () => window.print());
  // The sheet on show is no longer that of the names in the box.
  document.getElementById("assets").addEventListener("input", () => (printButton.hidden = true));
}
