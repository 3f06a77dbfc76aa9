"""A standard cost such as "Hide (£42 per sq m)" also gives the use: it is the cost over the rate."""

import re
from typing import NamedTuple

from goalprog.importing.description import column_range
from goalprog.importing.headings import Heading
from goalprog.importing.names import Directory
from goalprog.importing.plant.cells import Figure
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.vocabulary import is_time, unit_in

_NUMBER = r"\d+(?:[.,]\d{1,2})?(?!\d)"
_CURRENCY = r"(?:[$€£]|EUR|USD|GBP|CHF|PLN|zł)"
_RATE = re.compile(
    rf"(?P<name>[^\W\d][^(@\d]*?)[ (@,]+(?:at |zu |à )?"
    rf"(?:{_CURRENCY} ?(?P<after>{_NUMBER})|(?P<before>{_NUMBER}) ?{_CURRENCY})"
    r" ?(?:/ ?|(?:per|an?|je|pro|par|por|za) )(?P<unit>[^()]+)\)?$"
)


class Rate(NamedTuple):
    """What one unit of a material, or one hour, costs."""

    name: str
    amount: float
    unit: str


def rate_in(heading: Heading) -> Rate | None:
    """Return the rate that a heading states after a name, or None."""
    found = _RATE.search(heading.text)
    if found and (amount := float((found["after"] or found["before"]).replace(",", "."))):
        return Rate(found["name"].strip(), amount, unit_in(found["unit"]))
    return None


def read_rated_costs(assembly: Assembly) -> None:
    """Add a machine or a material for each such cost, if a table of limits names it."""
    limited: Directory[str] = Directory(by_words=True)
    for table in assembly.tables:
        for row in table.rows("entry") if table.kind == "limits" else ():
            limited.add(table.label(row), [table.label(row)])
    loads = assembly.loads
    for cost in assembly.items.series("cost"):
        rate = rate_in(cost.column.heading)
        if not rate or not (limited.find(rate.name) or limited.resembling(rate.name)):
            continue
        if any(directory.find(rate.name) for directory in loads.directories.values()):
            continue
        load = loads.named("time" if is_time(rate.unit) else "use", rate.name, cost.name)
        load.origins["time"] = column_range(cost.table, cost.column)
        for item, figure in cost.figures.items():
            loads.add(load, "time", item, Figure(figure.times(1 / rate.amount).value, rate.unit))
        assembly.ledger.guesses.append(f"What each product takes of {rate.name} is its cost over that rate.")
