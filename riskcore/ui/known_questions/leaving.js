// Streamlit's table sends an entry 150 ms after it ends, and with it asks for the page that is
// still shown. That would undo a click on a link in between, so the click waits for the entry.
const WAIT_MS = 300;

function hold(event) {
  const link = event.target.closest?.("[data-testid=stSidebarNavLink], [data-testid=stPageLink-NavLink]");
  if (!link || !event.isTrusted || event.ctrlKey || event.metaKey || event.shiftKey) return;
  if (!document.querySelector("[class*=st-key-answers-] [data-testid=stDataFrame]")) return;
  event.preventDefault();
  event.stopImmediatePropagation();
  setTimeout(() => link.click(), WAIT_MS);
}

window.addEventListener("click", hold, true);

export default function () {}
