"""What a line of figures beside a model's products holds, where no formula says."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from goalprog.importing.headings import IN_THOUSANDS, Heading, heading_of
from goalprog.importing.ledger import WHOLE_COLUMN, Ledger
from goalprog.importing.names import loosely
from goalprog.importing.rules.signs import agree
from goalprog.importing.rules.tables import EARNINGS, PRODUCTS
from goalprog.importing.stated.book import Place
from goalprog.importing.stated.evaluator import Evaluator
from goalprog.importing.stated.labels import (
    LEFT,
    UP,
    Label,
    label_of_line,
    label_towards,
)
from goalprog.importing.stated.linear import Linear
from goalprog.importing.stated.marking import line_name
from goalprog.importing.stated.program import Program, Relation, constraint_of, expression_at
from goalprog.importing.stated.words import is_fixed_cost, is_money, speaks_of
from goalprog.importing.survey.clues import Known, TableClues
from goalprog.importing.survey.columns import verdicts_on
from goalprog.importing.week.words import plain_words
from goalprog.reading.sheet import Percentage, Sheet

MEANINGS = {
    "max": "The most of each product",
    "min": "The least of each product",
    "cost": "A further cost of each unit",
    "skip": "Leave out",
}
_RELATIONS: dict[str, Relation] = {"max": "<=", "min": ">="}
BESIDE_THE_POINT = ("aside", "past", "tax", "gross_price", "reorder")
_MOST_ASKED = 2
# A plan that Solver has found may exceed a limit by its rounding.
_OVERLOAD = 1.001
# "Part no." numbers the products, and "No more than" does not.
_LONGEST_CODE_LABEL = 2


@dataclass(frozen=True)
class Line:
    """A figure for each of some products, under one label."""

    label: Label
    # By each product's changing cell.
    cells: dict[Place, Place]
    # One of MEANINGS, or that of a column in a table of products. It is empty if it has to be asked.
    meaning: str = ""

    @property
    def is_the_plan(self) -> bool:
        """Whether its cells are the amounts themselves."""
        return all(amount == cell for amount, cell in self.cells.items())

    @property
    def choice(self) -> tuple[str, str]:
        """The key and the flag's name of the choice that says what it is."""
        place = self.label.place
        return f"?figures {loosely(place.sheet)} {loosely(self.label.text)}", f"figures {self.label.text}"


def is_past(heading: Heading) -> bool:
    """Return whether a label speaks of what has happened, rather than of a plan."""
    return heading.has("past") or speaks_of(heading.text, "actual")


def with_meanings(program: Program, lines: list[Line]) -> list[Line] | None:
    """Return the lines with their meanings, or None if one is more than a model can take in."""
    book = program.book
    factors = {cell for line in lines for own in line.cells.values() for cell in book.precedents(own)}
    found = []
    for line, meaning in zip(lines, _surveyed_meanings(program, lines), strict=True):
        meaning = _meaning_of(program, line, meaning)
        if meaning not in _RELATIONS and any(map(book.has_formula, line.cells.values())):
            meaning = "skip"
        found.append(replace(line, meaning=meaning))
    # A most that is worked out from a forecast stands in its place.
    bounds = {cell for line in found if line.meaning in _RELATIONS for cell in line.cells.values()}
    factors &= book.with_precedents(bounds)
    found = [
        replace(line, meaning="skip") if factors.issuperset(line.cells.values()) else line for line in found
    ]
    if any(_counts_other_things(program, line, lines) for line in found if line.meaning in ("", *_RELATIONS)):
        return None
    found = list(_without_known_money(program, found))
    sides = [
        (line.meaning, line.label.heading.has("demand", "order", "firm"))
        for line in found
        if line.meaning in _RELATIONS
    ]
    unclear = [line for line in found if not line.meaning]
    if len(set(sides)) < len(sides) or len(unclear) > _MOST_ASKED:
        return None
    if any(line.meaning not in ("", *MEANINGS) for line in found):
        return None
    if all(line.meaning not in ("", "max") for line in found):
        found += _plan_as_demand(program)
    return found


def _counts_other_things(program: Program, line: Line, lines: Sequence[Line]) -> bool:
    """Return whether a line counts bottles or thousands, say, while the plan counts cases."""
    label = label_of_line(program.book, program.variables)
    plan = label.text if label else ""
    if label and IN_THOUSANDS.search(line.label.text) and not IN_THOUSANDS.search(plan):
        return True
    for other in lines:
        things, _, pack = other.label.text.casefold().replace("/", " per ").partition(" per ")
        is_size = other is not line and _repeats(plan, pack)
        if is_size and _repeats(line.label.text, things):
            return True
    return False


def _repeats(text: str, part: str) -> bool:
    """Return whether a text has all the words of another, in the singular or the plural."""
    words, wanted = ({word.removesuffix("s") for word in plain_words(one).split()} for one in (text, part))
    return bool(wanted) and wanted <= words


def _is_overloaded(program: Program) -> bool:
    """Return whether the sheet's amounts take more than there is."""
    for constraint in program.constraints:
        terms = constraint.terms.terms.items()
        used = sum(weight * (program.book.number(place) or 0.0) for place, weight in terms)
        if constraint.relation == "<=" and used > _OVERLOAD * constraint.bound:
            return True
    return False


def _plan_as_demand(program: Program) -> Iterator[Line]:
    """Yield the amounts themselves as a line to ask about, if they may be all that can be sold."""
    label = label_of_line(program.book, program.variables)
    is_capped = any(len(one.terms.nonzero) == 1 and one.relation != ">=" for one in program.constraints)
    if not label or is_capped or program.is_minimised or not all(map(program.book.number, program.variables)):
        return
    # The same amount of each of many products is where a trial starts.
    is_even = len(program.variables) > 2 and len(set(map(program.book.number, program.variables))) == 1
    is_plan = label.heading.has("decision") or speaks_of(label.text, "trial")
    is_plan |= is_even and not label.heading.has("demand")
    if not is_plan and (label.heading.has("demand") or (_is_overloaded(program) and label.heading.name)):
        yield Line(label, {amount: amount for amount in program.variables})


def _surveyed_meanings(program: Program, lines: Sequence[Line]) -> list[str]:
    """Return what the rules for a table of products take each line for."""
    book = program.book
    rows = [["Product", *(line.label.text for line in lines)]]
    cells = [
        [
            f"Item {amount.address}",
            *(book.cell(line.cells[amount]) if amount in line.cells else "" for line in lines),
        ]
        for amount in program.variables
    ]
    sheet = Sheet("", [*rows, *cells], range(1, len(cells) + 2), range(1, len(lines) + 2))
    clues = TableClues(sheet, list(map(heading_of, rows[0])), [], Known(), names={0: "product"})
    return [verdict.meaning or "" for verdict in verdicts_on(clues, PRODUCTS)[1:]]


def _meaning_of(program: Program, line: Line, surveyed: str) -> str:
    heading = line.label.heading
    label = label_of_line(program.book, program.variables)
    plan = label.heading if label else Heading("")
    if (is_fixed_cost(heading) and not heading.has("setup")) or is_past(heading):
        return "skip"
    if surveyed in _RELATIONS:
        spans = {heading.span, *(other.span for other in _limit_headings(program)), plan.span} - {""}
        is_unlike = heading.count != plan.count or len({heading.unit, plan.unit} - {"", "pcs"}) > 1
        is_share = any(isinstance(program.book.cell(cell), Percentage) for cell in line.cells.values())
        if (
            is_unlike
            or is_share
            or (heading.span and len(spans) > 1)
            or (program.is_minimised and surveyed == "max")
        ):
            return "other"
        return surveyed
    pack = heading.text.casefold().replace("/", " per ").partition(" per ")[2]
    if surveyed == "step" and _repeats(plan.text, pack):
        # "Pops per case" beside "Cases to make" only describes what the plan counts.
        return "skip"
    if surveyed == "skip" and heading.has(*BESIDE_THE_POINT, "measure", "decision", "income"):
        return surveyed
    if heading.has("code") and len(heading.text.split()) <= _LONGEST_CODE_LABEL:
        return "skip"
    if surveyed in ("", "skip", "code"):
        is_work = heading.is_timed or heading.is_percent or heading.unit not in ("", "pcs")
        return "other" if is_work else ""
    return surveyed


def _limit_headings(program: Program) -> Iterator[Heading]:
    for constraint in program.constraints:
        for side in (LEFT, UP):
            if constraint.other and (label := label_towards(program.book, constraint.other, side)):
                yield label.heading


def _without_known_money(program: Program, lines: list[Line]) -> Iterator[Line]:
    """Yield the lines. Prices are left out, and so are the costs by which they exceed the income."""

    def figures(meaning: str) -> list[float]:
        cells = [line.cells for line in lines if line.meaning == meaning]
        return [
            sum(program.book.number(own[amount]) or 0.0 for own in cells if amount in own)
            for amount in program.variables
        ]

    margins = [price - cost for price, cost in zip(figures("price"), figures("cost"), strict=True)]
    is_net = agree(margins, [program.income.terms.get(amount, 0.0) for amount in program.variables])
    for line in lines:
        if line.meaning in EARNINGS or (line.meaning == "cost" and is_net):
            yield replace(line, meaning="skip")
        elif line.meaning == "cost":
            yield replace(line, meaning="")
        else:
            yield line


def take_in_lines(program: Program, lines: Sequence[Line], ledger: Ledger) -> list[Line]:
    """Add the lines to the program, and return them with the meanings that they were given."""
    book = program.book
    settled: list[Line] = []
    for line in lines:
        key, name = line.choice
        meaning = ledger.chosen(key, name, MEANINGS) or line.meaning
        if not line.meaning:
            place = line_name(book, sorted(line.cells.values()))
            text = f"No formula of the plan uses {place}. What does it hold?"
            first, words = _likeliest(program, line, [*settled, *lines]), MEANINGS
            if line.is_the_plan:
                text = f"The workbook's totals are for {place}. What does it hold?"
                first = "max" if _is_overloaded(program) else "skip"
                words = {"max": MEANINGS["max"], "skip": "A plan that is being tried"}
            meaning = ledger.ask("", name, text, {first: words[first], **words}, reach=WHOLE_COLUMN, key=key)
        cells = line.cells if meaning != "skip" else {}
        figures = {amount: expression_at(Evaluator(book, []), cell) for amount, cell in cells.items()}
        if meaning in _RELATIONS:
            program.constraints += [
                constraint_of(amount, Linear({amount: 1.0}), _RELATIONS[meaning], figure, line.cells[amount])
                for amount, figure in figures.items()
            ]
        elif meaning == "cost":
            costs = Linear({amount: abs(figure.constant) for amount, figure in figures.items()})
            program.income = program.income.minus(costs)
            program.further_costs.append(line.label.text)
            program.named_cells += line.cells.values()
        settled.append(replace(line, meaning=meaning))
    return settled


def _likeliest(program: Program, line: Line, others: Sequence[Line]) -> str:
    """Return what a line is by its numbers: a most lies above the plan and the least, and a least below."""
    book = program.book
    numbers = {amount: book.number(cell) or 0.0 for amount, cell in line.cells.items()}
    if is_money(line.label.heading) or any(number % 1 for number in numbers.values()):
        is_small = all(
            abs(number) < program.income.terms.get(amount, 0) for amount, number in numbers.items()
        )
        return "cost" if is_small and not line.label.heading.has("overhead") else "skip"
    known = {other.meaning for other in others}
    has_gaps = len(numbers) < len(program.variables) or 0 in numbers.values()
    is_below = 2 * sum(number <= (book.number(amount) or 0) for amount, number in numbers.items()) > len(
        numbers
    )
    if "min" not in known and (has_gaps or is_below) and ("max" in known or is_below):
        return "min"
    return "skip" if "max" in known else "max"
