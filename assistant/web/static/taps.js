// A line that comes or goes by itself moves the buttons. No tap may land on another for that.

// A tap's click comes just after the finger has lifted. A finger that stays down is no tap.
const CLICK_MS = 100;
const LONGEST_TAP_MS = 1500;
// Within this, a tap may be the second of a double one.
const DOUBLE_TAP_MS = 1000;

let lifting = null;
let tappedAt = -Infinity;

export async function fingerLifted() {
  while (lifting) await lifting;
}

// `onKeptOff` is called for a tap that was meant, but came just as the page had changed.
export function watchFingers(onKeptOff) {
  document.addEventListener("pointerdown", async () => {
    const mine = (lifting = new Promise((lifted) => {
      setTimeout(lifted, LONGEST_TAP_MS);
      document.addEventListener("pointerup", () => setTimeout(lifted, CLICK_MS), { once: true });
    }));
    await mine;
    if (lifting === mine) lifting = null;
  });
  document.addEventListener("click", ({ target, timeStamp }) => {
    const isKeptOff =
      target.matches(".guarded") && getComputedStyle(target, "::after").visibility === "visible";
    if (isKeptOff && timeStamp - tappedAt > DOUBLE_TAP_MS) onKeptOff();
    tappedAt = timeStamp;
  });
}

// If the `change` moves the buttons, taps are kept off for a moment, as they are on a new page.
export function guardingTaps(change) {
  const { body } = document;
  const top = () => body.querySelector("main h1")?.getBoundingClientRect().top;
  const before = top();
  change();
  if (top() === before || !body.classList.contains("guarded")) return;
  body.classList.remove("guarded");
  top(); // Measuring ends the style sheet's animation, so that it can start again.
  body.classList.add("guarded");
}
