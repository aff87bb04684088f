// Every page works without this. It adds conveniences, and a job that goes on with no connection.

import { showTakenAlong } from "./along.js";
import { enhanceBoxes } from "./boxes.js";
import { restoreDrafts, watchDrafts } from "./drafts.js";
import { watchKeys } from "./keys.js";
import { takeOver } from "./moving.js";
import { watchNews } from "./news.js";
import { watchPhoto } from "./photos.js";
import { sayKeptOff } from "./status.js";
import { watchSubmits } from "./submitting.js";
import { watchFingers } from "./taps.js";
import { showTimer } from "./timer.js";

function enhance() {
  enhanceBoxes();
  showTimer();
  watchPhoto();
}

enhance();
watchKeys();
watchNews();
document.addEventListener("shown", enhance);

// The editor's pages have no shell: they are on the server's own computer.
if (document.documentElement.dataset.shell) {
  watchDrafts();
  watchFingers(sayKeptOff);
  watchSubmits();
  document.addEventListener("ready", restoreDrafts);
  document.addEventListener("ready", showTakenAlong);
  takeOver();
}
