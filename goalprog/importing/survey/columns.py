"""Deciding what each column means: from the evidence if that is clear, and otherwise by asking."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from goalprog.importing.evidence import CLEAR_LEAD, DECISIVE, SIGN, STRONG, Evidence, Verdict, weigh
from goalprog.importing.headings import Heading
from goalprog.importing.ledger import WHOLE_COLUMN, WHOLE_TABLE, Ledger, flag_key
from goalprog.importing.names import loosely
from goalprog.importing.rules.signs import is_a_weekday
from goalprog.importing.survey.clues import TableClues
from goalprog.importing.survey.kinds import TableKind
from goalprog.importing.survey.lone_figures import is_a_fixed_cost_of_the_plant, may_be_for_the_plant
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.vocabulary import is_time
from goalprog.reading.numerals import SECONDS
from goalprog.reading.sheet import few_of

# So many unclear columns with the same possible meanings get one question together.
ASKED_TOGETHER = 3
_FOR_EACH_PIECE = ("time", "use", "quantity", "cost", "price", "income")
_KINDS_OF_FIGURE = ("price", "cost", "income", "recipe", "material", "usage", "demand", "order", "rate")
_LONGEST_TITLE = 10
_IN_THOUSANDS = re.compile(r"(?i)(?:\(|\bin )(?:'?000'?s?|1,?000'?s|thousands?|tsd|tausend|milliers|tys)\b")


def verdicts_on(clues: TableClues, kind: TableKind) -> list[Verdict]:
    """Return the verdict on each column. The meanings that are clear are then among the table's clues."""
    names = clues.names
    if names is None:
        names = clues.names = {}
        if kind.naming:
            names |= kind.naming(clues)
    clues.meanings = dict(names)
    verdicts = []
    for column in clues.columns:
        evidence = list(weigh(kind.column_rules, column).evidence)
        if column.place in names:
            reason = ", and ".join(clues.reasons.get(column.place, ())[:2]) or "it holds names"
            score = STRONG
            if names[column.place] == "unit":
                score += 2 * DECISIVE
            evidence.append(Evidence(names[column.place], score, reason))
        verdicts.append(Verdict(evidence))
    clues.meanings = {place: verdict.meaning for place, verdict in enumerate(verdicts) if verdict.meaning}
    return verdicts


def columns_of(
    table: Table, kind: TableKind, headings: Sequence[Heading], verdicts: Sequence[Verdict], ledger: Ledger
) -> list[Column]:
    """Return a table's columns, each with the meaning that the user has chosen or that is clear."""
    columns = []
    seen: Counter[str] = Counter()
    for place, (heading, verdict) in enumerate(zip(headings, verdicts, strict=True)):
        name = heading.text.replace("=", " ")
        if not loosely(name):
            name = table.sheet.column_name(place).removeprefix("Column ")
        seen[loosely(name)] += 1
        if seen[loosely(name)] > 1:
            name += f" #{seen[loosely(name)]}"
        key = f"{table.key}/{loosely(name)}"
        meaning = verdict.meaning or "skip"
        column = Column(place, heading, meaning, key, f"column {name}", False, verdict.reasons(meaning))
        if chosen := _chosen(column, table, ledger):
            column = replace(column, meaning=chosen, is_chosen=True, reasons=("you chose it",))
        columns.append(_with_unit(replace(column, likely=tuple(verdict.scores)), table, ledger))
    return _with_text_marked(columns, kind)


def _chosen(column: Column, table: Table, ledger: Ledger) -> str | None:
    """Return the meaning that the user has chosen for a column, or None."""
    # A flag may name the sheet too, since several may have the same heading.
    flags = [column.flag]
    if table.source:
        flags.insert(0, f"{column.flag} in {table.flag}")
    ledger.names.setdefault(column.key, flags[0])
    # A flag goes before a choice that was remembered.
    flags.sort(key=lambda flag: flag_key(flag) not in ledger.choices)
    for flag in flags:
        if chosen := ledger.chosen(column.key, flag, table.meanings):
            return chosen
    return None


def has_a_choice(table: Table, heading: Heading, kind: TableKind, ledger: Ledger) -> bool:
    """Return whether the user has given the column of this heading a meaning that this kind of table has."""
    flag = f"column {heading.text}"
    keys = (flag_key(flag), flag_key(f"{flag} in {table.flag}"), f"{table.key}/{loosely(heading.text)}")
    return any(ledger.choices.get(key) in kind.meanings for key in keys)


def _with_text_marked(columns: Sequence[Column], kind: TableKind) -> list[Column]:
    return [replace(column, is_text=column.meaning in kind.of_text) for column in columns]


def _with_unit(column: Column, table: Table, ledger: Ledger) -> Column:
    """Return the column with the unit that the user has chosen, or else that a title gives it."""
    heading = column.heading
    if unit := ledger.chosen(f"{column.key}@unit", f"unit of {heading.text}", SECONDS):
        if column.meaning == "rate":
            return replace(column, heading=replace(heading, span=unit))
        return replace(column, heading=replace(heading, unit=unit))
    if column.meaning == "rate" and not heading.span:
        spans = (title.span for title in table.titles if title.is_of_outputs)
        heading = replace(heading, span=next(spans, ""))
        column = replace(column, heading=heading)
    if column.meaning in ("min", "max") and _IN_THOUSANDS.search(heading.text):
        return replace(column, heading=replace(heading, count=1 / 1000))
    if heading.count == 1 and not (heading.is_percent or heading.per_unit or heading.has("each", "lot")):
        heading = replace(heading, count=_count_in_titles(column, table))
        column = replace(column, heading=heading)
    if (
        heading.unit
        or heading.is_percent
        or column.meaning not in ("time", "setup", "use", "quantity", "available")
    ):
        return column
    for title in table.titles:
        is_for_times = column.meaning in ("time", "setup")
        if column.meaning == "available":
            # Under "Stock and hours", the stock is not in hours.
            is_fitting = (title.has("available") or is_a_weekday(heading)) and not (
                is_time(title.unit) and heading.has("stock")
            )
        else:
            is_fitting = is_time(title.unit) == is_for_times and not title.has("available")
        if title.unit not in ("", "pcs", "day") and is_fitting:
            count = heading.count
            if column.meaning != "setup" and count == 1:
                count = title.count
            return replace(column, heading=replace(heading, unit=title.unit, count=count))
    return column


def _count_in_titles(column: Column, table: Table) -> float:
    """Return how many pieces a title such as "Times per 100 pieces" says that the figures are for."""
    if " per " in column.heading.text or "/" in column.heading.text or table.having("base"):
        return 1
    for title in table.titles:
        is_of_times = column.meaning == "time" and title.is_timed
        is_of_uses = column.meaning in ("use", "quantity") and title.has("recipe", "material", "usage")
        if title.count != 1 and (is_of_times or is_of_uses) and not title.has("price", "cost", "income"):
            return title.count
        if title.count != 1 and column.meaning in _FOR_EACH_PIECE and _speaks_for_all(title):
            return title.count
    return 1


def _speaks_for_all(title: Heading) -> bool:
    """Return whether a title such as "Standards per 1,000" singles out no kind of figure."""
    is_for_a_kind = title.has(*_KINDS_OF_FIGURE) or title.is_timed or title.currency or title.span
    return not is_for_a_kind and len(title.text.split()) <= _LONGEST_TITLE


def with_answers(table: Table, kind: TableKind, verdicts: Sequence[Verdict], ledger: Ledger) -> Table:
    """Return the table once the user has been asked about unclear columns and about rivals."""
    unclear: dict[tuple[str, ...], list[Column]] = defaultdict(list)
    for column, verdict in zip(table.columns, verdicts, strict=True):
        if not verdict.meaning and not column.is_chosen and set(verdict.contenders) - {"skip"}:
            unclear[_options(verdict, kind)].append(column)

    columns = list(table.columns)
    for options, alike in unclear.items():
        for column, meaning in _asked(table, alike, options, ledger):
            answered = replace(column, meaning=meaning, reasons=verdicts[column.place].reasons(meaning))
            columns[column.place] = _with_unit(answered, table, ledger)
    for column in table.columns:
        if may_be_for_the_plant(table, column):
            columns[column.place] = _settled_lone_figure(table, column, ledger)
    for meaning in kind.single:
        rivals = [column for column in columns if column.meaning == meaning]
        if len(rivals) > 1:
            winner = _winner(table, rivals, verdicts, ledger)
            for loser in (column for column in rivals if column is not winner):
                columns[loser.place] = replace(
                    loser, meaning="skip", reasons=(f"{winner.title} counts instead",)
                )
    return replace(table, columns=_with_text_marked(columns, kind))


def _settled_lone_figure(table: Table, column: Column, ledger: Ledger) -> Column:
    """Return a line with one figure, which is left out unless that figure is the first product's."""
    if not is_a_fixed_cost_of_the_plant(table, column):
        product = table.label(table.rows("entry")[0])
        text = f"{table.column_name(column)} has a figure only under {product}. Is it that product's?"
        options = {"skip": "No, leave it out", column.meaning: f"Yes, it is for {product} alone"}
        if ledger.ask(table.key, column.flag, text, options, reach=WHOLE_COLUMN, key=column.key) != "skip":
            return column
    return replace(column, meaning="skip", reasons=("it is one figure for the whole plant",))


def _options(verdict: Verdict, kind: TableKind) -> tuple[str, ...]:
    """Return the meanings to offer, the likeliest first. A mere hint is less likely than none."""
    likely = list(verdict.scores)
    if verdict.scores[likely[0]] < SIGN:
        if "time" in likely:
            likely.insert(0, "time")
        else:
            likely.insert(0, "skip")
        likely += [
            meaning
            for meaning in (
                "skip",
                "cost",
                "max",
                "min",
                "time",
                "rate",
                "use",
                "factor",
                "machines",
                "reserved",
            )
            if meaning in kind.meanings
        ]
    return tuple(dict.fromkeys([*likely, "skip"]))


def _asked(
    table: Table, columns: list[Column], options: Sequence[str], ledger: Ledger
) -> list[tuple[Column, str]]:
    words = {meaning: table.meanings[meaning] for meaning in options}
    if len(columns) >= ASKED_TOGETHER:
        titles = few_of([column.title for column in columns])
        text = f"{table.name}: what do {titles} hold?"
        answer = ledger.ask(table.key, f"columns from {columns[0].title}", text, words, reach=WHOLE_TABLE)
        return [(column, answer) for column in columns]
    return [(column, ask_for_meaning(table, column, words, ledger)) for column in columns]


def ask_for_meaning(table: Table, column: Column, options: Mapping[str, str], ledger: Ledger) -> str:
    """Ask which of these meanings a column has, and return the answer."""
    flag = column.flag
    if table.source:
        flag += f" in {table.flag}"
    text = f"{table.column_name(column)}: what does this hold?"
    return ledger.ask(table.key, flag, text, options, reach=WHOLE_COLUMN, key=column.key)


def _winner(table: Table, rivals: list[Column], verdicts: Sequence[Verdict], ledger: Ledger) -> Column:
    """Return the one of several columns that gets a meaning which only one can have."""
    meaning = rivals[0].meaning
    rivals = [column for column in rivals if column.is_chosen] or rivals
    scores = {column: verdicts[column.place].scores.get(meaning, 0) for column in rivals}
    cells = table.sheet.columns
    leaders: dict[object, Column] = {}
    for column in sorted(rivals, key=lambda column: -scores[column]):
        if max(scores.values()) - scores[column] < CLEAR_LEAD:
            leaders.setdefault(tuple(cells[column.place][1:]), column)
    by_title = {column.title: column for column in leaders.values()}
    if len(by_title) == 1:
        return next(iter(leaders.values()))
    text = f"{table.name}: several columns could be '{table.meanings[meaning]}'. Which one is?"
    options = {title: title for title in by_title}
    return by_title[ledger.ask(table.key, meaning, text, options, reach=WHOLE_COLUMN)]
