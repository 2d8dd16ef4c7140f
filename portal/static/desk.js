// The review desk's keys. Each presses the control that shows it, so mouse and touch do the same.

const answer = document.querySelector("#answer");
const rejecting = document.querySelector(".rejecting");
let isSent = false;

function controlFor(event) {
  const { key, target } = event;
  const isTyping = target.matches("textarea, select, input:not([type=radio])");
  if (key === "Enter") {
    if (event.shiftKey || target.matches("a, button, summary")) return null;
    if (isTyping && !answer?.contains(target)) return null;
    if (rejecting?.open) return rejecting.querySelector("[value=reject]");
  } else if (isTyping) {
    return null;
  }
  // By its place on the keyboard too, for layouts with other letters or with shifted digits.
  const place = event.code.replace(/^(Key|Digit|Numpad)/, "").toLowerCase();
  const wanted = /^([a-z0-9]|enter)$/i.test(key) ? key.toLowerCase() : place;
  const controls = [...document.querySelectorAll("[data-key]")];
  return controls.find((each) => wanted && each.dataset.key.toLowerCase() === wanted);
}

document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
  if (event.key === "Escape" && answer) {
    if (rejecting) rejecting.open = false;
    document.activeElement.blur();
    return;
  }
  const control = /^(Arrow|Page|Home|End|Insert|Delete)/.test(event.key) ? null : controlFor(event);
  if (!control) return;
  event.preventDefault();
  // A key that is held down must not answer the next request too.
  if (event.repeat || isSent) return;
  control.click();
  if (control.matches("[type=radio]")) control.focus();
  if (control.matches("summary") && control.parentElement.open) {
    control.parentElement.querySelector("textarea, select").focus();
  }
});

document.addEventListener("submit", (event) => {
  if (isSent) event.preventDefault();
  isSent = true;
});
window.addEventListener("pageshow", () => (isSent = false));
