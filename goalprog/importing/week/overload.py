"""The question about a machine with far more work than fits before the last due date."""

from goalprog.importing.ledger import WHOLE_COLUMN
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.trial import findings_of
from goalprog.importing.week.lines import scaled
from goalprog.tables.columns import DUE, NAMES, Key
from goalprog.tables.draft import Draft
from goalprog.tables.units import Units

_DIVISORS = {"per 1000": 1000, "per 100": 100, "smaller unit": 60}
_ANSWERS = {
    "per 1000": "These times are for 1,000 units",
    "per 100": "These times are for 100 units",
    "smaller unit": "They are in the next smaller unit, such as seconds for minutes",
    "keep": "They are right",
}


def settle_overload(assembly: Assembly) -> None:
    """Ask what the times of a hopelessly overloaded machine are for, and then of the next such machine."""
    if DUE not in assembly.columns or not assembly.time_unit:
        return
    units = Units(assembly.currency, assembly.time_unit, assembly.calendar)
    asked = set()
    while True:
        findings = findings_of(Draft(assembly.columns), units)
        finding = next((finding for finding in findings if DUE in finding.keys), None)
        if not finding or (key := finding.keys[0]) in asked or key.of is None:
            return
        asked.add(key)
        name = assembly.columns[NAMES["machines"]][key.of]
        answer = assembly.ledger.ask("", f"times of {name}", finding.text, _ANSWERS, reach=WHOLE_COLUMN)
        if answer == "keep":
            return
        machines = assembly.columns.get(Key("machine", "operations"))
        if machines:
            key = Key("time", "operations")
        times = assembly.columns[key]
        for row, time in enumerate(times):
            if time and (not machines or machines[row] == name):
                times[row] = scaled(time, 1 / _DIVISORS[answer])
