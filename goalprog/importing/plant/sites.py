"""A list that has each machine several times, as once for every site."""

from collections import Counter
from collections.abc import Mapping

from goalprog.importing.ledger import WHOLE_TABLE, Ledger
from goalprog.importing.plant.loads import Load
from goalprog.importing.survey.blocks import is_word
from goalprog.importing.survey.tables import Table
from goalprog.importing.week.words import says
from goalprog.reading.sheet import few_of

_ALL = "all"
_MOST_SITES = 5


def rows_of_one_site(
    table: Table, rows: list[int], machines: Mapping[int, Load | None], ledger: Ledger
) -> list[int]:
    """Return the rows whose hours count, if an unread column tells each machine's rows apart."""
    counts = Counter(machines[row] for row in rows)
    repeated = [row for row in rows if (load := machines[row]) and load.kind == "time" and counts[load] > 1]
    for column in table.having("skip") * bool(repeated):
        cells = [table.sheet.rows[row][column.place] for row in repeated]
        sites = [str(cell) for cell in dict.fromkeys(cells)]
        is_telling = len({(machines[row], cell) for row, cell in zip(repeated, cells, strict=True)}) == len(
            cells
        )
        # Where every row has its own word, those are the names of single machines.
        is_shared = len(sites) < len(cells) or says(column.heading.text, "site")
        if not (all(map(is_word, cells)) and is_telling and is_shared) or len(sites) > _MOST_SITES:
            continue
        if column.is_chosen or says(column.heading.text, "shift", "days", "person", "operators", "week"):
            continue
        options = {site: f"Only {site}" for site in sites} | {_ALL: "All of them add up"}
        text = f"{table.column_name(column)}: the same machines come for {few_of(sites)}. Whose hours count?"
        answer = ledger.ask(table.key, f"hours by {column.title}", text, options, reach=WHOLE_TABLE)
        if answer == _ALL:
            return rows
        ledger.left_out.append(f"{table.name}: the rows that are not for {answer}.")
        return [row for row in rows if row not in repeated or table.text(row, column) == answer]
    return rows
