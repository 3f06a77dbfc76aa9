"""The tables and remarks that have figures about the plant, and that nothing has read."""

import re
from collections.abc import Collection, Iterator, Sequence

from goalprog.importing.headings import heading_of, stems_of
from goalprog.importing.ledger import Ledger
from goalprog.importing.plant.cells import Figure
from goalprog.importing.plant.loose_figures import names_something
from goalprog.importing.plant.parts import Assembly, Doubt
from goalprog.importing.plant.picks import is_picked
from goalprog.importing.plant.remark_figures import figures_in
from goalprog.importing.plant.remarks import remarks_in
from goalprog.importing.plant.stray_figures import Amendments
from goalprog.importing.sources import Source
from goalprog.importing.survey.blocks import ROWS_SAMPLED, is_figure, is_word
from goalprog.importing.survey.tables import Table
from goalprog.importing.vocabulary import folded
from goalprog.reading.rough_numbers import size_of
from goalprog.reading.sheet import few_of, text_of
from goalprog.tables.draft import shortened

_LIMITING = re.compile(
    r"\b(?:at most|at least|no more than|not? (?:exceed|over|above|under|below|less than|fewer than)|up to"
    r"|max(?:imum)?|min(?:imum)? of|limited to|capped at|must (?:make|supply|deliver|produce)"
    r"|only(?: \w+){0,2}"
    r"|hochstens|mindestens|maximal|au plus|au moins|como maximo|al menos)\W+(?:\w+ )?\d"
)
_CHARGING = re.compile(
    r"(?:[€$£] ?\d[\d.,]*|\d ?(?:p|c|pence|cents?|€|eur))(?: \w+)? ?(?:per |/|an? |each\b|je |pro |par )"
    r"|\d ?% (?:\w+ )?(?:commission|discount|rebate|royalty|scrap|waste|loss|yield|rabatt|provision"
    r"|ausschuss)"
    r"|(?:commission|discount|rebate|royalty|scrap|waste|yield|rabatt|provision"
    r"|ausschuss)\D{0,20}\d[\d.,]* ?%"
)
_SETTLED = re.compile(
    r"\b(?:includ|already|incl\b|enthalt|inkl|compris|inclu|fixed|rent\b|last (?:year|month))"
)
_SHORTEST_SENTENCE = 4
# A question that quotes a remark has at least so many of its letters.
_QUOTED = 24
_OF_LIMITS = (
    "available",
    "count",
    "cost",
    "price",
    "rate",
    "max",
    "min",
    "factor",
    "setup",
    "lost",
    "station",
)
# More strange names than this in one table are articles that are not planned.
_MOST_DOUBTED = 5


def doubt_what_is_unread(assembly: Assembly) -> None:
    """Add a doubt for each table and each remark that could change the plan, and was not read."""
    for table in assembly.tables:
        is_unread = table.kind == "skip" and not table.reasons and not table.is_chosen
        if is_unread and table.key not in assembly.ledger.questions and _is_about_the_plant(table, assembly):
            assembly.doubts.append(Doubt(table.name, table))
    _note_strangers(assembly)
    amendments = amendments_of(assembly)
    has_margins = bool(assembly.items.series("income", "share", "markup"))
    if not assembly.order_lines:
        for remark in unread_remarks(assembly.sources, assembly.ledger, has_margins, assembly.read_remarks):
            title = f"the remark '{shortened(remark)}'"
            assembly.doubts.append(Doubt(title, is_loose=bool(figures_in(remark))))
            if is_picked(title, assembly.ledger):
                amendments.ask_about_remark(remark)
    for doubt in assembly.doubts:
        if doubt.figure and is_picked(doubt.title, assembly.ledger):
            text = f"No product uses anything called {doubt.title}. What is its figure?"
            amendments.ask_about(doubt.title, doubt.figure, doubt.title, text)


def amendments_of(assembly: Assembly) -> Amendments:
    """Return what changes an assembly's columns, once they have been filled in."""
    units = tuple(
        load.unit or load.limits.get("available", (Figure(0.0),))[0].unit for load in assembly.resources
    )
    return Amendments(assembly.columns, assembly.time_unit, assembly.ledger, units)


def unread_remarks(
    sources: Sequence[Source], ledger: Ledger, has_margins: bool, read: Collection[str] = ()
) -> Iterator[str]:
    """Yield the sentences that state a limit or a charge, and that no question or guess has quoted."""
    said = " ".join([*(question.text for question in ledger.questions.values()), *ledger.guesses])
    for text in dict.fromkeys(remarks_in(sources, only_sentences=True)):
        for remark in text.split(". "):
            plain = folded(remark)
            is_charge = _CHARGING.search(plain) and not has_margins and not is_settled(remark)
            is_stating = _LIMITING.search(plain) or is_charge
            is_unread = remark.rstrip(".!")[:_QUOTED] not in said
            if text in read:
                # Its limits have been read, but it may give a price as well.
                is_unread = bool(is_charge)
            if is_stating and is_unread and len(plain.split()) >= _SHORTEST_SENTENCE:
                yield remark


def is_settled(remark: str) -> bool:
    """Return whether a remark says that the figures allow for it, or is about fixed costs or the past."""
    return bool(_SETTLED.search(folded(remark)))


def _note_strangers(assembly: Assembly) -> None:
    """Name the rows that are no products. Those that may be a limit or a misnamed product are a doubt."""
    items = assembly.items
    for table, strangers in items.strangers.items():
        rows = [row for row in strangers if (table, row) not in assembly.explained]
        if not rows:
            continue
        names = few_of(list(dict.fromkeys(map(table.label, rows))))
        assembly.ledger.warnings.append(f"{table.name}: left out, as not in the list of products: {names}.")
        lacks_some = not set(assembly.products) <= set(items.rows[table].values())
        for row in rows * (len(rows) <= _MOST_DOUBTED):
            label = heading_of(table.label(row))
            is_special = label.has(*_OF_LIMITS) and not label.has("result", "total") and not table.is_long
            has_figures = any(
                is_figure(table.sheet.rows[row][column.place])
                for column in table.columns
                if column.holds_figures
            )
            if has_figures and (is_special or lacks_some):
                assembly.doubts.append(Doubt(label.text, table, row))


def _is_about_the_plant(table: Table, assembly: Assembly) -> bool:
    """Return whether a table has figures beside the names of several products, machines or materials."""
    rows = table.sheet.rows[:ROWS_SAMPLED]
    texts = {text_of(cell) for cells in rows for cell in cells if is_word(cell)}
    if any(heading_of(text).has("past", "result") for text in (*map(text_of, rows[0]), table.source)):
        return False
    names = [text for text in texts if stems_of(text) and names_something(text, assembly)]
    with_figures = [cells for cells in rows if any(is_figure(cell) and size_of(cell) for cell in cells)]
    return len(names) > 1 and len(with_figures) > 1
