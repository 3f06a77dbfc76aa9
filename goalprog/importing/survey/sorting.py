"""Working out what each block of the files holds, which way it runs, and what its columns mean.

Tables explain one another: a list of prices names the products, by which a recipe is recognised, whose
materials tell a list of stock. So all blocks are read several times, each time with the names found before.
"""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, replace
from functools import cache, cached_property

from goalprog.importing import registry
from goalprog.importing.evidence import CLEAR_LEAD, DECISIVE, Evidence, Verdict, weigh
from goalprog.importing.headings import Heading
from goalprog.importing.ledger import WHOLE_TABLE, Ledger
from goalprog.importing.rules.tables import LIMITS, PRODUCTS
from goalprog.importing.sources import Found
from goalprog.importing.survey.cards import as_cards, with_owners
from goalprog.importing.survey.clues import Known, TableClues, share_known
from goalprog.importing.survey.columns import columns_of, has_a_choice, verdicts_on, with_answers
from goalprog.importing.survey.editions import with_one_edition
from goalprog.importing.survey.heading_rows import headings_in, titles_of
from goalprog.importing.survey.indented import with_parents
from goalprog.importing.survey.kinds import TableKind
from goalprog.importing.survey.known import known_from
from goalprog.importing.survey.links import linked
from goalprog.importing.survey.lookups import with_lookups
from goalprog.importing.survey.margins import split_at_margin
from goalprog.importing.survey.rows import row_kinds_of
from goalprog.importing.survey.shapes import sample_of, turned, with_headings
from goalprog.importing.survey.tables import LEFT_OUT, Table
from goalprog.importing.survey.unrelated import without_unrelated
from goalprog.importing.week.finished_stock import with_stock_as_cost
from goalprog.importing.week.routing_layouts import with_routings_marked
from goalprog.reading.sheet import Sheet, text_of
from goalprog.tables.draft import MOST_LIMITS

EARLIER_PASSES = 2
# A table with more rows than this is tried the other way round only if it is about as wide.
MOST_ROWS_TURNED = 200
_SOLVER_REPORT = re.compile(r"Microsoft Excel \d+\.\d+ ")


@cache
def _kinds() -> list[TableKind]:
    """Return all kinds of table, with what the registry adds to those of a product mix."""
    extended = [
        replace(
            kind,
            meanings={**kind.meanings, **registry.FURTHER_MEANINGS.get(kind.name, {})},
            column_rules=[*kind.column_rules, *registry.FURTHER_RULES.get(kind.name, ())],
            of_text={*kind.of_text, *registry.FURTHER_TEXTS},
        )
        for kind in (PRODUCTS, LIMITS)
    ]
    return [*extended, *registry.FURTHER_KINDS]


def surveyed(blocks: Sequence[Found], ledger: Ledger, unwanted: Sequence[str] = ()) -> list[Table]:
    """Return a table for each block. Those on the `unwanted` sources are left out."""
    blocks = with_routings_marked(linked(as_cards(blocks)))
    first_rows = [tuple(cell for row in found.block.sheet.rows[:1] for cell in row) for found in blocks]
    twins = defaultdict(list)
    for found, first_row in zip(blocks, first_rows, strict=True):
        twins[first_row].append(found)
    surveys = [
        _Survey(found, found.source.name in unwanted, twins[first_row])
        for found, first_row in zip(blocks, first_rows, strict=True)
    ]
    known = Known()
    for _ in range(EARLIER_PASSES):
        tables = [survey.table(known, ledger.for_rehearsal()) for survey in surveys]
        known = known_from(tables, known)
    # Only with the products known can a lookup be joined to them, and a grid be told from its margin.
    reshaped = [
        survey.of(part)
        for survey, found, table in zip(surveys, with_lookups(blocks, tables, known), tables, strict=True)
        for part in split_at_margin(found, table, known, ledger)
    ]
    if reshaped != surveys:
        surveys = reshaped
        for _ in range(EARLIER_PASSES):
            known = known_from([survey.table(known, ledger.for_rehearsal()) for survey in surveys], known)
    return without_unrelated([survey.table(known, ledger) for survey in surveys])


@dataclass(frozen=True)
class _View:
    """A block, one way round."""

    sheet: Sheet
    headings: Sequence[Heading]
    titles: Sequence[Heading]


@dataclass(frozen=True)
class _Reading:
    """A view, read as one kind of table."""

    kind: TableKind
    clues: TableClues
    verdicts: Sequence[Verdict]

    @property
    def way(self) -> str:
        return self.kind.name + " across" * self.clues.sheet.is_turned

    @property
    def label(self) -> str:
        if not self.kind.may_be_turned:
            return self.kind.label
        if self.clues.sheet.is_turned:
            return f"{self.kind.label}, across the columns"
        return f"{self.kind.label}, down the rows"

    @property
    def could_matter(self) -> bool:
        """Whether it has figures about things that the plant has, and no rule says that they do not count."""
        clues = self.clues
        if self.kind.name == "products":
            is_known = any(column.names_products for column in clues.having("product", "code"))
        else:
            names = clues.having("station", "material", "code")
            is_known = self.kind.name == "limits" and any(
                column.names_machines or column.names_materials for column in names
            )
        has_figures = any(clues.meanings.get(column.place) != "skip" for column in clues.figures)
        return clues.known.is_settled and is_known and has_figures

    @property
    def evidence(self) -> list[Evidence]:
        found = [replace(one, meaning=self.way) for one in weigh(self.kind.table_rules, self.clues).evidence]
        if self.clues.sheet.is_turned and sum(one.score for one in found) > 0:
            # Of two readings that are as good, the one with its headings on top is meant.
            found.append(Evidence(self.way, -CLEAR_LEAD, ""))
        return found


class _Survey:
    def __init__(self, found: Found, is_unwanted: bool, twins: Sequence[Found]) -> None:
        """Its `twins` are the blocks with the same headings, itself included."""
        self._found, self._twins = found, twins
        self._reason_to_skip = ""
        first_cell = next((cell for row in found.source.sheet.rows[:1] for cell in row if cell != ""), "")
        if is_unwanted:
            self._reason_to_skip = "another sheet counts instead"
        elif _SOLVER_REPORT.match(text_of(first_cell)):
            self._reason_to_skip = "it is one of Solver's reports"

    def of(self, found: Found) -> "_Survey":
        """Return the survey of a block that was made from this one's."""
        if found is self._found:
            return self
        return _Survey(found, False, [found])

    @cached_property
    def _plain_views(self) -> list[_View]:
        block = self._found.block
        sheets = [with_parents(block.sheet)]
        if block.is_margin:
            sheets = [block.sheet]
        elif block.is_across:
            sheets = [turned(block.sheet)]
        elif block.is_list:
            sheets = [with_headings(block.sheet)]
        elif any("station" in topics for topics in self._found.topics.values()):
            # Its rows are known to be steps or machines.
            pass
        elif len(block.sheet.rows) <= max(MOST_ROWS_TURNED, 3 * len(block.sheet.column_numbers)):
            sheets.append(turned(block.sheet))
        return [
            self._view(sheet)
            for sheet in sheets
            if len(sheet.rows) > 1 and len(sheet.column_numbers) <= 3 * MOST_LIMITS
        ]

    def _view(self, sheet: Sheet, listed: Set[str] = frozenset()) -> _View:
        block = self._found.block
        titles = titles_of(block, sheet, self._found.source.title)
        headings = list(headings_in(sheet, block.above, titles, listed))
        if not sheet.is_turned:
            for place, topics in self._found.topics.items():
                headings[place] = replace(headings[place], topics=topics)
        for place, heading in enumerate(headings):
            if heading.text in self._found.links:
                headings[place] = replace(heading, topics=frozenset({"aside"}), name="")
        return _View(sheet, headings, titles)

    def _views(self, known: Known) -> list[_View]:
        block = self._found.block
        if not (block.is_list or block.is_across or block.is_margin or self._found.topics) and (
            sheet := with_owners(self._found, known.products, len(self._twins) > 1)
        ):
            return [self._view(sheet)]
        return self._plain_views

    def _readings(self, views: Sequence[_View], known: Known) -> dict[str, _Reading]:
        is_list = self._found.block.is_list
        is_of_limits = is_list or self._found.block.is_margin
        readings = []
        for view in views:
            headings = _with_ordered_products(view, known)
            for kind in _kinds():
                if (kind.may_be_turned or not view.sheet.is_turned) and (
                    kind.name == "limits" or not is_of_limits
                ):
                    clues = TableClues(view.sheet, headings, view.titles, known, is_list)
                    readings.append(_Reading(kind, clues, verdicts_on(clues, kind)))
        return {reading.way: reading for reading in readings}

    def table(self, known: Known, ledger: Ledger) -> Table:
        """Return the block as the table that the user has chosen, or that the evidence makes it."""
        found, views = self._found, self._views(known)
        is_a_card = views is not self._plain_views
        if known.misleading:
            views = [self._view(view.sheet, known.misleading) for view in views]
        readings = self._readings(views, known)
        verdict = Verdict([evidence for reading in readings.values() for evidence in reading.evidence])
        ways = {way: readings[way].label for way in (*verdict.scores, *readings)} | LEFT_OUT
        if found.block.is_margin:
            reason = "it stands beside the products' times or uses"
            verdict = Verdict([Evidence(way, DECISIVE, reason) for way in readings])
        table = Table(
            found.source.name, found.key, "skip", found.block.sheet, [], {}, (), ways, flag=found.flag
        )

        if way := ledger.chosen(found.key, found.flag, ways):
            table = replace(table, is_chosen=True, reasons=("you chose it",))
        elif self._reason_to_skip:
            return replace(table, reasons=(self._reason_to_skip,))
        else:
            if not verdict.meaning:
                verdict = Verdict([*verdict.evidence, *_from_choices(table, readings, ledger)])
            way = verdict.meaning or self._asked(table, verdict, readings, ledger)
            table = replace(table, reasons=verdict.reasons(way))
        if way == "skip":
            return table
        if is_a_card:
            # What is said of one card's columns holds for all the cards.
            table = replace(table, key=self._twins[0].key, own_key=found.key)
        return _filled(table, readings[way], ledger)

    def _asked(self, table: Table, verdict: Verdict, readings: Mapping[str, _Reading], ledger: Ledger) -> str:
        ways = verdict.contenders
        if len(ways) < 2 or max(verdict.scores.values()) <= CLEAR_LEAD:
            ways = [way for way, reading in readings.items() if reading.could_matter]
        if not ways:
            return "skip"
        options = {way: table.ways[way] for way in (*ways, "skip")}
        text = f"{table.name}: what does this table hold?"
        return ledger.ask(table.key, table.flag, text, options, reach=WHOLE_TABLE, key=table.key)


def _with_ordered_products(view: _View, known: Known) -> Sequence[Heading]:
    """Return the headings. One such as "Cable type" heads products, not groups, if those are ordered."""
    first, *others = view.headings
    if first.has("group") and share_known(known.ordered, sample_of(view.sheet, 0)) > 0.5:
        return [replace(first, topics=frozenset({"product"})), *others]
    return view.headings


def _from_choices(table: Table, readings: Mapping[str, _Reading], ledger: Ledger) -> list[Evidence]:
    """A meaning that the user has given to a column speaks for the first kind of table that has it."""
    for way, reading in readings.items():
        if any(has_a_choice(table, heading, reading.kind, ledger) for heading in reading.clues.headings):
            return [Evidence(way, 2 * DECISIVE, "you said what one of its columns holds")]
    return []


def _filled(table: Table, reading: _Reading, ledger: Ledger) -> Table:
    """Return the table with its columns and rows."""
    kind, clues, verdicts = reading.kind, reading.clues, reading.verdicts
    meanings = LEFT_OUT | dict(kind.meanings)
    table = replace(table, kind=kind.name, sheet=clues.sheet, meanings=meanings, titles=clues.titles)
    table = replace(table, columns=columns_of(table, kind, clues.headings, verdicts, ledger))
    table = replace(table, row_kinds=row_kinds_of(table, clues.known, ledger))
    if kind.name == "products":
        # A limit or a rate at the foot of a column is evidence too, now that the rows are known.
        verdicts = verdicts_on(replace(clues, row_kinds=table.row_kinds), kind)
        table = replace(table, columns=columns_of(table, kind, clues.headings, verdicts, ledger))
    table = with_one_edition(with_answers(table, kind, verdicts, ledger), ledger)
    return with_stock_as_cost(table, ledger)
