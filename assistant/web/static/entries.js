// A form that was filled in, as an entry of an outbox.

import { newName, partsOf } from "./jobs.js";
import { addressOfForm, textOf, view } from "./page.js";
import { shell } from "./shell.js";
import { words } from "./words.js";

// With its file, if it has one. Its `words` and what was `typed` are for the list of what waits.
export function entryFrom(form, button) {
  const [data, id, address] = [new FormData(form), newName(), addressOfForm(form)];
  if (button?.name) data.append(button.name, button.value);
  if (view.kind) data.set("once", id);
  const chooser = form.querySelector("[type=file]");
  const [file] = chooser?.files ?? [];
  const boxes = [...form.querySelectorAll("input:not([type], [name=technician]), textarea")];
  const chosen = [...form.querySelectorAll(":checked + span")].map(textOf);
  const texts = [...chosen, ...boxes.map((box) => box.value.trim()), file && words("photo")];
  const entry = {
    id,
    address,
    fields: [...data].filter(([, value]) => typeof value === "string"),
    fileField: chooser?.name,
    words: wordsFor(form, button),
    typed: texts.filter(Boolean).join(" · "),
    isTyped: texts.some(Boolean),
    form: boxes.length ? document.querySelector("h1").outerHTML + form.outerHTML : "",
  };
  return [entry, file];
}

// What was done, and to what.
export function wordsFor(form, button) {
  const { action, step } = partsOf(addressOfForm(form));
  const [done, title] = [shell?.actions[action]?.done, textOf(document.querySelector("h1"))];
  const joined = (heading, text) => words("joined", { heading, text });
  if (done)
    return step && step !== "found:" ? joined(done, title.replace(/^.*?(: |：)/, "")) : done;
  if (button?.name) return joined(textOf(button), title);
  return form.closest(".card") && !step ? textOf(button) : title;
}
