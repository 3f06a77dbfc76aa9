"""A table of what the orders wait for, such as each job's materials with the day on which they come."""

from collections import defaultdict
from dataclasses import replace

from goalprog.importing.headings import heading_of
from goalprog.importing.ledger import WHOLE_TABLE
from goalprog.importing.names import loosely
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.week.clock import is_date
from goalprog.importing.week.moments import Dates
from goalprog.importing.week.orders import add_order_column
from goalprog.importing.week.words import says
from goalprog.reading.sheet import text_of
from goalprog.tables.columns import Key

_OPTIONS = {"yes": "Yes, it waits for the last of them", "no": "No, leave them out"}


def wait_for_arrivals(assembly: Assembly) -> None:
    """Release each order only when all has come that another table lists for it."""
    lines = assembly.order_lines
    if not lines or not assembly.calendar:
        return
    releases = list(assembly.columns.get(Key("release", "orders"), [None] * len(lines)))
    for table in assembly.tables:
        if table.kind != "skip" or table.is_chosen or len(table.sheet.rows) < 2:
            continue
        arrivals = _arrivals_in(table, assembly)
        for place, line in enumerate(lines):
            own, moments = releases[place], arrivals.get(loosely(line.number), [])
            if moments and not isinstance(own, float):
                # These are written with the year first, so the latest is the greatest.
                releases[place] = max([*moments, own or ""])
    add_order_column(assembly, "release", releases)


def _arrivals_in(table: Table, assembly: Assembly) -> dict[str, list[str]]:
    """Return the moments at which things come for each order, if the table has them and they count."""
    numbers = {loosely(line.number) for line in assembly.order_lines} - {""}
    columns = [(text_of(cells[0]), cells[1:]) for cells in table.sheet.columns]
    keys = ([loosely(text_of(cell)) for cell in cells] for title, cells in columns if says(title, "order"))
    orders = next((key for key in keys if numbers.intersection(key)), None)
    dated = [
        (place, title, cells)
        for place, (title, cells) in enumerate(columns)
        if says(title, "release", "awaited") and any(map(is_date, cells))
    ]
    if not orders or not dated:
        return {}
    place, title, cells = dated[0]
    text = f"{table.name}: does an order wait for its dates under {title}?"
    likely = "yes" if len(dated) == 1 and says(title, "release") else None
    if assembly.ledger.ask(table.key, "arrivals", text, _OPTIONS, likely, reach=WHOLE_TABLE) == "no":
        return {}
    column = Column(place, heading_of(title), "release")
    rows = dict.fromkeys(range(1, len(table.sheet.rows)), "entry")
    dates = Dates(replace(table, columns=[column], row_kinds=rows), assembly.ledger)
    arrivals = defaultdict(list)
    for order, cell in zip(orders, cells, strict=True):
        if order in numbers and is_date(cell):
            arrivals[order].append(str(dates.entry(cell)))
    return arrivals
