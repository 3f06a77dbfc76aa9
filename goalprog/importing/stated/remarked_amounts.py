"""Remarks that limit the amounts, such as "The store holds 1,200 cases in all". No formula knows of them."""

import math
import re
from collections.abc import Collection, Iterator, Sequence
from itertools import islice

from goalprog.figures import plain
from goalprog.importing.headings import heading_of, stems_of
from goalprog.importing.ledger import WHOLE_COLUMN, Ledger
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.plant.remark_figures import figures_for
from goalprog.importing.plant.remarks import is_settled
from goalprog.importing.plant.stray_figures import Amendments, amendments_of
from goalprog.importing.sources import Source
from goalprog.importing.stated.words import is_fixed_cost, is_money, speaks_of
from goalprog.importing.vocabulary import UNIT_OF, folded, ratio
from goalprog.tables.columns import MAX, MIN, Key
from goalprog.tables.draft import Entry, shortened

_NUMBER = re.compile(r"(?<![\w.,#/-])(\d{1,3}(?:[,. ]\d{3})+|\d+)(?![.,]?\d|[\w/-]| ?%) ?([^\W\d_]*)")
_SENTENCE_END = re.compile(r"(?<=\w{3})[.!;] +")
_OF_LIMITS = ("available", "lot", "pack", "setup", "lost", "scrap", "yield", "efficiency", "deduction")
_FEWEST_WORDS = 4
_ROWS_SEARCHED = 200
_MOST_PRODUCTS = 200


def read_remarked_amounts(assembly: Assembly) -> None:
    """Ask about the remarks beside a product mix that was read by its headings."""
    if not assembly.order_lines and not assembly.ledger.obstacles:
        take_in_remarks(amendments_of(assembly), assembly.sources, assembly.read_remarks)


def take_in_remarks(draft: Amendments, sources: Sequence[Source], read: Collection[str] = ()) -> list[str]:
    """Ask whether each such remark holds, and add it if so. Return the others whose figures may matter."""
    products = [stems_of(name) for name in draft.products[:_MOST_PRODUCTS]]
    others = []
    for sentence in dict.fromkeys(_sentences(sources)):
        heading, numbers = heading_of(sentence), _NUMBER.findall(sentence)
        is_most = heading.has("max", "limit") or speaks_of(sentence, "at most")
        is_least = heading.has("min", "firm")
        if heading.has("past") or is_fixed_cost(heading) or not (numbers or heading.is_percent):
            continue
        named = [row for row, words in enumerate(products) if words and words <= stems_of(sentence)]
        is_count = len(numbers) == 1 and UNIT_OF.get(folded(numbers[0][1]), "pcs") == "pcs"
        is_count &= not (is_money(heading) or heading.has("lot", "run") or heading.span in ("day", "shift"))
        if is_count and is_most != is_least and (len(named) == 1 or _is_for_several(sentence, is_most)):
            number = float(re.sub(r"\D", "", numbers[0][0]))
            if len(named) == 1:
                _ask_for_one(draft, MAX if is_most else MIN, named[0], number, sentence)
            else:
                _ask_for_several(draft, named, number, sentence)
        elif any(sentence in remark for remark in read):
            continue
        elif (is_most or heading.has("available", "lost", "reserved")) and _changes_a_limit(draft, sentence):
            draft.ask_about_remark(sentence)
        elif is_most or is_least or heading.has(*_OF_LIMITS):
            others.append(sentence)
    return others


def _changes_a_limit(draft: Amendments, sentence: str) -> bool:
    """Return whether a sentence gives a machine or a material another figure than its limit."""
    heading = heading_of(sentence)
    if (
        heading.span in ("hour", "shift", "day")
        or heading.has("each", "lot", "setup")
        or is_settled(sentence)
    ):
        return False
    for limit in islice(draft.limits(), _MOST_PRODUCTS):
        figures = [said.figure for said in figures_for(limit.name, limit.unit, sentence) if limit.unit]
        amounts = [figure.number * (ratio(figure.unit, limit.unit) or 1) for figure in figures]
        there_is = draft.available(limit)
        if amounts and there_is is not None and not any(math.isclose(amount, there_is) for amount in amounts):
            return True
    return False


def _is_for_several(sentence: str, is_most: bool) -> bool:
    return is_most and speaks_of(sentence, "together")


def _sentences(sources: Sequence[Source]) -> Iterator[str]:
    """Yield the sentences of the texts that stand alone in a row, or are too long to be labels."""
    for source in sources:
        for cells in source.sheet.rows[:_ROWS_SEARCHED]:
            filled = [cell for cell in cells if cell != ""]
            fewest = _FEWEST_WORDS if len(filled) == 1 else 2 * _FEWEST_WORDS
            for cell in filled:
                if isinstance(cell, str) and cell.count(" ") >= fewest - 1:
                    yield from _SENTENCE_END.split(cell.rstrip(".!"))


def _holds(name: str, sentence: str, reading: str, ledger: Ledger) -> bool:
    options = {"yes": f"Yes, {reading}", "no": "No, leave it out"}
    text = f"A remark says '{sentence}'. Does it limit the plan?"
    return ledger.ask("", f"remark on {shortened(name)}", text, options, reach=WHOLE_COLUMN) == "yes"


def _ask_for_one(draft: Amendments, key: Key, row: int, number: float, sentence: str) -> None:
    name, entries = draft.products[row], draft.columns.get(key)
    reading = f"make at {'most' if key == MAX else 'least'} {plain(number, 10)} of {name}"
    if not (entries and entries[row] == number) and _holds(
        f"{key.kind} {name}", sentence, reading, draft.ledger
    ):
        draft.put(key, [row], number)


def _ask_for_several(draft: Amendments, rows: list[int], number: float, sentence: str) -> None:
    names = draft.products
    if number in map(draft.available, draft.limits()):
        return
    title = " and ".join(names[row] for row in rows) or "All products"
    if _holds(title, sentence, f"make at most {plain(number, 10)} together", draft.ledger):
        uses: list[Entry] = [1.0 if row in rows or not rows else None for row in range(len(names))]
        draft.add_resource(shortened(title), uses, number)
