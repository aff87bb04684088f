// The timer is the server's. It is worked out from the time of day, so sleep cannot put it behind.

const TICK_MS = 250;

let timer = null;

export function setTimer(seconds) {
  timer = { seconds, at: Date.now() };
  tick();
}

export function showTimer() {
  setTimer(Number(document.getElementById("clock")?.dataset.seconds));
}

function tick() {
  const clock = document.getElementById("clock");
  if (!clock || !timer) return;
  const run = clock.hasAttribute("data-paused") ? 0 : Math.max(Date.now() - timer.at, 0) / 1000;
  const whole = Math.floor(timer.seconds + run);
  if (Number.isNaN(whole)) return void (clock.textContent = "–:––:––");
  const two = (number) => String(number).padStart(2, "0");
  const minutes = Math.floor(whole / 60);
  clock.textContent = `${Math.floor(minutes / 60)}:${two(minutes % 60)}:${two(whole % 60)}`;
}

setInterval(tick, TICK_MS);
