"""A material whose use is given the other way round, as the pieces that come out of one sheet or bar."""

from goalprog.importing.description import column_range
from goalprog.importing.headings import stems_of
from goalprog.importing.names import singular
from goalprog.importing.plant.cells import Figure
from goalprog.importing.plant.items import Items
from goalprog.importing.plant.loads import Loads
from goalprog.importing.rules.columns import source_of_pieces


def read_outturns(items: Items, loads: Loads) -> None:
    """Give each product its share of the sheet, the bar or the kilogram that several pieces come from."""
    for table, rows in items.rows.items():
        for column in table.having("outturn"):
            source = source_of_pieces(column.heading.text)
            load = loads.named(
                "use",
                _counted_in(source.name, items) or source.name or column.title,
                table.column_name(column),
            )
            loads.of_column[table, column.place] = load
            load.origins.setdefault("time", column_range(table, column))
            for row, item in rows.items():
                if not (pieces := items.cells[table].figure(row, column)) or not pieces.value:
                    continue
                # A cell that cannot be read goes on to the editor as it is.
                share = Figure(1 / pieces.number, source.unit) if pieces.number else pieces
                loads.add(load, "time", item, share)


def _counted_in(noun: str, items: Items) -> str:
    """Return the name of the one limit that is counted in these, as a kiln is in firings, or nothing."""
    limits = [table for table in items.cells if table.kind == "limits"]
    rows = [(table, row) for table in limits for row in table.rows("entry")]
    if any(stems_of(noun) & stems_of(table.label(row)) for table, row in rows):
        return ""
    names = {
        table.label(row)
        for table, row in rows
        if any(singular(table.text(row, column)) == singular(noun) for column in table.having("unit"))
    }
    return names.pop() if len(names) == 1 else ""
