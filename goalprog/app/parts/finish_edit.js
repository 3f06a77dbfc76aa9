// A grid or a field reports an edit a moment after it is left. A page switch within that moment would lose it.
const LEAVING = "[data-testid=stTopNavLink], [data-testid=stSidebarNavLink], .st-key-see_plan button, .st-key-open_file button";
const MOMENT = 450;

export default function () {
  let editedAt = -Infinity;
  let typedIn = null;
  const note = ({ type, target }) => {
    if (type === "input") typedIn = target;
    if (document.querySelector("#portal textarea") || document.activeElement === typedIn) editedAt = performance.now();
  };
  const delay = (event) => {
    const link = event.target.closest?.(LEAVING), wait = editedAt + MOMENT - performance.now();
    if (!link || wait <= 0 || !event.isTrusted) return;
    event.preventDefault();
    event.stopPropagation();
    setTimeout(() => link.click(), wait);
  };
  const listening = new AbortController();
  for (const [type, listener] of [["input", note], ["pointerdown", note], ["keydown", note], ["click", delay]]) {
    window.addEventListener(type, listener, { capture: true, signal: listening.signal });
  }
  return () => listening.abort();
}
