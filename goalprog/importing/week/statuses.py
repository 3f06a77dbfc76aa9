"""What an order book's status columns say of each line."""

import re
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import takewhile

from goalprog.importing.ledger import DETAIL, Ledger
from goalprog.importing.names import loosely
from goalprog.importing.survey.blocks import says_nothing
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.week.clock import is_date
from goalprog.importing.week.words import plain_words, says, says_only, topics_of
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
_QUOTES = {SKIP: "No, leave them out", QUOTE: "Yes, it may take or decline each", FIRM: "They must be made"}
_DENIED = re.compile(r"(?i)\b(?:not|no longer|off|nicht) (?:on )?(?:hold|held|cancel|gesperrt|storn)")
_QUOTE_NUMBER = re.compile(r"(?i)(?:q|qt|qte|qu|quo|quote|enq|rfq)[-/ #]*\d")
# A remark that only calls an order cancelled, perhaps with the date.
_PLAINLY_CANCELLED = re.compile(r"(?i)[^\W\d]+(?:ed|iert|ée?|ad[oa])(?: on| am| le)?[\d\s./-]*$")


def status_in(text: str) -> str | None:
    """Return the status that a text plainly names, or None."""
    topics = topics_of(text)
    if "negated" in topics:
        return _opposite(text)
    if "cancelled" in topics:
        return CANCELLED
    if ("partly" in topics and not topics & {"held", "quote"}) or says_only(text, "placed"):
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


def _finishes_something_else(text: str) -> bool:
    """Return whether a status is like "Drawing done", in which it is not the order that is finished."""
    if says_only(text, "finished"):
        return False
    before = takewhile(lambda word: not says(word, "finished"), plain_words(text).split())
    return any(len(word) > 2 and word.isalpha() and not says(word, "wholly", "open") for word in before)


def _is_plain_status(remark: str) -> bool:
    """Return whether a remark is as short as "already shipped", and says that the order is not firm."""
    words = remark.split()
    # "20 delivered" is about a part of the order.
    is_short = len(words) <= _LONGEST_TITLE and not remark.partition(" ")[0].isdigit()
    return is_short and not says(remark, "aside_status") and status_in(remark) in (FINISHED, QUOTE)


def _may_hold_remarks(column: Column) -> bool:
    """Return whether a column that is left out may say something of an order's fate."""
    heading = column.heading.text
    is_other = says(heading, "aside_status", "customer", "person", "contact") or column.heading.has(
        "description"
    )
    return says(heading, "remark") or not (is_other or column.is_chosen)


def is_tick(text: str) -> bool:
    """Return whether a cell only says yes or no to its heading."""
    return says_only(text, "yes", "no") or text in ("\u2713", "\u2714")


class Statuses:
    """The statuses of an order book's lines. Any that is not plain is a question."""

    def __init__(
        self, table: Table, ledger: Ledger, is_only_book: bool, legend: Mapping[str, Sequence[str]]
    ) -> None:
        """The `legend` has the words that the files give for each code."""
        self._table, self._ledger, self._legend = table, ledger, legend
        self._columns, self._is_only_book = table.having("status"), is_only_book
        # The words for each code that only the legend explains.
        self.explained: dict[str, str] = {}
        self._known: dict[tuple[int, str], str] = {}
        self._remarks = [column for column in table.having("skip") if _may_hold_remarks(column)]
        # The status that a title gives to the lines below it, with its words.
        self._section = FIRM, ""
        if not self._columns:
            for title in reversed([*table.titles, *(column.heading for column in table.having("order"))]):
                self.begin_section(title.text)
        status, title_words = self._section
        self._is_section_chosen = status != FIRM and is_only_book
        if self._is_section_chosen:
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
        if QUOTE in found and not self._is_section_chosen:
            found = {self._settled_quotes(found[QUOTE]): found[QUOTE]}
        if not any(texts) and FIRM in found and row in self._numbered_as_quotes:
            example = next(iter(self._numbered_as_quotes.values()))
            found = {self._settled_quotes(example): "quote"}
        for column, text in zip(self._columns, texts, strict=True):
            if (column.place, text) not in self._known:
                self._known[column.place, text] = self._read(column, text)
            words = text
            if is_tick(text) or is_date(text) or says(column.heading.text, "paperwork", "gone"):
                words = column.heading.text
            found[self._known[column.place, text]] = words
        for column in self._remarks:
            text = self._table.text(row, column)
            is_stopped = says(text, "cancelled", "held") and not _DENIED.search(text)
            is_doubtful = is_stopped or (not any(texts) and _is_plain_status(text))
            is_doubtful = is_doubtful or (
                says_only(text, "unmade") and not says(column.title, "aside_status")
            )
            if _PLAINLY_CANCELLED.match(text) and says(text.split()[0], "cancelled"):
                found[CANCELLED] = text
            elif is_doubtful and not found.keys() & {CANCELLED, FINISHED}:
                found[self._asked(column, text, HELD)] = text
        status = min(found, key=_PRECEDENCE.index)
        return status, found[status]

    @cached_property
    def _numbered_as_quotes(self) -> dict[int, str]:
        """The numbers such as "Q-312" by their rows, if other lines are numbered in another way."""
        numbers = {
            row: text
            for column in self._table.having("order")[:1]
            for row in self._table.rows("entry")
            if any(map(str.isdigit, text := self._table.text(row, column)))
        }
        quotes = {row: text for row, text in numbers.items() if _QUOTE_NUMBER.match(text)}
        return quotes if len(quotes) < len(numbers) else {}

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
        if says(heading, "paperwork", "gone") and not (
            of_heading or says(heading, "status") or status_in(text)
        ):
            return self._from_paperwork(column, text)
        if says(heading, "cut_off") and is_date(text):
            # Retailers give such a date for the day after which they refuse late goods.
            text = f"{self._table.column_name(column)}: are the lines with a date here cancelled?"
            options = {SKIP: "Yes, leave them out", FIRM: "No, they must be made"}
            return self._ledger.ask(self._table.key, f"status {column.title}", text, options)
        if is_date(text) and not (of_heading or status_in(text)):
            return self._from_paperwork(column, text)
        status = status_in(text) or self._from_legend(text)
        if status_in(text) == FINISHED and _finishes_something_else(text):
            status = None
        if of_heading and (is_tick(text) or is_date(text) or says(heading, "reason")):
            status, text = of_heading, heading
        if status == QUOTE:
            return self._settled_quotes(self.explained.get(text, text))
        if status in _PRECEDENCE:
            return str(status)
        return self._asked(column, text, status)

    def _from_legend(self, code: str) -> str | None:
        meanings = {status_in(words): words for words in self._legend.get(loosely(code), ())}
        meanings.pop(None, None)
        if len(meanings) != 1:
            return None
        status, words = meanings.popitem()
        self.explained[code] = words
        return status

    def _from_paperwork(self, column: Column, text: str) -> str:
        """An invoice may also have been sent ahead of the goods, so the user is asked."""
        is_entry = any(map(str.isdigit, text)) or (is_tick(text) and not says_only(text, "no"))
        # Beside another book, one in which every line has been invoiced may be a record of past sales.
        if not is_entry or (self._is_only_book and column not in self._with_blanks):
            return FIRM
        question = f"{self._table.column_name(column)}: have the lines with an entry here gone out already?"
        options = {SKIP: "Yes, leave them out", FIRM: "No, they must be made"}
        return self._ledger.ask(self._table.key, f"status {column.title}", question, options)

    @cached_property
    def _with_blanks(self) -> list[Column]:
        return list(filter(self._has_blanks, self._columns))

    def _has_blanks(self, column: Column) -> bool:
        """Return whether some line has no entry. What every order has cannot show that it has gone."""
        texts = (self._table.text(row, column) for row in self._table.rows("entry"))
        return any(not text or says_nothing(text) or says_only(text, "no", "undated") for text in texts)

    def _settled_quotes(self, words: str) -> str:
        """Some plants plan with their quotes, and others only keep them in the same list."""
        if says(words, "optional"):
            return QUOTE
        question = f"Some lines are not firm orders ('{shortened(words)}'). Should the plan consider them?"
        return self._ledger.ask("", "quotes", question, _QUOTES)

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
