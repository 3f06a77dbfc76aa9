// A user's own sheet, with each range tinted and labelled. See pages/importing/sheet_data.py for its data.
//
// A click or the arrow keys select a cell. A drag, Shift, or two taps after "Select a range" select a rectangle.

import { mounting } from "./mounting.js";
import { Outbox } from "./outbox.js";

const STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const FIGURE = /^[-+]?[\d.,]+%?$/;
// Someone who walks with the keys is not interested in each cell on the way.
const KEY_PAUSE_MS = 250;

function element(tag, className = "", text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

/** An area is [first row, last row, first column, last column], by the file's own numbers. */
function covers([top, bottom, left, right], row, column) {
  return top <= row && row <= bottom && left <= column && column <= right;
}

function clamp(index, list) {
  return Math.max(0, Math.min(list.length - 1, index));
}

class SheetView {
  constructor(host) {
    this.root = host.appendChild(element("div", "sheet"));
    this.scroller = this.root.appendChild(element("div", "scroller"));
    this.table = this.scroller.appendChild(element("table"));
    this.table.tabIndex = 0;
    this.table.setAttribute("role", "grid");
    this.table.setAttribute("aria-multiselectable", "true");
    this.rangeButton = this.root.appendChild(element("button", "by-taps"));
    this.outbox = new Outbox(this.root);
    this.awaitTaps(0);

    this.rangeButton.onclick = () => this.awaitTaps(this.tapsLeft ? 0 : 2);
    this.table.onkeydown = (event) => this.onKey(event);
    this.table.onpointerdown = (event) => this.onPress(event);
    this.table.onpointerover = (event) => this.isDragging && this.select(this.placeOf(event), true);
    this.table.onclick = (event) => this.isTouched && this.onTap(this.placeOf(event));
    this.onRelease = () => {
      if (this.isDragging) this.send();
      this.isDragging = false;
    };
    addEventListener("pointerup", this.onRelease);
  }

  dispose() {
    removeEventListener("pointerup", this.onRelease);
    clearTimeout(this.keyTimer);
  }

  update(component) {
    const isOtherSheet = this.outbox.receive(component);
    const { sheet, selection } = component.data;
    if (isOtherSheet) this.scroller.scrollTo(0, 0);
    // The server's selection is out of date while the user is making another.
    const isAhead = this.isDragging || this.keyTimer || this.tapsLeft === 1 || this.outbox.waiting.length;
    const isMoved = !isAhead && String(selection ?? "") !== String(this.area ?? "");
    if (isMoved) {
      this.anchor = selection && [selection[1], selection[3]];
      this.cursor = selection && [selection[0], selection[2]];
    }
    const content = JSON.stringify(sheet);
    if (content !== this.content) {
      Object.assign(this, { sheet, content });
      this.draw();
    }
    this.mark();
    if (isMoved) this.reveal();
  }

  // Drawing

  draw() {
    const { title, rows, columns } = this.sheet;
    this.table.setAttribute("aria-label", title);
    const head = element("thead");
    head.insertRow().append(element("th"), ...columns.map(({ letters }) => element("th", "", letters)));
    const body = element("tbody");
    this.cells = new Map();
    for (const row of rows) {
      if (row.skipped) this.noteRow(body, "gap", 0, row.skipped);
      this.drawCaptions(body, row.number);
      this.drawRow(body.insertRow(), row);
    }
    if (this.sheet.rest) this.noteRow(body, "gap", 0, this.sheet.rest);
    this.table.replaceChildren(head, body);
  }

  /** Adds a line of text that begins at the column with this index, and returns its cell. */
  noteRow(body, className, index, text) {
    const line = body.insertRow();
    line.className = className;
    line.append(element("th"));
    if (index) line.insertCell().colSpan = index;
    const cell = line.insertCell();
    cell.colSpan = this.sheet.columns.length - index;
    cell.append(element("span", "", text));
    return cell;
  }

  drawCaptions(body, number) {
    for (const { area, label, part, tint } of this.sheet.ranges) {
      const index = this.sheet.columns.findIndex((column) => column.number >= area[2]);
      if (part !== "table" || area[0] !== number || index < 0) continue;
      const cell = this.noteRow(body, "caption", index, label);
      cell.dataset.tint = tint;
      cell.place = [number, this.sheet.columns[index].number];
    }
  }

  drawRow(line, { number, cells }) {
    line.append(element("th", "", number));
    const ranges = this.sheet.ranges.filter(({ area }) => area[0] <= number && number <= area[1]);
    const isTitle = cells.filter(Boolean).length === 1 && ranges.every(({ tint }) => tint === "skip");
    this.sheet.columns.forEach(({ number: column }, index) => {
      const cell = line.insertCell();
      const here = ranges.filter(({ area }) => covers(area, number, column));
      for (const { area, label, part } of here) {
        if (part !== "table" && area[0] === number && area[2] === column) cell.append(element("small", "", label));
      }
      cell.append(element("span", FIGURE.test(cells[index]) ? "figure" : "", cells[index]));
      cell.classList.toggle("spills", isTitle && index + 1 < cells.length);
      cell.dataset.tint = here.at(-1)?.tint ?? "skip";
      cell.id = `sheet-${this.sheet.columns[index].letters}${number}`;
      cell.place = [number, column];
      this.cells.set(String(cell.place), cell);
    });
  }

  // The selection

  get area() {
    if (!this.cursor) return null;
    const [rows, columns] = [0, 1].map((side) => [this.anchor[side], this.cursor[side]].sort((a, b) => a - b));
    return [...rows, ...columns];
  }

  mark() {
    const { area } = this;
    for (const cell of this.cells.values()) {
      const isSelected = String(Boolean(area) && covers(area, ...cell.place));
      if (cell.ariaSelected !== isSelected) cell.ariaSelected = isSelected;
    }
    this.table.setAttribute("aria-activedescendant", this.cells.get(String(this.cursor))?.id ?? "");
  }

  reveal() {
    this.cells.get(String(this.cursor))?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  placeOf(event) {
    return event.target.closest("td")?.place;
  }

  select(place, isExtending) {
    if (!place) return;
    if (!isExtending || !this.anchor) this.anchor = place;
    this.cursor = place;
    this.mark();
  }

  send() {
    clearTimeout(this.keyTimer);
    this.keyTimer = null;
    if (this.area) this.outbox.send({ area: this.area });
  }

  onPress(event) {
    // A finger that moves scrolls the sheet, so only its tap selects.
    this.isTouched = event.pointerType === "touch";
    if (this.isTouched || event.button !== 0 || !this.placeOf(event)) return;
    this.isDragging = true;
    this.select(this.placeOf(event), event.shiftKey);
  }

  onTap(place) {
    if (!place) return;
    this.select(place, this.tapsLeft === 1);
    this.awaitTaps(Math.max(0, this.tapsLeft - 1));
    if (this.tapsLeft) return;
    this.send();
    // On a phone the controls for the selection are under the sheet, where they would go unseen.
    if (matchMedia("(max-width: 640px)").matches) this.root.scrollIntoView({ block: "start", behavior: "smooth" });
  }

  awaitTaps(count) {
    this.tapsLeft = count;
    this.rangeButton.textContent = ["Select a range", "Now tap the opposite corner", "Tap its first corner"][count];
  }

  onKey(event) {
    const step = STEPS[event.key];
    if (!step) return;
    event.preventDefault();
    const place = [this.sheet.rows, this.sheet.columns].map((lines, side) => {
      const index = lines.findIndex(({ number }) => number === this.cursor?.[side]);
      return lines[index < 0 ? 0 : clamp(index + step[side], lines)].number;
    });
    this.select(place, event.shiftKey);
    this.reveal();
    clearTimeout(this.keyTimer);
    this.keyTimer = setTimeout(() => this.send(), KEY_PAUSE_MS);
  }
}

export default mounting(SheetView);
