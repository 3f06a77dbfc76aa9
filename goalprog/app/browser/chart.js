// A chart by itself, such as the schedule.

import { mounting } from "./mounting.js";
import { VegaChart } from "./vega_chart.js";

class Chart {
  constructor(host) {
    this.element = host.appendChild(document.createElement("div"));
    this.element.className = "chart";
    this.element.style.height = "100%";
  }

  update({ data, setTriggerValue }) {
    this.pick = ({ income, makespan }) => setTriggerValue("picked", { income, makespan });
    this.chart ??= new VegaChart(this.element, data.vega, { onPick: (plan) => this.pick(plan) });
    this.element.parentElement.role = "figure";
    this.element.parentElement.ariaLabel = data.alt;
    // The answer arrives along with this, and is painted first.
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => setTimeout(() => this.chart?.show(data.picture)));
  }

  dispose() {
    this.chart.dispose();
    this.chart = null;
  }
}

export default mounting(Chart);
