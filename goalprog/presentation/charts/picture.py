"""A chart as a fixed design and the tables that fill it, and the parts that all designs share."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import altair as alt
import pandas as pd

# A Vega-Lite specification, or a part of one.
Spec = dict[str, Any]
# A table that is made anew with every plan is a list of rows, since pandas would take longer than the rest.
Rows = list[dict[str, Any]]

# A plain wheel must keep scrolling the page. Trackpads report a pinch as Ctrl and wheel.
ZOOM_EVENTS = "wheel![event.ctrlKey || event.metaKey]"
ZOOM_HINT = "Ctrl + scroll or pinch to zoom, drag to move, double-click to reset."
# Text takes the page's own colour, which has enough contrast in either theme.
TEXT_COLOUR = "currentColor"
DARK_TEXT_COLOUR = "#1c2430"
FONT_SIZE = 13
# The pixels between two ticks of an axis, by the side of the chart along which it runs.
TICK_SPACING = {"width": 90, "height": 60}
FEWEST_TICKS = 3


@dataclass(frozen=True, eq=False)
class Picture:
    """A chart: a design without data, and the tables that it draws by their names.

    Altair takes far longer to build a design than a solve takes, so designs are cached and only the
    tables change. The browser then updates the chart in place and keeps its zoom.
    """

    design: Spec
    tables: Mapping[str, pd.DataFrame | Rows]
    # What the design's expressions refer to by name, such as the ticks of an axis.
    values: dict[str, Any] = field(default_factory=dict)

    @property
    def spec(self) -> Spec:
        """The design with its values, but still without its tables."""
        if not self.values:
            return self.design
        parameters = [{"name": name, "value": value} for name, value in self.values.items()]
        return self.design | {"params": [*parameters, *self.design.get("params", ())]}

    def frame(self, name: str) -> pd.DataFrame:
        """Return one of the tables as a DataFrame."""
        return pd.DataFrame(self.tables[name])

    def to_dict(self) -> Spec:
        """Return a Vega-Lite specification that includes its data."""
        datasets = {name: rows_of(table) for name, table in self.tables.items()}
        return self.spec | {"datasets": datasets}

    def to_altair(self, width: int, height: int) -> alt.LayerChart:
        """Return an Altair chart for a notebook. Its text is dark, since the theme is not known."""
        spec = json.loads(json.dumps(self.to_dict()).replace(TEXT_COLOUR, DARK_TEXT_COLOUR))
        return alt.LayerChart.from_dict(spec | {"width": width, "height": height}, validate=False)


def rows_of(table: pd.DataFrame | Rows) -> Rows:
    """Return one of a picture's tables as rows."""
    if isinstance(table, pd.DataFrame):
        return [{str(heading): cell for heading, cell in row.items()} for row in table.to_dict("records")]
    return table


def layer_of(table: str) -> alt.Chart:
    """Return an empty layer that draws the picture's table of this name."""
    return alt.Chart(alt.NamedData(table))


def layer_of_kind(table: str, kind: str) -> alt.Chart:
    """Return an empty layer that draws only those rows of a table whose "kind" column has this value."""
    return layer_of(table).transform_filter(f"datum.kind === '{kind}'")


def design_of(chart: alt.LayerChart | alt.FacetChart) -> Spec:
    """Return an Altair chart as a design, which leaves its size to the page."""
    design = chart.to_dict(validate=False)
    # Altair's default size would override the page's.
    design.pop("config", None)
    return design | {"padding": {"left": 2, "top": 6, "right": 6, "bottom": 2}}


def tick_count_expression(along: str) -> str:
    """Return the Vega expression for how many ticks fit along the chart's "width" or its "height"."""
    return f"max({FEWEST_TICKS}, {along} / {TICK_SPACING[along]})"


def number_axis(title: str, along: str = "width", font_size: int = FONT_SIZE) -> alt.Axis:
    """Return an axis of numbers that runs along the chart's "width" or its "height".

    Thousands are separated, and only numbers too long for an axis get an exponent.
    """
    return alt.Axis(
        title=title,
        labelExpr="format(datum.value, abs(datum.value) < 1e12 ? ',.12~r' : '~e')",
        labelOverlap="greedy",
        labelSeparation=10,
        tickCount=alt.ExprRef(tick_count_expression(along)),
        labelPadding=6,
        titlePadding=8,
        labelColor=TEXT_COLOUR,
        titleColor=TEXT_COLOUR,
        labelFontSize=font_size,
        titleFontSize=font_size + 1,
    )


def outcome_tooltip() -> list[alt.Tooltip]:
    """Return the lines of a tooltip that give a mark's income and makespan, from "earns" and "takes"."""
    return [alt.Tooltip("earns:N", title="Income"), alt.Tooltip("takes:N", title="All is made")]
