// A switch of page drops the edits of the old page that the server has not taken yet. So it waits for them.

const LEAVING = "[data-testid=stTopNavLink], [data-testid=stSidebarNavLink], .st-key-see_plan button, .st-key-open_file button";
// Our own components say when their edits have been applied.
const WAITING = '[data-waiting]:not([data-waiting="0"])';
// Streamlit's fields do not, so they get this long after they are left.
const FIELD_MILLISECONDS = 450;
const LONGEST_WAIT_MILLISECONDS = 10_000;
const RETRY_MILLISECONDS = 30;

let typedIn = null;
let fieldSettlesAt = -Infinity;

function noteTyping({ type, target }) {
  if (type === "input" && !target.closest("[data-waiting]")) typedIn = target;
  if (document.activeElement === typedIn) fieldSettlesAt = performance.now() + FIELD_MILLISECONDS;
}

function isSettled() {
  return performance.now() > fieldSettlesAt && !document.querySelector(WAITING);
}

function holdBack(event) {
  const link = event.target.closest?.(LEAVING);
  if (!link || !event.isTrusted || isSettled()) return;
  event.preventDefault();
  event.stopPropagation();
  const givesUpAt = performance.now() + LONGEST_WAIT_MILLISECONDS;
  const retry = () => (isSettled() || performance.now() > givesUpAt ? link.click() : setTimeout(retry, RETRY_MILLISECONDS));
  retry();
}

for (const type of ["input", "pointerdown", "keydown"]) window.addEventListener(type, noteTyping, { capture: true });
window.addEventListener("click", holdBack, { capture: true });

// Loading this script is all that the component does.
export default () => {};
