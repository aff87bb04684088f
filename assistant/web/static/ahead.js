// Fetching ahead all that a job will need with no connection.

import { ask, unlessUnreached } from "./connection.js";
import { hold } from "./held.js";
import { addressOf, changeJob } from "./jobs.js";
import { parsed } from "./shell.js";

const fetchingHandovers = new Set();

// Its handover too, if its page points to that or it is wanted `whole`.
export async function holdJob(job, { whole = false } = {}) {
  if (!job) return;
  const isOld = job.handover?.seen !== job.seen;
  const handover = job.held && (whole || (isOld && job.toKnow?.includes("/handover")));
  await Promise.all([hold({ ...job, place: job.state.place }), handover && holdHandover(job)]);
}

async function holdHandover(job) {
  if (fetchingHandovers.has(job.key)) return;
  fetchingHandovers.add(job.key);
  try {
    const { response, text } = await ask(`${addressOf(job)}/handover`);
    if (response.status !== 200) return;
    const page = parsed(text);
    // Of the rest, none is of use without the server.
    page.querySelectorAll("#news, .picture, [download], form ~ *").forEach((each) => each.remove());
    const [html, at] = [page.querySelector("main").innerHTML, Number(page.body.dataset.now)];
    await changeJob(job.key, (known) => (known.handover = { html, at, seen: job.seen }));
  } catch (error) {
    unlessUnreached(error);
  } finally {
    fetchingHandovers.delete(job.key);
  }
}
