// The service worker. It only opens the site when the server cannot be reached.

const PATIENCE_MS = 5000;
// These may rightly take long, and no page can stand in for them.
const FILE = /\.\w+$|\/(download|picture|photos\/.*|documents\/.*)$/;

self.addEventListener("install", () => self.skipWaiting());
self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));

self.addEventListener("fetch", (event) => {
  const { request } = event;
  const path = new URL(request.url).pathname;
  if (request.method !== "GET") return;
  if (path.startsWith("/static/")) {
    event.respondWith(caches.match(request).then((kept) => kept ?? fetch(request)));
  } else if (request.mode === "navigate" && !FILE.test(path)) {
    event.respondWith(pageOrShell(request));
  }
});

async function pageOrShell(request) {
  const [asking, shell] = [fetch(request), await caches.match("/offline")];
  if (!shell) return asking;
  const patience = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS));
  const answer = await Promise.race([asking.catch(() => null), patience]);
  const isOurs = answer?.type === "opaqueredirect" || answer?.headers.has("Nextcheck-Clock");
  return isOurs ? answer : shell;
}
