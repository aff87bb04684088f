// A line or a page that comes by itself must not make a tap land on another button.

// As long as the style sheet keeps taps off a new page.
export const GUARD_MS = 500;
// A tap's click comes just after the finger has lifted. A finger that stays down is no tap.
const CLICK_MS = 100;
const LONGEST_TAP_MS = 1500;
// Within this, a tap may be the second of a double one.
const DOUBLE_TAP_MS = 1000;

let lifting = null;
let [shownAt, tappedAt] = [performance.now(), -Infinity];
// Whether the latest tap was meant, but came just as the page had changed.
export let wasKeptOff = false;

export async function fingerLifted() {
  while (lifting) await lifting;
}

export function watchFingers(onKeptOff) {
  document.addEventListener("shown", () => (shownAt = performance.now()));
  document.addEventListener("pointerdown", async () => {
    const mine = (lifting = new Promise((lifted) => {
      setTimeout(lifted, LONGEST_TAP_MS);
      document.addEventListener("pointerup", () => setTimeout(lifted, CLICK_MS), { once: true });
    }));
    await mine;
    if (lifting === mine) lifting = null;
  });
  document.addEventListener("click", ({ target, timeStamp }) => {
    const isGuard =
      target.matches(".guarded") && getComputedStyle(target, "::after").visibility === "visible";
    wasKeptOff = isGuard && (wasKeptOff || timeStamp - tappedAt > DOUBLE_TAP_MS);
    tappedAt = timeStamp;
    if (wasKeptOff) onKeptOff();
  });
}

const heading = () => document.querySelector("main h1");
const headingTop = () => heading()?.getBoundingClientRect().top ?? 0;

// Gives what puts the heading back where it is now. Up, that needs a page long enough to scroll.
export function markPlace() {
  const [text, top] = [heading()?.textContent, headingTop()];
  return () => {
    if (text !== heading()?.textContent) return;
    const { style } = document.querySelector("main");
    style.marginTop = "";
    scrollBy(0, headingTop() - top);
    style.marginTop = `${Math.max(top - headingTop(), 0)}px`;
  };
}

// If the `change` moves the buttons after all, taps are kept off for a moment, as on a new page.
// Nobody is aiming at one that has only just come, so that keeps its header in sight.
export function keepingPlace(change) {
  const [{ body }, before, putBack] = [document, headingTop(), markPlace()];
  change();
  if (performance.now() - shownAt > GUARD_MS) putBack();
  if (Math.abs(headingTop() - before) < 2 || !body.classList.contains("guarded")) return;
  body.classList.remove("guarded");
  headingTop(); // Measuring ends the style sheet's animation, so that it can start again.
  body.classList.add("guarded");
}
