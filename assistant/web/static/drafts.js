// What is typed in a form is kept as it is typed, and comes back until that form is recorded.

import { keepFile, keptFile } from "./jobs.js";
import { addressOfForm, element, isPosted, view } from "./page.js";
import { setPhoto, setPhotoFrom } from "./photos.js";
import * as store from "./store.js";
import { words } from "./words.js";

const KEPT_MS = 7 * 24 * 3600_000;
// These say how a form was come to, and not what it is about.
const OF_THE_WAY = ["seen", "take", "said", "still", "then", "back", "value", "outcome"];

function keyOf(form) {
  const url = new URL(addressOfForm(form), location.href);
  const about = [...url.searchParams].filter(([name]) => !OF_THE_WAY.includes(name));
  return `${url.pathname}?${new URLSearchParams(about.sort())}`;
}

const boxesOf = (form) =>
  [...form.querySelectorAll("input, textarea, select")].filter(
    (box) => box.name && !["hidden", "file"].includes(box.type),
  );
const isTicked = (box) => ["radio", "checkbox"].includes(box.type);

// By key: when it was last typed in, the values typed, and whether it has a photo.
function changeDrafts(alter) {
  const drafts = store.noted("drafts") ?? {};
  alter(drafts);
  for (const [key, draft] of Object.entries(drafts)) {
    if (draft && Math.abs(Date.now() - draft.at) < KEPT_MS) continue;
    delete drafts[key];
    store.remove("files", key).catch(() => {});
  }
  store.note("drafts", drafts);
}

function keep(form, alter) {
  if (!form || !isPosted(form) || view.mending) return;
  changeDrafts((drafts) => {
    alter((drafts[keyOf(form)] ??= { values: {} }));
    drafts[keyOf(form)].at = Date.now();
  });
}

export function watchDrafts() {
  document.addEventListener("input", ({ target: { form, name } }) =>
    keep(form, (draft) => {
      const boxes = boxesOf(form).filter((box) => box.name === name);
      const values = boxes.filter((box) => box.checked || !isTicked(box)).map((box) => box.value);
      if (boxes.length) draft.values[name] = values;
    }),
  );
  document.addEventListener("photo", ({ target: { form, files } }) =>
    keep(form, (draft) => {
      draft.hasPhoto = files.length > 0;
      if (files.length) keepFile(keyOf(form), files[0]).catch(() => {});
    }),
  );
}

export function dropDraft(form) {
  changeDrafts((drafts) => (drafts[keyOf(form)] = null));
}

// From pairs of a name and a value. Only the fields of these `names` are touched.
export function fill(form, pairs, names = boxesOf(form).map((box) => box.name)) {
  let hasChanged = false;
  for (const box of boxesOf(form).filter((each) => names.includes(each.name))) {
    const values = pairs.filter(([name]) => name === box.name).map(([, value]) => value);
    const [what, value] = isTicked(box)
      ? ["checked", values.includes(box.value)]
      : ["value", values[0] ?? ""];
    if (box[what] === value) continue;
    box[what] = value;
    hasChanged = true;
    for (let fold = box; (fold = fold.parentElement.closest("details"));) fold.open = true;
  }
  return hasChanged;
}

export function restoreDrafts() {
  const drafts = view.mending ? {} : (store.noted("drafts") ?? {});
  for (const form of [...document.forms].filter(isPosted)) {
    const draft = drafts[keyOf(form)];
    if (!draft) continue;
    const pairs = Object.entries(draft.values).flatMap(([name, all]) =>
      all.map((one) => [name, one]),
    );
    const hasText = fill(form, pairs, Object.keys(draft.values));
    const [key, chooser] = [keyOf(form), draft.hasPhoto && form.querySelector("#photo")];
    if (chooser) setPhotoFrom(() => keptFile(key), chooser);
    if ((hasText || chooser) && !form.closest(".card")) sayItIsBack(form);
  }
}

function sayItIsBack(form) {
  const clear = Object.assign(element("button", "", words("clear")), { type: "button" });
  const line = element("div", "last line notice", element("p", "", words("typedBack")), clear);
  clear.addEventListener("click", () => {
    HTMLFormElement.prototype.reset.call(form);
    setPhoto(null);
    dropDraft(form);
    line.remove();
  });
  form.before(line);
}
