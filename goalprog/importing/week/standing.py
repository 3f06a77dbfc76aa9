"""Whether a row of shifts or of stops holds, by what its other cells say of it."""

from goalprog.importing.ledger import Ledger
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.week.words import says, says_only
from goalprog.tables.text import shortened

_OPTIONS = {"skip": "No, leave it out", "keep": "Yes, plan with it"}


def holds(table: Table, row: int, what: str, ledger: Ledger) -> bool:
    """Return whether the plan follows a row. It asks if a cell casts doubt on it. `what` names the row."""
    for column in table.having("standing", "skip", "shift", "operators"):
        text = table.text(row, column)
        if not text or (column.is_chosen and column.meaning == "skip"):
            continue
        if says_only(text, "cancelled"):
            ledger.left_out.append(f"{table.row_name(row)}: it is marked '{text}'.")
            return False
        if _casts_doubt(text, column, what):
            said = shortened(text)
            if says_only(text, "no", "yes"):
                said = f"{column.title}: {text}"
            question = f"{table.row_name(row)} says '{said}'. Does such a {what} take place?"
            if ledger.ask(table.key, f"{what} {said}", question, _OPTIONS) == "skip":
                ledger.left_out.append(f"{table.row_name(row)}: as you chose.")
                return False
    return True


def _casts_doubt(text: str, column: Column, what: str) -> bool:
    heading = column.heading.text
    if text.isdigit():
        return text == "0" and what == "shift" and says(heading, "operators", "person")
    if says_only(text, "yes", "no"):
        # A yes speaks against a row under "Cancelled?", and against a stop under "Working?".
        is_about_work = says(heading, "works") and not says(heading, "holiday", "downtime")
        is_inverse = says(heading, "cancelled", "uncertain", "overtime") or (what == "stop" and is_about_work)
        return says_only(text, "yes") == is_inverse
    if what == "stop" and says_only(text, "day_off"):
        return False
    if says(text, "cancelled", "uncertain", "overtime"):
        return True
    if says(heading, "reason", "holiday", "downtime"):
        return False
    if says(text, "denied") or (what == "shift" and says(text, "office")):
        return True
    return says(heading, "status") and not says(text, "open", "firm", "in_use")
