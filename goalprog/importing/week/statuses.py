"""What an order book's status columns say of each line."""

from goalprog.importing.ledger import DETAIL, Ledger
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.week.clock import is_date
from goalprog.importing.week.words import says, says_only, topics_of
from goalprog.tables.text import shortened

FIRM, QUOTE, HELD, FINISHED, CANCELLED, SKIP = "firm", "quote", "held", "finished", "cancelled", "skip"
# Where a line has several statuses, the first of these counts.
_PRECEDENCE = (CANCELLED, FINISHED, SKIP, QUOTE, FIRM)
_STATUS_OF_TOPIC = {"open": FIRM, "quote": QUOTE, "held": HELD, "finished": FINISHED}
_LONGEST_TITLE = 4
_ANSWERS = {
    FIRM: "They must be made",
    SKIP: "Leave them out",
    QUOTE: "They are quotes, which the plan may decline",
}


def status_in(text: str) -> str | None:
    """Return the status that a text plainly names, or None."""
    topics = topics_of(text)
    if "negated" in topics:
        return _opposite(text)
    if "cancelled" in topics:
        return CANCELLED
    if {"partly", "finished"} <= topics or says_only(text, "placed", "partly"):
        return FIRM
    named = {status for topic, status in _STATUS_OF_TOPIC.items() if topic in topics}
    if named == {QUOTE, FINISHED} and says(text, "sent"):
        return QUOTE
    if len(named) == 1:
        return named.pop()
    return None


def _opposite(text: str) -> str | None:
    """Return the status of "not confirmed", "not shipped" or "not started"."""
    if says(text, "firm"):
        return QUOTE
    if says(text, "finished", "begun", "cancelled", "quote", "held"):
        return FIRM
    return None


def _is_plain_status(remark: str) -> bool:
    """Return whether a remark is as short as "already shipped", and says that the order is not firm."""
    return len(remark.split()) <= _LONGEST_TITLE and status_in(remark) in (FINISHED, QUOTE)


def is_tick(text: str) -> bool:
    """Return whether a cell only says yes or no to its heading."""
    return says_only(text, "yes", "no") or text in ("\u2713", "\u2714")


class Statuses:
    """The statuses of an order book's lines. Any that is not plain is a question."""

    def __init__(self, table: Table, ledger: Ledger, is_only_book: bool) -> None:
        self._table, self._ledger = table, ledger
        self._columns = table.having("status")
        self._known: dict[tuple[int, str], str] = {}
        self._remarks = [column for column in table.having("skip") if says(column.heading.text, "remark")]
        # The status that a title gives to the lines below it, with its words.
        self._section = FIRM, ""
        if not self._columns:
            for title in reversed([*table.titles, *(column.heading for column in table.having("order"))]):
                self.begin_section(title.text)
        status, title_words = self._section
        if status != FIRM and is_only_book:
            # "Complete order book" and "Finished goods orders" are not what they seem.
            text = f"{table.name} is titled '{shortened(title_words)}'. What about its orders?"
            self._section = ledger.ask(table.key, "status", text, _ANSWERS), title_words

    def begin_section(self, title: str) -> bool:
        """Give the lines that follow the status that a title such as "Shipped" names, if it names one."""
        status = status_in(title)
        is_mixed = status == QUOTE and says(title, "placed", "open")
        if status not in _PRECEDENCE or is_mixed or len(title.split()) > _LONGEST_TITLE:
            return False
        self._section = str(status), title
        return True

    def of(self, row: int, texts: list[str]) -> tuple[str, str]:
        """Return the status that a line's cells of status come to, and the words that give it."""
        found = {FIRM: ""}
        if not any(texts):
            found = dict([self._section])
        for column, text in zip(self._columns, texts, strict=True):
            if (column.place, text) not in self._known:
                self._known[column.place, text] = self._read(column, text)
            words = text
            if is_tick(text) or is_date(text):
                words = column.heading.text
            found[self._known[column.place, text]] = words
        for column in self._remarks:
            text = self._table.text(row, column)
            is_doubtful = says(text, "cancelled", "held") or (not any(texts) and _is_plain_status(text))
            if is_doubtful and not found.keys() & {CANCELLED, FINISHED}:
                found[self._asked(column, text, HELD)] = text
        status = min(found, key=_PRECEDENCE.index)
        return status, found[status]

    def _read(self, column: Column, text: str) -> str:
        heading = column.heading.text
        # A heading such as "Shipped" or "Firm?" is itself the status, which its cells affirm or deny.
        of_heading = None
        if not says(heading, "status"):
            of_heading = status_in(heading)
        if of_heading and (says_only(text, "no") or not text):
            return self._denied(column, of_heading, text)
        if not text:
            return FIRM
        status = status_in(text)
        if of_heading and (is_tick(text) or is_date(text) or says(heading, "reason")):
            status, text = of_heading, heading
        if status in _PRECEDENCE:
            return str(status)
        return self._asked(column, text, status)

    def _denied(self, column: Column, of_heading: str, text: str) -> str:
        if of_heading != FIRM:
            return FIRM
        if not text:
            cells = (self._table.text(row, column) for row in self._table.rows("entry"))
            if any(says_only(cell, "no") for cell in cells):
                return FIRM
            return self._asked(column, "empty", None)
        if says(column.heading.text, "firm"):
            return QUOTE
        return self._asked(column, text, HELD)

    def _asked(self, column: Column, text: str, status: str | None) -> str:
        options = _ANSWERS
        if status == HELD:
            options = {SKIP: _ANSWERS[SKIP], **_ANSWERS}
        question = f"{self._table.column_name(column)}: what about the orders that are '{shortened(text)}'?"
        return self._ledger.ask(self._table.key, f"status {shortened(text)}", question, options, reach=DETAIL)
