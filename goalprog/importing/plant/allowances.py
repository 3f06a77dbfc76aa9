"""An allowance for rest or handling that a list of machines gives on top of their basic times."""

from goalprog.importing.ledger import WHOLE_COLUMN
from goalprog.importing.plant.cells import SHARE
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.plant.routing import find_machine

_OPTIONS = {"yes": "Yes, the times are that much longer", "no": "No, leave it out"}


def add_allowances(assembly: Assembly) -> None:
    """Make each machine's times longer by its allowance, unless the user says that they include it."""
    ledger = assembly.ledger
    for table in assembly.tables:
        for column in table.having("allowance"):
            name = table.column_name(column)
            text = f"{name}: is this added to the times on each machine?"
            if (
                not column.is_chosen
                and ledger.ask(table.key, column.title, text, _OPTIONS, reach=WHOLE_COLUMN) == "no"
            ):
                ledger.left_out.append(f"{name}: it does not count.")
                continue
            factors = {}
            for row in table.rows("entry"):
                names = (table.text(row, naming) for naming in table.having("station", "code"))
                machine = next(filter(None, (find_machine(assembly.loads, name) for name in names)), None)
                if machine and (figure := assembly.items.cells[table].figure(row, column)):
                    is_percent = figure.unit != SHARE and (column.heading.is_percent or figure.number >= 1)
                    factors[machine] = 1 + figure.number / (100 if is_percent else 1)
            for machine, factor in factors.items():
                machine.figures["time"] = {
                    item: time.times(factor) for item, time in machine.figures["time"].items()
                }
            for steps in assembly.loads.steps.values():
                for _, machine, figures in steps:
                    if machine in factors and "time" in figures:
                        figures["time"] = figures["time"].times(factors[machine])
