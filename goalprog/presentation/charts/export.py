"""Charts as files. The renderer is part of the installation, and fetches nothing."""

import io
import zipfile
from collections.abc import Mapping

import vl_convert

from goalprog.presentation.charts.picture import Picture, Spec
from goalprog.presentation.charts.renderer import rendered

SLIDE_WIDTH = 900
# Pixels to a point, so that a picture stays sharp on a projector.
PNG_SCALE = 2
# The part of a picture's width and height that is left for the axes and the legend, in pixels.
WIDTH_AROUND_PLOT = 100
HEIGHT_AROUND_PLOT = 70
GRID_COLOUR = "#e6e8eb"


def svg_of(picture: Picture, width: int, height: int) -> str:
    """Return a chart as an SVG drawing of about this size."""
    return rendered(_spec_for_file(picture, width, height))


def png_of(picture: Picture, height: int) -> bytes:
    """Return a chart as a PNG image as wide as a slide."""
    return vl_convert.svg_to_png(svg_of(picture, SLIDE_WIDTH, height), scale=PNG_SCALE)


def charts_zip(pictures: Mapping[str, tuple[Picture, int]]) -> bytes:
    """Return a zip file with each chart as SVG and as PNG. `pictures` has a chart and its height by name."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, (picture, height) in pictures.items():
            svg = svg_of(picture, SLIDE_WIDTH, height)
            archive.writestr(f"{name}.svg", svg)
            archive.writestr(f"{name}.png", vl_convert.svg_to_png(svg, scale=PNG_SCALE))
    return content.getvalue()


def _spec_for_file(picture: Picture, width: int, height: int) -> Spec:
    """Return a chart with the size and the theme that a page would otherwise give it."""
    return picture.to_dict() | {
        # The axes and the legend go around the plot. Fitting them in would cut off a legend's second row.
        "width": width - WIDTH_AROUND_PLOT,
        "height": height - HEIGHT_AROUND_PLOT,
        # The reader's font may be wider than the one that the labels were measured in.
        "padding": {"left": 15, "top": 5, "right": 25, "bottom": 5},
        "background": "white",
        "config": {"view": {"stroke": None}, "axis": {"gridColor": GRID_COLOUR, "titleFontWeight": "normal"}},
    }
