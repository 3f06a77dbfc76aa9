// Draws a grid. Only the cells that are in sight exist, so a table of any size scrolls alike.

const ROW_HEIGHT = 33;
const HEADING_HEIGHT = 46;
const GUTTER_WIDTH = 60;
const NAME_WIDTH = 170;
const TEXT_WIDTH = 220;
// A column of numbers is wide enough for its heading on two lines, within these limits.
const NUMBER_WIDTHS = { least: 68, most: 150, perLetter: 3.9, padding: 22 };
// So many rows and pixels beyond the visible ones are drawn too.
const SPARE_ROWS = 8;
const SPARE_WIDTH = 1200;
export const MOST_ROWS_SHOWN = 14;

function element(tag, role, properties = {}) {
  return Object.assign(document.createElement(tag), { role, ...properties });
}

export class GridView {
  /** `scroller` holds a table, and the field that lies over the active cell. */
  constructor(scroller) {
    this.scroller = scroller;
    this.table = scroller.querySelector("table");
    this.field = scroller.querySelector(".cell-field");
  }

  /**
   * `rows` has each row's `cells` and `faults`. With `canAdd` an empty row follows them.
   * `hints` has the texts that stand faintly in empty cells, by row and column.
   * `range` is the selection: its `top`, `bottom`, `left` and `right`, all included.
   */
  draw({ columns, rows, hints, canAdd, canRemove, range, active, alt }) {
    const rowCount = rows.length + (canAdd ? 1 : 0);
    this.scroller.style.maxHeight = `${HEADING_HEIGHT + (MOST_ROWS_SHOWN + 0.6) * ROW_HEIGHT}px`;
    this.#measure(columns);
    const { scrollTop, scrollLeft, clientWidth } = this.scroller;
    const first = Math.min(Math.max(0, Math.floor(scrollTop / ROW_HEIGHT) - SPARE_ROWS), rowCount);
    const end = Math.min(rowCount, first + MOST_ROWS_SHOWN + 2 * SPARE_ROWS);
    const isNear = (column) =>
      this.edges[column + 1] > scrollLeft - SPARE_WIDTH && this.edges[column] < scrollLeft + clientWidth + SPARE_WIDTH;
    const shown = columns.map((_, column) => column).filter((column) => column === 0 || isNear(column));

    const head = element("thead", "rowgroup");
    const corner = element("th", "columnheader", { className: "gutter", ariaLabel: "Row" });
    head.append(this.#line(corner, shown, (column) => {
      const { heading, help } = columns[column];
      return element("th", "columnheader", { textContent: heading, title: help ? `${heading}. ${help}` : heading });
    }, columns));

    const body = element("tbody", "rowgroup");
    body.style.padding = `${first * ROW_HEIGHT}px 0 ${(rowCount - end) * ROW_HEIGHT}px`;
    for (let row = first; row < end; row++) {
      const gutter = this.#gutter(row, rows[row], canRemove);
      const line = this.#line(gutter, shown, (column) => this.#cell(rows[row], row, column, range, hints), columns);
      line.ariaRowIndex = row + 2;
      body.append(line);
    }
    Object.assign(this.table, { ariaLabel: alt, ariaRowCount: rowCount + 1 });
    this.table.style.width = `${this.edges.at(-1)}px`;
    this.table.replaceChildren(head, body);

    // The first column stays in sight while the others scroll.
    const left = this.edges[active.column] + (active.column === 0 ? scrollLeft : 0);
    Object.assign(this.field.style, {
      top: `${HEADING_HEIGHT + active.row * ROW_HEIGHT}px`,
      left: `${left}px`,
      width: `${this.#widthOf(active.column)}px`,
      textAlign: columns[active.column].is_text ? "left" : "right",
    });
  }

  /** Scrolls as little as it takes to bring a cell into sight. */
  reveal({ row, column }) {
    const { scroller, edges } = this;
    const bottom = HEADING_HEIGHT + (row + 1) * ROW_HEIGHT;
    scroller.scrollTop = Math.min(Math.max(scroller.scrollTop, bottom - scroller.clientHeight), row * ROW_HEIGHT);
    if (column === 0) return;
    const least = edges[column + 1] - scroller.clientWidth;
    scroller.scrollLeft = Math.min(Math.max(scroller.scrollLeft, least), edges[column] - edges[1]);
  }

  /** Returns the row and the column under a pointer. The column is -1 in the gutter, and the row -1 in the heading. */
  placeAt({ clientX, clientY }) {
    const { left, top } = this.scroller.getBoundingClientRect();
    const [x, y] = [clientX - left - this.scroller.clientLeft, clientY - top - this.scroller.clientTop];
    const across = x < this.edges[1] ? x : x + this.scroller.scrollLeft;
    return {
      row: y < HEADING_HEIGHT ? -1 : Math.floor((y - HEADING_HEIGHT + this.scroller.scrollTop) / ROW_HEIGHT),
      column: this.edges.findLastIndex((edge) => edge <= across),
    };
  }

  /** Works out where each column begins and the last one ends. Spare room is shared out. */
  #measure(columns) {
    const { least, most, perLetter, padding } = NUMBER_WIDTHS;
    const room = this.scroller.clientWidth - GUTTER_WIDTH;
    const widths = columns.map(({ heading, is_text, width }, column) => {
      if (width) return column === 0 ? Math.min(width, Math.max(least, room / 3)) : width;
      if (column === 0) return Math.min(NAME_WIDTH, Math.max(least, room / 3));
      return is_text ? TEXT_WIDTH : Math.min(most, Math.max(least, padding + perLetter * heading.length));
    });
    const stretch = Math.max(1, room / widths.reduce((sum, width) => sum + width));
    this.edges = [GUTTER_WIDTH];
    for (const width of widths) this.edges.push(this.edges.at(-1) + Math.floor(width * stretch));
  }

  #widthOf(column) {
    return this.edges[column + 1] - this.edges[column];
  }

  #line(gutter, shown, cellAt, columns) {
    const line = element("tr", "row");
    line.append(gutter);
    shown.forEach((column, place) => {
      const cell = line.appendChild(cellAt(column));
      cell.style.width = `${this.#widthOf(column)}px`;
      // This stands in for the columns that have scrolled out of sight.
      if (place === 1) cell.style.marginLeft = `${this.edges[column] - this.edges[1]}px`;
      cell.classList.toggle("is-text", columns[column].is_text);
      cell.classList.toggle("is-name", column === 0);
      cell.classList.toggle("is-fixed", columns[column].is_fixed);
    });
    return line;
  }

  #gutter(row, content, canRemove) {
    const gutter = element("th", "rowheader", { className: "gutter" });
    if (content && canRemove) {
      const label = `Remove row ${row + 1}`;
      gutter.append(element("button", null, { type: "button", textContent: "×", ariaLabel: label, title: label, tabIndex: -1 }));
    }
    gutter.append(content ? String(row + 1) : "+");
    return gutter;
  }

  #cell(content, row, column, { top, bottom, left, right }, hints) {
    const value = content?.cells[column] ?? "";
    const fault = content?.faults[column];
    const text = Array.isArray(value) ? value[0] : value;
    const cell = element("td", "gridcell", { textContent: text, title: fault ?? text });
    cell.ariaSelected = String(row >= top && row <= bottom && column >= left && column <= right);
    if (fault) cell.ariaInvalid = "true";
    else if (text === "" && hints[row]?.[column]) cell.dataset.hint = hints[row][column];
    return cell;
  }
}
