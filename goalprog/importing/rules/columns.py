"""Rules for columns that are known by their figures, or by the names that another table has."""

import re
from itertools import combinations

from goalprog.importing.evidence import DECISIVE, Rule
from goalprog.importing.headings import Heading, heading_of
from goalprog.importing.names import singular
from goalprog.importing.rules.signs import agree, in_recipe, in_routing, is_fraction, is_money, is_plain
from goalprog.importing.survey.clues import ColumnClues
from goalprog.importing.survey.kinds import ColumnRule

_OUT_OF = re.compile(
    r"(?i)(?:(?:no|number|qty)\.?(?: of)? ?)?(?:up|out|pieces|pcs|parts|units|blanks|cuts|yield)?"
    r"(?: cut| out)? ?(?:\b(?:per|from|of)(?: one| an?| each)?\b|/) ?(?P<source>.+)"
)
_ALLOWANCE = re.compile(r"(?i)allowance|\bpf ?& ?d\b|verteilzeit|zeitzuschlag")
_USUAL_ORDER = re.compile(r"(?i)\b(?:average|avg\.?|mean|typical|usual) order (?:size|qty|quantity)")
_INDEX = re.compile(r"(?i)|unnamed\W*\d*|#|index|idx|row|s[rl]\.?(?: ?no\.?)?|s\. ?no\.?")
# Fewer numbers than this may follow one another by chance.
_FEWEST_NUMBERED = 3
_MOST_INSTALLED = 50
_MOST_ON_A_CARD = 6


def source_of_pieces(text: str) -> Heading:
    """Return the material in a heading such as "Pieces per ply sheet". It is empty for other headings."""
    found = _OUT_OF.fullmatch(text)
    if not found or text.casefold().startswith(("per", "from", "of", "/")):
        return Heading("")
    return heading_of(found["source"])


def _is_an_outturn(column: ColumnClues) -> bool:
    """Return whether it counts the pieces from one of something that is in stock, and has no other column."""
    source = source_of_pieces(column.heading.text)
    if not source.name or not is_plain(column) or in_recipe(column) or in_routing(column):
        return False
    limited = column.table.known.limited
    limit = limited.find(source.name) or limited.resembling(source.name)
    if not limit and not source.unit and singular(source.name) in column.table.known.counted_in:
        return True
    if not limit or limit[1] not in ("use", ""):
        return False
    others = (other.heading for other in column.table.figures[:40] if other is not column)
    return not any(limit in (limited.find(other.text), limited.find(other.name)) for other in others)


def _numbers_the_rows(column: ColumnClues) -> bool:
    numbers = column.numbers
    if column.place or not _INDEX.fullmatch(column.heading.text) or len(numbers) < _FEWEST_NUMBERED:
        return False
    return numbers[0] in (0, 1) and numbers == [numbers[0] + step for step in range(len(numbers))]


def _priced_lines(column: ColumnClues) -> tuple[ColumnClues, ...]:
    """Return the rates and the sums of a costing card, in which the quantity times the one is the other."""
    table = column.table
    if not in_recipe(column) or len(table.figures) > _MOST_ON_A_CARD:
        return ()
    if not all(names.is_distinct for names in table.having("material")):
        return ()
    for quantities, rates, sums in combinations(table.figures, 3):
        lines = [row for row in zip(quantities.aligned, rates.aligned, sums.aligned, strict=True) if row[0]]
        is_named = quantities.has("quantity", "usage") and sums.has("cost", "worth", "total")
        is_telling = any(quantity != 1 and cost for quantity, _, cost in lines)
        products = [quantity * rate for quantity, rate, _ in lines]
        if is_named and is_telling and agree(products, [cost for _, _, cost in lines]):
            return rates, sums
    return ()


def _says_installed(column: ColumnClues) -> bool:
    return "installed" in column.heading.text.casefold() and not column.heading.is_timed


def _counts_installed(column: ColumnClues) -> bool:
    """Return whether it is headed "Installed", and has numbers of machines rather than years or kilowatts."""
    are_few = all(number in range(_MOST_INSTALLED + 1) for number in column.numbers)
    return _says_installed(column) and are_few and in_routing(column) and not column.has("aside")


def _is_an_allowance(column: ColumnClues) -> bool:
    """Return whether it is a share for each machine, which work study adds to the basic times."""
    is_share = (column.heading.is_percent or is_fraction(column)) and not column.heading.unit
    is_other = is_money(column) or column.has("lost", "scrap", "setup", "overtime", "available", "past")
    return bool(_ALLOWANCE.search(column.heading.text)) and is_share and in_routing(column) and not is_other


ALLOWANCE: ColumnRule = Rule("allowance", DECISIVE, "it is an allowance on the times", _is_an_allowance)
USUAL_ORDER: ColumnRule = Rule(
    "skip",
    DECISIVE,
    "the size of a usual order neither limits nor obliges",
    lambda column: bool(_USUAL_ORDER.search(column.heading.text)) and is_plain(column),
)
ROW_NUMBERS: ColumnRule = Rule("skip", 2 * DECISIVE, "it only numbers the rows", _numbers_the_rows)
PRICED_LINES: list[ColumnRule] = [
    Rule(
        "own cost",
        DECISIVE,
        "times the quantity, it gives the line's cost",
        lambda column: column in _priced_lines(column)[:1] and not is_money(column),
    ),
    Rule(
        "skip",
        2 * DECISIVE,
        "it is the quantity times the rate",
        lambda column: column in _priced_lines(column)[1:],
    ),
]
INSTALLED: list[ColumnRule] = [
    Rule("machines", DECISIVE, "it counts the machines that are installed", _counts_installed),
    Rule(
        "skip",
        DECISIVE,
        "it says when or what was installed",
        lambda column: _says_installed(column) and not (_counts_installed(column) or column.has("available")),
    ),
]
OUTTURN: ColumnRule = Rule(
    "outturn", 3 * DECISIVE, "it counts pieces from a material in stock", _is_an_outturn
)
