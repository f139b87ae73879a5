// One event's question: its words, the reason, and in a follow-up what the room said last time.
import { say } from "./language.js";
import { answerOf, keep, kept, reasonOf, room, sendReasons } from "./outbox.js";
import { $, fill, make, show, studyText, write } from "./page.js";
import { meaning, question, word } from "./wording.js";

const TYPING_MS = 600;
let typing = 0;
let isArrowing = false;

function choiceRow(item, term, index) {
  const [name, count] = [word(room.state, term), item.group[term]];
  const own = count === 1 ? "lastTimeOnlyYou" : "lastTimeYou";
  const before = count && make("b", {}, say(item.last_term === term ? own : "lastTime", { count }));
  const aside = make("small", { id: `meaning-${index}`, className: item.kind ? "stated" : "" }, before, meaning(item, term));
  const input = make("input", { type: "radio", name: "term", value: term });
  input.setAttribute("aria-label", name);
  input.setAttribute("aria-describedby", aside.id);
  return make("label", {}, input, studyText("span", name), aside);
}

// A scale that the footer cuts short looks whole, and would draw answers to its first words.
function nameWordsBelow() {
  const inputs = [...$("choices").querySelectorAll("input")];
  const under = (edge) => inputs.filter((input) => input.getBoundingClientRect().bottom > edge.getBoundingClientRect().top);
  // While somebody types, the keyboard leaves no room for it.
  show({ below: document.activeElement !== $("reason") && !$("steps").hidden && under($("steps")).some((input) => input.value) });
  $("below").textContent = "";
  // The strip grows with its words, and may then cover one more.
  for (let named = 0, hidden; !$("below").hidden && (hidden = under($("below"))).length > named; named = hidden.length) {
    $("below").textContent = `↓ ${hidden.map((input) => input.getAttribute("aria-label")).join(" · ")}`;
  }
}

export function renderRating(item) {
  const { state } = room;
  const reasons = item ? item.reasons : [];
  const inWords = item && !item.in_numbers;
  show({ item, answer: inWords, condition: inWords && item.kind === "on-demand", "reasons-given": reasons.length, agreement: item && item.agreed });
  write({ question: inWords && question(item.kind, state.period), agreed: item && item.agreed });
  fill("reasons", item && [reasons, inWords, state.choices], () =>
    reasons.map(([term, text]) => make("li", {}, (term || inWords) && studyText("b", word(state, term)), studyText("div", text))),
  );
  fill("choices", item && [state.round, state.opened_at, item.event, inWords, state.choices, item.meanings, item.group], () => {
    $("reason").value = item ? reasonOf(item) : "";
    return inWords ? [...state.choices.map(({ term }) => term), ""].map((term, index) => choiceRow(item, term, index)) : [];
  });
  requestAnimationFrame(nameWordsBelow);
  if (!item) return;
  $("answer").disabled = $("reason").disabled = item.is_locked;
  for (const input of $("choices").querySelectorAll("input")) {
    input.checked = input.value === answerOf(item).term;
    input.parentNode.classList.toggle("chosen", input.checked);
  }
}

export function startRating({ onWord, onEnter, onStay }) {
  // An arrow key clicks each word that it passes.
  $("choices").onkeydown = ({ key }) => {
    isArrowing = key.startsWith("Arrow");
    if (key === "Enter") onEnter();
  };
  for (const type of ["keyup", "mousedown", "touchstart"]) addEventListener(type, () => (isArrowing = false), true);
  $("choices").onclick = ({ target }) => {
    if (target.type === "radio") onWord(target.value, isArrowing);
  };
  for (const type of ["scroll", "resize"]) addEventListener(type, nameWordsBelow);
  $("reason").addEventListener("focus", nameWordsBelow);
  $("below").onclick = () => $("answer").scrollIntoView();
  $("reason").onfocus = onStay;
  $("reason").oninput = () => {
    kept.reasons[kept.event] = $("reason").value;
    keep();
    room.onChange();
    clearTimeout(typing);
    typing = setTimeout(sendReasons, TYPING_MS);
  };
}
