"""The efficiencies of machines whose list has no hours for them to cut."""

from goalprog.importing.plant.cells import SHARE, Figure
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.plant.routing import find_machine
from goalprog.importing.week.lines import scaled
from goalprog.tables.columns import NAMES, Key

_OPTIONS = {"yes": "Yes, the work takes that much longer", "no": "No, the times allow for it already"}
# An efficiency above this is a percentage.
_LARGEST_FRACTION = 1.5
_RATES = Key("cost", "machines")


def apply_efficiencies(assembly: Assembly) -> None:
    """Divide each machine's times by its efficiency. Its rate is still paid for the standard time alone."""
    for table in assembly.tables:
        if table.kind != "limits" or table.having("available"):
            continue
        if any((table, row) in assembly.explained for row in table.rows("entry")):
            # Its factors have gone into the working time of the whole plant.
            continue
        for column in table.having("factor"):
            if column.heading.has("shifts", "days", "weeks"):
                continue
            text = f"{table.column_name(column)}: are the machines' times to be divided by this?"
            # In a product mix it more likely belongs to hours that were not found.
            likely = "yes" if assembly.order_lines else None
            if assembly.ledger.ask(table.key, column.title, text, _OPTIONS, likely) == "no":
                assembly.ledger.left_out.append(f"{table.column_name(column)}: as you chose.")
                continue
            for row in table.rows("entry"):
                figure = assembly.items.cells[table].figure(row, column) or Figure(1.0)
                share = figure.number
                if figure.unit != SHARE and share > _LARGEST_FRACTION:
                    share /= 100
                machine = find_machine(assembly.loads, table.label(row))
                if machine and machine in assembly.machines and share > 0:
                    _slow_down(assembly.machines.index(machine), share, assembly)


def _slow_down(place: int, share: float, assembly: Assembly) -> None:
    columns = assembly.columns
    name = columns[NAMES["machines"]][place]
    steps = [row for row, own in enumerate(columns.get(Key("machine", "operations"), ())) if own == name]
    for kind in ("time", "setup"):
        for key, rows in (
            (Key(kind, of=place), range(len(assembly.products))),
            (Key(kind, "operations"), steps),
        ):
            for row in rows if key in columns else ():
                if isinstance(time := columns[key][row], float):
                    columns[key][row] = scaled(time, 1 / share)
    if _RATES in columns and isinstance(rate := columns[_RATES][place], float):
        columns[_RATES][place] = scaled(rate, share)
