"""Whether words that were not read may bear on the plan.

The rules do not try to understand a passage. They ask where it stands, whether it has a quantity, and
whether it speaks of the plant, which is how a reader would decide that it deserves a second look.
"""

import re
from collections.abc import Sequence, Set
from dataclasses import dataclass
from functools import cached_property

from goalprog.importing.evidence import DECISIVE, HINT, SIGN, STRONG, Rule, weigh
from goalprog.importing.headings import Heading, heading_of, stems_of
from goalprog.importing.plant.remark_figures import Said, without_sizes
from goalprog.importing.plant.remarks import is_settled
from goalprog.importing.stated.words import is_fixed_cost
from goalprog.importing.survey.blocks import ROWS_SAMPLED
from goalprog.importing.unread.odd_rows import is_odd_row
from goalprog.importing.unread.passages import Passage, is_about_looks
from goalprog.importing.unread.quantities import quantities_in
from goalprog.importing.week.words import says, says_only

_MATTERS = "matters"
_FEWEST_NAMES = 3
# A number and what it counts, as in "940 tubs". A capital would begin a name.
_COUNTING = re.compile(r"[\d., ]+ [a-z]+")
_ON_A_FIGURE = re.compile(
    r"(?i)(?<![\w.,])(?:0|zero|-1|9{3,})['\"]? (?:(?:in|under) \w+ )?(?:=|means|stands for|bedeutet)"
    r"|\b(?:figure|demand|limit|forecast|maximum) (?:is|covers|holds) "
    r"(?:for |shared )?(?:both|between|all \w+ together)"
)
_OF_MONEY_OR_AMOUNTS = ("price", "cost", "income", "expense", "deduction", "max", "min", "firm")
_OF_A_PLAN = (
    *_OF_MONEY_OR_AMOUNTS,
    *(
        "demand",
        "available",
        "setup",
        "wait",
        "lot",
        "pack",
        "scrap",
        "yield",
        "efficiency",
        "lost",
        "reserved",
    ),
)
# What a column that is left out may be about, so that its figures only describe.
_DESCRIBING = ("aside", "measure", "description", "code", "group", "unit", "period", "product", "past")


@dataclass(frozen=True)
class PassageClues:
    """What the rules may look at."""

    passage: Passage
    # The stems of the name of each product, machine and material.
    names: Sequence[Set[str]]

    @property
    def text(self) -> str:
        """The passage's own words."""
        return self.passage.text

    def is_a(self, *kinds: str) -> bool:
        """Return whether the passage is of one of these kinds."""
        return self.passage.kind in kinds

    @cached_property
    def wording(self) -> Heading:
        """The topics and units of its words."""
        return heading_of(self.text)

    @cached_property
    def heading(self) -> Heading:
        """The heading of its column, or an empty one."""
        return self.passage.column.heading if self.passage.column else Heading("")

    @cached_property
    def named(self) -> list[Set[str]]:
        """The names that it has all the words of."""
        stems = stems_of(self.text)
        return [name for name in self.names if name and name <= stems]

    @cached_property
    def quantities(self) -> list[Said]:
        """Its figures, but for those in a name such as "Roller 60", and the sizes of packs."""
        in_names = {stem for name in self.named for stem in name}
        text = self.text if self.is_a("note") and not self.is_a_note_on_stock else without_sizes(self.text)
        return [said for said in quantities_in(text) if f"{said.figure.number:g}" not in in_names]

    @property
    def is_a_sentence(self) -> bool:
        """Whether it has more words than a label."""
        return self.text.count(" ") >= 2

    @property
    def singles_out(self) -> bool:
        """Whether it is about some of a table's entries, and not about all."""
        table = self.passage.table
        return table is not None and 0 < len(self.passage.rows) < len(table.rows("entry"))

    @property
    def is_in_a_describing_column(self) -> bool:
        """Whether it is a note under a heading such as "Supplier" or "Size"."""
        text = self.heading.text
        is_describing = self.heading.has(*_DESCRIBING) or says(text, "customer", "contact", "for_reference")
        is_describing |= self._has_a_text_for_each_row or stems_of(self.text) in self.names
        is_open = says(text, "status", "site") or (says(text, "remark") and not self.heading.has("aside"))
        return self.is_a("note") and is_describing and not is_open

    @property
    def _has_a_text_for_each_row(self) -> bool:
        """Whether its column is like one of names, whatever its heading is."""
        table, column = self.passage.table, self.passage.column
        if not (table and column):
            return False
        texts = [table.text(row, column) for row in table.rows("entry")[:ROWS_SAMPLED]]
        return all(texts) and len(set(texts)) == len(texts) > _FEWEST_NAMES

    @property
    def rules_out(self) -> bool:
        """Whether it has words such as "not running", "cancelled" or "on stop"."""
        if self.is_a_note_on_orders:
            # These have been searched for a status already, and "do not stack" is none.
            return says(self.text, "ruled_out", "not_made")
        # "Not tooled yet" rules out, and "brown, not white" does not.
        is_denied = says(self.text, "denial") and says(self.text, "of_use")
        is_held = says(self.text, "held") and not self.wording.has("price")
        return is_denied or is_held or says(self.text, "cancelled", "retired", "not_made", "ruled_out")

    @property
    def is_a_note_on_stock(self) -> bool:
        """Whether it stands beside a stock that has its unit, so that "25 kg bags" cannot be that unit."""
        table = self.passage.table
        if not table or table.kind != "limits":
            return False
        return bool(table.having("unit")) or any(column.heading.unit for column in table.having("available"))

    @property
    def is_a_note_on_a_limit(self) -> bool:
        """Whether it stands in, or is attached to, the row of a machine or a material."""
        table = self.passage.table
        return table is not None and table.kind == "limits" and self.is_a("note", "comment")

    @property
    def is_a_note_on_orders(self) -> bool:
        """Whether it stands in a column of an order book."""
        return self.is_a("note") and self.passage.table is not None and self.passage.table.kind == "orders"


_RULES: Sequence[Rule[PassageClues]] = (
    Rule(
        _MATTERS, SIGN, "it has a quantity", lambda it: not it.is_a("title", "name") and _has_a_quantity(it)
    ),
    Rule(_MATTERS, SIGN, "it is the footnote to a figure or a name", lambda it: it.is_a("footnote")),
    Rule(_MATTERS, STRONG, "it gives a colour or a type face a meaning", lambda it: _is_a_key(it)),
    Rule(
        _MATTERS,
        SIGN,
        "it may rule out some rows",
        lambda it: it.is_a("note", "section", "comment") and it.passage.rows and it.rules_out,
    ),
    Rule(
        _MATTERS,
        SIGN,
        "it may rule out a product, a machine or a material",
        lambda it: it.is_a("remark", "comment") and it.is_a_sentence and it.named and it.rules_out,
    ),
    Rule(
        _MATTERS,
        SIGN,
        "it says something of the money or the amounts of some rows",
        lambda it: (
            it.is_a("note", "section")
            and it.singles_out
            and it.is_a_sentence
            and it.wording.has(*_OF_MONEY_OR_AMOUNTS)
            and not says(it.text, "unchanged")
        ),
    ),
    Rule(
        _MATTERS,
        SIGN,
        "it counts or takes away something of a machine or a material",
        lambda it: it.is_a_note_on_a_limit and it.is_a_sentence and says(it.text, "in_words", "absent"),
    ),
    Rule(
        _MATTERS,
        STRONG,
        "it gives a figure another meaning, or shares one out",
        lambda it: it.is_a("remark", "comment", "note") and bool(_ON_A_FIGURE.search(it.text)),
    ),
    Rule(
        _MATTERS, SIGN + STRONG, "it stands where a product's times are missing", lambda it: _is_for_times(it)
    ),
    Rule(_MATTERS, SIGN + STRONG, "a yes or a no sets a few rows apart", lambda it: _is_the_odd_answer(it)),
    Rule(
        _MATTERS, SIGN, "the row may be no product", lambda it: it.is_a("name") and _is_an_odd_row(it.passage)
    ),
    Rule(
        _MATTERS,
        SIGN,
        "some rows belong to another site",
        lambda it: it.is_a("note") and it.singles_out and _is_of_another_site(it),
    ),
    Rule(
        _MATTERS,
        SIGN,
        "the name may not be that of a product on sale",
        lambda it: it.is_a("name") and says(it.text, "placeholder", "not_made"),
    ),
    Rule(
        _MATTERS,
        SIGN,
        "the name has a remark that may rule it out",
        lambda it: it.is_a("name") and _has_a_doubtful_tail(it.text),
    ),
    Rule(
        _MATTERS,
        -HINT,
        "it is only a label",
        lambda it: it.is_a("remark", "section") and not it.is_a_sentence,
    ),
    Rule(_MATTERS, -STRONG, "an article's status has a question of its own", lambda it: _is_a_status(it)),
    Rule(_MATTERS, -SIGN, "it is a question", lambda it: it.is_a("remark") and it.text.endswith("?")),
    Rule(_MATTERS, -STRONG, "its column only describes", lambda it: it.is_in_a_describing_column),
    Rule(
        _MATTERS,
        -STRONG,
        "it is about fixed costs or the past",
        lambda it: not it.passage.rows and (is_fixed_cost(it.wording) or it.wording.has("past")),
    ),
    Rule(
        _MATTERS,
        -SIGN,
        "it says that the figures allow for it",
        lambda it: is_settled(it.text) and not it.passage.rows and not it.wording.has("tax", "firm"),
    ),
    Rule(
        _MATTERS,
        -DECISIVE,
        "it is about the file itself, the terms of payment or the like",
        lambda it: (
            says(it.text, "beside_the_plan")
            and not (it.named or it.is_a("footnote") or says(it.text, "ruled_out"))
        ),
    ),
)


def may_matter(passage: Passage, names: Sequence[Set[str]]) -> bool:
    """Return whether the user should be asked about a passage. `names` are the stems of the plant's names."""
    return weigh(_RULES, PassageClues(passage, names)).meaning == _MATTERS


def _has_a_quantity(clues: PassageClues) -> bool:
    """Return whether a figure measures or counts something. In "Site 200" and "draft 2" it does not."""
    quantities = clues.quantities
    if clues.is_a_note_on_orders:
        # These give the sizes of what is ordered, and days of notice or of credit.
        quantities = [said for said in quantities if said.figure.unit not in ("day", "mm", "cm")]
    if any(said.figure.unit for said in quantities):
        return True
    column = clues.passage.column
    is_on_a_figure = clues.is_a("comment") and column is not None and column.holds_figures
    is_of_the_plan = is_on_a_figure or clues.wording.has(*_OF_A_PLAN) or bool(clues.named)
    return any(is_of_the_plan or _COUNTING.fullmatch(said.text) for said in quantities)


def _is_a_key(clues: PassageClues) -> bool:
    """Return whether a text is like "Grey rows are not made", and not only about where to type."""
    is_a_key = clues.is_a("remark", "comment") and is_about_looks(clues.text)
    is_telling = clues.singles_out or clues.rules_out or says(clues.text, "finished", "quote", "firm")
    return is_a_key and is_telling


def _is_the_odd_answer(clues: PassageClues) -> bool:
    """Return whether a note is a tick among empty cells, or the rarer of yes and no."""
    table, column = clues.passage.table, clues.passage.column
    if not (
        table and column and clues.is_a("note") and clues.singles_out and says_only(clues.text, "yes", "no")
    ):
        return False
    heading = clues.heading
    is_aside = heading.has("aside", "code") or says(heading.text, "for_reference", "customer", "contact")
    if is_aside and not says(heading.text, "ruled_out"):
        return False
    own = set(clues.passage.rows)
    others = [table.text(row, column) for row in table.rows("entry") if row not in own]
    if not any(others):
        return says_only(clues.text, "yes")
    return len(clues.passage.rows) <= len(others)


def _is_for_times(clues: PassageClues) -> bool:
    """Return whether a note is on a product whose cells of work are all empty, unlike those of others."""
    table = clues.passage.table
    if not (table and table.kind == "products" and clues.is_a("note", "comment") and clues.singles_out):
        return False
    work = table.having("time", "rate")
    is_empty = not any(table.text(row, column) for row in clues.passage.rows for column in work)
    return bool(work) and is_empty and clues.is_a_sentence and not table.is_long


def _is_an_odd_row(passage: Passage) -> bool:
    return passage.table is not None and is_odd_row(passage.table, passage.rows[0])


def _is_a_status(clues: PassageClues) -> bool:
    table = clues.passage.table
    is_in_a_list = table is not None and table.kind == "products" and not table.is_long
    return clues.is_a("note") and is_in_a_list and says_only(clues.text, "retired", "suspended")


def _is_of_another_site(clues: PassageClues) -> bool:
    """Return whether a note names a site that few rows have. An order book has its own question on that."""
    table = clues.passage.table
    if not table or table.kind == "orders" or not says(clues.heading.text, "site"):
        return False
    return 2 * len(clues.passage.rows) <= len(table.rows("entry"))


def _has_a_doubtful_tail(name: str) -> bool:
    """Return whether a name ends like "Stool (discontinued)" or "Stool - not until May"."""
    tail = name.replace(" - ", "(").partition("(")[2]
    return says(tail, "not_made", "cancelled", "held", "retired", "ruled_out") or tail.startswith("not ")
