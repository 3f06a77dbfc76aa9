"""A demand in one cell that is merged over several products."""

from goalprog.importing.ledger import WHOLE_COLUMN
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.plant.stray_figures import amendments_of
from goalprog.reading.sheet import few_of
from goalprog.tables.columns import MAX
from goalprog.tables.draft import Entry

_ANSWERS = {"together": "For them together", "each": "For each of them"}


def settle_shared_demand(assembly: Assembly) -> None:
    """Ask whether such a demand is for its products together, and if so add it as a limit."""
    products = assembly.products
    for table, items in assembly.items.rows.items():
        for column in table.having("max") * (MAX in assembly.columns):
            for rows in table.merged_rows(column):
                sharing = [item for item in dict.fromkeys(map(items.get, rows)) if item and item in products]
                most = assembly.columns[MAX][products.index(sharing[0])] if len(sharing) > 1 else None
                if not isinstance(most, float):
                    continue
                names = few_of([item.name for item in sharing])
                text = f"{table.column_name(column)} has one cell for {names}. What is its figure for?"
                name = f"merged {column.title}"
                if assembly.ledger.ask(table.key, name, text, _ANSWERS, reach=WHOLE_COLUMN) == "together":
                    uses: list[Entry] = [float(item in sharing) for item in products]
                    amendments_of(assembly).add_resource(f"Demand for {names}", uses, most)
