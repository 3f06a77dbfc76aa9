"""The first guess at each column of a table, from its heading, the rows around that, and its cells."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta

from goalprog.importing.headings import Heading, heading_of, headings_of
from goalprog.importing.names import Directory
from goalprog.importing.survey.blocks import ROWS_SAMPLED, Block, is_figure, is_unit
from goalprog.importing.survey.meanings import names_a_period, of_limit_figures, of_product_figures
from goalprog.importing.survey.naming import Glance, limit_texts, product_texts
from goalprog.importing.survey.shapes import sample_of
from goalprog.importing.survey.tables import Column
from goalprog.importing.vocabulary import is_time, unit_in
from goalprog.reading.numerals import numeral
from goalprog.reading.sheet import Cell, Measure, Sheet, text_of
from goalprog.reading.special_rows import SIGNS

# A title with one of these says what the bare figures below it are.
_TELLING = {"time", "setup", "wait", "demand", "order", "available", "rate", "price", "income"}
_TELLING |= {"operation", "station"}


def guessed_columns(
    sheet: Sheet, block: Block, kind: str, titles: list[Heading], products: Directory[str]
) -> list[Column]:
    samples = [sample_of(sheet, c) for c in range(len(sheet.column_numbers))]
    is_numeric = [
        2 * sum(map(is_figure, cells)) >= max(1, sum(it not in SIGNS for it in cells)) for cells in samples
    ]
    headings = [
        _as_written(it, cells[0]) if numeric else it
        for it, cells, numeric in zip(_headings(sheet, block.above), samples, is_numeric, strict=True)
    ]
    glance = Glance(sheet, headings, samples, is_numeric)
    texts = product_texts(glance, titles, products) if kind == "products" else limit_texts(glance)
    others = [*texts.values()]
    contexts = headings[:1] if sheet.is_turned else []
    if kind == "limits" or not any(it.has("income", "price") for it in headings):
        contexts += titles
    context = next((it for it in contexts if it.has(*_TELLING) or it.unit), None)
    signs = [c for c, cells in enumerate(samples) if any(cell in SIGNS for cell in cells)]
    columns = []
    for c, heading in enumerate(headings):
        if c in texts or not is_numeric[c]:
            columns.append(Column(c, heading, texts.get(c, "skip")))
            continue
        if context and not (kind == "limits" and heading.name and not names_a_period(heading)):
            heading = _in_context(heading, context, others)
        if kind == "products":
            meaning = of_product_figures(heading, others)
        elif signs:
            before = headings[signs[0] - 1]
            is_reversed = before.has("available") and not before.has("result")
            meaning = "available" if c == signs[0] + (-1 if is_reversed else 1) else "skip"
        else:
            meaning = "available" if block.is_list else _limit_meaning(heading, others)
        columns.append(Column(c, heading, meaning))
    return columns


def _in_context(heading: Heading, context: Heading, others: Sequence[str]) -> Heading:
    is_bare = (
        heading.topics <= {"quantity", "filler", "unit", "count", "decision"}
        and not heading.name.strip("0123456789")
        and "material" not in others
    )
    if is_bare and context.has("demand", "order"):
        unit = "" if heading.unit == "pcs" else heading.unit
        return replace(heading, topics=heading.topics | context.topics - {"product"}, unit=unit)
    return heading.under(context, is_group=False)


def _limit_meaning(heading: Heading, others: Sequence[str]) -> str:
    """The quantity of a material is its stock, and that of a machine is how many there are."""
    meaning = of_limit_figures(heading)
    is_of_material = "station" not in others and not heading.has("station")
    if meaning == "machines" and is_of_material and (heading.has("quantity") or heading.unit):
        return "available"
    return meaning


def _headings(sheet: Sheet, above: Sheet) -> list[Heading]:
    """With the units from the row below, and what the rows above say."""
    texts, below = [*map(text_of, sheet.rows[0])], sheet.rows[1]
    if not any(map(is_figure, below)):
        texts = [
            f"{text} ({text_of(cell).strip('()[]')})" if is_unit(cell) and not heading_of(text).unit else text
            for text, cell in zip(texts, below, strict=True)
        ]
    groups = _groups(sheet, above)
    for c, (group, first) in groups.items():
        if c == first and not texts[c]:
            texts[c] = group
    return [
        it.under(heading_of(groups[c][0])) if c in groups and groups[c][0] != it.text else it
        for c, it in enumerate(headings_of(texts))
    ]


def _groups(sheet: Sheet, above: Sheet) -> dict[int, tuple[str, int]]:
    """For each column, the words that stand over it and some of its neighbours, and where they begin."""
    numbers = sheet.column_numbers
    if sheet.is_turned:
        texts = [
            "" if any(map(is_figure, it[:ROWS_SAMPLED])) and it.count("") != len(it) - 1 else text_of(it[0])
            for it in sheet.columns
        ]
        ends = [c for c in range(1, len(texts)) if numbers[c] > numbers[c - 1] + 1]
    else:
        texts, ends = [text_of(above.at(sheet.row_numbers[0] - 1, it)) for it in numbers], []
        if not any(texts[1:]):
            return {}
    groups, group = {}, None
    for c, text in enumerate(texts):
        if text:
            group = text, c
        elif c in ends:
            group = None
        if group and (c or not sheet.is_turned or heading_of(group[0]).is_timed):
            groups[c] = group
    return groups


def _as_written(heading: Heading, cell: Cell) -> Heading:
    """A cell may show what its heading leaves out: that it is money, a time or a share."""
    if isinstance(cell, str) and (found := numeral(cell)):
        affix = found.affix
    elif isinstance(cell, Measure):
        affix = cell.unit
    else:
        affix = "s" if isinstance(cell, timedelta) else ""
    shown = heading_of(f"({affix})", unit_in(affix))
    return replace(
        heading,
        topics=heading.topics | ({"time"} if is_time(shown.unit) else set()),
        currency=heading.currency or ("" if heading.is_timed else shown.currency),
        span=heading.span or shown.span,
        is_percent=heading.is_percent or affix == "%",
    )
