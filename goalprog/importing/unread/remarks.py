"""Raising a doubt for each passage that may matter, and asking what it means once the user picks it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from goalprog.importing.headings import stems_of
from goalprog.importing.ledger import Ledger
from goalprog.importing.names import loosely
from goalprog.importing.plant.parts import Assembly, Doubt
from goalprog.importing.plant.picks import is_picked
from goalprog.importing.plant.remark_figures import is_named
from goalprog.importing.plant.stray_figures import BY_HAND, Amendments, note_for_the_editor
from goalprog.importing.sources import Source
from goalprog.importing.unread.amending_rows import WITHOUT_ROWS, new_figures, question_of
from goalprog.importing.unread.bearing import may_matter
from goalprog.importing.unread.passages import Passage, comments_on
from goalprog.importing.unread.quantities import quantities_in
from goalprog.reading.sheet import few_of
from goalprog.tables.columns import MAX, MIN
from goalprog.tables.text import shortened

# A question that quotes a remark has at least so many of its letters.
_QUOTED = 24
_LONGEST_QUOTE = 160
_MOST_NAMES = 500
_FIRM, _FIGURES, _NONE_MADE = "firm", "figures", "make none"


def doubt_passages(assembly: Assembly, draft: Amendments) -> None:
    """Add a doubt for each passage that may change the plan, and take in those that the user has picked."""
    ledger = assembly.ledger
    things = [*(limit.name for limit in draft.limits()), *draft.products]
    names = [stems_of(name) for name in things[:_MOST_NAMES]]
    accounted = _Accounted(assembly)
    for passage in _about_what_is_planned(assembly):
        if is_picked(passage.title, ledger):
            _ask_what_it_means(passage, assembly, draft)
        elif passage in accounted or not may_matter(passage, names):
            if passage.kind == "comment":
                ledger.left_out.append(f"{passage.place}: {passage.title}.")
            continue
        assembly.doubts.append(Doubt(passage.title, is_loose=True, words=_quoted(passage)))


def note_comments(sources: Sequence[Source], ledger: Ledger) -> None:
    """Name the comments beside a model that the workbook states. The model goes before them."""
    for passage in (passage for source in sources for passage in comments_on(source)):
        if may_matter(passage, names=()):
            ledger.warnings.append(f"{passage.place}: the model may not follow {_quoted(passage)}.")
        else:
            ledger.left_out.append(f"{passage.place}: {passage.title}.")


def _about_what_is_planned(assembly: Assembly) -> Iterator[Passage]:
    """Yield the passages, less those on order lines that are not planned anyway, such as shipped ones."""
    open_lines = {(line.table.key, line.row) for line in assembly.order_lines}
    books = {key for key, _ in open_lines}
    for passage in assembly.passages:
        table = passage.table
        if table and table.key in books and passage.rows and not is_picked(passage.title, assembly.ledger):
            rows = tuple(row for row in passage.rows if (table.key, row) in open_lines)
            if rows:
                yield replace(passage, rows=rows)
        else:
            yield passage


class _Accounted:
    """The passages that another question or a guess has dealt with."""

    def __init__(self, assembly: Assembly) -> None:
        questions = assembly.ledger.questions.values()
        self._said = " ".join([*(question.text for question in questions), *assembly.ledger.guesses])
        self._answers = {loosely(option) for question in questions for option in question.options}
        self._remarks = " ".join(assembly.read_remarks)

    def __contains__(self, passage: Passage) -> bool:
        beginning = passage.text.rstrip(".!")[:_QUOTED]
        if len(beginning) < _QUOTED:
            # A word or two could stand in any question by chance.
            beginning = f"'{beginning}"
        is_quoted = beginning in self._said
        if passage.kind == "note":
            return is_quoted or passage.place in self._said
        if passage.kind != "remark":
            return is_quoted
        quantities = quantities_in(passage.text)
        if passage.text in self._remarks:
            # Its limits have been read, but it may give a price as well.
            return not any(said.is_money_or_share for said in quantities)
        figures = [f"{said.figure.number:g}" for said in quantities]
        figures = [figure for figure in figures if figure != "1"] or figures
        is_offered = bool(figures) and all(
            len(figure) > 1 and loosely(figure) in self._answers for figure in figures
        )
        return is_quoted or is_offered


def _labels(passage: Passage) -> list[str]:
    table = passage.table
    return list(dict.fromkeys(filter(None, map(table.label, passage.rows)))) if table else []


def _order_numbers(passage: Passage) -> list[str]:
    table = passage.table
    if not table or not table.having("order"):
        return []
    numbers = [table.text(row, table.having("order")[0]) for row in passage.rows]
    return list(dict.fromkeys(numbers)) if all(numbers) else []


def _quoted(passage: Passage) -> str:
    """Return how a question names a passage, which is with enough of it to judge it by."""
    quote = f"'{shortened(passage.text.rstrip('.'), _LONGEST_QUOTE)}'"
    if passage.kind == "name":
        return f"the name {quote}"
    if passage.kind == "note" and passage.column:
        return f"{quote} under {shortened(passage.column.title)}, for {few_of(_labels(passage))}"
    if passage.kind == "comment":
        return f"the comment {quote}"
    return f"the remark {quote}"


def _ask_what_it_means(passage: Passage, assembly: Assembly, draft: Amendments) -> None:
    """Offer what a passage could do to its rows, its cell or the products that it names."""
    ledger = assembly.ledger
    names = _labels(passage) or [name for name in draft.products if is_named(name, passage.text)]
    products = [row for row, name in enumerate(draft.products) if name in names] * (not assembly.order_lines)
    options = {answer: figure.words for answer, figure in new_figures(passage).items()}
    if passage.rows:
        rows = "rows" if len(passage.rows) > 1 else "row"
        options[WITHOUT_ROWS] = f"Leave out the {rows} of {few_of(_order_numbers(passage) or names)}"
    elif products:
        options[_NONE_MADE] = f"Make none of {few_of(names)}"
    if products and len(_demands(products, draft)) == len(products):
        options[_FIRM] = f"All the demand for {few_of(names)} must be made"

    answer = _FIGURES if quantities_in(passage.text) else BY_HAND
    if options and (passage.rows or answer == BY_HAND):
        if answer == _FIGURES:
            options[_FIGURES] = "Its figures are a limit, a cost or a loss"
        options[BY_HAND] = "Something else, which I will enter in the editor"
        key, name = question_of(passage)
        text = f"{passage.place}: what follows from {_quoted(passage)}?"
        answer = ledger.answer_to("", name, text, options, key)
    _follow(answer, passage, products, draft, ledger)


def _demands(products: Sequence[int], draft: Amendments) -> dict[int, float]:
    entries = draft.columns.get(MAX) or []
    return {row: most for row in products if entries and isinstance(most := entries[row], float | int)}


def _follow(answer: str, passage: Passage, products: list[int], draft: Amendments, ledger: Ledger) -> None:
    """Change the draft as an answer says. One that changes a table has been followed already."""
    if answer == _FIRM:
        for row, most in _demands(products, draft).items():
            draft.put(MIN, [row], most)
    elif answer == _NONE_MADE:
        draft.put(MIN, products, 0.0)
        draft.put(MAX, products, 0.0)
    elif answer == _FIGURES:
        draft.ask_about_remark(passage.text, quantities_in(passage.text), about=" ".join(_labels(passage)))
    elif answer == BY_HAND:
        note_for_the_editor(_quoted(passage), ledger)
