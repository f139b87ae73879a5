// Pans and zooms an SVG drawn in Python, and reports clicks on its nodes.
const views = new WeakMap();
const LARGEST_FIT = 1.25;
const SMALLEST_READABLE = 0.8;

function create(parent) {
  const canvas = document.createElement("div");
  canvas.className = "canvas";
  canvas.innerHTML = `<div class="sheet"></div><div class="zoom">
    <button aria-label="Zoom out">−</button><button aria-label="Zoom in">+</button>
    <button aria-label="Fit to the window">Fit</button></div>`;
  parent.append(canvas);
  const view = { canvas, sheet: canvas.firstChild, x: 0, y: 0, scale: 1, moved: false };

  view.paint = () => {
    view.sheet.style.transform = `translate(${view.x}px, ${view.y}px) scale(${view.scale})`;
  };
  view.fit = (smallest) => {
    const { clientWidth: width, clientHeight: height } = canvas;
    const whole = Math.min(width / view.width, height / view.height, LARGEST_FIT);
    view.scale = Math.max(whole, smallest);
    view.x = (width - view.width * view.scale) / 2;
    view.y = Math.min(12, Math.max(0, (height - view.height * view.scale) / 2));
    view.paint();
  };
  view.reveal = (element) => {
    const box = element.getBoundingClientRect();
    const frame = canvas.getBoundingClientRect();
    view.x += Math.max(0, frame.left + 24 - box.left) - Math.max(0, box.right + 8 - frame.right);
    view.y += Math.max(0, frame.top + 4 - box.top) - Math.max(0, box.bottom + 8 - frame.bottom);
    view.paint();
  };
  view.settle = () => {
    if (!view.width || !canvas.clientWidth) return;
    if (!view.moved) view.fit(view.still ? 0 : SMALLEST_READABLE);
    const focus = canvas.querySelector(".selected") ?? (view.moved ? null : canvas.querySelector("[data-parent='']"));
    if (focus && !view.still) view.reveal(focus);
  };
  const zoom = (factor, x = canvas.clientWidth / 2, y = canvas.clientHeight / 2) => {
    const scale = Math.min(4, Math.max(0.03, view.scale * factor));
    view.x = x - ((x - view.x) * scale) / view.scale;
    view.y = y - ((y - view.y) * scale) / view.scale;
    Object.assign(view, { scale, moved: true });
    view.paint();
  };

  const [out, closer, fit] = canvas.querySelectorAll("button");
  out.onclick = () => zoom(1 / 1.25);
  closer.onclick = () => zoom(1.25);
  fit.onclick = () => {
    view.moved = true;
    view.fit(0);
  };
  canvas.onwheel = (event) => {
    // Where the page itself scrolls, a plain wheel must keep scrolling it.
    if (!view.editable && !event.ctrlKey) return;
    event.preventDefault();
    const frame = canvas.getBoundingClientRect();
    zoom(Math.exp(-event.deltaY / 500), event.clientX - frame.left, event.clientY - frame.top);
  };
  let drag = null;
  canvas.onpointerdown = (event) => {
    drag = { x: event.clientX - view.x, y: event.clientY - view.y, from: event, far: false };
  };
  canvas.onpointermove = (event) => {
    if (!drag || !event.buttons) return;
    drag.far ||= Math.hypot(event.clientX - drag.from.clientX, event.clientY - drag.from.clientY) > 4;
    if (!drag.far) return;
    canvas.setPointerCapture(event.pointerId);
    Object.assign(view, { x: event.clientX - drag.x, y: event.clientY - drag.y, moved: true });
    view.paint();
  };
  const report = ({ target }) => {
    const node = target.closest(".node");
    const action = target.closest(".fold") ? "fold" : "select";
    if (node && !view.still && (action === "fold" || view.editable)) {
      view.send("click", { action, ...node.dataset, at: Date.now() });
    }
  };
  canvas.onclick = (event) => drag?.far || report(event);
  canvas.onkeydown = (event) => event.key === "Enter" && report(event);
  new ResizeObserver(view.settle).observe(canvas);
  return view;
}

export default function ({ parentElement, data, setStateValue }) {
  if (!views.has(parentElement)) views.set(parentElement, create(parentElement));
  const view = views.get(parentElement);
  if (view.subject !== data.subject) view.moved = false;
  // The SVG is our own, and Python has escaped every text in it.
  if (view.svg !== data.svg) view.sheet.innerHTML = data.svg;
  Object.assign(view, data, { send: setStateValue });
  view.canvas.style.height = data.frame;
  view.canvas.classList.toggle("editable", Boolean(data.editable));
  view.canvas.classList.toggle("still", Boolean(data.still));
  for (const node of view.sheet.querySelectorAll(".node")) {
    node.classList.toggle("selected", node.dataset.id === data.selected);
    if (data.editable) node.querySelector(".label").setAttribute("tabindex", 0);
  }
  view.settle();
}
