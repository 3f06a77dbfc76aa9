"""Whether a row of shifts or of stops holds, by what its other cells say of it."""

from goalprog.importing.ledger import Ledger
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.week.words import says, says_only
from goalprog.tables.text import shortened

_OPTIONS = {"skip": "No, leave it out", "keep": "Yes, plan with it"}


def holds(table: Table, row: int, what: str, ledger: Ledger) -> bool:
    """Return whether the plan follows a row. It asks if a cell casts doubt on it. `what` names the row."""
    for column in table.having("skip", "shift"):
        text = table.text(row, column)
        if not text or column.is_chosen:
            continue
        if says_only(text, "cancelled"):
            ledger.left_out.append(f"{table.row_name(row)}: it is marked '{text}'.")
            return False
        if _casts_doubt(text, column):
            said = shortened(text)
            if says_only(text, "no"):
                said = f"{column.title}: {text}"
            question = f"{table.row_name(row)} says '{said}'. Does such a {what} take place?"
            if ledger.ask(table.key, f"{what} {said}", question, _OPTIONS) == "skip":
                ledger.left_out.append(f"{table.row_name(row)}: as you chose.")
                return False
    return True


def _casts_doubt(text: str, column: Column) -> bool:
    heading = column.heading.text
    if says_only(text, "no"):
        return not text.isdigit() and not says(heading, "cancelled", "overtime")
    if says_only(text, "yes"):
        return says(heading, "cancelled", "uncertain")
    if says(text, "cancelled", "uncertain"):
        return True
    is_firm = says(text, "open", "firm", "in_use") and not says(text, "negated")
    return says(heading, "status") and not is_firm
