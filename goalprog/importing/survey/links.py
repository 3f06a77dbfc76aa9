"""Routings and bills of materials that go by a number of their own, which the list of products gives."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from goalprog.importing.headings import Heading, heading_of
from goalprog.importing.names import loosely
from goalprog.importing.sources import Found
from goalprog.importing.survey.blocks import is_figure
from goalprog.importing.week.clock import is_date
from goalprog.importing.week.words import says, says_only
from goalprog.reading.sheet import Cell, Sheet, text_of

# The number that a table goes by stands in one of its first columns.
_KEY_COLUMNS = 3
_MOST_COLUMNS = 60
# More blocks than this are cards, one for each product or order.
_MOST_BLOCKS = 100
_NAMES_PRODUCTS = frozenset({"product", "code"})
_ONLY_LINKS = frozenset({"aside"})


def linked(blocks: Sequence[Found]) -> list[Found]:
    """Return the blocks, with the products themselves in the place of the numbers that lead to them."""
    joined = list(blocks)
    if len(blocks) > _MOST_BLOCKS:
        return joined
    headings = [_headings(found) for found in blocks]
    for listing_place, listing in enumerate(blocks):
        is_book = _is_order_book(listing.block.sheet, headings[listing_place])
        for link, heading in enumerate(headings[listing_place]):
            may_link = _may_link(heading, is_book)
            name = _naming_place(headings[listing_place], link) if may_link else None
            places = [
                place
                for place, own in enumerate(headings if name is not None else ())
                if own != headings[listing_place]
                and any(_is_same_link(key, heading, own) for key in own[:_KEY_COLUMNS])
            ]
            if name is None or not places or not (owners := _owners(listing.block.sheet, link, name)):
                continue
            for place in places:
                found = joined[place]
                if _NAMES_PRODUCTS in found.topics.values():
                    continue
                key = _key_place(found.block.sheet, headings[place], heading, owners)
                if key is not None:
                    block = replace(found.block, sheet=_by_product(found.block.sheet, key, owners))
                    joined[place] = _marked(replace(found, block=block), key, _NAMES_PRODUCTS)
                    if not heading.has("group"):
                        joined[listing_place] = _marked(joined[listing_place], link, _ONLY_LINKS)
    return joined


def _marked(found: Found, place: int, topics: frozenset[str]) -> Found:
    return replace(found, topics={**found.topics, place: topics})


def _headings(found: Found) -> list[Heading]:
    if found.block.is_list or found.block.is_across:
        return []
    return [heading_of(text_of(cell)) for row in found.block.sheet.rows[:1] for cell in row[:_MOST_COLUMNS]]


def _is_order_book(sheet: Sheet, headings: Sequence[Heading]) -> bool:
    is_dated = any(is_date(cell) for row in sheet.rows[1:3] for cell in row[:_MOST_COLUMNS])
    return is_dated and any(says(heading.text, "order", "customer", "due") for heading in headings)


def _may_link(heading: Heading, is_in_a_book: bool) -> bool:
    """Return whether a heading may lead to another table. In an order book, a mere code is the product."""
    is_other = heading.is_timed or heading.has("quantity", "cost", "station", "description")
    is_unknown = (
        bool(heading.text) and heading.topics <= {"code"} and not says_only(heading.text, "reference")
    )
    return (says(heading.text, "link", "family") or (is_unknown and not is_in_a_book)) and not is_other


def _naming_place(headings: Sequence[Heading], link: int) -> int | None:
    """Return the place of the column that names the products that a link belongs to, if any does."""
    if link == 0:
        # A table of headers gives each number its product, and has no lines of its own.
        has_lines = any(
            it.is_timed or (it.has("quantity", "usage", "material") and not it.has("base", "recipe"))
            for it in headings[1:]
        )
        later = (place for place, it in enumerate(headings) if place and it.has("product"))
        return None if has_lines or not says(headings[0].text, "link") else next(later, None)
    headings = headings[:link]
    places = [place for place, it in enumerate(headings) if not says(it.text, "link", "family", "order")]
    named = [place for place in places if headings[place].has("product", "code", "material")]
    return next(iter(named or places), None)


def _owners(sheet: Sheet, link: int, name: int) -> dict[str, list[Cell]]:
    """Return the products that have each number. It is empty unless a product has just one."""
    pairs = dict.fromkeys(
        (row[name], row[link]) for row in sheet.rows[1:] if "" not in (row[name], row[link])
    )
    if len({product for product, _ in pairs}) < len(pairs):
        return {}
    owners = defaultdict(list)
    for product, number in pairs:
        owners[_spelled(number)].append(product)
    return dict(owners)


def _spelled(cell: Cell) -> str:
    return loosely(text_of(cell))


def _key_place(
    sheet: Sheet, headings: Sequence[Heading], link: Heading, owners: dict[str, list[Cell]]
) -> int | None:
    """Return the place of the column by which a table of work or materials is linked, if it is."""
    if not any(is_figure(cell) for row in sheet.rows[1:] for cell in row[1:]):
        return None
    products = {_spelled(product) for own in owners.values() for product in own}
    for place, heading in enumerate(headings[:_KEY_COLUMNS]):
        numbers = {_spelled(row[place]) for row in sheet.rows[1:]} - {""}
        if _is_same_link(heading, link, headings) and 2 * len(numbers & owners.keys()) > min(
            len(numbers), len(owners)
        ):
            # A table that names the products itself, before its number or as its parent, needs no link.
            naming = [at for at, it in enumerate(headings) if at < place or says(it.text, "parent")]
            is_named = any(_spelled(row[at]) in products for at in naming for row in sheet.rows[1:])
            is_own_number = all(_spelled(own[0]) == number for number, own in owners.items())
            is_listing = any(
                it.has("product", "code") and not says(it.text, "link") for it in headings[:place]
            )
            is_listing = is_listing and any(it.has("price", "income") for it in headings)
            return None if is_listing or (is_named and not is_own_number) else place
        if heading.has("product") and numbers & products:
            break
    return None


def _is_same_link(heading: Heading, link: Heading, headings: Sequence[Heading]) -> bool:
    if says(link.text, "link"):
        # A routing and a bill of materials often have the same number.
        return says(heading.text, "link") and heading.has("recipe") == link.has("recipe")
    if loosely(heading.text) != loosely(link.text):
        return False
    # Of a family's figures, only its times are each product's own. Its limits are shared.
    times = [it for it in headings if it.is_timed and not (it.span or it.has("aside", "month", "period"))]
    has_steps = any(it.has("station") for it in headings if it is not heading) and any(
        it.has("run", "setup", "sequence") for it in headings
    )
    is_wide = says(link.text, "family") and any(it.name and not it.has("setup") for it in times)
    has_work = bool(times) and (has_steps or is_wide)
    is_other = any(it.has("available", "max", "min", "product") for it in headings if it is not heading)
    is_other |= any(says(it.text, "changeover", "from") and not it.has("setup") for it in headings)
    is_other |= any(says(it.text, "order") for it in headings)
    return has_work and not is_other


def _by_product(sheet: Sheet, key: int, owners: dict[str, list[Cell]]) -> Sheet:
    """Return the sheet with each row once for every product that has its number."""
    rows, row_numbers = [sheet.rows[0]], [sheet.row_numbers[0]]
    products = {_spelled(product) for own in owners.values() for product in own}
    number: Cell = ""
    for row_number, cells in zip(sheet.row_numbers[1:], sheet.rows[1:], strict=True):
        # The number may stand only on the first row of its list.
        if cells[key] != "":
            number = cells[key]
        # A number that nothing uses stays, to be named as left out, unless it would pass for a product.
        unused = [number] * (_spelled(number) not in products)
        for product in owners.get(_spelled(number), unused):
            rows.append((*cells[:key], product, *cells[key + 1 :]))
            row_numbers.append(row_number)
    return replace(sheet, rows=tuple(rows), row_numbers=tuple(row_numbers))
