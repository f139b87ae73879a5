// One expert's form. A tap goes into an outbox that survives a reload, and is shown as saved only
// once the server has confirmed it. Everything from the study is set as text, never as HTML.
const POLL_MS = 1500;
const PATIENCE_MS = 6000;
const UNREACHABLE =
  "Cannot reach the facilitator's computer. Check that you are on the same Wi-Fi, and not on " +
  "mobile data or a VPN. Keep this page open: it will try again.";
const base = location.pathname;
const $ = (id) => document.getElementById(id);

let state = null;
let shown = ""; // the round, event and choices that the inputs were built for
let refusal = "";
let offline = false;
let gone = "";
let working = Promise.resolve();
let typing = 0;
const kept = { round: null, event: null, ledTo: null, outbox: [], reasons: {}, ...recall() };

function recall() {
  try {
    return JSON.parse(localStorage.getItem(base));
  } catch {
    return {};
  }
}

function remember() {
  try {
    localStorage.setItem(base, JSON.stringify(kept));
  } catch {
    // In private browsing the form still works, and resumes at the first open event.
  }
}

async function call(path, options) {
  const abort = new AbortController();
  const timer = setTimeout(() => abort.abort(), PATIENCE_MS);
  try {
    const response = await fetch(`${base}/${path}`, { ...options, signal: abort.signal });
    const text = await response.text();
    if (response.status >= 500) throw new Error(text);
    if (response.status === 404) gone = text;
    return { ok: response.ok, text };
  } finally {
    clearTimeout(timer);
  }
}

// One request at a time, so that a later tap or a poll can never overtake an earlier tap.
function exchange(thenPoll) {
  working = working.then(async () => {
    try {
      while (kept.outbox.length && !gone) {
        const { name, ...tap } = kept.outbox[0];
        const { ok, text } = await call("answer", { method: "POST", body: JSON.stringify(tap) });
        kept.outbox.shift();
        const item = state?.round === tap.round && state.items.find((i) => isAbout(tap, i));
        if (ok && item) Object.assign(item, { term: tap.term, reason: tap.reason });
        if (!ok) refusal = `Your answer on “${name}” was not saved. ${text}`;
        remember();
      }
      if (thenPoll && !gone) {
        const { ok, text } = await call("state");
        if (ok) accept(JSON.parse(text));
      }
      offline = false;
    } catch {
      offline = true;
    }
    render();
  });
  return working;
}

function accept(fresh) {
  sendReason();
  state = fresh;
  if (kept.round !== state.round) Object.assign(kept, { round: state.round, event: null, ledTo: null, reasons: {} });
  const last = state.items.at(-1)?.event;
  if (state.is_led && kept.ledTo !== last) kept.event = kept.ledTo = last;
  if (!state.is_led) kept.ledTo = null;
  const isKnown = kept.event === "" || state.items.some((item) => item.event === kept.event);
  if (!isKnown) kept.event = firstOpen()?.event ?? "";
  remember();
}

// A tap answers the question that was on the screen, and the facilitator may have changed it since.
const isAbout = (tap, item) => tap.event === item.event && (tap.kind ?? "") === item.kind;
const waiting = (item) => kept.outbox.findLast((tap) => tap.round === state.round && isAbout(tap, item));
const answerOf = (item) => waiting(item) ?? item;
const firstOpen = () => state.items.find((item) => answerOf(item).term === null && !item.is_locked);
// Past the last event, the place is "".
const here = () => state?.items.find((item) => item.event === kept.event);

function send(item, term) {
  const reason = (kept.reasons[item.event] ?? answerOf(item).reason).trim();
  kept.outbox.push({ round: state.round, event: item.event, kind: item.kind, name: item.name, term, reason });
  delete kept.reasons[item.event];
  refusal = "";
  remember();
  exchange(false);
}

function sendReason() {
  for (const item of state?.items ?? []) {
    const { term } = answerOf(item);
    if (term !== null && item.event in kept.reasons) send(item, term);
  }
}

function build(item) {
  const rows = [...state.choices, { term: "", name: "I can't judge" }].map((choice, index) => {
    const [label, input, name, aside] = ["label", "input", "span", "small"].map((tag) => document.createElement(tag));
    Object.assign(input, { type: "radio", name: "term", value: choice.term });
    input.setAttribute("aria-label", choice.name);
    input.onchange = () => {
      send(here(), choice.term);
      render();
    };
    name.textContent = choice.name;
    aside.textContent = item.meanings[choice.term] ?? "";
    Object.assign(aside, { id: `meaning-${index}`, className: item.kind ? "stated" : "" });
    input.setAttribute("aria-describedby", aside.id);
    if (item.group[choice.term]) {
      const own = item.last_term === choice.term ? ", including you" : "";
      aside.prepend(Object.assign(document.createElement("b"), { textContent: `Last time: ${item.group[choice.term]}${own}` }));
    }
    label.append(input, name, aside);
    return label;
  });
  $("choices").replaceChildren(...rows);
  $("reason").value = kept.reasons[item.event] ?? answerOf(item).reason;
}

function noticeText(answered) {
  if (gone) return gone;
  if (!state) return "Loading…";
  if (state.round === null) return "No round is open. Keep this page open: it changes when one starts.";
  if (state.is_led) return "Wait for the facilitator to move on.";
  if (kept.outbox.length) return "Your last answers are not saved yet. Keep this page open.";
  if (answered === state.total) return "Thank you. All your answers are saved.";
  return `You have answered ${answered} of ${state.total}.`;
}

function render() {
  if (gone) state = null;
  const item = here();
  const isOpen = Boolean(state?.round);
  const answered = state?.items.filter((i) => i.term !== null).length;
  const lock = item?.is_locked ? "The answers to this event have been revealed, so it is closed." : "";
  const alert = gone ? "" : offline ? UNREACHABLE : refusal || lock;
  const texts = {
    title: state?.title,
    expert: state?.expert,
    place: isOpen && `Round ${state.round}` + (item ? `, event ${state.items.indexOf(item) + 1} of ${state.total}` : ""),
    count: isOpen && `${answered} answered`,
    alert,
    notice: item ? "" : noticeText(answered),
    name: item?.name,
    leads: item?.leads_to.length && `Part of: ${item.leads_to.join(" → ")}`,
    note: item?.note,
    question: item?.question,
  };
  for (const [id, text] of Object.entries(texts)) if ($(id).textContent !== (text || "")) $(id).textContent = text || "";
  const visible = { alert, notice: !item, item, note: item?.note, progress: isOpen, steps: isOpen };
  for (const [id, is] of Object.entries(visible)) $(id).hidden = !is;
  if (!item) $("choices").replaceChildren((shown = ""));
  if (!isOpen) return;

  Object.assign($("progress"), { max: state.total || 1, value: answered });
  const atEnd = item === state.items.at(-1);
  $("back").disabled = !state.items.length || item === state.items[0];
  $("next").disabled = item ? state.is_led && atEnd : !firstOpen();
  $("next").style.visibility = item || firstOpen() ? "" : "hidden";
  $("next").textContent = !item ? "Answer the rest" : atEnd && !state.is_led ? "Finish" : "Next";
  const isPending = item && (waiting(item) || (item.term !== null && item.event in kept.reasons));
  const isSaved = item && !isPending && item.term !== null;
  $("saved").textContent = isSaved ? "✓ Saved" : isPending ? (offline ? "Not saved yet" : "Saving…") : "";
  $("saved").className = isSaved ? "done" : "";
  if (!item) return;
  const wanted = JSON.stringify([state.round, item.event, state.choices, item.meanings, item.group]);
  if (shown !== wanted) build(item);
  shown = wanted;
  $("answer").disabled = item.is_locked;
  for (const input of $("choices").querySelectorAll("input")) input.checked = input.value === answerOf(item).term;
}

function go(step) {
  sendReason();
  const from = here() ? state.items.indexOf(here()) : state.items.length;
  kept.event = (from + step > state.items.length ? firstOpen() : state.items[from + step])?.event ?? "";
  refusal = "";
  remember();
  render();
  scrollTo(0, 0);
}

$("back").onclick = () => go(-1);
$("next").onclick = () => go(1);
$("item").onsubmit = (event) => event.preventDefault();
$("reason").oninput = () => {
  kept.reasons[kept.event] = $("reason").value;
  remember();
  render();
  clearTimeout(typing);
  typing = setTimeout(sendReason, 600);
};
document.onvisibilitychange = () => exchange(true);
(async function poll() {
  await exchange(true);
  if (!gone) setTimeout(poll, POLL_MS);
})();
