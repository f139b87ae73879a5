// The events-by-experts grid. Edits are numbered and sent again until Python acknowledges them,
// so quick typing loses none, and the cells are updated in place, so the focus stays put.
const grids = new WeakMap();

function element(parent, tag, text = "") {
  const child = document.createElement(tag);
  child.textContent = text;
  parent.append(child);
  return child;
}

function heading(row, name, detail) {
  element(element(row, "th", name), "small", detail);
}

function send(grid) {
  if (grid.pending.length && grid.box.isConnected) grid.send("edits", { sender: grid.sender, list: [...grid.pending], at: Date.now() });
}

// A block copied from a spreadsheet lands at the focused cell. Python reads and checks each value.
function paste(grid, event) {
  const top = grid.rows.findIndex(({ row }) => row.matches(":focus-within"));
  if (top < 0) return;
  const left = grid.rows[top].cells.findIndex(([, cell]) => cell.matches(":focus"));
  const lines = event.clipboardData.getData("text").replace(/\r?\n$/, "").split(/\r?\n/);
  event.preventDefault();
  lines.forEach((line, down) => {
    line.split("\t").forEach((value, across) => {
      const target = grid.rows[top + down];
      const cell = target?.cells[left + across];
      grid.pending.push({ number: ++grid.count, event: cell ? target.event : null, expert: cell?.[0] ?? null, value });
    });
  });
  grid.rows[top].cells[left][1].blur();
  send(grid);
}

function build(grid, { events, experts, terms }) {
  grid.box.replaceChildren();
  const table = element(grid.box, "table");
  const head = element(element(table, "thead"), "tr");
  heading(head, "Event", "");
  for (const expert of experts) heading(head, expert.name, expert.detail);
  heading(head, "Or fixed", "probability");
  heading(head, "Probability", "");
  const body = element(table, "tbody");
  grid.rows = events.map((event) => {
    const row = element(body, "tr");
    heading(row, event.name, event.detail);
    const cells = experts.map((expert) => {
      const select = element(element(row, "td"), "select");
      select.setAttribute("aria-label", `${event.name}, rated by ${expert.name}`);
      select.append(new Option("–", ""), ...terms.map((term) => new Option(term.name, term.code)));
      return [expert.id, select];
    });
    const input = element(element(row, "td"), "input");
    input.setAttribute("aria-label", `Fixed probability of ${event.name}`);
    cells.push([null, input]);
    for (const [expert, cell] of cells) {
      cell.onchange = () => {
        grid.pending.push({ number: ++grid.count, event: event.id, expert, value: cell.value });
        grid.colour(cell);
        send(grid);
      };
    }
    const result = element(row, "td");
    result.className = "result";
    return { event: event.id, row, cells, result };
  });
  table.onkeydown = (key) => {
    const cell = key.target.closest("td");
    if (!cell) return;
    if (key.key === "Enter" && key.target.matches("input, select:not(:open)")) {
      key.preventDefault();
      const below = cell.parentElement.nextElementSibling?.cells[cell.cellIndex].firstChild;
      below ? below.focus() : key.target.blur();
    }
    key.stopPropagation(); // letters are ratings here, not Streamlit's shortcuts
  };
}

export default function ({ parentElement, data, setStateValue }) {
  if (!grids.has(parentElement)) {
    const box = element(parentElement, "div");
    box.className = "scroll";
    grids.set(parentElement, { box, pending: [], count: 0, sender: String(Math.random()) });
    const created = grids.get(parentElement);
    created.onPaste = (event) => paste(created, event);
    created.timer = setInterval(() => send(created), 1000);
    document.addEventListener("paste", created.onPaste);
  }
  const grid = grids.get(parentElement);
  grid.send = setStateValue;
  grid.colour = (cell) => {
    const term = cell.options && data.terms.find(({ code }) => code === cell.value);
    cell.style.background = term?.colour ?? "";
    cell.title = term?.meaning ?? "";
  };
  const shape = JSON.stringify([data.events, data.experts, data.terms]);
  if (grid.shape !== shape) build(grid, data);
  grid.shape = shape;
  if (data.done.sender === grid.sender) {
    grid.pending = grid.pending.filter(({ number }) => number > data.done.number);
  }
  grid.rows.forEach(({ event, row, cells, result }, index) => {
    const stored = data.values[index];
    cells.forEach(([expert, cell], column) => {
      const waiting = grid.pending.some((edit) => edit.event === event && edit.expert === expert);
      const typing = !cell.options && cell.matches(":focus") && cell.stored === stored.cells[column];
      if (!waiting && !typing) cell.value = cell.stored = stored.cells[column];
      grid.colour(cell);
    });
    row.classList.toggle("fixed", stored.cells.at(-1) !== "");
    result.textContent = stored.result;
  });
  // Streamlit also calls this when two updates overlap, while the grid is still in use.
  return () => {
    setTimeout(() => {
      if (grid.box.isConnected) return;
      clearInterval(grid.timer);
      document.removeEventListener("paste", grid.onPaste);
    });
  };
}
