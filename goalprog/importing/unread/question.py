"""The last question of an import, on all that was not read and could change the plan.

The user first picks one of these things, then says what it holds, and is then asked about the rest.
"""

from collections.abc import Mapping, Sequence, Set

from goalprog.importing.ledger import WHOLE_COLUMN, WHOLE_TABLE, Ledger
from goalprog.importing.names import loosely
from goalprog.importing.plant.parts import Doubt
from goalprog.importing.plant.picks import NONE, dismissal_key, pick_questions, picks
from goalprog.importing.plant.stray_figures import note_for_the_editor
from goalprog.importing.survey.tables import ROW_KINDS
from goalprog.importing.unread.columns import ColumnInTable, is_unexplained, offer_meanings

_MOST_QUOTED = 6


def ask_about_the_unread(
    columns: Mapping[str, ColumnInTable], read: Set[str], doubts: Sequence[Doubt], ledger: Ledger
) -> None:
    """Ask about the doubts, and about the columns, by title, whose keys are not among the `read`."""
    others = {doubt.title: doubt for doubt in doubts}
    unexplained = _unexplained(columns, read, ledger)
    left = [title for title in dict.fromkeys([*unexplained, *others]) if not _was_dismissed(title, ledger)]
    valid_answers = [NONE, *columns, *others]
    if any(not key.startswith("?furthercolumn") for key in ledger.kept):
        # A pick stays valid once what it names has been given a meaning, and is no longer in doubt.
        known = set(map(loosely, valid_answers))
        valid_answers += [pick for pick in picks(ledger) if loosely(pick) not in known]
    for number, (key, name) in enumerate(pick_questions()):
        answer = ledger.chosen(key, name, valid_answers)
        if not answer and (not left or ledger.obstacles):
            return
        titles = list(left)
        if answer and answer != NONE and answer not in titles:
            titles.append(answer)
        text = _text([others[title].words or title if title in others else title for title in titles], number)
        options = {NONE: "No, leave it out" if len(titles) == 1 else "No, leave them out"}
        options |= {title: "Yes" if len(titles) == 1 else f"Yes, on {title}" for title in titles}
        if ledger.ask("", name, text, options, key=key) == NONE or not answer:
            ledger.kept |= {dismissal_key(title): NONE for title in titles if answer}
            return
        if answer in others and answer not in unexplained:
            _follow_up(others[answer], ledger)
        elif answer in columns:
            offer_meanings(*columns[answer], ledger)
        left = [title for title in left if title != answer]


def _unexplained(columns: Mapping[str, ColumnInTable], read: Set[str], ledger: Ledger) -> list[str]:
    # A column that answers another question, as the size of a load may, has been read.
    answers = {
        asked.answer or next(iter(asked.options))
        for asked in ledger.questions.values()
        if asked.name.startswith(("size of", "figure ", "load of"))
    }
    asked_about = " ".join(asked.text for asked in ledger.questions.values())
    return [
        title
        for title, (table, column) in columns.items()
        if is_unexplained(table, column)
        and title not in answers
        and column.key not in read
        and not (table.kind == "orders" and table.column_name(column) in asked_about)
    ]


def _was_dismissed(title: str, ledger: Ledger) -> bool:
    """Return whether the user has said, of an earlier file, that the plan does not depend on this."""
    key = dismissal_key(title)
    return key in ledger.choices and bool(ledger.heed(key, NONE))


def _text(things: Sequence[str], picks_before: int) -> str:
    listed = "; ".join(things[:_MOST_QUOTED])
    if len(things) > _MOST_QUOTED:
        listed += f"; and {len(things) - _MOST_QUOTED:,} more"
    also = " either" if picks_before else ""
    if len(things) == 1:
        return f"This was not read{also}: {listed}. Does the plan depend on it?"
    return f"These were not read{also}: {listed}. Does the plan depend on any?"


def _follow_up(doubt: Doubt, ledger: Ledger) -> None:
    """Ask what a table or a row holds. Anything else is left to the editor."""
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
        note_for_the_editor(doubt.title, ledger)
