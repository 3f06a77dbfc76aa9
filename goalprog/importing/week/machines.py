"""Finding the machines that a cell or a title names."""

import re
from collections.abc import Sequence

from goalprog.importing.headings import stems_of
from goalprog.importing.plant.loads import Load
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.plant.routing import find_machine
from goalprog.importing.survey.tables import Table
from goalprog.importing.week.words import plain_words, says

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


def machines_of_row(table: Table, row: int, assembly: Assembly) -> list[Load]:
    """Return the machines that a row of a list of machines stands for, by its name or its code."""
    names = [table.label(row), *(table.text(row, column) for column in table.having("code"))]
    return machines_named([name for name in names if name], table.row_name(row), assembly)


def name_as_listed(assembly: Assembly) -> None:
    """Call a machine that a heading gave, such as "Then trim, pcs/hr", what the list of machines calls it."""
    listed = [
        table.text(row, column)
        for table in assembly.tables
        if table.kind in ("limits", "shifts")
        for column in table.having("station")
        for row in table.rows("entry")
    ]
    known = {load.name for load in assembly.loads.all}
    for (table, place), load in assembly.loads.of_column.items() if listed else ():
        heading = f" {plain_words(table.columns[place].heading.text)} "
        if load.kind != "time" or load.name in listed:
            continue
        names = {name for name in listed if name not in known and f" {plain_words(name)} " in heading}
        if len(names) == 1 and find_machine(assembly.loads, name := names.pop()) is load:
            load.name = name
            known.add(name)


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
