"""What remarks, and tables that the import does not otherwise use, say of an open order."""

import re
from collections import defaultdict
from collections.abc import Iterator

from goalprog.figures import plain
from goalprog.importing.names import loosely
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.week.lines import Line, listed_lines, scaled
from goalprog.importing.week.notes import remarks_in
from goalprog.importing.week.words import says, says_only
from goalprog.reading.sheet import text_of
from goalprog.tables.text import shortened

_FATES = {"skip": "Leave them out", "firm": "They must be made"}
_ENDING = ("cancelled", "held", "finished")
# An amount such as 250 or 1,200, but no part of a date or a reference.
_AMOUNT = re.compile(r"(?<![\w/.,:#-])(\d{1,3}(?:[, ]\d{3})+|\d+)(?![/.,:-]?\w|%)")
# A shorter number than this may be any figure.
_SHORTEST_NUMBER = 3
_MOST_ROWS = 2000


def without_mentioned(lines: list[Line], assembly: Assembly) -> list[Line]:
    """Ask about the orders that something outside their book calls cancelled, held or finished."""
    by_name: dict[str, list[Line]] = defaultdict(list)
    for line in lines:
        if len(number := loosely(line.number)) >= _SHORTEST_NUMBER or not number.isdigit():
            by_name[number].append(line)
    by_customer: dict[str, list[Line]] = defaultdict(list)
    for line in lines:
        by_customer[loosely(line.text("customer"))].append(line)

    mentioned: dict[str, dict[Line, str]] = defaultdict(dict)
    for place, words, names in _statements(assembly):
        for name in filter(None, map(loosely, names)):
            if _ends_an_order(words):
                mentioned[place] |= dict.fromkeys(by_name.get(name, ()), words)
            if says(words, "held") and not says(words, "negated"):
                mentioned[place] |= dict.fromkeys(by_customer.get(name, ()), words)
    for place, found in mentioned.items():
        if not found:
            continue
        labels = listed_lines([line.label for line in found])
        text = f"{place} says '{shortened(next(iter(found.values())))}' of orders {labels}. What about them?"
        if assembly.ledger.ask("", f"orders in {place}", text, _FATES) == "skip":
            assembly.ledger.left_out.append(f"Orders {labels}: as you chose.")
            lines = [line for line in lines if line not in found]
    return lines


def _ends_an_order(words: str) -> bool:
    return says(words, *_ENDING) and not says(words, "negated", "partly")


def _statements(assembly: Assembly) -> Iterator[tuple[str, str, list[str]]]:
    """Yield the place, the telling words and the possible names of each remark, and each unused row."""
    asked = {question.key.partition("?")[0] for question in assembly.ledger.questions.values()}
    in_tables = set()
    for table in assembly.tables:
        if table.kind not in ("skip", "limits") or table.is_chosen:
            continue
        rows = [[text_of(cell) for cell in row if cell != ""] for row in table.sheet.rows[:_MOST_ROWS]]
        in_tables |= {" ".join(texts) for texts in rows if len(texts) > 1}
        if table.key in asked:
            continue
        headings = list(map(text_of, table.sheet.rows[0]))
        for row, texts in zip(table.sheet.rows, rows, strict=False):
            ticked = [it for it, cell in zip(headings, row, strict=True) if says_only(text_of(cell), "yes")]
            telling = (
                words
                for words in (*texts, *ticked, table.sheet.name or table.source)
                if says(words, *_ENDING)
            )
            if (words := next(telling, "")) and row is not table.sheet.rows[0]:
                yield table.source or table.name, words, texts
    for remark in remarks_in(assembly.sources, assembly.tables):
        if remark not in in_tables:
            for sentence in re.split(r"[.;] ", remark):
                if says(sentence, "cancelled", "held") or says(sentence, "already"):
                    yield "A remark", sentence, [word.strip(",.:()") for word in sentence.split()]


def amend_by_remarks(lines: list[Line], assembly: Assembly) -> None:
    """Ask about each line whose remark has another quantity, or says that a part of it has gone out."""
    for line in lines:
        for column in line.table.having("skip"):
            remark = line.cell(column)
            if isinstance(remark, str) and not column.is_chosen and says(column.heading.text, "remark"):
                _amend(line, remark, assembly)


def _amend(line: Line, remark: str, assembly: Assembly) -> None:
    amounts = [float(re.sub(r"\D", "", number)) * line.unit_size for number in _AMOUNT.findall(remark)]
    ordered, quantity = line.ordered, line.quantity
    if says(remark, "aside_status") and not says(remark, "already", "amended"):
        # It is a drawing or an invoice that was sent.
        return
    if not amounts or isinstance(quantity, str) or isinstance(ordered, str):
        return
    if says(remark, "delivered") and ordered == quantity and amounts[0] <= quantity:
        rest = quantity - amounts[0]
    elif says(remark, "amended") and ordered not in amounts[-1:]:
        rest = max(0.0, amounts[-1] - (ordered - quantity))
    else:
        return
    text = f"Order {line.label} has the remark '{shortened(remark)}'. How much is to be made?"
    options = {"remark": plain(rest), "book": f"{plain(quantity)}, as its figures say"}
    if assembly.ledger.ask(line.table.key, f"quantity of {line.label}", text, options) == "remark":
        line.quantity = scaled(rest, 1)
