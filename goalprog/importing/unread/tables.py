"""The tables and rows that were not understood, and that may be about the plant."""

from goalprog.importing.headings import heading_of, stems_of
from goalprog.importing.names import loosely
from goalprog.importing.plant.loose_figures import names_something
from goalprog.importing.plant.parts import Assembly, Doubt
from goalprog.importing.survey.blocks import ROWS_SAMPLED, is_figure, is_word
from goalprog.importing.survey.tables import Table
from goalprog.importing.week.words import says
from goalprog.reading.rough_numbers import size_of
from goalprog.reading.sheet import few_of, text_of

# The headings of a table that would change a plan, whatever its rows are called.
_OF_A_PLAN = ("cost", "price", "deduction", "available", "demand", "firm", "setup", "lost", "scrap", "shifts")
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
    "reserved",
    "safety",
    "scrap",
    "yield",
    "incoming",
)
# More strange names than this in one table are articles that are not planned.
_MOST_DOUBTED = 5


def doubt_tables(assembly: Assembly) -> None:
    """Add a doubt for each table that no rule knows, or that was understood and then found no use."""
    asked_about = " ".join(question.text for question in assembly.ledger.questions.values())
    for table in assembly.tables:
        is_unread = not table.is_chosen and (
            not table.reasons if table.kind == "skip" else _came_to_nothing(table, assembly)
        )
        is_alone = sum(other.source == table.source for other in assembly.tables) == 1
        name = table.source if is_alone and table.source else table.name
        is_asked_about = table.key in assembly.ledger.questions or name in asked_about
        if is_unread and not is_asked_about and _is_about_the_plant(table, assembly):
            assembly.doubts.append(Doubt(table.name, table))


def _came_to_nothing(table: Table, assembly: Assembly) -> bool:
    reasons = ("it names nothing that the products use", "the plan has no dates")
    return any(f"{table.name}: {reason}." in assembly.ledger.left_out for reason in reasons)


def doubt_strangers(assembly: Assembly) -> None:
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
            is_a_measure = label.has(*_OF_LIMITS) or label.is_timed or label.unit or label.is_percent
            is_special = is_a_measure and not label.has("result", "total") and not table.is_long
            has_figures = any(
                is_figure(table.sheet.rows[row][column.place])
                for column in table.columns
                if column.holds_figures
            )
            if has_figures and (is_special or lacks_some):
                assembly.doubts.append(Doubt(label.text, table, row))


def _is_about_the_plant(table: Table, assembly: Assembly) -> bool:
    """Return whether a table has the plant's names, a key of its tables, or the headings of a plan."""
    rows = table.sheet.rows[:ROWS_SAMPLED]
    headings = [text_of(cell) for cell in rows[0] if is_word(cell)]
    captions = [*headings, table.sheet.name or table.source]
    if len(rows) < 2 or any(heading_of(text).has("past", "result") for text in captions):
        return False
    texts = {text_of(cell) for cells in rows for cell in cells if is_word(cell)}
    names = [text for text in texts if stems_of(text) and names_something(text, assembly)]
    with_figures = [cells for cells in rows if any(is_figure(cell) and size_of(cell) for cell in cells)]
    if not with_figures:
        # As a list of the products that are discontinued.
        return bool(names) and any(says(text, "retired", "not_made", "held", "downtime") for text in captions)
    if (len(names) > 1 and len(with_figures) > 1) or (names and table.kind != "skip"):
        return True
    if len(headings) < 2:
        # A list of labelled figures has no headings, and its figures are weighed one by one.
        return False
    is_of_a_plan = any(heading_of(text).has(*_OF_A_PLAN) for text in headings)
    has_shares = any(str(cell).endswith("%") for cells in rows[1:] for cell in cells)
    is_linked = not _unread_headings(assembly).isdisjoint(map(loosely, headings))
    return is_of_a_plan or (is_linked and has_shares)


def _unread_headings(assembly: Assembly) -> set[str]:
    return {loosely(column.heading.text) for table in assembly.tables for column in table.having("skip")}
