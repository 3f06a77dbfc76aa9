"""The part that each column of a table plays in the formulas that work a product's margin out."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache

from goalprog.importing.headings import Heading
from goalprog.importing.stated.derivation import derivation_of
from goalprog.importing.stated.margins import is_not_money
from goalprog.importing.stated.syntax import Call, FormulaError, Reference, parsed, parts_of
from goalprog.importing.stated.words import is_fixed_cost, is_money, speaks_of
from goalprog.reading.sheet import Sheet

MARGIN, PRICE, COST = "margin", "price", "cost"
SUBTOTAL, OTHER_LINK, ALLOCATION, RATIO = "subtotal", "other link", "allocation", "ratio"
_MOST_COLUMNS = 80
_MOST_FORMULAS = 3_000


@lru_cache(maxsize=64)
def roles_in(sheet: Sheet, headings: tuple[Heading, ...]) -> Mapping[int, str]:
    """Return one of the roles above for each column that has one, by its place."""
    if not sheet.formulas or len(headings) > _MOST_COLUMNS:
        return {}
    return _Chain(sheet, headings).roles()


class _Chain:
    def __init__(self, sheet: Sheet, headings: Sequence[Heading]) -> None:
        self._headings = headings
        self._derivations = [derivation_of(sheet, place) for place in range(len(headings))]
        self._links = [place for place in range(len(headings)) if self._is_link(place)]

    def _is_link(self, place: int) -> bool:
        """Return whether a column is one sum of money less others."""
        own, heading = self._derivations[place], self._headings[place]
        if not own.subtracted or own.divisors or own.factors or not own.terms or heading.is_percent:
            return False
        if is_not_money(heading) or (heading.span and not heading.has("income")):
            return False
        gains = [self._headings[term] for term, sign in self._leaves(place).items() if sign > 0]
        if any(gain.has("cost") and not gain.has("price") for gain in gains):
            return False
        if any(is_money(self._headings[other]) for other in (place, *own.inputs)):
            return len(gains) <= 1
        return False

    def _leaves(self, place: int, seen: frozenset[int] = frozenset()) -> dict[int, int]:
        """Return the columns that a column adds up, each with its sign, with every subtotal taken apart."""
        leaves: dict[int, int] = {}
        for term, sign in self._derivations[place].terms:
            if self._derivations[term].is_sum and term not in seen:
                leaves |= {leaf: sign * own for leaf, own in self._leaves(term, seen | {place}).items()}
            else:
                leaves[term] = sign
        return leaves

    def _has_fixed_costs(self, place: int) -> bool:
        return any(is_fixed_cost(self._headings[other]) for other in self._derivations[place].inputs)

    def _last_link(self) -> int | None:
        """Return the contribution, or else the last link, unless two are worked out side by side."""
        called = [link for link in self._links if speaks_of(self._headings[link].text, "contribution")]
        links = [link for link in called if not self._has_fixed_costs(link)] or self._links
        ends = [link for link in links if not any(link in self._derivations[other].inputs for other in links)]
        ends = [link for link in ends if not self._has_fixed_costs(link)] or ends
        ends.sort(key=lambda link: -len(self._derivations[link].inputs))
        if ends and all(self._leaves(end).keys() <= self._leaves(ends[0]).keys() for end in ends):
            return ends[0]
        return None

    def roles(self) -> dict[int, str]:
        roles = dict(self._sums_of_costs())
        last = self._last_link()
        if last is None:
            return roles
        for link in self._links:
            roles |= {leaf: ALLOCATION for leaf in self._leaves(link) if self._comes_after(leaf, link, last)}
        for place, derivation in enumerate(self._derivations):
            heading = self._headings[place]
            # A margin for a case may be what the plan counts in, and a most may depend on the margin.
            may_count = (heading.has("income") and not derivation.divisors) or heading.has("max", "min")
            is_after = not derivation.inputs.isdisjoint(self._links)
            if is_after and not may_count and place not in self._derivations[last].inputs:
                roles[place] = RATIO
        roles |= dict.fromkeys(self._links, OTHER_LINK)
        for place in self._derivations[last].inputs:
            if self._derivations[place].is_sum and place not in self._links:
                roles[place] = SUBTOTAL
        for leaf, sign in self._leaves(last).items():
            roles[leaf] = PRICE if sign > 0 else self._kind_of_cost(leaf)

        heading = self._headings[last]
        if heading.has("price", "revenue") and not heading.has("income"):
            # The chain ends at a net price, which the table's costs have yet to come off.
            return roles | dict.fromkeys(self._leaves(last), OTHER_LINK) | {last: PRICE}
        if not self._has_fixed_costs(last):
            roles[last] = MARGIN
        return roles

    def _comes_after(self, leaf: int, link: int, last: int) -> bool:
        return leaf not in self._derivations[last].inputs and last in self._derivations[link].inputs

    def _kind_of_cost(self, place: int) -> str:
        return ALLOCATION if is_fixed_cost(self._headings[place]) else COST

    def _sums_of_costs(self) -> Iterator[tuple[int, str]]:
        for place, derivation in enumerate(self._derivations):
            if derivation.is_sum and not derivation.subtracted and self._headings[place].has("cost"):
                yield from ((leaf, self._kind_of_cost(leaf)) for leaf in self._leaves(place))
                yield place, SUBTOTAL


@lru_cache(maxsize=64)
def plans_in(sheet: Sheet) -> frozenset[int]:
    """Return the places of the columns that SUMPRODUCT weighs several of the table's other columns with."""
    partners: dict[int, set[int]] = defaultdict(set)
    formulas = sheet.formulas.values() if len(sheet.formulas) <= _MOST_FORMULAS else ()
    for formula in (formula for formula in formulas if "SUMPRODUCT" in formula.upper()):
        try:
            calls = [part for part in parts_of(parsed(formula)) if isinstance(part, Call)]
        except FormulaError:
            continue
        for call in (call for call in calls if call.function == "SUMPRODUCT"):
            places = {place for part in parts_of(call) if (place := _column_named(sheet, part)) is not None}
            for place in places:
                partners[place] |= places - {place}
    most = max(map(len, partners.values()), default=0)
    leaders = [place for place, others in partners.items() if len(others) == most > 1]
    return frozenset(leaders if len(leaders) == 1 else ())


def _column_named(sheet: Sheet, node: object) -> int | None:
    """Return the place of the table's column that a reference runs down."""
    if not isinstance(node, Reference) or node.sheet not in ("", sheet.name):
        return None
    rows, columns = (node.top, node.bottom), (node.left, node.right)
    if sheet.is_turned:
        rows, columns = columns, rows
    if columns[0] == columns[1] and rows[0] != rows[1] and rows[0] in sheet.row_at:
        return sheet.column_at.get(columns[0])
    return None
