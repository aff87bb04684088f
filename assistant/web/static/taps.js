// A line that comes or goes by itself moves the buttons. No tap may land on another for that.

// A tap's click comes just after the finger has lifted. A finger that stays down is no tap.
const CLICK_MS = 100;
const LONGEST_TAP_MS = 1500;

let lifting = Promise.resolve();
export const fingerLifted = () => lifting;

export function watchFingers() {
  document.addEventListener("pointerdown", () => {
    lifting = new Promise((lifted) => {
      setTimeout(lifted, LONGEST_TAP_MS);
      document.addEventListener("pointerup", () => setTimeout(lifted, CLICK_MS), { once: true });
    });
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
