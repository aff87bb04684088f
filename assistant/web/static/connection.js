// Asking the server, and knowing whether it can be reached.

import { heard } from "./clock.js";

// The server answers any page within 3 s, if only to say that it is still at work.
const PATIENCE_MS = 8000;

// Empty, "away" or "signedOut". Each is also a key of the script's words.
// The worker opens the shell only when it could not reach the server.
export let trouble = document.body.dataset.offline ? "away" : "";

export class Unreached extends Error {}

export const tell = (what) => document.dispatchEvent(new Event(what));

function found(now) {
  if (trouble === now) return;
  trouble = now;
  tell("changed");
}

// Gives the response with its `text`; a file is not read. A proxy's error is no answer.
export async function ask(address, { patience = PATIENCE_MS, headers, ...options } = {}) {
  const stop = new AbortController();
  const timer = patience && setTimeout(() => stop.abort(), patience);
  let response;
  let text = null;
  try {
    headers = { "Nextcheck-Script": "yes", ...headers };
    response = await fetch(address, { ...options, headers, signal: stop.signal });
    const isText = /html|json/.test(response.headers.get("Content-Type"));
    if (isText && !response.headers.has("Content-Disposition")) text = await response.text();
    else if (response.status !== 204) stop.abort();
  } catch {
    response = null;
  } finally {
    clearTimeout(timer);
  }
  const time = response?.headers.get("Nextcheck-Clock");
  // A proxy that refuses a body for its size would refuse it for ever.
  if (!time && response?.status === 413) return { response, text };
  const isOut = response?.headers.has("Nextcheck-Signed-Out");
  if (time && response.headers.get("Cache-Control") === "no-store") heard(Number(time));
  found(!time ? "away" : isOut ? "signedOut" : "");
  if (!time || isOut) throw new Unreached();
  return { response, text };
}

// For `catch`, where nothing more is to be done about a lost connection.
export function unlessUnreached(error) {
  if (!(error instanceof Unreached)) throw error;
}
