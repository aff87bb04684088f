// The server's words, which came with the page. `script_words.py` has their keys.

const all = JSON.parse(document.documentElement.dataset.words ?? "{}");

export function words(key, values = {}) {
  return all[key].replace(/{(\w+)}/g, (_, name) => values[name]);
}
