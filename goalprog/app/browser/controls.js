// The fields, sliders and switches of the two targets. They report what the user does, and keep no targets.

import { hasExtreme, mustOf } from "./frontier.js";
import { tidy } from "./units.js";

const EXTREMES = { income: "max", makespan: "min" };
const PLACEHOLDERS = { income: "the most", makespan: "soonest" };
const PLAIN_NUMBER = /^-?\d{1,15}(\.\d+)?$/;
const LABELS = { income: "Income", makespan: "Makespan" };

const targetCard = (name, extreme) => `
  <div class="card" data-target="${name}">
    <div class="line"><b class="label"></b><input class="typed" type="text" autocomplete="off"></div>
    <div class="fault" role="alert" hidden></div>
    <input class="slider" type="range" min="0" aria-label="${LABELS[name]} target">
    <div class="line planner-only">
      <label><input class="must" type="checkbox">Must</label>
      <label><input class="extreme" type="checkbox">${extreme}</label>
    </div>
  </div>`;

const MARKUP = `
  ${targetCard("income", "As much as possible")}
  ${targetCard("makespan", "As soon as possible")}
  <div class="card weight">
    <div class="line"><span>Weight on income, the rest on time</span><b class="share"></b></div>
    <input class="slider" type="range" min="0" max="100" aria-label="Weight on income, the rest on time">
    <p class="aside planner-only"></p>
  </div>
  <div class="line planner-only">
    <button class="link dates" type="button"></button>
    <button class="link more" type="button" aria-expanded="false">More settings</button>
  </div>
  <div class="card settings" hidden>
    <fieldset name="method"><legend>When both targets can't be met</legend></fieldset>
    <fieldset name="scale"><legend>Measure a miss as a share of</legend></fieldset>
    <div class="line">
      <label>Income weight<input name="income_weight" type="number" min="0" step="any" required></label>
      <label>Makespan weight<input name="makespan_weight" type="number" min="0" step="any" required></label>
    </div>
  </div>`;

/** Returns the position on a slider's span that is nearest to a number. */
export function nearestOn({ low, step }, number) {
  return tidy(low + Math.round((number - low) / step) * step);
}

/** Returns a figure of a plan, rounded so that the plan just meets it as a target. */
export function aimedAt(name, figure) {
  if (figure === 0) return 0;
  const lastDigit = 10 ** (Math.floor(Math.log10(Math.abs(figure))) - 6);
  const digits = figure / lastDigit;
  return tidy((name === "income" ? Math.floor(digits + 1e-4) : Math.ceil(digits - 1e-4)) * lastDigit);
}

export class Controls {
  /** `hand` takes a move that is still going on with `hold(changes)`, and a finished one with `send(move)`. */
  constructor(element, hand) {
    this.element = element;
    this.hand = hand;
    element.innerHTML = MARKUP;
    this.cards = Object.fromEntries(Object.keys(EXTREMES).map((name) => [name, this.#find(`[data-target=${name}]`)]));
    // The fields whose text is the user's, and has not been sent yet.
    this.halfTyped = new Set();
    // The method to go back to when a must is lifted.
    this.methodBefore = "weighted";
    // The number that each target last had, to go back to when its extreme is lifted.
    this.numbersBefore = {};

    for (const name of Object.keys(EXTREMES)) this.#listenToTarget(name);
    this.#listenToSlider(this.#find(".weight .slider"), (percent) => {
      const both = this.targets.income_weight + this.targets.makespan_weight || 2;
      return { income_weight: tidy((both * percent) / 100), makespan_weight: tidy(both * (1 - percent / 100)) };
    });
    this.#find(".dates").onclick = () => hand.send({ action: "dates" });
    this.#listenToSettings();
  }

  /** Shows the targets. `answer` is the plan for them, and `data` the rest of what the server has said. */
  show(targets, answer, data, units, isPreview) {
    if (data.receipt.subject !== this.data?.receipt.subject) this.numbersBefore = {};
    Object.assign(this, { targets, answer, data, units });
    const must = mustOf(targets);
    for (const name of Object.keys(EXTREMES)) this.#showTarget(name, must, isPreview);

    const both = targets.income_weight + targets.makespan_weight;
    const percent = Math.round(both > 0 ? (100 * targets.income_weight) / both : 50);
    const slider = this.#find(".weight .slider");
    Object.assign(slider, { value: percent, disabled: must !== null, ariaValueText: `${percent}%` });
    setText(this.#find(".share"), `${percent}%`);
    setText(this.#find(".aside"), data.weight_aside);
    setText(this.#find(".dates"), units.calendar ? "Working hours" : "Use dates");
    if (!this.#find(".settings").hidden) this.#showSettings(must);
  }

  #find(selector) {
    return this.element.querySelector(selector);
  }

  #showTarget(name, must, isPreview) {
    const { targets, data, units } = this;
    const card = this.cards[name];
    const span = data.spans[name];
    const isExtreme = targets[name] === EXTREMES[name];
    const isDate = name === "makespan" && span.is_dated;
    const figure = isExtreme ? (this.answer?.[name] ?? span.low) : targets[name];
    if (!isExtreme) this.numbersBefore[name] = figure;
    card.classList.toggle("is-extreme", isExtreme);
    card.classList.toggle("is-date", isDate);
    setText(card.querySelector(".label"), span.label);

    const slider = card.querySelector(".slider");
    slider.max = Math.round((span.high - span.low) / span.step);
    slider.value = Math.round((figure - span.low) / span.step);
    slider.ariaValueText = name === "income" ? units.money(figure) : units.when(figure);

    const field = card.querySelector(".typed");
    const fault = data.fault?.field === name && !isPreview ? data.fault : null;
    field.ariaLabel = isDate ? "Finish by" : `${LABELS[name]} target, typed`;
    field.inputMode = isDate ? "text" : "decimal";
    field.placeholder = isExtreme ? PLACEHOLDERS[name] : "";
    field.ariaInvalid = String(fault !== null);
    if (!this.halfTyped.has(field) && !this.hand.isWaitingFor(name)) {
      let text = String(tidy(figure));
      if (isDate) text = targets.makespan === data.targets.makespan ? data.deadline : units.when(figure);
      text = fault?.typed ?? (isExtreme ? "" : text);
      // Writing the same text again would move the caret.
      if (field.value !== text) field.value = text;
    }
    this.#showFault(name, fault);

    Object.assign(card.querySelector(".must"), { checked: must === name && !isExtreme, disabled: hasExtreme(targets) });
    card.querySelector(".extreme").checked = isExtreme;
  }

  #showFault(name, fault) {
    const box = this.cards[name].querySelector(".fault");
    const content = JSON.stringify(fault);
    if (box.dataset.content === content) return;
    box.dataset.content = content;
    box.hidden = !fault;
    box.textContent = fault?.message ?? "";
    for (const text of fault?.choices ?? []) {
      const button = box.appendChild(document.createElement("button"));
      Object.assign(button, { type: "button", textContent: text, onclick: () => this.hand.send({ field: name, text }) });
    }
  }

  #showSettings(must) {
    for (const [name, options] of Object.entries(this.data.options)) {
      const group = this.#find(`fieldset[name=${name}]`);
      if (!group.querySelector("input")) {
        for (const [value, text, help] of options) {
          const label = Object.assign(group.appendChild(document.createElement("label")), { title: help });
          label.append(Object.assign(document.createElement("input"), { type: "radio", name, value }), text);
        }
      }
      group.disabled = name === "method" && must !== null;
      for (const radio of group.querySelectorAll("input")) radio.checked = radio.value === this.targets[name];
    }
    for (const field of this.element.querySelectorAll(".settings [type=number]")) {
      if (!this.halfTyped.has(field)) field.value = this.targets[field.name];
    }
  }

  #listenToTarget(name) {
    const card = this.cards[name];
    this.#listenToSlider(card.querySelector(".slider"), (position) => {
      const { low, step } = this.data.spans[name];
      return { [name]: tidy(low + position * step) };
    });

    const field = card.querySelector(".typed");
    this.#listenToField(field, () => {
      const text = field.value.trim();
      const isNumber = PLAIN_NUMBER.test(text) && !card.classList.contains("is-date");
      // The server reads anything else, such as 13,5 or a date, and says what is wrong with it.
      if (isNumber && (name === "income" || Number(text) >= 0)) this.hand.send({ changes: { [name]: Number(text) } });
      else this.hand.send({ field: name, text });
    });

    card.querySelector(".extreme").onchange = ({ target }) => {
      const figure = this.numbersBefore[name] ?? aimedAt(name, this.answer?.[name] ?? 0);
      this.hand.send({ changes: { [name]: target.checked ? EXTREMES[name] : figure } });
    };
    card.querySelector(".must").onchange = ({ target }) => {
      const { method, income_weight, makespan_weight } = this.targets;
      if (method !== "lexicographic") this.methodBefore = method;
      // A target without weight would not come first.
      const weights = income_weight && makespan_weight ? {} : { income_weight: 1, makespan_weight: 1 };
      const rule = target.checked ? { method: "lexicographic", first: name } : { method: this.methodBefore, first: "income" };
      this.hand.send({ changes: { ...rule, ...weights } });
    };
  }

  /** A drag is sent when it ends, and so is a key that is held down. */
  #listenToSlider(slider, changesAt) {
    let isKeyHeld = false;
    const release = () => {
      isKeyHeld = false;
      this.hand.release();
    };
    slider.oninput = () => this.hand.hold(changesAt(Number(slider.value)));
    slider.addEventListener("keydown", ({ repeat }) => (isKeyHeld = repeat));
    slider.addEventListener("change", () => isKeyHeld || release());
    slider.onkeyup = slider.onblur = slider.onpointerup = slider.onpointercancel = release;
  }

  #listenToField(field, send) {
    const finish = () => this.halfTyped.delete(field) && send();
    field.oninput = () => this.halfTyped.add(field);
    field.addEventListener("blur", finish);
    field.addEventListener("keydown", ({ key }) => key === "Enter" && finish());
  }

  #listenToSettings() {
    const [button, panel] = [this.#find(".more"), this.#find(".settings")];
    const setOpen = (isOpen) => {
      panel.hidden = !isOpen;
      button.ariaExpanded = String(isOpen);
      if (isOpen) this.#showSettings(mustOf(this.targets));
    };
    button.onclick = () => setOpen(panel.hidden);
    this.element.onkeydown = ({ key }) => {
      if (key !== "Escape" || panel.hidden) return;
      setOpen(false);
      button.focus();
    };
    this.closeSettings = ({ target }) => panel.contains(target) || button.contains(target) || setOpen(false);
    window.addEventListener("pointerdown", this.closeSettings);

    for (const group of panel.querySelectorAll("fieldset")) {
      group.onchange = ({ target }) => this.hand.send({ changes: { [group.name]: target.value } });
    }
    for (const field of panel.querySelectorAll("[type=number]")) {
      this.#listenToField(field, () => {
        if (field.reportValidity()) this.hand.send({ changes: { [field.name]: Number(field.value) } });
      });
    }
  }

  dispose() {
    window.removeEventListener("pointerdown", this.closeSettings);
  }
}

/** Leaves an element alone if it has this text already, so that a screen reader does not read it again. */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}
