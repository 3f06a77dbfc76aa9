"""Where each family of rules, each kind of table and each step of the assembly joins the import."""

from collections.abc import Callable, Mapping, Sequence

from goalprog.importing.ledger import Ledger
from goalprog.importing.plant.parts import Assembly, Plant
from goalprog.importing.sources import Source
from goalprog.importing.stated.checking import check_totals
from goalprog.importing.stated.models import stated_plant
from goalprog.importing.stated.rated_costs import read_rated_costs
from goalprog.importing.stated.reconciling import reconcile
from goalprog.importing.stated.remarked_amounts import read_remarked_amounts
from goalprog.importing.stated.rules import FORMULA_RULES
from goalprog.importing.survey.kinds import ColumnRule, TableKind
from goalprog.importing.survey.tables import Table
from goalprog.importing.week import registration as week

# The kinds of table beside products and limits.
FURTHER_KINDS: Sequence[TableKind] = week.KINDS

# More for the columns of the kinds "products" and "limits": rules, the words for their new meanings,
# and those of these meanings whose cells are not figures.
FURTHER_RULES: Mapping[str, Sequence[ColumnRule]] = {
    kind: [*week.RULES.get(kind, ()), *FORMULA_RULES[kind]] for kind in ("products", "limits")
}
FURTHER_MEANINGS: Mapping[str, Mapping[str, str]] = week.MEANINGS
FURTHER_TEXTS: Sequence[str] = week.TEXTS

# These run when the products, times and amounts have been read, before money, routes and limits are.
EARLY_STEPS: Sequence[Callable[[Assembly], None]] = (*week.EARLY_STEPS, read_rated_costs)

# These run when the columns of the draft have been filled in.
LAST_STEPS: Sequence[Callable[[Assembly], None]] = (*week.LAST_STEPS, reconcile, read_remarked_amounts)

# Each returns the plant that a workbook states outright, or None. Such a plant goes before any guess.
STATED_PLANTS: Sequence[Callable[[Sequence[Source], Ledger], Plant | None]] = (stated_plant,)

# Each looks at the finished plant, and adds what it finds to the ledger.
CHECKS: Sequence[Callable[[Plant, Sequence[Source], Sequence[Table], Ledger], None]] = (check_totals,)
