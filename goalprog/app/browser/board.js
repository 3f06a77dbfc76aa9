// The board: the answer's sentence, the targets, and the frontier with the plan on it.
//
// While the user is ahead of the server, it shows a preview that is read off the frontier.

import { aimedAt, Controls, nearestOn, setText } from "./controls.js";
import { Findings } from "./findings.js";
import { Frontier } from "./frontier.js";
import { Hand } from "./hand.js";
import { mounting } from "./mounting.js";
import { Outbox } from "./outbox.js";
import { previewOf } from "./preview.js";
import { Units } from "./units.js";
import { VegaChart } from "./vega_chart.js";

// The answer has a fixed height, so that nothing below it jumps. A long one is set smaller, in these steps.
const TEXT_SIZES = [1, 0.92, 0.84, 0.76];
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

const MARKUP = `
  <div class="answer" role="status" tabindex="-1"><p class="headline"><b></b> <span></span></p><p class="details"></p></div>
  <div class="findings" hidden></div>
  <div class="controls"></div>
  <div class="frontier">
    <div class="plot" role="figure" aria-label="The highest income at each makespan, with the target and the closest plan">
      <div class="chart"></div>
      <button class="cross" type="button" aria-label="Target: drag it, or use the arrow keys" hidden></button>
    </div>
    <div class="line status planner-only">
      <span><span class="proof"></span> <button class="link explain" type="button">Details</button></span>
      <label class="compare"><input type="checkbox"><span></span></label>
    </div>
    <p class="explanation" hidden></p>
  </div>
  <div class="made planner-only"></div>`;

class Board {
  constructor(host) {
    this.root = host.appendChild(document.createElement("div"));
    this.root.className = "board";
    this.root.innerHTML = MARKUP;
    // The large parts that the server sends only once, by name, each with its version.
    this.parts = {};
    this.outbox = new Outbox(this.root, () => ({
      held: Object.fromEntries(Object.entries(this.parts).map(([name, { version }]) => [name, version])),
    }));
    this.hand = new Hand(this.outbox, () => this.#drawSoon());
    this.controls = new Controls(this.#find(".controls"), this.hand);
    this.findings = new Findings(this.#find(".findings"), {
      onAim: (targets) => this.#aim(targets),
      onAction: (action) => this.hand.send({ action }),
    });
    this.#find(".explain").onclick = () => this.hand.send({ action: this.data.explanation ? "hide" : "explain" });
    this.#find(".compare input").onchange = ({ target }) => this.hand.send({ action: target.checked ? "compare" : "alone" });
    this.#find(".made").onclick = ({ target }) => {
      const button = target.closest("tr, p")?.querySelector("[data-product]");
      if (button) this.hand.send({ product: button.dataset.product });
    };
    this.#listenToCross();
    this.resizing = new ResizeObserver(() => this.#fitAnswer());
    this.resizing.observe(this.#find(".answer"));
  }

  update(component) {
    const { data } = component;
    for (const [name, { version, content }] of Object.entries(data.parts)) {
      if (content !== undefined && this.parts[name]?.version !== version) this.parts[name] = { version, content };
    }
    if (this.outbox.receive(component)) this.hand.held = null;
    if (Object.entries(data.parts).some(([name, { version }]) => this.parts[name]?.version !== version)) {
      // The server thinks that we hold a part which we do not. Our report tells it otherwise.
      this.outbox.transmit();
      return;
    }

    this.data = data;
    this.scene = this.#sceneOf(data);
    this.chart ??= new VegaChart(this.#find(".chart"), data.vega, {
      onPick: (plan) => this.#pick(plan),
      onDrawn: () => this.#placeCross(),
    });
    this.#draw();
  }

  dispose() {
    cancelAnimationFrame(this.frame);
    this.resizing.disconnect();
    this.controls.dispose();
    this.chart?.dispose();
  }

  #find(selector) {
    return this.root.querySelector(selector);
  }

  #sceneOf(data) {
    const part = (name) => (name in data.parts ? this.parts[name].content : undefined);
    const tables = data.table_names.map((name) => [name, part(name) ?? data.tables[name]]);
    const before = data.safe_curve_before ?? part("curve_before");
    return {
      frontier: new Frontier(part("curve")),
      safe: data.safe_curve && new Frontier(data.safe_curve),
      units: new Units(part("units")),
      promises: part("promises"),
      before: before && new Frontier(before),
      unitsBefore: part("units_before") && new Units(part("units_before")),
      shifts: data.shifts,
      marks: data.tables.answer,
      spread: data.tables.spread,
      picture: { design: part("design"), tables: Object.fromEntries(tables), values: data.values, subject: data.plant },
    };
  }

  #drawSoon() {
    this.frame ||= requestAnimationFrame(() => this.#draw());
  }

  #draw() {
    cancelAnimationFrame(this.frame);
    this.frame = 0;
    const { data, scene, hand } = this;
    const targets = hand.targetsOver(data.targets);
    // An aim at the chart also ends a what-if on the targets.
    const isAiming = hand.moves.some((move) => move.action === "aim");
    const shown = hand.isAhead
      ? previewOf(isAiming ? { ...scene, shifts: { hours: scene.shifts.hours } } : scene, targets)
      : { answer: data.answer, sentences: data.sentences, marks: scene.marks };
    this.targets = targets;
    this.marks = shown.marks;

    this.root.classList.toggle("is-phone", data.is_phone);
    this.root.classList.toggle("has-orders", data.has_orders);
    this.root.classList.toggle("is-preview", hand.isAhead);
    this.root.classList.toggle("is-searching", data.is_searching);
    this.#showSentences(data.is_phone ? shown.sentences.slice(0, 1) : shown.sentences);
    this.controls.show(targets, shown.answer, data, scene.unitsBefore ?? scene.units, hand.isAhead);
    this.#showStatus();
    this.#showFindings();

    const tables = { ...scene.picture.tables, answer: shown.marks };
    if (hand.isAhead && tables.highlights) tables.highlights = [];
    if (shown.spread) tables.spread = shown.spread;
    this.chart.show({ ...scene.picture, tables });
  }

  #showSentences([headline = "", ...details]) {
    const [, verdict, rest] = headline.match(/^(.*?(?:\.(?= )|$)) ?(.*)$/s);
    const answer = this.#find(".answer");
    const before = answer.textContent;
    // A screen reader should read the answer, and not each frame on the way to it.
    answer.ariaBusy = String(this.hand.isAhead);
    setText(answer.querySelector("b"), verdict);
    setText(answer.querySelector("span"), rest);
    setText(answer.querySelector(".details"), details.length ? ` ${details.join(" ")}` : "");
    if (answer.textContent !== before) this.#fitAnswer();
  }

  #showFindings() {
    const before = this.#find(".findings").textContent;
    this.root.dataset.findings = this.data.findings.length;
    this.findings.show(this.data.findings);
    if (this.#find(".findings").textContent !== before) this.#fitAnswer();
  }

  #fitAnswer() {
    for (const box of this.root.querySelectorAll(".answer, .finding")) {
      for (const size of TEXT_SIZES) {
        box.style.setProperty("--size", size);
        if (box.scrollHeight <= box.clientHeight) break;
      }
    }
  }

  #showStatus() {
    const { data, hand } = this;
    setText(this.#find(".proof"), hand.isAhead ? "A preview, read off the frontier." : data.proof);
    setText(this.#find(".explanation"), data.explanation);
    this.#find(".explanation").hidden = !data.explanation;
    this.#find(".explain").ariaExpanded = String(Boolean(data.explanation));

    const asked = hand.moves.findLast(({ action }) => action === "compare" || action === "alone");
    this.#find(".compare").hidden = !data.other_shop_type;
    this.#find(".compare input").checked = asked ? asked.action === "compare" : data.is_compared;
    setText(this.#find(".compare span"), `Compare with ${data.other_shop_type} shop`);

    // The server has escaped the names in this.
    if (this.made !== data.made) this.#find(".made").innerHTML = this.made = data.made;
  }

  // Aiming on the chart

  /** Returns the changes that put the target here. An extreme stays one, and follows the plan. */
  #changesFor(place) {
    const names = ["income", "makespan"];
    const inNumbers = names.filter((name) => typeof this.targets[name] === "number");
    return Object.fromEntries((inNumbers.length ? inNumbers : names).map((name) => [name, place[name]]));
  }

  #pick({ income, makespan }) {
    const place = { income: aimedAt("income", income), makespan: aimedAt("makespan", this.#asTarget(makespan)) };
    this.hand.send({ changes: this.#changesFor(place), action: "aim" });
  }

  /** Sets both targets, one of which is an extreme. */
  #aim({ income, makespan }) {
    const changes = {
      income: income === "max" ? income : aimedAt("income", income),
      makespan: makespan === "min" ? makespan : aimedAt("makespan", this.#asTarget(makespan)),
    };
    this.hand.send({ changes, action: "aim" });
  }

  #holdCrossAt({ income, makespan }) {
    const { spans } = this.data;
    const time = Math.max(0, nearestOn(spans.makespan, this.#asTarget(makespan)));
    this.hand.hold(this.#changesFor({ income: nearestOn(spans.income, income), makespan: time }), "aim");
  }

  /** Under a what-if with other hours, the chart and the targets count different working times. */
  #asTarget(makespan) {
    const { shifts, units, unitsBefore } = this.scene;
    return shifts.hours ? unitsBefore.timeFor(makespan, units) : makespan;
  }

  get #crossMark() {
    return this.marks.find(({ kind }) => kind === "target");
  }

  #placeCross() {
    const cross = this.#find(".cross");
    const pixels = this.#crossMark && this.chart.view && this.chart.pixelsOf(this.#crossMark);
    // Hiding it would end a drag.
    cross.hidden = !pixels && !this.hand.held;
    if (!pixels) return;
    cross.style.translate = `${pixels[0]}px ${pixels[1]}px`;
    cross.title = `Target: ${this.#crossMark.earns}, ${this.#crossMark.takes}`;
  }

  #listenToCross() {
    const cross = this.#find(".cross");
    // From the pointer to the middle of the cross, so that the cross does not jump when it is taken hold of.
    let grip = null;
    const pixelsOf = ({ clientX, clientY }) => {
      const { left, top } = this.#find(".chart").getBoundingClientRect();
      return [clientX - left, clientY - top];
    };
    cross.onpointerdown = (event) => {
      const [middle, pointer] = [this.chart.pixelsOf(this.#crossMark), pixelsOf(event)];
      grip = [middle[0] - pointer[0], middle[1] - pointer[1]];
      cross.setPointerCapture(event.pointerId);
    };
    cross.onpointermove = (event) => {
      if (!grip) return;
      const [x, y] = pixelsOf(event);
      this.#holdCrossAt(this.chart.outcomeAt(x + grip[0], y + grip[1]));
    };
    cross.onkeydown = (event) => {
      if (!(event.key in ARROWS)) return;
      event.preventDefault();
      const [across, up] = ARROWS[event.key];
      const [name, steps] = across ? ["makespan", across] : ["income", up];
      const span = this.data.spans[name];
      const now = this.hand.targetsOver(this.data.targets)[name];
      if (typeof now !== "number") return;
      const next = nearestOn(span, now + steps * span.step);
      this.hand.hold({ ...this.hand.held?.changes, [name]: across ? Math.max(0, next) : next });
    };
    cross.onlostpointercapture = cross.onkeyup = cross.onblur = () => {
      grip = null;
      this.hand.release();
    };
  }
}

export default mounting(Board);
