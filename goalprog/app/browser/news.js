// Takes news from the server at a moment when the user is not in the middle of something. See parts/live.py.

import { mounting } from "./mounting.js";

// A widget reports an edit up to this long after the key or the click. A request of ours would get in its way.
const QUIET_MILLISECONDS = 300;
const RETRY_MILLISECONDS = 100;

let lastInputAt = -Infinity;
let isPointerDown = false;
for (const type of ["keydown", "input", "pointerdown", "pointerup", "pointercancel"]) {
  const note = () => {
    lastInputAt = performance.now();
    if (type.startsWith("pointer")) isPointerDown = type === "pointerdown";
  };
  window.addEventListener(type, note, { capture: true, passive: true });
}
// A native menu can swallow the release of the button that opened it.
window.addEventListener("pointermove", ({ buttons }) => (isPointerDown &&= buttons > 0), { passive: true });

// The listener asks for its part of the page to be drawn again. The lookout is told when there is a reason to.
let listener = null;

class News {
  update(component) {
    clearTimeout(this.timer);
    if (component.data.role === "listener") listener = component;
    else if (component.data.news) this.#takeWhenQuiet();
  }

  dispose() {
    clearTimeout(this.timer);
  }

  #takeWhenQuiet() {
    if (listener && !isPointerDown && performance.now() - lastInputAt > QUIET_MILLISECONDS) {
      listener.setStateValue("taken", performance.now());
    } else {
      this.timer = setTimeout(() => this.#takeWhenQuiet(), RETRY_MILLISECONDS);
    }
  }
}

export default mounting(News);
