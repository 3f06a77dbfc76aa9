"""The evidence for a grid or a list of changeovers."""

from goalprog.importing.evidence import SIGN, STRONG, Rule
from goalprog.importing.names import loosely
from goalprog.importing.survey.blocks import ROWS_SAMPLED
from goalprog.importing.survey.clues import ColumnClues, TableClues
from goalprog.importing.survey.kinds import TableKind
from goalprog.importing.week.calendar_rules import holds_moments, names_machines
from goalprog.importing.week.clock import is_clock_time
from goalprog.importing.week.column_tests import CERTAIN, RULED_OUT, headed, mostly, titled
from goalprog.importing.week.words import plain_words, says, says_only
from goalprog.reading.sheet import text_of

CHANGEOVERS = "changeovers"
# The labels of a grid's rows stand in one of this many first columns.
_LABEL_COLUMNS = 2


def family_in(label: str) -> str:
    """Return the family that a heading or a label of a grid names, without a "to" or "from" before it."""
    first, _, rest = label.partition(" ")
    if rest and says_only(first, "to", "from") and len(first) > 1:
        return rest
    return label


def _grid_meanings(table: TableClues) -> dict[int, str]:
    """Return the meanings in a grid, whose headings repeat the names down one of its first columns."""
    headings = table.sheet.rows[0]
    # A grid is about square, so the rest of a long table cannot make it one.
    rows = table.sheet.rows[1 : ROWS_SAMPLED + 2 * len(headings)]
    for column in table.columns[:_LABEL_COLUMNS]:
        labels = {loosely(family_in(text_of(row[column.place]))) for row in rows} - {""}
        later = table.columns[column.place + 1 :]
        repeated = [other for other in later if loosely(family_in(text_of(headings[other.place]))) in labels]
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
    return column.is_numeric and is_named and not (column.has("cost") or column.heading.currency)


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
        Rule("station", SIGN, "its cells name machines", _names_machines),
    ],
    [
        Rule(CHANGEOVERS, CERTAIN, "its headings repeat the names of its rows", _is_grid),
        Rule(CHANGEOVERS, CERTAIN, "it gives a time from one thing to another", _is_list),
        Rule(CHANGEOVERS, RULED_OUT, "it is about machines or materials", _is_between_other_things),
    ],
    of_text=("from", "to", "station"),
    naming=_grid_meanings,
)
