// The grid reports an edit a moment after its cell closes. A page switch within that moment would lose it.
const LEAVING = "[data-testid=stTopNavLink], [data-testid=stSidebarNavLink], .st-key-see_plan button", MOMENT = 450;

export default function () {
  let editedAt = -Infinity;
  const note = () => {
    if (document.querySelector("#portal textarea")) editedAt = performance.now();
  };
  const delay = (event) => {
    const link = event.target.closest?.(LEAVING), wait = editedAt + MOMENT - performance.now();
    if (!link || wait <= 0 || !event.isTrusted) return;
    event.preventDefault();
    event.stopPropagation();
    setTimeout(() => link.click(), wait);
  };
  const listening = new AbortController();
  for (const [type, listener] of [["pointerdown", note], ["keydown", note], ["click", delay]]) {
    window.addEventListener(type, listener, { capture: true, signal: listening.signal });
  }
  return () => listening.abort();
}
