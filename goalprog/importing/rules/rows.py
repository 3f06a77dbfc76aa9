"""Rules for the rows of a wide table of products, which may also hold limits, rates and sums."""

from dataclasses import dataclass

from goalprog.importing.evidence import DECISIVE, HINT, SIGN, STRONG, Rule
from goalprog.importing.headings import Heading, heading_of
from goalprog.importing.vocabulary import is_time
from goalprog.tables.columns import SPECIAL_ROWS
from goalprog.tables.vocabulary import is_marked

# A longer label is a name, whatever words are in it.
LONGEST_LABEL = 6
_POINTING = ("this", "next", "coming", "our", "we")


@dataclass(frozen=True)
class RowClues:
    """What the rules may look at in a row that has figures."""

    # Its name, or else all the words that stand in it.
    label: Heading
    is_named: bool
    is_known_product: bool
    is_priced: bool
    has_income: bool
    table_has_incomes: bool
    # Whether the row before it, or after it, holds signs such as <=.
    follows_signs: bool
    precedes_signs: bool
    # Whether the next row has words such as "per hour" beside its figures.
    precedes_rate_words: bool
    follows_limits: bool

    @property
    def is_generic(self) -> bool:
        """Whether its label has no words of its own. "Stock pot" is a product, and "In stock" is not."""
        words = (word for word in self.label.name.split() if word.casefold() not in _POINTING)
        own_words = [word for word in words if not heading_of(word).topics]
        return not own_words and not is_marked(self.label.text)

    @property
    def is_sold_elsewhere(self) -> bool:
        """Whether a list of prices has it. Even a "Rack" or a "Load cell" is then a product."""
        return self.is_priced and not self.table_has_incomes

    @property
    def may_be_special(self) -> bool:
        """Whether it lacks what would make it a product."""
        if self.is_sold_elsewhere:
            return False
        if not self.is_named:
            return True
        if self.has_income or not self.table_has_incomes:
            return self.is_generic
        return len(self.label.text.split()) <= LONGEST_LABEL

    @property
    def is_result(self) -> bool:
        """Whether its label names something that is worked out from a plan."""
        # Nothing that is left over has a price, and a "Foot rest" has one.
        is_left_over = "left" in self.label.text.casefold() or (
            self.label.has("spare") and not self.has_income
        )
        return is_left_over or (self.label.has("result", "total") and not self.label.has("available"))

    def says(self, *topics: str) -> bool:
        """Return whether it may be a special row, and its label is about one of these topics."""
        return self.may_be_special and not self.has_income and not self.is_result and self.label.has(*topics)


def _is_cost(row: RowClues) -> bool:
    is_money = row.label.has("cost", "price") or bool(row.label.currency)
    is_hourly = row.label.has("rate") and row.label.span == "hour"
    is_other = row.has_income or row.is_result or row.label.has("available", "budget", "worth")
    return row.may_be_special and (is_money or is_hourly) and not is_other


def _counts_machines(row: RowClues) -> bool:
    return row.says("count") and (row.label.has("station") or row.is_generic) and not row.label.is_timed


def _is_supply(row: RowClues) -> bool:
    is_bare_time = is_time(row.label.unit) and row.is_generic and row.may_be_special and not row.has_income
    is_other = _is_cost(row) or row.is_result or row.label.has("min", "required", "reorder")
    return (row.says("available", "max", "budget") or is_bare_time) and not is_other


def _is_an_afterthought(row: RowClues) -> bool:
    is_unsold = row.is_named and row.table_has_incomes and not row.has_income
    return row.follows_limits and is_unsold and not (row.label.topics or row.label.unit or row.label.currency)


RULES: list[Rule[RowClues]] = [
    *(
        Rule(
            kind,
            2 * DECISIVE,
            "it has the documented label",
            lambda row, kind=kind: row.label.text.casefold().rstrip(":") == kind and not row.has_income,  # type: ignore[misc]
        )
        for kind in SPECIAL_ROWS
    ),
    Rule("entry", SIGN, "it has a name", lambda row: row.is_named),
    Rule(
        "entry",
        STRONG,
        "another table has it as a product",
        lambda row: row.is_known_product and not row.may_be_special,
    ),
    Rule("skip", STRONG, "it is worked out from a plan", lambda row: row.may_be_special and row.is_result),
    Rule(
        "skip",
        SIGN + HINT,
        "it has no income, and stands below the limits",
        _is_an_afterthought,
    ),
    Rule(
        "skip",
        STRONG,
        "it is what a whole plan earns",
        lambda row: row.says("income", "revenue") and row.is_generic and not row.label.has("min", "required"),
    ),
    Rule(
        "skip",
        STRONG,
        "it is what a limit is compared with",
        lambda row: (
            row.precedes_signs and (row.label.has("usage") or not row.has_income) and not _is_supply(row)
        ),
    ),
    Rule(
        "skip",
        DECISIVE,
        "a plan does not depend on it",
        lambda row: row.says("reorder", "aside", "worth", "past") and row.is_generic,
    ),
    Rule(
        "available",
        DECISIVE,
        "it follows signs such as <=",
        lambda row: row.follows_signs and not row.is_result,
    ),
    Rule("available", STRONG, "its label names a stock or a capacity", _is_supply),
    Rule(
        "available",
        HINT,
        "it has figures and no label",
        lambda row: not (row.label.text or row.has_income or row.precedes_signs),
    ),
    Rule("required", STRONG, "its label names a minimum", lambda row: row.says("min", "required")),
    Rule("machines", STRONG + SIGN, "it counts machines", _counts_machines),
    Rule("cost", STRONG, "its label names a cost", _is_cost),
    Rule(
        "cost", STRONG, "it is a rate for an hour", lambda row: not row.is_named and row.precedes_rate_words
    ),
]
