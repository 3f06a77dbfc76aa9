"""The last questions about a plant: on all figures that nothing has read, and on an absurd plant.

The user first picks what is unread or misread, and then says what it holds.
"""

from collections.abc import Mapping, Sequence, Set

from goalprog.importing.headings import Heading
from goalprog.importing.ledger import WHOLE_COLUMN, WHOLE_TABLE, Ledger
from goalprog.importing.measures import size_headed
from goalprog.importing.plant.parts import Doubt, Plant
from goalprog.importing.plant.picks import NONE, pick_questions, picks
from goalprog.importing.survey.blocks import ROWS_SAMPLED, is_figure
from goalprog.importing.survey.columns import ask_for_meaning
from goalprog.importing.survey.tables import ROW_KINDS, Column, Table
from goalprog.importing.trial import Finding
from goalprog.reading.numerals import numeral
from goalprog.reading.sheet import Cell, few_of

ColumnInTable = tuple[Table, Column]

# Whole numbers under a heading with only these topics name things, and measure nothing.
_LABEL_TOPICS = {"station", "code", "sequence", "group", "level", "description", "aside"}
_COMMONEST_MEANINGS = ("cost", "max", "min", "available", "use", "time", "price", "factor", "machines")


def ask_about_doubts(
    plant: Plant, findings: Sequence[Finding], tables: Sequence[Table], ledger: Ledger
) -> None:
    """Ask whether an absurd plant has a misread column, and whether unread figures matter."""
    # An order book has its own questions about most absurdities.
    is_settled = any(
        asked.name.startswith(("losses", "times of", "no income")) for asked in ledger.questions.values()
    )
    if is_settled:
        findings = []
    columns = [(table, column) for table in tables for column in table.columns]
    titles = [column.title for _, column in columns]
    by_title = {}
    for table, column in columns:
        title = column.title
        if titles.count(title) > 1 or title == NONE:
            title = table.column_name(column)
        by_title[title] = table, column
    _ask_about_absurdity(plant, findings, by_title, ledger)
    read = {origin.key for origins in plant.origins.values() for origin in origins}
    _ask_about_unexplained(by_title, read, plant.doubts, ledger)


def _ask_about_absurdity(
    plant: Plant, findings: Sequence[Finding], columns: Mapping[str, ColumnInTable], ledger: Ledger
) -> None:
    """Ask which column is behind the first grave finding, and then what that column holds."""
    # The answer stays valid once the column has been mended, and the finding is gone.
    answer = ledger.chosen("?misread", "misread", [NONE, *columns])
    grave = [finding for finding in findings if finding.is_grave]
    is_preview = any(question.answer is None for question in ledger.questions.values())
    if not grave or ledger.obstacles or (is_preview and not answer):
        return
    keys = [origin.key for key in grave[0].keys for origin in plant.origins.get(key, ())]
    titles = {column.key: title for title, (_, column) in columns.items()}
    suspects = [titles[key] for key in keys if key in titles]
    suspects += [title for title, placed in columns.items() if _is_unexplained(*placed) or title == answer]
    options = {NONE: "No, open the plant as it is"} | {title: f"Yes, {title}" for title in suspects}
    text = f"{grave[0].text} Has a column been misread?"
    answer = ledger.ask("", "misread", text, options, reach=WHOLE_COLUMN)
    if answer != NONE:
        _offer_meanings(*columns[answer], ledger)


def _ask_about_unexplained(
    columns: Mapping[str, ColumnInTable], read: Set[str], doubts: Sequence[Doubt], ledger: Ledger
) -> None:
    """Ask about all figures that were left out without a reason, and after each pick about the rest."""
    others = {doubt.title: doubt for doubt in doubts}
    unexplained = [title for title, placed in columns.items() if _is_unexplained(*placed)]
    # A column that answers another question, as the size of a load may, has been read.
    answers = {
        asked.answer or next(iter(asked.options))
        for asked in ledger.questions.values()
        if asked.name.startswith(("size of", "figure ", "load of"))
    }
    unexplained = [
        title for title in unexplained if title not in answers and columns[title][1].key not in read
    ]
    left = list(dict.fromkeys([*unexplained, *others]))
    valid_answers = [NONE, *columns, *others]
    if any(not key.startswith("?furthercolumn") for key in ledger.kept):
        # A pick stays valid once what it names has been given a meaning, and is no longer in doubt.
        valid_answers += picks(ledger)
    for number, (key, name) in enumerate(pick_questions()):
        answer = ledger.chosen(key, name, valid_answers)
        if not answer and (not left or ledger.obstacles):
            return
        titles = list(left)
        if answer and answer != NONE and answer not in titles:
            titles.append(answer)
        subject = "These also" if number else "These"
        text = f"{subject} have figures that were not read: {few_of(titles)}."
        options = {NONE: "No, leave them out"} | {title: f"Yes, on {title}" for title in titles}
        answer = ledger.ask("", name, f"{text} Does the plan depend on any?", options, key=key)
        if answer == NONE:
            return
        if answer in others and answer not in unexplained:
            _follow_up(others[answer], ledger)
        elif answer in columns:
            _offer_meanings(*columns[answer], ledger)
        left = [title for title in left if title != answer]


def _follow_up(doubt: Doubt, ledger: Ledger) -> None:
    """Ask what a table or a row holds. For anything else, say how the files could state it."""
    table, row = doubt.table, doubt.row
    if doubt.is_loose:
        return
    if table and row is None and len(table.ways) > 1:
        text = f"{table.name}: what does this table hold?"
        ledger.ask(table.key, table.flag, text, table.ways, reach=WHOLE_TABLE, key=table.key)
    elif table and row is not None and table.kind == "products" and not table.is_long:
        options = {kind: words for kind, words in ROW_KINDS.items() if kind != "entry"}
        text = f"{table.row_name(row)}: what does this hold?"
        ledger.ask(table.key, f"row {doubt.title}", text, options, reach=WHOLE_COLUMN, key=table.row_key(row))
    else:
        ledger.obstacles.append(
            f"The plan depends on {doubt.title}, which could not be read. Give it a column among the "
            "products, or open the plant without it and add it in the editor."
        )


def _is_unexplained(table: Table, column: Column) -> bool:
    """Return whether a column of figures is left out for no better reason than that no rule knows it."""
    # An order book has its own questions about its columns.
    if column.meaning != "skip" or table.kind == "orders":
        return False
    if _is_the_only_cap(table, column):
        return True
    if column.likely or column.reasons or column.is_chosen or not column.heading.text:
        return False
    heading = column.heading
    is_measured = heading.has("cost", "price", "income", "time", "setup", "demand")
    is_stating = is_measured or heading.currency or heading.is_percent or heading.is_timed
    if table.kind not in ("products", "limits") and (heading.has("total") or not is_stating):
        # A calendar or a plan has many numbers that only name things, such as a week or a line.
        return False
    cells = [table.sheet.rows[row][column.place] for row in table.rows("entry")[:ROWS_SAMPLED]]
    filled = [cell for cell in cells if cell not in ("", 0)]
    if _holds_codes(table, heading, filled):
        return False
    is_whole = all(cell % 1 == 0 for cell in filled if isinstance(cell, float))
    if is_whole and heading.topics and heading.topics <= _LABEL_TOPICS and not heading.unit:
        # These number a recipe's lines or the departments. But a plural such as "Lines" may count machines.
        return table.kind == "limits" and heading.text.casefold().endswith("s")
    # Under a heading of money or time, "12 c" is a figure though its unit is not known.
    figures = [cell for cell in filled if is_figure(cell) or (is_measured and numeral(str(cell)))]
    # A bound may be a figure for a few products, and any words for "none" for the others.
    return 2 * len(figures) > len(filled) or (
        bool(figures) and heading.has("max", "min", "limit", "demand", "firm")
    )


def _is_the_only_cap(table: Table, column: Column) -> bool:
    """Return whether it is headed as the most that can be sold, which no other word in it can outweigh."""
    heading = column.heading
    is_named = heading.has("max") and heading.has("demand") and not heading.has("past", "price", "revenue")
    is_open = table.kind == "products" and not (table.having("max") or column.is_chosen)
    return is_named and is_open and "max" in column.likely


def _holds_codes(table: Table, heading: Heading, cells: Sequence[Cell]) -> bool:
    """Return whether the cells are codes with digits, such as the class "ISO 8" or the article "0042"."""
    if heading.has("group", "code") and all(str(cell)[:1].isalpha() for cell in cells):
        return True
    # In a text file every cell is text, so there it says nothing that digits are stored as text.
    if table.sheet.separator or not all(isinstance(cell, str) and cell.isdigit() for cell in cells):
        return False
    if table.is_long and heading.topics and heading.topics <= {"material", "product", "code"}:
        return True
    return any(str(cell).startswith("0") for cell in cells)


def _offer_meanings(table: Table, column: Column, ledger: Ledger) -> None:
    """Ask what a column holds. The next reading of the files follows the answer."""
    if column.is_chosen:
        return
    meanings = [*column.likely, *_COMMONEST_MEANINGS, *table.meanings]
    if size_headed(column.heading.text):
        meanings.insert(0, "size")
    if column.meaning != "skip":
        meanings.insert(0, "skip")
    options = {meaning: table.meanings[meaning] for meaning in meanings if meaning in table.meanings}
    ask_for_meaning(table, column, options, ledger)
