"""Set-ups that take a machine's time, and that a remark says are not charged at its hourly rate."""

import re

from goalprog.importing.plant.cells import Figure
from goalprog.importing.plant.money import Money
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.plant.remarks import remarks_in
from goalprog.importing.plant.routing import stages_of
from goalprog.importing.plant.units import rate_of
from goalprog.importing.vocabulary import folded, topics_in
from goalprog.importing.week.words import plain_words
from goalprog.tables.text import shortened

_FREE = re.compile(
    r"\b(?:no (?:\w+ )?(?:charge|cost)|not (?:\w+ )?(?:charged|costed)|free of (?:charge|cost)"
    r"|(?:are|is) free|costs? nothing|kostenlos|keine kosten|sans frais|sin coste)"
)
_OF_PAY = re.compile(r"\b(?:salar\w+|unpaid|overheads?|fixed cost|only (?:take|use)|(?:time|hours) only)\b")
_FOR_WORK_ALONE = re.compile(
    r"\b(?:rates?|costs?|charged?)\b.*\b(?:run|running|cycle|production) (?:time|hours)\b.*only"
    r"|\bnur fur die (?:lauf|bearbeitungs)zeit"
)
_LONGEST_QUOTE = 120
_ANSWERS = {"no": "No, only the time of the work", "yes": "Yes, at the same rate"}


def settle_free_setups(assembly: Assembly, money: Money) -> None:
    """Charge the machines' rates for the work alone, as a cost of each product, if set-ups are free."""
    charged = [machine for machine in assembly.machines if "cost" in machine.limits]
    setups = (setup for machine in charged for setup in machine.figures.get("setup", {}).values())
    has_changeovers = any(table.kind == "changeovers" for table in assembly.tables) and bool(charged)
    if not (has_changeovers or any(setup.value for setup in setups)) or not (remark := _remark_in(assembly)):
        return
    # Any other words on what a set-up costs are left to the user to judge.
    likely = "no" if _FREE.search(folded(remark)) else None
    remark = shortened(remark, _LONGEST_QUOTE)
    stages = (stage for steps in assembly.loads.steps.values() for stage in stages_of(steps))
    if any(len(stage) > 1 for stage in stages):
        # What a product costs then depends on the machine that it takes.
        assembly.ledger.warnings.append(f"Set-ups are charged at the machines' rates, despite '{remark}'.")
        return
    text = f"The files say '{remark}'. Is the time of a set-up charged?"
    if assembly.ledger.ask("", "set-ups charged", text, _ANSWERS, likely) == "yes":
        return
    costs = money.columns["cost"] = dict(money.columns.get("cost", {}))
    for machine in charged:
        for item, time in machine.figures["time"].items():
            old = costs.get(item, Figure(0.0))
            if not isinstance(old.value, str):
                costs[item] = Figure(old.value + time.number * rate_of(machine, time.unit).number)
        del machine.limits["cost"]


def _remark_in(assembly: Assembly) -> str:
    """Return a sentence that calls set-ups free, or else one that may mean so, or nothing."""
    headings = [column.heading.text for table in assembly.tables for column in table.having("setup")]
    remarks = [sentence for remark in remarks_in(assembly.sources) for sentence in remark.split(". ")]
    on_setups = [text for text in (*remarks, *headings) if "setup" in topics_in(plain_words(text))]
    free = [text for text in on_setups if _FREE.search(folded(text))]
    doubtful = [text for text in on_setups if text in remarks and _OF_PAY.search(folded(text))]
    doubtful += [text for text in remarks if _FOR_WORK_ALONE.search(folded(text))]
    return next(iter(free or doubtful), "")
