"""Remarks that limit the amounts, such as "The store holds 1,200 cases in all". No formula knows of them."""

import re
from collections.abc import Iterator, Sequence

from goalprog.figures import plain
from goalprog.importing.headings import heading_of, stems_of
from goalprog.importing.ledger import WHOLE_COLUMN, Ledger
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.sources import Source
from goalprog.importing.stated.words import is_fixed_cost, is_money, speaks_of
from goalprog.importing.vocabulary import UNIT_OF, folded
from goalprog.tables.columns import MAIN_COLUMNS, MAX, MIN, NAMES, Key
from goalprog.tables.draft import Entry, free_name, shortened

Columns = dict[Key, list[Entry]]

_NUMBER = re.compile(r"(?<![\w.,#/-])(\d{1,3}(?:[,. ]\d{3})+|\d+)(?![.,]?\d|[\w/-]| ?%) ?([^\W\d_]*)")
_SENTENCE_END = re.compile(r"(?<=\w{3})[.!;] +")
_OF_LIMITS = ("available", "lot", "pack", "setup", "lost", "scrap", "yield", "efficiency", "deduction")
_FEWEST_WORDS = 4
_ROWS_SEARCHED = 200
_MOST_PRODUCTS = 200


def read_remarked_amounts(assembly: Assembly) -> None:
    """Ask about the remarks beside a product mix that was read by its headings."""
    if not assembly.order_lines and not assembly.ledger.obstacles:
        take_in_remarks(assembly.columns, assembly.sources, assembly.ledger)


def take_in_remarks(columns: Columns, sources: Sequence[Source], ledger: Ledger) -> list[str]:
    """Ask whether each such remark holds, and add it if so. Return the others whose figures may matter."""
    products = [stems_of(str(name)) for name in columns[NAMES["products"]][:_MOST_PRODUCTS]]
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
                _ask_for_one(columns, MAX if is_most else MIN, named[0], number, sentence, ledger)
            else:
                _ask_for_several(columns, named, number, sentence, ledger)
        elif is_most or is_least or heading.has(*_OF_LIMITS):
            others.append(sentence)
    return others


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


def _ask_for_one(columns: Columns, key: Key, row: int, number: float, sentence: str, ledger: Ledger) -> None:
    names = columns[NAMES["products"]]
    entries = list(columns.get(key) or [None] * len(names))
    reading = f"make at {'most' if key == MAX else 'least'} {plain(number, 10)} of {names[row]}"
    if entries[row] != number and _holds(f"{key.kind} {names[row]}", sentence, reading, ledger):
        entries[row] = number
        columns[key] = entries


def _ask_for_several(columns: Columns, rows: list[int], number: float, sentence: str, ledger: Ledger) -> None:
    names = columns[NAMES["products"]]
    if any(number in columns.get(Key("available", group), ()) for group in ("machines", "resources")):
        return
    title = " and ".join(str(names[row]) for row in rows) or "All products"
    if _holds(title, sentence, f"make at most {plain(number, 10)} together", ledger):
        uses: list[Entry] = [1.0 if row in rows or not rows else None for row in range(len(names))]
        add_resource(columns, shortened(title), uses, number)


def add_resource(columns: Columns, name: str, uses: list[Entry], available: float) -> None:
    """Add a resource to the columns of a draft."""
    known = columns.setdefault(NAMES["resources"], [])
    columns[Key(MAIN_COLUMNS["resources"], of=len(known))] = uses
    columns.setdefault(Key("available", "resources"), [None] * len(known))
    taken = [str(other) for other in (*known, *columns.get(NAMES["machines"], ()))]
    for key in [key for key in columns if key.group == "resources"]:
        entries: dict[str, Entry] = {NAMES["resources"].kind: free_name(name, taken), "available": available}
        columns[key] = [*columns[key], entries.get(key.kind)]
