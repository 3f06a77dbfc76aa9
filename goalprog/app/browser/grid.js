// A table that is edited as a spreadsheet is. See parts/grid.py for the other side.
//
// One field lies over the active cell and always has the focus, so no key can arrive before there is a place for it.

import { cellsOfText, textOfCells } from "./clipboard.js";
import { GridView, MOST_ROWS_SHOWN } from "./grid_view.js";
import { mounting } from "./mounting.js";
import { Outbox } from "./outbox.js";
import { placed } from "./pasting.js";

const STEPS = {
  ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1],
  PageUp: [-MOST_ROWS_SHOWN, 0], PageDown: [MOST_ROWS_SHOWN, 0], Home: [0, -Infinity], End: [0, Infinity],
};

const MARKUP = `
  <div class="tools" hidden>
    <span class="cause"></span>
    <button class="next-fault" type="button">Go to the next faulty cell</button>
    <input class="find" type="search" placeholder="Find a name" aria-label="Find a name">
  </div>
  <div class="scroller" tabindex="-1"><table role="grid"></table><input class="cell-field" autocomplete="off"></div>
  <p class="note" role="status"></p>`;

/** A cell whose digits are cut for display comes as a pair: the short text, and the full one. */
function fullText(cell = "") {
  return Array.isArray(cell) ? cell[1] : cell;
}

/** Returns the choice that differs from a text only in its capitals, or else the text. */
function spelledAsChoice(text, choices) {
  if (choices.includes(text)) return text;
  return choices.find((choice) => choice.toLowerCase() === text.toLowerCase()) ?? text;
}

/** Returns the rows with one edit made, just as `edited` in grid.py does. */
function edited(rows, { cells = [], removed = [] }, columns, canAdd) {
  const gone = new Set(removed);
  const result = rows.filter((_, row) => !gone.has(row));
  for (const [row, id, text] of cells) {
    const column = columns.findIndex((candidate) => candidate.id === id);
    while (result.length <= row) result.push({ cells: columns.map(() => ""), faults: {} });
    if (column < 0) continue;
    result[row] = { cells: result[row].cells.with(column, text), faults: { ...result[row].faults, [column]: undefined } };
  }
  return canAdd ? result.filter((row) => row.cells.some((cell) => cell !== "")) : result;
}

class Grid {
  constructor(host) {
    this.root = host.appendChild(document.createElement("div"));
    this.root.className = "grid";
    this.root.innerHTML = MARKUP;
    this.scroller = this.root.querySelector(".scroller");
    this.field = this.root.querySelector(".cell-field");
    this.note = this.root.querySelector(".note");
    this.view = new GridView(this.scroller);
    this.outbox = new Outbox(this.root);
    // The selection reaches from the active cell to its far corner.
    this.active = this.corner = { row: 0, column: 0 };
    // "typing" began by typing over the cell, and "editing" with the cell's own text.
    this.mode = "selecting";

    this.#listenToKeys();
    this.#listenToPointer();
    this.#listenToClipboard();
    this.#listenToFind();
    this.root.querySelector(".next-fault").onclick = () => this.#selectNextFault();
    this.scroller.onscroll = () => this.#draw();
    this.resizing = new ResizeObserver(() => this.data && this.#draw());
    this.resizing.observe(this.root);
  }

  update(component) {
    this.data = component.data;
    if (this.outbox.receive(component)) this.#setMode("selecting");
    const { rows, faults, columns, can_add } = this.data;
    const sent = rows.map((cells) => ({ cells, faults: {} }));
    for (const [row, column, cause] of faults) sent[row].faults[column] = cause;
    this.rows = this.outbox.waiting.reduce((result, edit) => edited(result, edit, columns, can_add), sent);
    this.root.querySelector(".tools").hidden = this.rows.length <= MOST_ROWS_SHOWN;
    this.root.querySelector(".next-fault").hidden = faults.length === 0;
    this.#draw();
  }

  dispose() {
    this.resizing.disconnect();
  }

  get #range() {
    const [{ row, column }, far] = [this.active, this.corner];
    return {
      top: Math.min(row, far.row), bottom: Math.max(row, far.row),
      left: Math.min(column, far.column), right: Math.max(column, far.column),
    };
  }

  get #lastCell() {
    const { columns, can_add } = this.data;
    return { row: Math.max(0, this.rows.length - (can_add ? 0 : 1)), column: columns.length - 1 };
  }

  #inside({ row, column }) {
    const last = this.#lastCell;
    return { row: Math.min(Math.max(row, 0), last.row), column: Math.min(Math.max(column, 0), last.column) };
  }

  #textAt({ row, column }) {
    return fullText(this.rows[row]?.cells[column]);
  }

  #draw() {
    const { columns, hints, can_add: canAdd, least_rows, alt } = this.data;
    [this.active, this.corner] = [this.#inside(this.active), this.#inside(this.corner)];
    const canRemove = this.rows.length > least_rows;
    this.view.draw({ columns, rows: this.rows, hints, canAdd, canRemove, range: this.#range, active: this.active, alt });
    const { row, column } = this.active;
    const fault = this.rows[row]?.faults[column] ?? "";
    // Below a long table, the list of faults is out of sight.
    Object.assign(this.root.querySelector(".cause"), { textContent: fault, title: fault });
    this.field.readOnly = columns[column].is_fixed;
    this.field.ariaLabel = `${columns[column].heading}, row ${row + 1}: ${this.#textAt(this.active) || "empty"}. ${fault}`;
  }

  #select(place, extendsRange = false) {
    this.corner = this.#inside(place);
    if (!extendsRange) this.active = this.corner;
    this.areRowsChosen = false;
    this.tabbedFrom = null;
    this.view.reveal(this.corner);
    this.#draw();
  }

  /** Goes row by row from the active cell, and after the last fault back to the first. */
  #selectNextFault() {
    const places = this.data.faults.map(([row, column]) => ({ row, column }));
    const order = (one, other) => one.row - other.row || one.column - other.column;
    places.sort(order);
    this.#select(places.find((place) => order(place, this.active) > 0) ?? places[0]);
    this.field.focus({ preventScroll: true });
    this.field.scrollIntoView({ block: "nearest" });
  }

  // Editing

  #setMode(mode, text = "") {
    this.mode = mode;
    // Writing the same text again would break off a letter that is being composed.
    if (this.field.value !== text) this.field.value = text;
    this.field.classList.toggle("is-open", mode !== "selecting");
  }

  #send(edit) {
    this.note.textContent = "";
    this.rows = edited(this.rows, edit, this.data.columns, this.data.can_add);
    this.outbox.send(edit);
    this.#draw();
  }

  /** Takes the row, the column and the new text of each cell. A fixed cell stays as it is. */
  #setCells(changes) {
    const { columns } = this.data;
    const cells = changes
      .filter(([, column]) => !columns[column].is_fixed)
      .filter(([row, column, text]) => text.trim() !== this.#textAt({ row, column }))
      .map(([row, column, text]) => [row, columns[column].id, text.trim()]);
    if (cells.length) this.#send({ cells });
  }

  #finishCell() {
    if (this.mode === "selecting") return;
    const { row, column } = this.active;
    const text = spelledAsChoice(this.field.value, this.data.columns[column].choices);
    this.#setMode("selecting");
    this.#setCells([[row, column, text]]);
  }

  /** Offers the rest of the only choice that begins with what has been typed. The next key types over it. */
  #complete() {
    const typed = this.field.value;
    const { choices } = this.data.columns[this.active.column];
    const fitting = choices.filter((choice) => choice.toLowerCase().startsWith(typed.toLowerCase()));
    if (fitting.length !== 1 || this.field.selectionStart !== typed.length) return;
    this.field.setRangeText(fitting[0].slice(typed.length), typed.length, typed.length, "select");
  }

  #removeRows(top, bottom) {
    const last = Math.min(bottom, this.rows.length - 1);
    const removed = Array.from({ length: last - top + 1 }, (_, place) => top + place);
    if (removed.length === 0 || this.rows.length - removed.length < this.data.least_rows) return;
    this.#send({ removed });
    this.#select({ row: top, column: 0 });
  }

  /** Returns what `make` gives for each selected cell, row by row. */
  #mapSelection(make) {
    const { top, bottom, left, right } = this.#range;
    const along = (first, last) => Array.from({ length: last - first + 1 }, (_, place) => first + place);
    return along(top, bottom).map((row) => along(left, right).map((column) => make(row, column)));
  }

  #fillSelection(text) {
    this.#setCells(this.#mapSelection((row, column) => [row, column, text]).flat());
  }

  // Listening

  #listenToKeys() {
    this.field.oninput = ({ inputType }) => {
      if (this.mode === "selecting") {
        const { tabbedFrom } = this;
        this.#setMode("typing", this.field.value);
        this.#select(this.active);
        this.tabbedFrom = tabbedFrom;
      }
      if (inputType === "insertText") this.#complete();
    };
    // The field serves every cell in turn, so the browser's own undo would put one cell's text into another.
    this.field.onbeforeinput = (event) => {
      if (event.inputType.startsWith("history")) event.preventDefault();
    };
    this.field.onblur = () => this.#finishCell();
    this.field.onkeydown = (event) => {
      if (!event.isComposing && this.#takeKey(event)) event.preventDefault();
      // After Escape, the next Tab leaves the grid.
      this.letsTabOut = event.key === "Escape" || (event.key === "Shift" && this.letsTabOut);
    };
  }

  /** Returns whether the key has been dealt with. */
  #takeKey({ key, shiftKey, ctrlKey, metaKey }) {
    const { active, mode } = this;
    const isOpen = mode !== "selecting";
    if (key === "Escape") {
      this.#setMode("selecting");
    } else if ((ctrlKey || metaKey) && ["z", "y"].includes(key.toLowerCase())) {
      const step = key.toLowerCase() === "y" || shiftKey ? "redo" : "undo";
      if (isOpen) this.#setMode("selecting");
      else this.#send({ step });
    } else if (key === "Tab") {
      return this.#tab(shiftKey ? -1 : 1);
    } else if (key === "Enter" && isOpen) {
      // A row that was filled with Tab goes on below its first cell.
      const column = this.tabbedFrom ?? active.column;
      this.#finishCell();
      this.#select({ row: active.row + (shiftKey ? -1 : 1), column });
    } else if ((key === "Enter" || key === "F2") && !isOpen) {
      this.#setMode("editing", this.#textAt(active));
    } else if (key in STEPS && (mode !== "editing" || STEPS[key][0] !== 0)) {
      this.#finishCell();
      const from = shiftKey ? this.corner : active;
      const [down, across] = STEPS[key].map((step) => (step && (ctrlKey || metaKey) ? step * Infinity : step));
      this.#select({ row: from.row + down, column: from.column + across }, shiftKey);
    } else if ((key === "Delete" || key === "Backspace") && !isOpen) {
      if (this.areRowsChosen) this.#removeRows(this.#range.top, this.#range.bottom);
      else this.#fillSelection("");
    } else if (key === " " && shiftKey && !isOpen) {
      this.#chooseRows(this.corner.row, true);
    } else if (key === "a" && (ctrlKey || metaKey) && !isOpen) {
      [this.active, this.corner] = [{ row: 0, column: 0 }, { ...this.#lastCell, row: this.rows.length - 1 }];
      this.#draw();
    } else {
      return false;
    }
    return true;
  }

  #tab(step) {
    this.#finishCell();
    const width = this.data.columns.length;
    const next = this.active.row * width + this.active.column + step;
    if (this.letsTabOut || next < 0 || next >= (this.#lastCell.row + 1) * width) return false;
    const start = this.tabbedFrom ?? this.active.column;
    this.#select({ row: Math.floor(next / width), column: next % width });
    if (step > 0 && this.active.column > start) this.tabbedFrom = start;
    return true;
  }

  #chooseRows(row, extendsRange) {
    this.active = { row: extendsRange ? this.active.row : row, column: 0 };
    this.corner = { row, column: this.#lastCell.column };
    this.areRowsChosen = true;
    this.#draw();
  }

  #listenToPointer() {
    const { view } = this;
    // The cells are made anew as the user acts, so the table listens for them.
    view.table.onmousedown = (event) => {
      const place = view.placeAt(event);
      if (event.button !== 0) return;
      event.preventDefault();
      this.#finishCell();
      this.field.focus({ preventScroll: true });
      if (place.row < 0) return;
      if (event.target.closest("button")) {
        // A double click must not take the next row too.
        if (event.detail <= 1) this.#removeRows(place.row, place.row);
      } else if (place.column < 0) {
        this.#chooseRows(place.row, event.shiftKey);
      } else {
        this.#select(place, event.shiftKey);
        if (event.detail === 2) this.#setMode("editing", this.#textAt(this.active));
      }
      this.isDragging = !event.target.closest("button");
    };
    view.table.onmousemove = (event) => {
      this.isDragging &&= event.buttons === 1 && this.mode === "selecting";
      if (!this.isDragging) return;
      const place = this.#inside(view.placeAt(event));
      if (this.areRowsChosen) this.#chooseRows(place.row, true);
      else if (place.row !== this.corner.row || place.column !== this.corner.column) this.#select(place, true);
    };
  }

  #listenToClipboard() {
    this.field.oncopy = this.field.oncut = (event) => {
      if (this.mode !== "selecting") return;
      event.preventDefault();
      event.clipboardData.setData("text/plain", textOfCells(this.#mapSelection((row, column) => this.#textAt({ row, column }))));
      if (event.type === "cut") this.#fillSelection("");
    };
    this.field.onpaste = (event) => {
      const pasted = cellsOfText(event.clipboardData.getData("text/plain"));
      const isOneCell = pasted.length === 1 && pasted[0].length === 1;
      if (isOneCell && this.mode !== "selecting") return;
      event.preventDefault();
      this.#setMode("selecting");
      if (isOneCell) this.#fillSelection(pasted[0][0]);
      else this.#pasteBlock(pasted);
    };
  }

  #pasteBlock(block) {
    const names = this.rows.map((_, row) => this.#textAt({ row, column: 0 }));
    const { changes, note } = placed(block, this.#range, this.data, names);
    this.#setCells(changes);
    this.note.textContent = note;
  }

  #listenToFind() {
    const find = this.root.querySelector(".find");
    const findFrom = (start) => {
      const wanted = find.value.trim().toLowerCase();
      const places = this.rows.map((_, offset) => (start + offset) % this.rows.length);
      const hasIt = (row, { is_text }, column) => is_text && this.#textAt({ row, column }).toLowerCase().includes(wanted);
      const row = places.find((place) => this.data.columns.some((kind, column) => hasIt(place, kind, column)));
      find.ariaInvalid = String(row === undefined);
      if (row !== undefined) this.#select({ row, column: 0 });
    };
    find.oninput = () => findFrom(0);
    find.onkeydown = ({ key }) => {
      if (key === "Enter") findFrom(this.active.row + 1);
    };
  }
}

export default mounting(Grid);
