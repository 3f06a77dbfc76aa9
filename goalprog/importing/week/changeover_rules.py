"""The evidence for a grid or a list of changeovers."""

from collections.abc import Sequence

from goalprog.importing.evidence import SIGN, STRONG, Rule
from goalprog.importing.names import loosely
from goalprog.importing.survey.blocks import ROWS_SAMPLED
from goalprog.importing.survey.clues import ColumnClues, TableClues
from goalprog.importing.survey.kinds import ColumnRule, TableKind
from goalprog.importing.vocabulary import is_time, unit_in
from goalprog.importing.week.calendar_rules import holds_moments, names_machines
from goalprog.importing.week.clock import is_clock_time
from goalprog.importing.week.column_tests import (
    CERTAIN,
    RULED_OUT,
    headed,
    holds_dates,
    is_money,
    mostly,
    titled,
)
from goalprog.importing.week.words import plain_words, says, says_only
from goalprog.reading.sheet import text_of

CHANGEOVERS = "changeovers"
# The labels of a grid's rows stand in one of this many first columns.
_LABEL_COLUMNS = 2


def names_and_end(labels: Sequence[str]) -> tuple[list[str], str]:
    """Return the names along one side of a grid, and "from" or "to" if a word before each of them says so.

    A word that only some have is part of their names, as in "After Eight".
    """
    parts = [label.partition(" ") for label in labels]
    leads = [first for first, _, rest in parts if rest and len(first) > 1]
    for end in ("from", "to"):
        count = sum(says_only(lead, end, f"leads_{end}") for lead in leads)
        if 2 * count > sum(map(bool, labels)):
            is_led = [bool(rest) and says_only(first, end, f"leads_{end}") for first, _, rest in parts]
            return [part[2] if led else "".join(part) for part, led in zip(parts, is_led, strict=True)], end
    return list(labels), ""


def _grid_meanings(table: TableClues) -> dict[int, str]:
    """Return the meanings in a grid, whose headings repeat the names down one of its first columns."""
    headings = table.sheet.rows[0]
    # A grid is about square, so the rest of a long table cannot make it one.
    rows = table.sheet.rows[1 : ROWS_SAMPLED + 2 * len(headings)]
    for column in table.columns[:_LABEL_COLUMNS]:
        labels = set(map(loosely, names_and_end([text_of(row[column.place]) for row in rows])[0])) - {""}
        later = table.columns[column.place + 1 :]
        names, _ = names_and_end([text_of(headings[other.place]) for other in later])
        repeated = [other for other, name in zip(later, names, strict=True) if loosely(name) in labels]
        is_announced = headed(column, "from") and headed(column, "to") and bool(repeated)
        is_square = len(repeated) > 1 and 2 * len(repeated) > len(later)
        # In a table of small numbers, some are bound to be the same as a heading.
        if is_announced or (is_square and (not column.is_numeric or column.names_products)):
            targets = [other for other in later if other in repeated or other.is_numeric]
            return {column.place: "from"} | {other.place: "into" for other in targets}
    return {}


def _is_end(column: ColumnClues, end: str) -> bool:
    first_word = plain_words(column.heading.text).partition(" ")[0]
    is_named = says_only(first_word, end) or headed(column, f"{end}_family")
    is_moment = holds_moments(column) or mostly(column, is_clock_time)
    return is_named and not is_moment and (not column.is_numeric or column.names_products)


def _holds_lengths(column: ColumnClues) -> bool:
    is_named = column.heading.is_timed or headed(column, "changeover", "minutes")
    is_named = is_named or column.table.known.machines.find(column.heading.text) is not None
    return column.is_numeric and is_named and not (column.has("cost") or column.heading.currency)


def _holds_units(column: ColumnClues) -> bool:
    return bool(column.cells) and all(is_time(unit_in(text_of(cell))) for cell in column.cells)


def _names_machines(column: ColumnClues) -> bool:
    return names_machines(column) and not column.is_numeric


def _is_grid(table: TableClues) -> bool:
    return any(column.is_numeric for column in table.having("into"))


def _is_list(table: TableClues) -> bool:
    return all(table.having(meaning) for meaning in ("from", "to", "time"))


def _is_between_other_things(table: TableClues) -> bool:
    """Return whether a grid is of distances between machines, or of what goes into what."""
    if titled(table, "changeover") or says(table.headings[0].text, "changeover"):
        return False
    origins = [column for column in table.having("from") if not column.names_products]
    return any(column.names_machines or column.names_materials for column in origins)


CHANGEOVER_TABLE = TableKind(
    CHANGEOVERS,
    "Changeovers",
    {
        "from": "What was made before",
        "to": "What is made next",
        "into": "Time to change to what the heading names",
        "time": "Time of the changeover",
        "station": "Name of a machine",
        "time unit": "Unit of the time",
    },
    [
        Rule(
            "from", STRONG, "its heading names what was made before", lambda column: _is_end(column, "from")
        ),
        Rule(
            "to",
            STRONG,
            "its heading names what is made next",
            lambda column: _is_end(column, "to") and not column.table.having("into"),
        ),
        Rule("time", STRONG, "it holds times", _holds_lengths),
        Rule("time unit", CERTAIN, "its cells are units of time", _holds_units),
        Rule("station", SIGN, "its cells name machines", _names_machines),
    ],
    [
        Rule(CHANGEOVERS, CERTAIN, "its headings repeat the names of its rows", _is_grid),
        Rule(CHANGEOVERS, CERTAIN, "it gives a time from one thing to another", _is_list),
        Rule(CHANGEOVERS, RULED_OUT, "it is about machines or materials", _is_between_other_things),
    ],
    of_text=("from", "to", "station", "time unit"),
    naming=_grid_meanings,
)


# Columns in the lists of machines and of products


def _is_set_up(column: ColumnClues, size: str, other_size: str) -> bool:
    is_named = (column.has("setup") or headed(column, "changeover")) and headed(column, size)
    return is_named and not headed(column, other_size) and column.is_numeric and not is_money(column)


def _is_minor(column: ColumnClues) -> bool:
    return _is_set_up(column, "minor", "major")


def _is_major(column: ColumnClues) -> bool:
    return _is_set_up(column, "major", "minor")


def _is_one_of_a_pair(column: ColumnClues) -> bool:
    columns = column.table.columns
    return sum(map(_is_minor, columns)) == sum(map(_is_major, columns)) == 1


def _says_what_is_set_up(column: ColumnClues) -> bool:
    if column.is_numeric or headed(column, "status", "shift") or holds_dates(column):
        return False
    is_of_products = column.names_products or column.has("product") or headed(column, "family")
    return headed(column, "set_for") or (headed(column, "of_late") and is_of_products)


SET_FOR_RULE: ColumnRule = Rule(
    "set for", CERTAIN, "it says what each machine has just made", _says_what_is_set_up
)
FAMILY_SETUP_RULES: list[ColumnRule] = [
    Rule(
        "setup",
        CERTAIN,
        "it is the set-up within a family",
        lambda column: _is_minor(column) and _is_one_of_a_pair(column),
    ),
    Rule(
        "major setup",
        2 * CERTAIN,
        "it is the set-up for another family",
        lambda column: _is_major(column) and _is_one_of_a_pair(column),
    ),
]
