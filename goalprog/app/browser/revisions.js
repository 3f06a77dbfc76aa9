// Has an open dialog drawn again when the page behind it shows a later revision. See parts/live.py.

import { mounting } from "./mounting.js";

let dialog = null;
let revisionOfPage = -Infinity;

class Revision {
  update(component) {
    this.component = component;
    if (component.data.role === "dialog") dialog = component;
    else revisionOfPage = component.data.revision;
    if (dialog && dialog.data.revision < revisionOfPage) dialog.setStateValue("behind", performance.now());
  }

  dispose() {
    if (dialog === this.component) dialog = null;
  }
}

export default mounting(Revision);
