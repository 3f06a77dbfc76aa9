"""Rows that an ERP export keeps for the record: obsolete articles, and earlier revisions of a list."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import datetime

from goalprog.importing.ledger import WHOLE_TABLE, Ledger
from goalprog.importing.names import loosely
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.week.clock import cell_readings
from goalprog.importing.week.words import says, says_only
from goalprog.reading.sheet import few_of

_LONGEST_STATUS = 3
_STATUSES = ("status", "in_use", "life_cycle")
_CLAUSE_END = re.compile(r" [-\u2013\u2014] |[,;:(]|\. ")
_OUT_OF_USE = {"skip": "Leave these rows out", "read": "They count like the others"}
_REVISIONS = {"latest": "The latest of each", "first": "The earliest of each", "all": "All rows count"}


def without_retired_rows(tables: Sequence[Table], ledger: Ledger, start: datetime | None) -> list[Table]:
    """Return the tables, less the rows that are out of use at the plan's start."""
    components = {
        loosely(table.text(row, column))
        for table in tables
        if table.kind == "products"
        for column in table.having("material")
        for row in table.rows("entry")
    }
    kept = []
    for table in tables:
        if table.kind in ("products", "limits") and not table.sheet.is_turned:
            notes = table.having("skip", "family", "version")
            for column in notes:
                table = _without(table, _by_status(table, column, components, ledger))
            if start:
                table = _without(table, _not_valid(table, notes, start, ledger))
            for column in notes:
                table = _without(table, _by_revision(table, column, ledger))
        kept.append(table)
    return kept


def _without(table: Table, rows: Collection[int]) -> Table:
    if not rows:
        return table
    return replace(table, row_kinds={**table.row_kinds, **dict.fromkeys(rows, "skip")})


def _owners(table: Table) -> dict[int, str]:
    """Return what each row is about, or nothing if some rows leave that to the row above."""
    naming = table.having("code", "product") or table.having("station", "material")
    owners = {row: table.text(row, column) for column in naming[:1] for row in table.rows("entry")}
    if table.is_long and not all(owners.values()):
        return {}
    return owners


def standing_of(heading: str, text: str) -> str:
    """Return "retired" or "suspended" if a cell says so, and "unclear" if it only may mean that.

    It may say so on its own, in its first clause, or as a yes or no to its heading.
    """
    if says(heading, "in_use") and says_only(text, "no"):
        return "retired"
    is_status = says(heading, *_STATUSES)
    if says_only(text, "yes"):
        text, is_status = heading, True
    first = _CLAUSE_END.split(text)[0]
    if says_only(first, "retired", "not_made"):
        return "retired"
    if says(text, "not_made"):
        return "suspended"
    if not is_status or len(text.split()) > _LONGEST_STATUS:
        # "Replaces the discontinued model" is about another product.
        return "unclear" * says(text, "retired")
    if says(text, "negated"):
        return "suspended" * says(text, "in_use")
    return next((topic for topic in ("retired", "suspended") if says(text, topic)), "")


def _odd_statuses(heading: str, texts: Collection[str]) -> set[str]:
    """Return the statuses that set some products apart, and do not say that they are in use."""
    if not says(heading, *_STATUSES) or says(heading, "aside_status"):
        return set()
    counts = Counter(texts)
    usual = {text for text in counts if says_only(_CLAUSE_END.split(text)[0], "in_use", "yes")}
    usual = usual or {text for text, count in counts.items() if 2 * count > len(texts)}
    return counts.keys() - usual - {""} if usual else set()


def _by_status(table: Table, column: Column, components: set[str], ledger: Ledger) -> list[int]:
    """Return the rows that a column puts out of use. A mark that is not understood is a question."""
    heading = column.heading.text
    texts = {row: table.text(row, column) for row in table.rows("entry")}
    standings = {text: standing_of(heading, text) for text in set(texts.values())}
    # Without its only row, a recipe, a stock or a machine would seem to be free or to have no limit.
    may_go = table.kind == "products" and not table.is_long
    if may_go:
        standings |= {text: standings[text] or "unclear" for text in _odd_statuses(heading, texts.values())}
    current = {text for text in standings if says_only(text, "in_use")}
    if current and table.having("version") and says(heading, *_STATUSES):
        # Beside the version of a routing that is in use, those with any other status are not.
        standings = {text: "retired" * (text not in {*current, ""}) for text in standings}
    if not any(standings.values()):
        return []
    owners = _owners(table)
    in_use = {owner for row, owner in owners.items() if not standings[texts[row]]}
    rows = [
        row
        for row, owner in owners.items()
        if standings[texts[row]]
        and (owner in in_use or (may_go and in_use and loosely(owner) not in components))
    ]
    # Each mark that is not understood may mean something else, so it is asked about on its own.
    groups: dict[str, list[int]] = defaultdict(list)
    for row in rows:
        groups[texts[row] * (standings[texts[row]] == "unclear")].append(row)
    dropped = []
    for unclear, marked in groups.items():
        likely = "skip" if all(standings[texts[row]] == "retired" for row in marked) else None
        marks = few_of(list(dict.fromkeys(f"'{texts[row]}'" for row in marked)))
        names = few_of(list(dict.fromkeys(map(table.label, marked))))
        text = f"{table.column_name(column)} says {marks} for {names}. Do those rows count?"
        name, options = f"rows by {column.title}", _OUT_OF_USE
        if unclear:
            name, options = f"rows marked {unclear}", dict(reversed(_OUT_OF_USE.items()))
        if ledger.ask(table.key, name, text, options, likely, reach=WHOLE_TABLE) == "skip":
            dropped += marked
    return dropped


def _not_valid(table: Table, notes: Sequence[Column], start: datetime, ledger: Ledger) -> list[int]:
    """Return the rows that have lapsed or are yet to come, where another holds at the start."""
    dated = [column for column in notes if says(column.heading.text, "validity")]
    owners = _owners(table) if dated and table.kind == "products" else {}
    naming = table.having("material", "station", "period")
    lines = {row: (owner, *(table.text(row, other) for other in naming)) for row, owner in owners.items()}
    invalid = [row for row in owners if any(_rules_out(table, row, column, start) for column in dated)]
    held = {lines[row] for row in lines.keys() - set(invalid)}
    if not (rows := [row for row in invalid if lines[row] in held]):
        return []
    text = f"{table.name}: some rows are not valid on {start.date()}, when the plan starts. Do they count?"
    answer = ledger.ask(table.key, "rows not valid", text, _OUT_OF_USE, "skip", reach=WHOLE_TABLE)
    return rows if answer == "skip" else []


def _rules_out(table: Table, row: int, column: Column, start: datetime) -> bool:
    """Return whether a date of validity excludes the start, whichever way round its day and month are."""
    days = [moment.date() for moment in cell_readings(table.sheet.rows[row][column.place])]
    if says(column.heading.text, "validity_end"):
        return bool(days) and max(days) < start.date()
    return bool(days) and min(days) > start.date()


def _by_revision(table: Table, column: Column, ledger: Ledger) -> list[int]:
    """A revision replaces a product's whole list, and a date of validity only the line that it repeats."""
    heading = column.heading.text
    is_dated = says(heading, "validity")
    is_named = (
        is_dated
        or says(heading, "revision", "variant")
        or (says(heading, "alternative") and column.heading.has("recipe"))
    )
    if table.kind != "products" or column.meaning == "version" or not is_named:
        return []
    owners = _owners(table)
    naming = table.having("material", "station", "period")
    lines = {row: (owner, *(table.text(row, other) for other in naming)) for row, owner in owners.items()}
    marks = {row: table.text(row, column) for row in owners}
    counts = Counter(line for line, _ in {(lines[row], marks[row]) for row in owners})
    repeated = {line[0] for line, count in counts.items() if count > 1}
    if not repeated or (not table.is_long and not says(heading, "revision", "validity")):
        return []
    text = f"{table.column_name(column)}: there are several for {few_of(sorted(repeated))}. Which counts?"
    options = _REVISIONS
    if not says(heading, "revision", "validity"):
        # Of alternatives, the first is the usual one.
        options = {"first": _REVISIONS["first"]} | _REVISIONS
    answer = ledger.ask(table.key, f"rows by {column.title}", text, options, reach=WHOLE_TABLE)
    groups: dict[object, list[int]] = defaultdict(list)
    for row, owner in owners.items():
        if owner in repeated and answer != "all":
            groups[(owner, lines[row] * is_dated)].append(row)
    dropped = []
    for rows in groups.values():
        ordered = sorted({marks[row] for row in rows}, key=lambda mark: age_of(mark, heading))
        wanted = {"latest": ordered[-1], "first": ordered[0]}[answer]
        dropped += [row for row in rows if marks[row] != wanted]
    return dropped


def age_of(mark: str, heading: str) -> tuple[bool, list[tuple[int, str]]]:
    """Return a key that puts 9 before 10, Z before AA, dates in order, and an open end last."""
    parts = [part.lstrip("0") for part in re.findall(r"\d+|[^\W\d]+", mark.casefold())]
    if re.fullmatch(r"\d\d?[./-]\d\d?[./-]\d{4}", mark):
        parts.reverse()
    return not mark and says(heading, "validity_end"), [(len(part), part) for part in parts]
