// The lines under the answer: the planner's own plan, and the chance of finishing.

import { setText } from "./controls.js";

const MARKUP = `<b></b> <span class="text"></span> <span class="links"></span>`;

export class Findings {
  /** `onAim` gets the two targets that a link asks for, and `onAction` the name of what the server is to do. */
  constructor(element, { onAim, onAction }) {
    Object.assign(this, { element, onAim, onAction });
  }

  /** Shows what `Finding` in board.py holds. Lines and links stay in place, so that they keep the focus. */
  show(findings) {
    const lines = fitted(this.element, findings.length, "p", MARKUP);
    this.element.hidden = !findings.length;
    findings.forEach(({ kind, lead, text, links, is_outdated }, place) => {
      const line = lines[place];
      line.className = `finding ${kind}${is_outdated ? " is-outdated" : ""}`;
      setText(line.querySelector("b"), lead);
      setText(line.querySelector(".text"), text);
      fitted(line.querySelector(".links"), links.length, "button").forEach((button, number) => {
        Object.assign(button, { type: "button", className: "link", onclick: () => this.#follow(links[number]) });
        setText(button, links[number].label);
      });
    });
  }

  #follow({ aim, action, tab }) {
    if (aim) this.onAim(aim);
    if (action) this.onAction(action);
    const header = tab && [...document.querySelectorAll("[role=tab]")].find(({ innerText }) => innerText.trim() === tab);
    if (!header) return;
    header.click();
    header.focus({ preventScroll: true });
    header.scrollIntoView({ block: "start", inline: "nearest" });
  }
}

/** Returns an element's children, after adding or removing some at the end until there are so many. */
function fitted(parent, count, tag, markup = "") {
  while (parent.children.length > count) parent.lastElementChild.remove();
  while (parent.children.length < count) parent.appendChild(document.createElement(tag)).innerHTML = markup;
  return [...parent.children];
}
