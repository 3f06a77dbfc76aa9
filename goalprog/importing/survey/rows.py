"""Which of a table's rows are its entries, which hold limits, and which only sums or remarks."""

from goalprog.importing.headings import heading_of
from goalprog.importing.ledger import Ledger
from goalprog.importing.survey.blocks import is_figure
from goalprog.importing.survey.tables import ROW_KINDS, Table
from goalprog.importing.vocabulary import is_time
from goalprog.reading.special_rows import SIGNS
from goalprog.tables.columns import SPECIAL_ROWS
from goalprog.tables.vocabulary import is_marked, is_total

# A longer label is a name, whatever words are in it.
LONGEST_LABEL = 5


def row_kinds_of(table: Table, ledger: Ledger) -> dict[int, str]:
    figures = [it.place for it in table.columns if it.holds_figures]
    names = [it.place for it in table.having("product", "code", "station", "material")]
    incomes = [it.place for it in table.having("income", "price", "share", "markup")]
    has_choices = any(key.startswith(f"{table.key}:") for key in ledger.choices)
    is_wide = table.kind == "products" and not table.is_long
    kinds: dict[int, str] = {}
    is_signed = False
    for row, cells in enumerate(table.sheet.rows[1:], 1):
        name = next((cells[c] for c in names if cells[c] != ""), "")
        has_income = any(is_figure(cells[c]) for c in incomes)
        if table.kind not in ("products", "limits"):
            kind = "skip" if _is_sum(table, row) or cells == table.sheet.rows[0] else "entry"
        elif not any(is_figure(cells[c]) for c in figures):
            is_faulty = (
                name != "" and any(cells[c] not in ("", table.sheet.rows[0][c]) for c in incomes) and row > 1
            )
            is_group = table.is_long and name != "" and row > 1
            kind = "entry" if (is_faulty or is_group) and not any(it in SIGNS for it in cells) else "skip"
        elif is_signed and is_wide:
            kind = (
                "skip"
                if heading_of(table.label(row)).has("result") and "available" in kinds.values()
                else "available"
            )
        elif is_wide and _has_signs(table, row + 1) and heading_of(table.label(row)).has("usage", "result"):
            kind = "skip"
        elif is_wide and (not has_income or name == "" or len(table.sheet.rows) - row < 8):
            kind = _special(table, row, name == "", has_income, bool(incomes))
        else:
            kind = "entry" if name != "" else "skip"
        if kind == "entry" and isinstance(name, str) and _is_sum(table, row):
            kind = "skip"
        is_signed = is_wide and any(cells[c] in SIGNS for c in figures)
        chosen = ledger.choices.get(table.row_key(row)) if has_choices else None
        if chosen in ROW_KINDS:
            ledger.heed(table.row_key(row), str(chosen))
        kinds[row] = chosen if chosen in ROW_KINDS else kind
    return kinds


def _has_signs(table: Table, row: int) -> bool:
    return row < len(table.sheet.rows) and any(cell in SIGNS for cell in table.sheet.rows[row])


def _is_sum(table: Table, row: int) -> bool:
    return any(
        isinstance(cell, str) and 2 < len(cell) < 16 and is_total(cell) for cell in table.sheet.rows[row][:3]
    )


def _special(table: Table, row: int, is_unnamed: bool, has_income: bool, has_incomes: bool) -> str:
    label = heading_of(table.label(row))
    if label.text.casefold().rstrip(":") in SPECIAL_ROWS and not has_income:
        return label.text.casefold().rstrip(":")
    # Where rows have no incomes to tell products by, "Stock pot" is one and "In stock" is not.
    own_words = [word for word in label.name.split() if not heading_of(word).topics]
    is_generic = not own_words and not is_marked(label.text)
    if (has_income or not has_incomes) and not is_unnamed:
        if not is_generic:
            return "entry"
    elif len(label.text.split()) > LONGEST_LABEL:
        return "skip" if is_unnamed else "entry"
    if label.has("result", "total") and not label.has("available"):
        return "skip"
    if not has_income:
        if label.has("cost", "price") or label.currency:
            return "cost"
        if label.has("count") and (label.has("station") or is_generic) and not label.is_timed:
            return "machines"
        if label.has("min", "required"):
            return "required"
        if label.has("available", "max") or (is_time(label.unit) and is_generic):
            return "skip" if label.has("result") and "left" in label.text.casefold() else "available"
    return "skip" if is_unnamed else "entry"
