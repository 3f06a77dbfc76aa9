"""Names in a list of machines that say how many there are, as "Lathe (2 off)" does."""

import re
from dataclasses import replace

from goalprog.importing.headings import heading_of
from goalprog.importing.ledger import Ledger
from goalprog.importing.plant.capacities import Stated
from goalprog.importing.plant.cells import Figure
from goalprog.importing.survey.tables import Table

_COUNT = re.compile(
    r"(?:^|\(|, |- )(\d\d?) ?(?:(?:off|machines)\b|[x\u00d7](?:\)|$| (?=[^\W\d])))"
    r"|(?:\(|[^\W\d] )[x\u00d7] ?(\d\d?)\)?$"
)


def with_count_in_name(table: Table, row: int, stated: Stated, ledger: Ledger) -> Stated:
    """Return a machine's figures with the number of machines that its name gives, as the user says."""
    name = table.label(row)
    found = _COUNT.search(name)
    count = int(found[1] or found[2]) if found else 1
    if count < 2 or "machines" in stated or "available" not in stated:
        return stated
    hours, heading = stated["available"]
    options = {
        "each": f"{count} machines, each with that time",
        "together": f"{count} machines, which have that time together",
        "one": "One machine",
    }
    text = f"{table.row_name(row)}: how many machines is this, and whose time is {heading.text or 'given'}?"
    answer = ledger.ask(table.key, f"machines in {name}", text, options)
    if answer == "one":
        return stated
    if answer == "together":
        hours = hours.times(1 / count)
    for_each = replace(heading, topics=heading.topics - {"total"} | {"each"})
    return stated | {
        "machines": (Figure(float(count)), heading_of("Machines")),
        "available": (hours, for_each),
    }
