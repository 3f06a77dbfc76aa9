"""Charts as files. The renderer is part of the installation, and fetches nothing."""

import io
import zipfile
from collections.abc import Mapping

import vl_convert

from goalprog.presentation.charts.picture import Picture, Spec

SLIDE_WIDTH = 900
# Pixels to a point, so that a picture stays sharp on a projector.
PNG_SCALE = 2


def svg_of(picture: Picture, width: int, height: int) -> str:
    return vl_convert.vegalite_to_svg(_sized(picture, width, height), allowed_base_urls=[])


def png_of(picture: Picture, height: int) -> bytes:
    return vl_convert.svg_to_png(svg_of(picture, SLIDE_WIDTH, height), scale=PNG_SCALE)


def charts_zip(pictures: Mapping[str, tuple[Picture, int]]) -> bytes:
    """Each picture comes with its height, and goes in as SVG and as PNG."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, (picture, height) in pictures.items():
            svg = svg_of(picture, SLIDE_WIDTH, height)
            archive.writestr(f"{name}.svg", svg)
            archive.writestr(f"{name}.png", vl_convert.svg_to_png(svg, scale=PNG_SCALE))
    return content.getvalue()


def _sized(picture: Picture, width: int, height: int) -> Spec:
    """The axes and the legend go around the plot. Fitting them in would cut off a legend's second row."""
    return picture.to_dict() | {
        "width": width - 100,
        # The reader's font may be wider than the one that the labels were measured in.
        "padding": {"left": 15, "top": 5, "right": 5, "bottom": 5},
        "height": height - 70,
        "background": "white",
        "config": {"view": {"stroke": None}, "axis": {"gridColor": "#e6e8eb", "titleFontWeight": "normal"}},
    }
