// Streamlit draws a chart anew when any of its data changes. So the frontier is sent once, and the few marks
// that move arrive beside the answer and go straight into the chart's Vega view.
function viewIn(name) {
  const drawn = document.querySelector(`.st-key-${name} .stVegaLiteChart .role-mark > path`);
  return drawn?.__data__?.mark?.group?.context?.dataflow;
}

function move() {
  for (const { dataset } of document.querySelectorAll(".moving-marks")) {
    const view = viewIn(dataset.chart);
    if (view && view.data("answer")[0]?.stamp !== dataset.stamp) {
      view.data("answer", JSON.parse(dataset.rows).map((row) => ({ ...row, stamp: dataset.stamp }))).runAsync();
    }
  }
}

export default function () {
  const observer = new MutationObserver(move);
  observer.observe(document.body, { childList: true, subtree: true, attributeFilter: ["data-stamp", "transform"] });
  move();
  return () => observer.disconnect();
}
