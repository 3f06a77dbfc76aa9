"""Files with the documented headings, which the import reads just as the other commands do."""

from collections.abc import Sequence

from goalprog.importing.ledger import WHOLE_FILE, Ledger
from goalprog.importing.plant.cells import MARKS
from goalprog.importing.plant.parts import Plant
from goalprog.importing.plant.units import TIME_UNITS
from goalprog.importing.sources import Source
from goalprog.reading.further_layouts import FURTHER_TABLES
from goalprog.reading.hidden import HIDDEN, hidden_notes, without_hidden
from goalprog.reading.layout import Layout
from goalprog.reading.opening import in_full
from goalprog.reading.plant import read_tables
from goalprog.reading.table_set import TableSet
from models.errors import listed

_ANSWERS = {"decimal": MARKS, "time_unit": TIME_UNITS}
# The results workbook has these sheets, and all but its inputs follow from those.
_OWN_SHEETS = {"Answer", "Plan", "Schedule"}


def chosen_layout(layouts: Sequence[Layout], ledger: Ledger) -> Layout:
    """Return the shop table. If several sheets hold one, the user is asked."""
    by_name = {layout.sheet.name: layout for layout in layouts}
    if len(by_name) == 1:
        return layouts[0]
    text = "Several sheets hold a shop table. Which one is the plant?"
    return by_name[ledger.ask("", "sheet", text, {name: name for name in by_name}, reach=WHOLE_FILE)]


def documented_plant(
    layouts: Sequence[Layout], table_set: TableSet, sources: Sequence[Source], ledger: Ledger
) -> Plant:
    """Return the plant of a documented shop table and the tables beside it."""
    layout = in_full(table_set.titled(chosen_layout(layouts, ledger)))
    visible = without_hidden(layout)
    if visible and ledger.ask("", "hidden", hidden_notes(layout)[0], HIDDEN, "read") != "read":
        layout = visible
    given = {
        name: ledger.chosen(f"?{name.replace('_', '')}", name, options) for name, options in _ANSWERS.items()
    }
    reading = read_tables(layout, table_set)
    for name, doubt in reading.questions.items():
        ledger.ask("", name.replace("_", " "), f"{doubt} Which is it?", _ANSWERS[name])
    if any(given.values()):
        reading = read_tables(layout, table_set, **given)  # type: ignore[arg-type]

    ledger.obstacles += [*table_set.faults, *reading.file_faults]
    ledger.faults = [fault for fault in reading.faults if fault not in ledger.obstacles]
    ledger.guesses = reading.notes
    if len(layouts) > 1 or not _OWN_SHEETS.issubset(source.sheet.name for source in sources):
        ledger.left_out += _unread(layout, table_set, sources)
    formula = ""
    if costs := [key.kind for key in reading.draft.keys("products") if key.kind in ("cost", "setup cost")]:
        formula = " \u2212 ".join([reading.draft.income_key.kind, *costs])
    return Plant(reading.draft, reading.units, formula)


def _unread(shop: Layout, table_set: TableSet, sources: Sequence[Source]) -> list[str]:
    """Return a line for each sheet or file that is neither the shop table nor a further table."""
    if not table_set.further:
        others = (source for source in sources if source.sheet.name != shop.sheet.name)
        return [f"{source.name}: the shop table is on another sheet." for source in others]
    return [
        f"{named.title}: a plant's tables are {listed(['products', *FURTHER_TABLES])}."
        for named in table_set.other_sheets
        if named.title != shop.title and named.table in ("", "products")
    ]
