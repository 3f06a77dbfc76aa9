"""A chart as a fixed design and the tables that fill it."""

import json
from dataclasses import dataclass
from typing import Any

import altair as alt
import pandas as pd

Spec = dict[str, Any]

# A plain wheel must keep scrolling the page. Trackpads report a pinch as Ctrl and wheel.
ZOOM_EVENTS = "wheel![event.ctrlKey || event.metaKey]"
# The page's own, which has enough contrast in either theme.
TEXT = "currentColor"
ZOOM_HINT = "Ctrl + scroll or pinch to zoom, drag to move, double-click to reset."


@dataclass(frozen=True, eq=False)
class Picture:
    """Altair takes far longer to build a design than a solve takes, so designs are cached and only the
    tables change. The browser then updates the chart in place and keeps its zoom."""

    design: Spec
    tables: dict[str, pd.DataFrame]

    def to_dict(self) -> Spec:
        """A Vega-Lite specification with its data."""
        return {
            **self.design,
            "datasets": {name: table.to_dict("records") for name, table in self.tables.items()},
        }

    def to_altair(self, width: int, height: int) -> alt.LayerChart:
        """For a notebook, whose theme is not known."""
        spec = json.loads(json.dumps(self.to_dict()).replace(TEXT, "#1c2430"))
        return alt.LayerChart.from_dict(spec | {"width": width, "height": height}, validate=False)


def layer_of(table: str) -> alt.Chart:
    return alt.Chart(alt.NamedData(table))


def design_of(chart: alt.LayerChart | alt.FacetChart) -> Spec:
    design = chart.to_dict(validate=False)
    # Altair's default size would override the page's.
    design.pop("config", None)
    return design | {"padding": {"left": 2, "top": 6, "right": 6, "bottom": 2}}


def number_axis(title: str, length: str = "width", font: int = 13) -> alt.Axis:
    """Thousands are separated, and only numbers too long for an axis get an exponent."""
    return alt.Axis(
        title=title,
        labelExpr="format(datum.value, abs(datum.value) < 1e12 ? ',.12~r' : '~e')",
        labelOverlap="greedy",
        labelSeparation=10,
        tickCount=alt.ExprRef(f"max(3, {length} / {90 if length == 'width' else 60})"),
        labelPadding=6,
        titlePadding=8,
        labelColor=TEXT,
        titleColor=TEXT,
        labelFontSize=font,
        titleFontSize=font + 1,
    )
