// An Altair chart in a Vega view of our own, whose tables can be replaced many times a second.

// These are quiet on a light page and on a dark one. Text takes the page's own colour.
const GRID_COLOUR = "#8a8f9833";
const ZOOM_STORE = "zoom_store";

function isOnDarkPage(element) {
  const [red, green, blue] = getComputedStyle(element).color.match(/\d+/g).map(Number);
  return red + green + blue > 3 * 128;
}

function sameJson(one, other) {
  return one === other || JSON.stringify(one) === JSON.stringify(other);
}

export class VegaChart {
  /** `onPick` gets a plan that is clicked, and `onDrawn` is called whenever marks may have moved. */
  constructor(element, vegaAddress, { onPick, onDrawn } = {}) {
    this.element = element;
    this.onPick = onPick;
    this.onDrawn = onDrawn;
    this.library = import(new URL(vegaAddress, document.baseURI));
    this.view = null;
    // The picture that is asked for, and the one that the view has.
    this.wanted = null;
    this.drawn = null;
    this.isDrawing = false;
    this.resizing = new ResizeObserver(() => this.wanted && this.show(this.wanted));
    this.resizing.observe(element);
  }

  /**
   * Draws a picture: its `design`, `tables` and `values`. A table that is the same object as before is left alone.
   *
   * A zoom lasts for as long as the `subject` does.
   */
  async show(picture) {
    this.wanted = { ...picture, width: this.element.clientWidth, height: this.element.clientHeight };
    if (this.isDrawing || !this.wanted.width) return;
    this.isDrawing = true;
    try {
      await this.library;
      // Pictures that are overtaken while one is being drawn are skipped.
      while (this.wanted && this.wanted !== this.drawn) {
        const next = this.wanted;
        const keepsView = this.view && next.subject === this.drawn.subject && sameJson(next.design, this.drawn.design);
        await (keepsView ? this.#update(next) : this.#embed(next));
        this.drawn = next;
        this.onDrawn?.();
      }
    } finally {
      this.isDrawing = false;
    }
  }

  /** Returns where a makespan and an income lie in the element, in pixels, or null if that is off the plot. */
  pixelsOf({ makespan, income }) {
    const [x, y] = [this.view.scale("x")(makespan), this.view.scale("y")(income)];
    if (x < -1 || x > this.view.width() + 1 || y < -1 || y > this.view.height() + 1) return null;
    const [left, top] = this.#plotCorner();
    return [left + x, top + y];
  }

  /** Returns the makespan and the income at these pixels of the element, or at the nearest edge of the plot. */
  outcomeAt(x, y) {
    const [left, top] = this.#plotCorner();
    return {
      makespan: this.view.scale("x").invert(Math.min(Math.max(x - left, 0), this.view.width())),
      income: this.view.scale("y").invert(Math.min(Math.max(y - top, 0), this.view.height())),
    };
  }

  dispose() {
    this.wanted = null;
    this.resizing.disconnect();
    this.view?.finalize();
    document.querySelector("#vg-tooltip-element")?.classList.remove("visible");
  }

  #plotCorner() {
    const [x, y] = this.view.origin();
    const { left, top } = this.view.padding();
    return [x + left, y + top];
  }

  async #embed({ design, tables, values, subject, width, height }) {
    const zoom = this.view && subject === this.drawn.subject ? this.view.data(ZOOM_STORE) : [];
    this.view?.finalize();
    const parameters = Object.entries(values).map(([name, value]) => ({ name, value }));
    const spec = {
      ...structuredClone(design),
      params: [...parameters, ...(design.params ?? [])],
      datasets: structuredClone(tables),
      width,
      height,
      autosize: { type: "fit", contains: "padding" },
      background: "transparent",
      config: {
        font: getComputedStyle(this.element).fontFamily,
        view: { stroke: null },
        axis: { gridColor: GRID_COLOUR, domain: false, ticks: false, titleFontWeight: "normal" },
        axisBand: { labelPadding: 8 },
      },
    };
    const tooltip = { theme: isOnDarkPage(this.element) ? "dark" : "light" };
    ({ view: this.view } = await window.vegaEmbed(this.element, spec, { actions: false, renderer: "svg", tooltip }));
    this.element.dataset.subject = subject;
    this.view.addEventListener("click", (_, item) => item?.datum?.is_plan && this.onPick?.(item.datum));
    this.view.addDataListener(ZOOM_STORE, () => requestAnimationFrame(() => this.onDrawn?.()));
    if (zoom.length) this.view.data(ZOOM_STORE, zoom);
    await this.#fit(width, height);
  }

  async #update({ tables, values, width, height }) {
    for (const [name, rows] of Object.entries(tables)) {
      // Vega marks the rows that it is given, and would not take them a second time.
      if (rows !== this.drawn.tables[name]) this.view.data(name, rows.map((row) => ({ ...row })));
    }
    // Only these can change the room that the axes need, and laying the chart out again takes time.
    if (width !== this.drawn.width || height !== this.drawn.height || !sameJson(values, this.drawn.values)) {
      for (const [name, value] of Object.entries(values)) this.view.signal(name, value);
      await this.#fit(width, height);
    }
    await this.view.runAsync();
  }

  /** The legend's rows follow from the plot's width, which the first layout settles. The second makes room for them. */
  async #fit(width, height) {
    await this.view.width(width).height(height).resize().runAsync();
    await this.view.resize().runAsync();
  }
}
