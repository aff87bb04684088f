// The page on show, and small ways of making its parts. Text always goes in as text.

// Of a page that was drawn here: `kind` is "card", "form", "asset" or "home", and `job` a key.
// `refused` and `mending` are an entry's id. Of a page that the server made, there is no `kind`.
export const view = { kind: "", job: "", place: "", refused: "", mending: "", asset: null };

export function element(tag, className = "", ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

// Only for what the server's templates made.
export function fromServer(html) {
  const template = Object.assign(document.createElement("template"), { innerHTML: html ?? "" });
  return document.importNode(template.content, true);
}

export const textOf = (node) => node?.textContent.replace(/^[\s✓✗]+|\s+$/g, "") ?? "";

// A form's own `action` and `method` are hidden by any field of that name.
export const addressOfForm = (form) => form.getAttribute("action") ?? location.pathname;
export const isPosted = (form) => form.getAttribute("method") === "post";

export const isBusy = () => Boolean(document.querySelector("[aria-busy]"));
// A page that has taken this one's place is free at once, though the work may still be tidying up.
export const isSaving = () => Boolean(document.querySelector(":not(a)[aria-busy]"));
export const isTyping = () => document.activeElement?.matches("input, textarea") ?? false;
export const hasAForm = () => Boolean(document.querySelector("form.form[method=post]"));

export async function whileBusy(control, work) {
  control.setAttribute("aria-busy", "true");
  try {
    await work();
  } finally {
    control.removeAttribute("aria-busy");
  }
}
