"""Finding the machines that a cell or a title names."""

import re
from collections.abc import Sequence

from goalprog.importing.headings import stems_of
from goalprog.importing.plant.loads import Load
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.plant.routing import find_machine
from goalprog.importing.week.words import says

_BETWEEN_NAMES = re.compile(r" *(?:[,;/&+|]| (?:and|und|et|y|i) ) *")


def machines_named(names: Sequence[str], place: str, assembly: Assembly) -> list[Load]:
    """Return the machines that a row names. For "All" that is the assembly's own list.

    A row that names no machine of the plant is noted as left out.
    """
    for name in names:
        for spellings in ([name], _BETWEEN_NAMES.split(name)):
            found = [find_machine(assembly.loads, spelling) for spelling in spellings]
            if all(machine in assembly.machines for machine in found):
                return [machine for machine in found if machine]
        if alike := machines_in(name, assembly.machines):
            return alike
        if name == "*" or says(name, "any"):
            return assembly.machines
    assembly.ledger.left_out.append(f"{place}: no product takes time on such a machine.")
    return []


def machines_in(text: str, machines: Sequence[Load]) -> list[Load]:
    """Return the machines whose names stand in a text. "Lines" stands for Line 1 and Line 2."""
    words = stems_of(text)
    named = [machine for machine in machines if frozenset() < stems_of(machine.name) <= words]
    if named or any(word.isdigit() for word in words):
        return named
    return [machine for machine in machines if frozenset() < kind_of(machine) <= words]


def kind_of(machine: Load) -> frozenset[str]:
    """Return the words of a machine's name without those that tell it from its like, as 2 and "old" do."""
    words = stems_of(machine.name)
    return frozenset(
        word for word in words if len(word) > 1 and not word.isdigit() and not says(word, "which")
    )
