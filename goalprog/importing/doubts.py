"""The last questions about a plant: whether an absurd one has a misread column, and on what was not read."""

from collections.abc import Mapping, Sequence

from goalprog.importing.ledger import WHOLE_COLUMN, Ledger
from goalprog.importing.plant.parts import Plant
from goalprog.importing.plant.picks import NONE
from goalprog.importing.survey.tables import Table
from goalprog.importing.trial import Finding
from goalprog.importing.unread.columns import ColumnInTable, is_unexplained, offer_meanings
from goalprog.importing.unread.question import ask_about_the_unread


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
    ask_about_the_unread(by_title, read | plant.unrelated, plant.doubts, ledger)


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
    suspects += [title for title, placed in columns.items() if is_unexplained(*placed) or title == answer]
    options = {NONE: "No, open the plant as it is"} | {title: f"Yes, {title}" for title in suspects}
    text = f"{grave[0].text} Has a column been misread?"
    answer = ledger.ask("", "misread", text, options, reach=WHOLE_COLUMN)
    if answer != NONE:
        offer_meanings(*columns[answer], ledger)
