"""Overtime that can be bought at a price. Its hours are planned like a product that only costs."""

from goalprog.importing.headings import Heading
from goalprog.importing.ledger import WHOLE_COLUMN
from goalprog.importing.plant.cells import Figure
from goalprog.importing.plant.items import Item
from goalprog.importing.plant.loads import Load
from goalprog.importing.plant.money import Money
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.plant.units import rate_of
from goalprog.importing.qualifiers import is_on_top
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.vocabulary import is_time, ratio

_OPTIONS = {"buy": "Yes, where it pays", "none": "No, plan without overtime"}


def settle_overtime(assembly: Assembly, money: Money) -> None:
    """Ask whether the plan may buy the overtime that a table of machines offers."""
    ledger = assembly.ledger
    for table in assembly.tables:
        for hours, price in zip(table.having("overtime"), table.having("overtime cost"), strict=False):
            name = table.column_name(hours)
            text = f"{name}: may the plan buy these hours at {price.title}?"
            if assembly.order_lines or assembly.calendar:
                ledger.left_out.append(f"{name}: a dated plan takes its hours from the calendar.")
            elif ledger.ask(table.key, "overtime", text, _OPTIONS, reach=WHOLE_COLUMN) == "none":
                ledger.left_out.append(f"{name}: as you chose.")
            else:
                for row in table.rows("entry"):
                    _offer(table, row, hours, price, assembly, money)


def _offer(table: Table, row: int, hours: Column, price: Column, assembly: Assembly, money: Money) -> None:
    cells, machines = assembly.items.cells[table], assembly.loads.directories["time"]
    most, rate = cells.figure(row, hours), cells.figure(row, price)
    if not most or not most.number:
        return
    machine = machines.find(table.label(row)) or machines.resembling(table.label(row))
    if machine is None or rate is None or not _can_buy(machine):
        assembly.ledger.warnings.append(
            f"{table.row_name(row)}: its overtime is left out. It can be planned only with a price, for "
            "a single machine that has hours and no set-ups."
        )
        return
    most = Figure(most.times(ratio(most.unit, "hour") or 1).value, "hour")
    is_premium = is_on_top(price.title) or "premium" in price.title.casefold()
    if "cost" in machine.limits and not is_premium:
        # The products pay the machine's own rate for these hours too.
        rate = Figure(max(0.0, rate.number - rate_of(machine, "hour").number))

    overtime = Item(f"Overtime on {machine.name} (hours)")
    assembly.products.append(overtime)
    assembly.amounts["max"][overtime] = most
    money.columns.setdefault("cost", {})[overtime] = rate
    money.columns["income" if money.is_net else "price"][overtime] = Figure(0.0)

    available, heading = machine.limits["available"]
    normal = Load(f"Normal hours of {machine.name}", "use", machine.place)
    normal.figures["time"][overtime] = Figure(-1.0, "hour")
    for item, time in machine.figures["time"].items():
        normal.figures["time"][item] = Figure(time.value, time.unit or assembly.time_unit)
    normal.limits["available"] = available, Heading("available")
    assembly.resources.append(normal)
    longest = available.number + most.number * (ratio("hour", available.unit) or 1)
    machine.limits["available"] = Figure(longest, available.unit), heading


def _can_buy(machine: Load) -> bool:
    if "available" not in machine.limits or not is_time(machine.limits["available"][0].unit):
        return False
    is_single = "machines" not in machine.limits or machine.limits["machines"][0].number == 1
    return is_single and not any(setup.value for setup in machine.figures.get("setup", {}).values())
