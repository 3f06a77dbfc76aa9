"""Figures that stand alone beside a label, such as "Agent's commission, 4%", and hold for all products."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from goalprog.importing.description import row_range
from goalprog.importing.headings import Heading, heading_of, stems_of
from goalprog.importing.ledger import WHOLE_COLUMN
from goalprog.importing.measures import PIECE, is_pack
from goalprog.importing.plant.cells import SHARE, Cells, Figure
from goalprog.importing.plant.items import EARNINGS, Item, Series
from goalprog.importing.plant.parts import Assembly, Doubt
from goalprog.importing.plant.picks import is_picked
from goalprog.importing.plant.shared_words import sharing_a_word
from goalprog.importing.survey.blocks import is_figure, is_word
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.unread.quantities import quantities_in
from goalprog.importing.vocabulary import is_time
from goalprog.importing.week.words import says
from goalprog.reading.sheet import text_of

_MEANINGS = {
    "cost": "A cost of each piece",
    "cost share": "A share of each price that is paid away",
    "setup cost": "A cost of setting up for each product that is made",
    "step": "The number of pieces that each amount is a multiple of",
    "max": "The most that can be sold of each product",
    "min": "The least that must be made of each product",
    "skip": "Nothing that the plan depends on",
}
# Such figures stand among a table's last rows, or in a short list.
_ROWS_SEARCHED = 30
_ONLY_FOR_THE_RECORD = {"fixed", "overhead", "total", "income", "revenue", "result", "tax", "past", "aside"}
_ONLY_FOR_THE_RECORD |= {"code", "worth", "decision", "spare", "markup", "days", "weeks", "shifts"}
_MATTERS = {"cost", "price", "expense", "deduction", "available", "max", "min", "firm", "demand", "lot"}
_MATTERS |= {"pack", "scrap", "yield", "efficiency", "setup", "lost", "time", "rate", "budget"}
_RUNNING_COSTS = re.compile(r"(?i)\b(?:rent|lease|insurance|salar|admin|bills|miete|gehalt|loyer|alquiler)")


class _Loose(NamedTuple):
    table: Table
    row: int
    column: Column
    figure: Figure


def read_loose_figures(assembly: Assembly) -> None:
    """Give each product the costs and steps that are stated once for all, and doubt other such figures."""
    ledger = assembly.ledger
    for loose in _loose_figures(assembly):
        label = loose.column.heading
        likely = _likely_meaning(loose, assembly)
        if not likely and _settle_wage(loose, assembly):
            continue
        if not likely:
            assembly.doubts.append(Doubt(label.text, loose.table, loose.row, is_loose=True))
        if likely == "skip" or not (likely or is_picked(label.text, ledger)):
            continue
        text = f"{loose.table.within(label.text)}: what is this figure?"
        options = {meaning: _MEANINGS[meaning] for meaning in (likely or "cost", *_MEANINGS)}
        limited = _columns_to_limit(label, assembly) if not likely else {}
        limits = {title: f"The most that {title} may add up to" for title in limited}
        options = limits | options if label.has("available", "max", "budget") else options | limits
        meaning = ledger.ask(
            loose.table.key, f"figure {label.text}", text, options, likely or None, reach=WHOLE_COLUMN
        )
        assembly.explained.add((loose.table, loose.row))
        if meaning in limited:
            _limit(*limited[meaning], loose, assembly)
        elif meaning != "skip":
            _apply(loose, meaning, assembly)


def _settle_wage(loose: _Loose, assembly: Assembly) -> bool:
    """Ask whether an hourly rate is paid for the only labour that is timed, and return whether it may be."""
    label = loose.column.heading
    is_hourly = label.span == "hour" or (label.has("rate") and not (label.span or label.per))
    is_wage = label.has("labour") and label.has("rate", "cost") and not label.has("overtime", "setup")
    crews = [load for load in assembly.loads.all if load.is_labour and is_time(load.unit)]
    if not (is_wage and is_hourly) or len(crews) != 1 or "cost" in crews[0].limits:
        return False
    text = f"{loose.table.within(label.text)}: is this paid for each hour of {crews[0].name}?"
    options = {"yes": "Yes, take it off the income", "no": "No, leave it out"}
    if assembly.ledger.ask(loose.table.key, f"wage {label.text}", text, options, reach=WHOLE_COLUMN) == "yes":
        crews[0].limits["cost"] = Figure(loose.figure.number, "hour"), label
        crews[0].origins["cost"] = row_range(loose.table, loose.row)
    assembly.explained.add((loose.table, loose.row))
    return True


def _loose_figures(assembly: Assembly) -> Iterator[_Loose]:
    for table in assembly.tables:
        is_list = table.kind == "limits" and not any(column.heading.text for column in table.columns)
        if table.is_chosen or not (is_list or (table.kind == "skip" and not table.reasons)):
            continue
        if len(table.sheet.rows) > _ROWS_SEARCHED:
            continue
        for row, own in enumerate(table.sheet.rows):
            places = [place for place, cell in enumerate(own) if is_figure(cell)]
            text = " ".join(text_of(cell) for cell in own[: min(places, default=0)] if is_word(cell))
            if len(places) != 1 or not text:
                continue
            # "Cut in full bundles of" is about the products, though a machine is called "Cutting".
            if names_something(text, assembly) and not _is_step_at_a_machine(text, assembly):
                continue
            if is_list and sharing_a_word(text, assembly.loads):
                # It is asked about with the limits.
                continue
            column = Column(places[0], heading_of(text), "skip")
            alone = replace(table, columns=[replace(column, meaning="figure")], row_kinds={row: "entry"})
            # Most such figures do not count, so a doubt about the decimal mark of one is no question.
            cells = Cells(alone, replace(assembly.ledger, questions={}), assembly.tables)
            if (figure := cells.figure(row, column)) and figure.number:
                yield _Loose(table, row, column, figure)


def names_something(text: str, assembly: Assembly) -> bool:
    """Return whether a text names one of the products, machines or materials."""
    directories = assembly.loads.directories.values()
    is_load = any(directory.find(text) or directory.resembling(text) for directory in directories)
    return is_load or assembly.items.directory.find(text) is not None


def _likely_meaning(loose: _Loose, assembly: Assembly) -> str:
    """Return what a label says that its figure is, "skip" if it cannot matter, and nothing if in doubt."""
    label, items = loose.column.heading, assembly.items
    words = stems_of(label.text)
    headings = [column.heading for table in items.rows for column in table.columns if column.holds_figures]
    if not label.has("setup") and any(words and words <= stems_of(heading.text) for heading in headings):
        # A column has been worked out from it.
        return "skip"
    is_gross = bool(items.series("price")) and not items.series("income", "share", "markup")
    is_share = loose.figure.unit == SHARE or label.is_percent or loose.figure.number < 1
    is_money = bool(label.currency) or label.has("cost", "expense")
    is_for_a_setup = label.has("setup") and not (label.span or label.is_timed or label.has("total", "past"))
    if is_money and is_for_a_setup and not items.series("setup cost"):
        return "setup cost"
    if label.has("deduction") and is_share:
        return "cost share" if is_gross else "skip"
    if (
        is_money
        and (label.per == PIECE or is_pack(label.per))
        and not label.has("fixed", "overhead", "price")
    ):
        return "cost" if is_gross else "skip"
    if (label.has("pack") or _says_in_full_packs(label)) and not is_money and not assembly.amounts["step"]:
        return "step"
    is_running_cost = _RUNNING_COSTS.search(label.text) or (
        is_money and label.span in ("week", "month", "year")
    )
    if (label.has(*_ONLY_FOR_THE_RECORD) and not label.has("available", "max", "limit")) or is_running_cost:
        return "skip"
    if (is_money or label.has("price")) and not is_gross and not label.has("available", "budget"):
        return "skip"
    # A currency without any other word stands beside its rate of exchange.
    if label.span == "day" or (label.currency and not label.name):
        return "skip"
    if label.has(*_MATTERS) or label.currency or label.unit or loose.figure.unit == SHARE:
        return ""
    # Under headings, the label is a name such as a contact's. In a bare list, an unknown one may be a limit.
    is_in_a_bare_list = any(map(is_figure, loose.table.sheet.rows[0]))
    return "" if is_in_a_bare_list and _is_a_count(label.text, loose.figure.number) else "skip"


def _is_a_count(label: str, number: float) -> bool:
    """Return whether a figure counts something, rather than gives a date, a version or a telephone number."""
    return bool(quantities_in(f"{label} {number:g}")) and not says(label, "numbering", "for_reference")


def _is_step_at_a_machine(text: str, assembly: Assembly) -> bool:
    machines = assembly.loads.directories["time"]
    return _says_in_full_packs(heading_of(text)) and machines.resembling(text) is not None


def _says_in_full_packs(label: Heading) -> bool:
    return bool(re.search(r"(?i)\b(?:full|whole|complete) \w+s of\b", label.text))


def _columns_to_limit(label: Heading, assembly: Assembly) -> dict[str, tuple[Table, Column]]:
    """Return by their titles the products' columns that were left out, and for a sum of money their costs."""
    meanings = ("cost", "skip") if label.currency or label.has("budget") else ("skip",)
    return {
        column.title: (table, column)
        for meaning in meanings
        for table, rows in assembly.items.rows.items()
        for column in table.having(meaning)
        if not table.is_long and any(assembly.items.cells[table].size(row, column) for row in list(rows)[:3])
    }


def _limit(table: Table, column: Column, loose: _Loose, assembly: Assembly) -> None:
    """Make a column the use of a resource, of which the loose figure is available."""
    name = "Budget" if column.meaning == "cost" else column.title
    load = assembly.loads.named("use", name, table.column_name(column))
    items = assembly.items
    for row, item in items.rows[table].items():
        size = items.cells[table].size(row, column) / items.bases.units_in(table, row, column)
        load.figures["time"][item] = Figure(size, column.heading.unit)
    load.limits["available"] = loose.figure, Heading("available")


def _apply(loose: _Loose, meaning: str, assembly: Assembly) -> None:
    items, label = assembly.items, loose.column.heading
    sold = [item for one in items.series(*EARNINGS) for item, figure in one.figures.items() if figure.value]
    figures: dict[Item, Figure] = dict.fromkeys(sold, loose.figure)
    if meaning == "cost" and label.per:
        bases = items.bases
        noun = bases.sizes.known_as(label.per)
        figures = {
            item: loose.figure.times(1 / bases.sizes.of(noun, bases.unit, item, label.text)) for item in sold
        }
    if meaning in assembly.amounts:
        assembly.amounts[meaning] = figures | assembly.amounts[meaning]
    else:
        items.keep(Series(loose.table, replace(loose.column, meaning=meaning), "", figures))
