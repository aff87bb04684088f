// The editor's conveniences: every page works without them.
"use strict";

const CHECK_AFTER_MS = 250;

const list = document.querySelector(".list");
const chosen = list?.querySelector("[aria-current]");
if (chosen) list.scrollTop = chosen.offsetTop - list.clientHeight / 2;

const drawing = document.querySelector(".drawing");
const marked = drawing?.querySelector(".chosen")?.getBoundingClientRect();
if (marked) {
  const below = marked.top - drawing.getBoundingClientRect().top;
  drawing.scrollTop = below - (drawing.clientHeight - marked.height) / 2;
}

const change = document.getElementById("change");
if (change) watch(change.querySelector("form"));

function watch(form) {
  const boxes = [...form.querySelectorAll("input:not([type]), textarea")];
  const key = `nextcheck ${change.dataset.keep}`;
  const typed = () => new URLSearchParams([...new FormData(form)].filter(([, v]) => !v.stream));
  const wasRefused = Boolean(form.querySelector("[aria-invalid]"));
  const atFirst = String(typed());
  let timer = null;
  let latest = 0;

  const isChanged = () =>
    wasRefused || String(typed()) !== atFirst || form.querySelector("[type=file]")?.files.length;

  function show(problems) {
    for (const box of boxes) {
      const problem = Object.hasOwn(problems, box.name) ? problems[box.name] : "";
      const line = document.getElementById(`${box.id}-problem`);
      line.textContent = problem;
      line.hidden = !problem;
      box.setAttribute("aria-invalid", Boolean(problem));
    }
  }

  async function check() {
    const asked = ++latest;
    try {
      const answer = await fetch(change.dataset.check, { method: "POST", body: typed() });
      const problems = await answer.json();
      if (asked === latest) show(problems);
    } catch {
      // Saving will say what is wrong.
    }
  }

  // What is typed and not yet saved outlasts a closed tab, and a server that is down.
  function remember() {
    const changed = boxes.filter((box) => box.value !== box.defaultValue);
    const texts = changed.map((box) => [box.name, box.value]);
    if (texts.length) localStorage.setItem(key, JSON.stringify([change.dataset.state, texts]));
    else localStorage.removeItem(key);
  }

  function restore() {
    const [state, texts] = JSON.parse(localStorage.getItem(key)) ?? [];
    if (state !== change.dataset.state) return localStorage.removeItem(key);
    for (const [name, text] of texts) {
      const box = boxes.find((each) => each.name === name);
      if (!box) continue;
      box.value = text;
      box.closest("details")?.setAttribute("open", "");
    }
    const line = document.createElement("p");
    line.className = "line notice";
    line.textContent = change.dataset.restored;
    form.before(line);
    check();
  }

  form.addEventListener("input", () => {
    remember();
    clearTimeout(timer);
    timer = setTimeout(check, CHECK_AFTER_MS);
  });

  // To go elsewhere saves what was typed, unless it is by Cancel.
  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[href]");
    if (!link || event.ctrlKey || event.metaKey || link.matches(".picture")) return;
    if (form.contains(link)) return localStorage.removeItem(key);
    if (!boxes.length || !isChanged()) return;
    event.preventDefault();
    const then = Object.assign(document.createElement("input"), { type: "hidden", name: "then" });
    then.value = link.getAttribute("href");
    form.append(then);
    form.requestSubmit();
  });

  if (!wasRefused) restore();
  const first = form.querySelector("[aria-invalid=true]") ?? (boxes[0]?.value ? null : boxes[0]);
  first?.closest("details")?.setAttribute("open", "");
  first?.focus();
}
