"""Set-ups that take a machine's time, and that a remark says are not charged at its hourly rate."""

import re

from goalprog.importing.plant.cells import Figure
from goalprog.importing.plant.money import Money
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.plant.remarks import remarks_in
from goalprog.importing.plant.routing import stages_of
from goalprog.importing.plant.units import rate_of
from goalprog.importing.vocabulary import folded, topics_in
from goalprog.tables.text import shortened

_FREE = re.compile(
    r"\b(?:no (?:\w+ )?(?:charge|cost)|not (?:\w+ )?(?:charged|costed)|free of (?:charge|cost)"
    r"|(?:are|is) free|costs? nothing|kostenlos|keine kosten|sans frais|sin coste)"
)
_ANSWERS = {"no": "No, only the time of the work", "yes": "Yes, at the same rate"}


def settle_free_setups(assembly: Assembly, money: Money) -> None:
    """Charge the machines' rates for the work alone, as a cost of each product, if set-ups are free."""
    charged = [machine for machine in assembly.machines if "cost" in machine.limits]
    setups = (setup for machine in charged for setup in machine.figures.get("setup", {}).values())
    if not any(setup.value for setup in setups) or not (remark := _remark_in(assembly)):
        return
    stages = (stage for steps in assembly.loads.steps.values() for stage in stages_of(steps))
    if any(len(stage) > 1 for stage in stages):
        # What a product costs then depends on the machine that it takes.
        assembly.ledger.warnings.append(f"Set-ups are charged at the machines' rates, despite '{remark}'.")
        return
    text = f"The files say '{remark}'. Is the time of a set-up charged?"
    if assembly.ledger.ask("", "set-ups charged", text, _ANSWERS, "no") == "yes":
        return
    costs = money.columns["cost"] = dict(money.columns.get("cost", {}))
    for machine in charged:
        for item, time in machine.figures["time"].items():
            old = costs.get(item, Figure(0.0))
            if not isinstance(old.value, str):
                costs[item] = Figure(old.value + time.number * rate_of(machine, time.unit).number)
        del machine.limits["cost"]


def _remark_in(assembly: Assembly) -> str:
    headings = [column.heading.text for table in assembly.tables for column in table.having("setup")]
    for remark in [*remarks_in(assembly.sources), *headings]:
        for sentence in remark.split(". "):
            plain = folded(sentence)
            if _FREE.search(plain) and "setup" in topics_in(" ".join(re.findall(r"\w+", plain))):
                return shortened(sentence)
    return ""
