// Takes news from the server at a moment when the user is not in the middle of something. See parts/live.py.

import { mounting } from "./mounting.js";

// A widget reports an edit up to this long after the key or the click. A request of ours would get in its way.
const QUIET_MILLISECONDS = 300;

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
let lastLookAt = -Infinity;

/**
 * A click since the last look may have asked for another page, to which a request of ours would not belong.
 * News that is passed over is not lost, since each look tells of it again.
 */
function isUserQuiet() {
  return !isPointerDown && lastInputAt < lastLookAt && performance.now() - lastInputAt > QUIET_MILLISECONDS;
}

class News {
  update(component) {
    if (component.data.role === "listener") {
      listener = component;
      return;
    }
    if (component.data.news && listener && isUserQuiet()) listener.setStateValue("taken", performance.now());
    lastLookAt = performance.now();
  }

  dispose() {}
}

export default mounting(News);
