"""Which of a table's columns name its products, machines and materials."""

from collections.abc import Sequence
from typing import NamedTuple

from goalprog.importing.headings import Heading
from goalprog.importing.names import Directory
from goalprog.importing.survey.blocks import ROWS_SAMPLED, is_unit
from goalprog.reading.sheet import Cell, Sheet, text_of
from goalprog.reading.special_rows import SIGNS
from goalprog.tables.vocabulary import documented_heading
from models.plant.routes import stops_of

# A column is taken to name products if this share of its cells are known ones.
KNOWN_SHARE = 0.3
_OF_LABELS = {"product", "code", "description", "count", "filler", "material", "station"}


class Glance(NamedTuple):
    sheet: Sheet
    # By column.
    headings: list[Heading]
    samples: list[list[Cell]]
    is_numeric: list[bool]


def share_known(products: Directory[str], cells: Sequence[Cell]) -> float:
    names = {*map(text_of, cells)}
    return sum(products.find(name) is not None for name in names) / max(1, len(names))


def product_texts(glance: Glance, titles: Sequence[Heading], products: Directory[str]) -> dict[int, str]:
    """The meanings of the columns that hold no figures, by their places."""
    places = [c for c in range(len(glance.headings)) if _could_name(glance, c)]
    texts = {c: meaning for c in places if (meaning := _plain_text(glance, c))}
    if not (places := [c for c in places if c not in texts]):
        return texts
    first, own = _of_the_product(glance, places, products)
    texts |= own
    rest = [c for c in places if c not in texts and _is_beside(glance.sheet, c, first)]
    figures = [it for c, it in enumerate(glance.headings) if glance.is_numeric[c] and c not in places]
    texts |= _of_stations(glance, rest, figures, titles)
    is_repeated = len({*glance.samples[first]}) < len(glance.samples[first])
    rest = [c for c in rest if c not in texts]
    return texts | _of_materials(glance, rest, figures, is_repeated and "station" not in texts.values())


def _could_name(glance: Glance, c: int) -> bool:
    heading, cells = glance.headings[c], glance.samples[c]
    if not cells or cells[0] in SIGNS:
        return False
    is_label = heading.has("product", "code", "material", "station") and heading.topics <= _OF_LABELS
    is_number = heading.has("code") or (c < 2 and not heading.has("station"))
    return not glance.is_numeric[c] or (is_label and not heading.unit and is_number)


def _plain_text(glance: Glance, c: int) -> str:
    heading, cells = glance.headings[c], glance.samples[c]
    has_stops = heading.has("route") and any(stops_of(text_of(it))[1:] for it in cells)
    if has_stops or documented_heading(heading.text) == ("route", ""):
        return "route"
    is_short = all(len(text_of(it)) < 20 for it in cells)
    if heading.has("unit") and not heading.has("product", "station") and is_short:
        return "unit"
    if c and all(map(is_unit, cells)):
        return "unit"
    return "period" if c and heading.has("period") else ""


def _of_the_product(
    glance: Glance, places: list[int], products: Directory[str]
) -> tuple[int, dict[int, str]]:
    """The column that tells it best, and all those that give its name or its number."""
    _, headings, samples, is_numeric = glance
    shares = {c: share_known(products, samples[c]) for c in places}

    def is_other(c: int) -> bool:
        # SAP calls a product a material, and its name a material description.
        is_its_name = (
            c == places[0] + 1 and headings[c].has("description") and headings[places[0]].has("material")
        )
        is_component = headings[c].has("material") and c != places[0] and not is_its_name
        return is_component or headings[c].has("station", "operation", "resource")

    def rank(c: int) -> tuple[object, ...]:
        signs = shares[c] >= KNOWN_SHARE, headings[c].has("product", "description"), headings[c].has("code")
        return *(it and not is_other(c) for it in signs), shares[c], -c

    first = max(places, key=rank)
    end = min((c for c in places if is_other(c) and c > first), default=len(headings))
    count = len({*samples[first]})

    def goes_with_first(c: int) -> bool:
        is_headed = headings[c].has(
            "product", "code", "description", *(["material"] if c == places[0] else [])
        )
        is_known = shares[c] >= KNOWN_SHARE or not shares[first]
        more = len({*samples[c]}) - count
        is_in_step = more >= -1 and (more <= 1 or count == len(samples[first]))
        return not is_other(c) and c < end and is_headed and is_known and is_in_step

    def wordiness(c: int) -> tuple[int, ...]:
        letters = sum(len(text_of(it)) for it in samples[c])
        return not is_numeric[c], headings[c].has("description"), not headings[c].has("code"), letters

    own = [c for c in places if c == first or goes_with_first(c)]
    codes = [c for c in own if c in (first, places[0]) or headings[c].has("code", "product")]
    return first, dict.fromkeys(codes, "code") | {max(own, key=wordiness): "product"}


def _of_stations(
    glance: Glance, places: list[int], figures: list[Heading], titles: Sequence[Heading]
) -> dict[int, str]:
    has_times = any(it.is_timed or it.has("setup", "rate", "run", "station") or it.span for it in figures)
    if has_times or any(it.is_timed for it in titles):
        places = [c for c in places if not glance.headings[c].has("aside")]
        for topics in (("station",), ("resource",), ("operation", "sequence")):
            if found := [c for c in places if glance.headings[c].has(*topics)]:
                return _named_by(glance, found, "station")
    return {}


def _of_materials(
    glance: Glance, places: list[int], figures: list[Heading], may_be_items: bool
) -> dict[int, str]:
    if not any(
        (it.has("quantity", "usage") and not it.has("max", "min", "order", "decision"))
        or (it.unit and not it.name and not it.is_timed)
        for it in figures
    ):
        return {}
    found = [c for c in places if glance.headings[c].has("material", "resource", "station")]
    if not found and may_be_items:
        found = [c for c in places if glance.headings[c].has("product", "code")]
    return _named_by(glance, found, "material")


def _named_by(glance: Glance, places: list[int], meaning: str) -> dict[int, str]:
    """Several columns count only if they are numbered, as in "Machine 1, Time 1, Machine 2, Time 2"."""
    numbered = [c for c in places if any(map(str.isdigit, glance.headings[c].text))]
    return dict.fromkeys(numbered if numbered[1:] else places[:1], meaning)


def _is_beside(sheet: Sheet, place: int, names: int) -> bool:
    """A Solver sheet has labels where there are no products."""
    rows = sheet.rows[1:ROWS_SAMPLED]
    return not sheet.is_turned or any(row[place] != "" and row[names] != "" for row in rows)


def limit_texts(glance: Glance) -> dict[int, str]:
    _, headings, samples, is_numeric = glance
    is_numbered = headings[0].has("code", "material", "station", "product") and not headings[0].unit
    places = [
        c
        for c, cells in enumerate(samples)
        if not all(it in SIGNS for it in cells) and (not is_numeric[c] or (c == 0 and is_numbered))
    ]
    texts = {c: "unit" for c in places[1:] if headings[c].has("unit") or all(map(is_unit, samples[c]))}
    texts |= {c: "period" for c in places[1:] if headings[c].has("period") and c not in texts}
    topics = "station", "material", "resource", "code", "description", "product"
    if not (names := [c for c in places if c not in texts and (c == places[0] or headings[c].has(*topics))]):
        return texts

    def rank(c: int) -> tuple[int, ...]:
        is_distinct = len({*samples[c]}) == len(samples[c]) or "period" in texts.values()
        return is_distinct, not is_numeric[c], headings[c].has("description"), not headings[c].has("code"), -c

    is_station = any(
        headings[c].has("station", "operation") and not headings[c].has("material", "resource") for c in names
    )
    return (
        texts | dict.fromkeys(names, "code") | {max(names, key=rank): "station" if is_station else "material"}
    )
