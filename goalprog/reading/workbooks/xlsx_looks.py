"""Which cell styles of an xlsx file are struck through or coloured."""

from xml.etree.ElementTree import Element

from goalprog.reading.workbooks.scan import Look

PLAIN = Look()
# Black type and white paper, as a theme, an index or the last digits of a code spell them.
_BLACK = ({"theme": "1"}, {"indexed": "8"}, {"indexed": "64"}, {"auto": "1"}, {"rgb": "000000"})
_WHITE = ({"theme": "0"}, {"indexed": "9"}, {"indexed": "65"}, {"rgb": "FFFFFF"})


def looks_of(styles: Element) -> dict[str, Look]:
    """Return the styles that are not plain, by their indexes as a cell spells them."""
    fonts = {str(index): font for index, font in enumerate(styles.iterfind("fonts/font"))}
    fills = {str(index): fill for index, fill in enumerate(styles.iterfind("fills/fill"))}
    looks = {}
    for index, style in enumerate(styles.iterfind("cellXfs/xf")):
        font, fill = fonts.get(style.get("fontId", "")), fills.get(style.get("fillId", ""))
        strikes = [] if font is None else font.findall("strike")
        ink = None if font is None else font.find("color")
        paper = None if fill is None else fill.find("patternFill[@patternType='solid']/fgColor")
        colours = _colour(ink, _BLACK), _colour(paper, _WHITE)
        is_struck = any(strike.get("val", "1") in ("1", "true") for strike in strikes)
        looks[str(index)] = Look(is_struck, " on ".join(colours) * any(colours))
    return {index: look for index, look in looks.items() if look != PLAIN}


def _colour(colour: Element | None, usual: tuple[dict[str, str], ...]) -> str:
    if colour is None:
        return ""
    spelled = {name: value[-6:].upper() if name == "rgb" else value for name, value in colour.attrib.items()}
    return "" if spelled in usual else " ".join(spelled.values())
