"""A table's headings, with what the rows around them and the cells below them add."""

import re
from collections import defaultdict
from collections.abc import Sequence, Set
from dataclasses import replace
from datetime import timedelta

from goalprog.importing.headings import Heading, heading_of, headings_of
from goalprog.importing.survey.blocks import ROWS_SAMPLED, Block, is_figure, is_unit, is_word
from goalprog.importing.survey.heading_groups import under
from goalprog.importing.survey.lists import BARE_VALUE
from goalprog.importing.survey.proper_names import as_a_name
from goalprog.importing.survey.shapes import sample_of
from goalprog.importing.vocabulary import is_time, unit_in
from goalprog.reading.numerals import is_currency, numeral
from goalprog.reading.sheet import Cell, Measure, Sheet, text_of

_OF_VALUES = ("income", "price", "cost", "demand", "max", "min", "available", "usage")
_MOST_KEYS = 3
_LONGEST_NAME = 4
_SHIFT_LENGTH = re.compile(r"(?i)\bshift (?:length|duration)|(?:length|duration) of (?:a |each )?shift")
_SELL = re.compile(
    r"(?i)(?:unit |net )?sell(?:s|ing)?"
    r"(?: ?\(?(?:each|ea|@|(?:per |/ ?)(?!day|week|wk|month|year|season)\w+)\)?)?"
)


def titles_of(block: Block, sheet: Sheet, sheet_title: str) -> list[Heading]:
    """Return the texts that speak for a whole table, the nearest first, and then the name of its sheet."""
    texts = []
    for row in reversed(block.above.rows):
        is_alone = row.count("") == len(row) - 1
        if is_alone or sheet.is_turned:
            texts += [text_of(cell) for cell in row if is_word(cell) and cell not in block.sheet.rows[0]]
    if sheet.is_turned and is_word(corner := sheet.rows[0][0]):
        texts.insert(0, text_of(corner))
    sentences = [sentence for text in texts for sentence in text.split(". ")]
    return [heading_of(text) for text in (*sentences, sheet_title) if text]


def headings_in(
    sheet: Sheet, above: Sheet, titles: Sequence[Heading], listed: Set[str] = frozenset()
) -> list[Heading]:
    """Return the headings in a sheet's first row. `listed` has the loose names of machines and materials."""
    texts = _with_title_for_values(list(map(text_of, sheet.rows[0])), sheet, titles)
    below = sheet.rows[1]
    if not any(map(is_figure, below)):
        for place, cell in enumerate(below):
            is_more = (
                is_word(cell) and _is_row_of_units(sheet) and any(map(is_figure, sample_of(sheet, place)))
            )
            # In a turned table too, "% of price" must not be lost, or the figures would be taken for money.
            is_more |= sheet.is_turned and is_word(cell) and text_of(cell).startswith("%")
            if (is_unit(cell) and not heading_of(texts[place]).unit) or (is_more and not is_unit(cell)):
                texts[place] += f" ({text_of(cell).strip('()[]')})"
    groups = _groups(sheet, above)
    if not any(texts) and any(BARE_VALUE.fullmatch(text_of(cell)) for row in above.rows for cell in row):
        # The labels of a list of settings say what its figures are, and the row above it does not.
        groups = {}
    places = defaultdict(list)
    for place, text in enumerate(texts):
        places[text].append(place)
    headings = []
    has_timed_title = any(title.is_timed and not title.has("available") for title in titles)
    for place, heading in enumerate(headings_of(texts)):
        cells = sample_of(sheet, place)
        if any(map(is_figure, cells)):
            heading = as_a_name(
                heading, listed, has_timed_title or heading_of(groups.get(place, "")).is_timed
            )
        if place in groups and groups[place] != heading.text:
            group = heading_of(groups[place])
            is_repeated = len({groups.get(at) for at in places[heading.text]}) > 1
            heading = under(heading, group)
            if is_repeated and group.name and not heading.text.startswith(group.text):
                # Only its group tells this "Speed" from the next one.
                heading = replace(heading, text=f"{group.text} {heading.text}", name=group.name)
        # Read the wrong way round, each product would seem to be money, since its first figure is a price.
        is_mixed = sheet.is_turned and len({_affix_of(cell) for cell in cells if is_figure(cell)}) > 1
        if cells and is_figure(cells[0]) and not (is_mixed and is_currency(_affix_of(cells[0]))):
            heading = _as_written(heading, cells[0])
        if heading.is_timed and _SHIFT_LENGTH.search(heading.text):
            heading = replace(heading_of(f"{heading.unit or 'hour'}s per shift"), text=heading.text)
        headings.append(heading)
    return _with_selling_price(headings)


def _with_title_for_values(texts: list[str], sheet: Sheet, titles: Sequence[Heading]) -> list[str]:
    """On a sheet called "Profit", the only figures are profits, though they are headed "Value"."""
    if sheet.is_turned or len(texts) > _MOST_KEYS + 1 or not BARE_VALUE.fullmatch(texts[-1]):
        return texts
    telling = (
        title.text
        for title in titles
        if (title.has(*_OF_VALUES) or title.is_timed) and len(title.text.split()) <= _LONGEST_NAME
    )
    has_others = any(is_figure(cell) for cell in sheet.rows[1][1:-1])
    return texts if has_others else [*texts[:-1], next(telling, texts[-1])]


def _with_selling_price(headings: list[Heading]) -> list[Heading]:
    """A bare "Sell" is the trade's word for the price, unless another column says what is earned."""
    if any(heading.has("price", "income", "revenue") for heading in headings):
        return headings
    return [
        replace(heading, topics=frozenset({"price", "net"})) if _SELL.fullmatch(heading.text) else heading
        for heading in headings
    ]


def _is_row_of_units(sheet: Sheet) -> bool:
    """Return whether the row below the headings goes on with them, and is no entry or subheading."""
    first = text_of(sheet.rows[1][0])
    return not sheet.is_turned and (not first or heading_of(first).topics - {"filler"} == {"unit"})


def _groups(sheet: Sheet, above: Sheet) -> dict[int, str]:
    """Return, for each column that has them, the words that stand over it and some of its neighbours."""
    numbers = sheet.column_numbers
    ends = set()
    if sheet.is_turned:
        texts = [_subheading(cells, sheet.columns[0]) for cells in sheet.columns]
        ends = {place for place in range(1, len(texts)) if numbers[place] > numbers[place - 1] + 1}
        if not heading_of(texts[0]).is_timed:
            texts[0] = ""
    else:
        texts = [text_of(above.at(sheet.row_numbers[0] - 1, number)) for number in numbers]
        texts = [text * is_word(text) for text in texts]
        if not any(text for text, number in zip(texts, numbers, strict=True) if number != numbers[0]):
            return {}
        # Where the file shows how far a group reaches, it ends at the next heading that needs none.
        lasts = [above.merged_across.get((sheet.row_numbers[0] - 1, number)) for number in numbers]
        ends = {
            place
            for place in range(len(numbers) * any(lasts))
            if _is_beyond_merge(place, numbers, lasts)
            and _stands_alone(heading_of(text_of(sheet.rows[0][place])))
        }
    groups, group = {}, ""
    for place, text in enumerate(texts):
        if text or place in ends:
            group = text
        if group:
            groups[place] = group
    return groups


def _is_beyond_merge(place: int, numbers: Sequence[int], lasts: Sequence[int | None]) -> bool:
    last = next((last for last in reversed(lasts[: place + 1]) if last), None)
    return last is not None and numbers[place] > last


def _stands_alone(heading: Heading) -> bool:
    return bool(
        heading.unit or heading.currency or heading.topics - {"process", "station"} or "(" in heading.text
    )


def _subheading(cells: Sequence[Cell], names: Sequence[Cell]) -> str:
    """Return the words of a line without figures in a turned table, such as "Hours needed"."""
    if any(map(is_figure, cells[:ROWS_SAMPLED])):
        return ""
    pairs = zip(cells[1:ROWS_SAMPLED], names[1:], strict=False)
    over_products = [cell for cell, name in pairs if is_word(cell) and name not in ("", cell)]
    return text_of(cells[0] or next(iter(over_products), ""))


def _as_written(heading: Heading, cell: Cell) -> Heading:
    """A cell may show what its heading leaves out: that it is money, a time or a share."""
    affix = _affix_of(cell)
    if not affix:
        return heading
    shown = heading_of(f"({affix})", unit_in(affix))
    if is_time(shown.unit):
        heading = replace(heading, topics=heading.topics | {"time"})
    if not heading.is_timed or shown.span:
        heading = replace(heading, currency=heading.currency or shown.currency)
    return replace(heading, span=heading.span or shown.span, is_percent=heading.is_percent or affix == "%")


def _affix_of(cell: Cell) -> str:
    if isinstance(cell, str) and (found := numeral(cell)):
        return found.affix
    if isinstance(cell, Measure):
        return cell.unit
    return "s" if isinstance(cell, timedelta) else ""
