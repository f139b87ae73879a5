// Guards what is entered in Streamlit's table editor, and tells Python which pasted cells it has no place for.
const listeners = new WeakMap();

// As Excel copies: a cell with a tab or a line break in it is quoted.
function lines(text) {
  const unquoted = text.replace(/(?<=^|[\t\n])"((?:[^"]|"")*)"(?=[\t\r\n]|$)/g, (_, cell) => cell.replace(/\s/g, " "));
  return unquoted.split(/\r?\n/).map((line) => line.split("\t"));
}

let lastTable = null;
for (const type of ["pointerdown", "focusin"]) {
  const note = ({ target }) => (lastTable = target.closest?.("[data-testid=stDataFrame]") ?? lastTable);
  window.addEventListener(type, note, true);
}

// The table sends an entry 150 ms after it ends, and with it asks for the page that is still shown.
// That would undo a click on a link in between, so the click waits for the entry.
const WAIT_MS = 300;
let enteredAt = -Infinity;
for (const type of ["pointerdown", "keydown", "paste"]) {
  const note = ({ target }) => {
    if (document.querySelector("#portal :is(input, textarea)") || target.closest?.("[data-testid=stDataFrame]")) enteredAt = performance.now();
  };
  window.addEventListener(type, note, true);
}

function hold(event) {
  const link = event.target.closest?.("[data-testid=stSidebarNavLink], [data-testid=stPageLink-NavLink]");
  if (!link || !event.isTrusted || event.ctrlKey || event.metaKey || event.shiftKey) return;
  if (performance.now() - enteredAt > 2 * WAIT_MS) return;
  event.preventDefault();
  event.stopImmediatePropagation();
  setTimeout(() => link.click(), WAIT_MS);
}
window.addEventListener("click", hold, true);

// A click on the last row opens its first cell, which would take a whole block as its text.
function spread(event) {
  const text = event.clipboardData.getData("text");
  event.preventDefault();
  event.stopImmediatePropagation();
  event.target.dispatchEvent(new KeyboardEvent("keydown", { key: "Escape", bubbles: true }));
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  const again = new ClipboardEvent("paste", { clipboardData, bubbles: true });
  setTimeout(() => document.activeElement.dispatchEvent(again), 150);
}

function check(event, { editor, choices }, send) {
  const isInCell = event.isTrusted && event.target.closest?.("#portal") && lastTable?.closest(`.st-key-${editor}`);
  if (isInCell && event.clipboardData.getData("text").includes("\t")) return spread(event);
  const table = document.activeElement?.closest(`.st-key-${editor}`);
  const selected = table?.querySelector("td[aria-selected=true]");
  if (!selected) return;
  const left = selected.cellIndex;
  const [beyond, unknown] = [[], []];
  for (const line of lines(event.clipboardData.getData("text"))) {
    line.forEach((cell, across) => {
      if (!cell.trim()) return;
      if (left + across >= choices.length) beyond.push(cell);
      else if (choices[left + across]?.includes(cell) === false) unknown.push(cell);
    });
  }
  send("dropped", beyond.length || unknown.length ? { beyond, unknown, at: Date.now() } : null);
}

export default function ({ parentElement, data, setStateValue }) {
  window.removeEventListener("paste", listeners.get(parentElement), true);
  const listener = (event) => {
    if (parentElement.isConnected) check(event, data, setStateValue);
    else window.removeEventListener("paste", listener, true);
  };
  listeners.set(parentElement, listener);
  window.addEventListener("paste", listener, true);
}
