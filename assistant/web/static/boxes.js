// What makes a page's boxes and buttons easier to use.

export function enhanceBoxes() {
  document.querySelectorAll("[data-value-for]").forEach(followChoice);
  document.querySelectorAll(".keypad").forEach(addToKeypad);
  const print = document.getElementById("print");
  if (print) {
    print.hidden = false;
    print.addEventListener("click", () => window.print());
    // The sheet on show is no longer that of the names in the box.
    document.getElementById("assets").addEventListener("input", () => (print.hidden = true));
  }
}

const typedIn = (box) => box.dispatchEvent(new Event("input", { bubbles: true }));

// A box may follow a choice, until it is typed over: the spare part goes only with a replacement.
function followChoice(box) {
  const values = JSON.parse(box.dataset.valueFor);
  box.form.addEventListener("change", ({ target }) => {
    const follows = target.type === "radio" && Object.hasOwn(values, target.value);
    if (!follows || !Object.values(values).includes(box.value)) return;
    box.value = values[target.value];
    typedIn(box);
  });
}

// A phone's keypad for numbers has large keys, but may lack a sign, a mark and letters.
function addToKeypad(keypad) {
  const box = keypad.parentElement.querySelector("input");
  keypad.hidden = !matchMedia("(pointer: coarse)").matches;
  box.inputMode = keypad.hidden ? "text" : "decimal";
  // The box keeps the focus.
  keypad.addEventListener("mousedown", (event) => event.preventDefault());
  keypad.addEventListener("click", ({ target: key }) => {
    if (key.value === "-") {
      box.value = box.value.startsWith("-") ? box.value.slice(1) : `-${box.value}`;
    } else if (key.value) {
      box.setRangeText(key.value, box.selectionStart, box.selectionEnd, "end");
    } else if (key.matches("button")) {
      box.inputMode = box.inputMode === "text" ? "decimal" : "text";
      key.setAttribute("aria-pressed", box.inputMode === "text");
      box.blur(); // A keyboard that is open would not change.
    }
    box.focus();
    typedIn(box);
  });
}
