// A text area sends its text only when it is left. One in the container "keeps_typing" does so at each pause.

const PAUSE_MILLISECONDS = 500;

let timer;
window.addEventListener("input", ({ target }) => {
  if (!target.matches?.(".st-key-keeps_typing textarea")) return;
  const send = new KeyboardEvent("keydown", { key: "Enter", ctrlKey: true, bubbles: true, cancelable: true });
  clearTimeout(timer);
  timer = setTimeout(() => target.dispatchEvent(send), PAUSE_MILLISECONDS);
});

// Loading this script is all that the component does.
export default () => {};
