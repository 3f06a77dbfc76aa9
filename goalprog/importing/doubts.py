"""The last questions about a plant: on figures that nothing explains, and on an absurd plant.

The user first picks the column that is misread, and then says what it holds.
"""

from collections.abc import Mapping, Sequence

from goalprog.importing.ledger import WHOLE_COLUMN, Ledger
from goalprog.importing.plant.parts import Plant
from goalprog.importing.survey.blocks import ROWS_SAMPLED, is_figure
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.trial import Finding
from goalprog.reading.sheet import few_of

Placed = tuple[Table, Column]

NONE = "none"
# After so many questions, a column without any evidence is only named as left out.
_ENOUGH_QUESTIONS = 3
_OF_LABELS = {"station", "code", "sequence", "group", "level", "description"}
_COMMONEST = ("cost", "max", "min", "available", "use", "time", "price", "factor", "machines")


def ask_about_doubts(
    plant: Plant, findings: Sequence[Finding], tables: Sequence[Table], ledger: Ledger
) -> None:
    """Put the questions. An order book has its own on most absurdities."""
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
    _ask_about_unexplained(by_title, ledger)


def _ask_about_absurdity(
    plant: Plant, findings: Sequence[Finding], columns: Mapping[str, Placed], ledger: Ledger
) -> None:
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
        _ask_for_meaning(*columns[answer], ledger)


def _ask_about_unexplained(columns: Mapping[str, Placed], ledger: Ledger) -> None:
    answer = ledger.chosen("?furthercolumn", "further column", [NONE, *columns])
    unexplained = [title for title, placed in columns.items() if _is_unexplained(*placed) or title == answer]
    put = ledger.kept.keys() | {key for key, asked in ledger.questions.items() if asked.answer is None}
    if not answer and (not unexplained or ledger.obstacles or len(put) >= _ENOUGH_QUESTIONS):
        return
    text = f"It is not clear what these figures are: {few_of(unexplained)}. Does the plan depend on any?"
    options = {NONE: "No, leave them out"} | {title: f"Yes, on {title}" for title in unexplained}
    answer = ledger.ask("", "further column", text, options)
    if answer != NONE:
        _ask_for_meaning(*columns[answer], ledger)


def _is_unexplained(table: Table, column: Column) -> bool:
    """Return whether a column of figures is left out for no better reason than that no rule knows it."""
    if table.kind not in ("products", "limits") or column.meaning != "skip":
        return False
    if column.likely or column.reasons or column.is_chosen or not column.heading.text:
        return False
    cells = [table.sheet.rows[row][column.place] for row in table.rows("entry")[:ROWS_SAMPLED]]
    filled = [cell for cell in cells if cell not in ("", 0)]
    if column.heading.has("group", "code") and all(str(cell)[:1].isalpha() for cell in filled):
        # Such as a room of class "ISO 8".
        return False
    is_whole = all(cell % 1 == 0 for cell in filled if isinstance(cell, float))
    if is_whole and column.heading.topics and column.heading.topics <= _OF_LABELS and not column.heading.unit:
        # Such as the line of a recipe, or the number of a department.
        return table.kind == "limits" and column.heading.text.casefold().endswith("s")
    return 2 * sum(map(is_figure, filled)) > len(filled)


def _ask_for_meaning(table: Table, column: Column, ledger: Ledger) -> None:
    """The answer is a choice about the column, which the next reading of the files follows."""
    if column.is_chosen:
        return
    meanings = [*column.likely, *_COMMONEST, *table.meanings]
    if column.meaning != "skip":
        meanings.insert(0, "skip")
    options = {meaning: table.meanings[meaning] for meaning in meanings if meaning in table.meanings}
    flag = column.flag
    if table.source:
        flag += f" in {table.flag}"
    text = f"{table.column_name(column)}: what does this hold?"
    ledger.ask(table.key, flag, text, options, reach=WHOLE_COLUMN, key=column.key)
