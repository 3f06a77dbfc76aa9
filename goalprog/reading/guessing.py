"""Finding the table in a sheet: its direction, its headings, and which rows are products."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from functools import lru_cache

from goalprog.reading.headings import guessed_role, topics
from goalprog.reading.layout import Layout, Role, RowKind
from goalprog.reading.numerals import DASH, numeral, time_unit_of
from goalprog.reading.sheet import UNCALCULATED, Cell, Measure, Sheet, text_of
from goalprog.reading.stated_units import stated_in, units_of, without_per
from goalprog.table.columns import COLUMNS, INCOMES, SIDES, SPECIAL_ROWS
from goalprog.table.draft import MOST_LIMITS, check_size
from goalprog.table.vocabulary import TOTALS, documented_heading, is_marked, is_total, mentions_total
from models.plant.routes import stops_of

# How far down the headings are looked for, and how many cells of a row tell what it is.
ROWS_SEARCHED = 50
CELLS_SAMPLED = 40
# Documented headings that are also everyday words, and may mean something else in a table of the user's own.
_EVERYDAY = ("price", "cost", "step", "transfer")


@lru_cache(maxsize=4096)
def size_of(cell: Cell) -> float | None:
    """Roughly what number a cell holds, before the table's decimal mark is known."""
    if isinstance(cell, Measure):
        return cell.number
    if not isinstance(cell, str):
        return cell.total_seconds() if isinstance(cell, timedelta) else cell
    return found.either if (found := numeral(cell)) else None


def is_number(cell: Cell) -> bool:
    return size_of(cell) is not None


def likeness(sheet: Sheet, row: int) -> tuple[int, int, int]:
    """How much a row looks like headings: documented kinds, then familiar words, then words above numbers."""
    cells = sheet.rows[row]
    ends = [*range(len(cells))[:CELLS_SAMPLED], *range(len(cells))[CELLS_SAMPLED:][-CELLS_SAMPLED:]]
    words = {c: text_of(cells[c]) for c in ends if cells[c] != "" and not is_number(cells[c])}
    kinds = {found[0] for word in words.values() if (found := documented_heading(word))}
    over_numbers = [
        word
        for c, word in words.items()
        if any(is_number(below[c]) for below in sheet.rows[row + 1 : row + 9])
    ]
    familiar = set().union(*map(topics, over_numbers)) & {"income", "price", "time", "min", "max"}
    return len(kinds) if kinds & {"time", "use"} and len(kinds) > 1 else 0, len(familiar), len(over_numbers)


def heading_row_of(sheet: Sheet) -> int:
    return max(range(len(sheet.rows))[:ROWS_SEARCHED], key=lambda row: likeness(sheet, row))


def guess_layout(sheet: Sheet) -> Layout:
    row = heading_row_of(sheet)
    down = likeness(sheet, row)
    if down[0] < 3:
        turned_row = heading_row_of(sheet.turned)
        if likeness(sheet.turned, turned_row)[:2] > down[:2]:
            sheet, row = sheet.turned, turned_row
    return layout_at(sheet, row)


def layout_at(sheet: Sheet, heading_row: int) -> Layout:
    columns = [(text_of(cells[heading_row]), cells[heading_row + 1 :]) for cells in sheet.columns]
    roles = _roles(columns)
    if not any(role.kind == "product" for role in roles):
        best = max(range(len(roles)), key=lambda c: (roles[c].kind == "skip", *_names_fit(*columns[c])))
        if roles[best].kind == "skip":
            roles[best] = Role("product", is_guess=True)
    # One column of a kind is enough; a documented heading beats a guess, and a margin beats a price.
    for single in (kind for kind, column in COLUMNS.items() if not column.per):
        kinds = INCOMES if single == "income" else (single,)
        rivals = [c for kind in kinds for c, role in enumerate(roles) if role.kind == kind]
        for rank, c in enumerate(sorted(rivals, key=lambda c: roles[c].is_guess)):
            if roles[c].is_guess:
                roles[c] = replace(roles[c], kind="skip" if rank else single)
    return with_roles(sheet, heading_row, _with_units(roles, [heading for heading, _ in columns]))


def _with_units(roles: list[Role], headings: list[str]) -> list[Role]:
    times = {c: headings[c] if it.is_guess else it.name for c, it in enumerate(roles) if it.kind == "time"}
    for (c, heading), unit in zip(times.items(), units_of([*times.values()]), strict=True):
        if unit and not roles[c].unit:
            name = stated_in(heading).name if roles[c].is_guess else heading
            roles[c] = replace(roles[c], name=name or heading, unit=unit)
    # A set-up or wait repeats its machine's name, so it is no evidence on whether that ends in a unit.
    units = {roles[c].name.casefold(): roles[c].unit for c in times}
    for c, role in enumerate(roles):
        if c not in times and role.kind in COLUMNS and COLUMNS[role.kind].unit == "time":
            roles[c] = replace(role, unit=units.get(role.name.casefold(), *units_of([role.name])))
    return roles


def _roles(columns: Sequence[tuple[str, Sequence[Cell]]]) -> list[Role]:
    """An optional heading counts only where the table cannot mean something else by it."""
    headed = [documented_heading(heading) for heading, _ in columns]
    roles = [
        Role(*found) if found else _guess(*column) for found, column in zip(headed, columns, strict=True)
    ]
    kinds = {found[0] for found in headed if found}
    optional = {c: it[0] for c, it in enumerate(headed) if it and COLUMNS[it[0]].presence == "added"}
    # A margin has had its costs taken off already.
    has_margin = "income" not in kinds and any(role.kind == "income" for role in roles)
    with_numbers = {c for c in optional if _holds_numbers(columns[c][1])}
    for c, kind in optional.items():
        heading, cells = columns[c]
        is_own_word = kind in _EVERYDAY and ("time" not in kinds or _names_other_unit(heading))
        is_remark = "income" in kinds and not with_numbers and any(cell != "" for cell in cells)
        is_spare = kind == "price" and "income" in kinds and c not in with_numbers
        if is_own_word or is_remark or is_spare or (has_margin and kind in ("price", "cost")):
            roles[c] = _guess(heading, cells)
    return roles


def _holds_numbers(cells: Sequence[Cell]) -> bool:
    filled = [cell for cell in cells if cell != "" and not DASH.fullmatch(str(cell))][:CELLS_SAMPLED]
    return bool(filled) and 2 * sum(cell == UNCALCULATED or is_number(cell) for cell in filled) >= len(filled)


def _names_other_unit(heading: str) -> bool:
    """As in "transfer (min)" or "cost (€/h)"."""
    return "%" in heading or any(map(time_unit_of, re.findall(r"[^\W\d_]+", heading)))


def _guess(heading: str, cells: Sequence[Cell]) -> Role:
    filled = [cell for cell in cells if cell != ""]
    if "route" in topics(heading) and any(stops_of(text_of(cell))[1:] for cell in filled[:CELLS_SAMPLED]):
        return Role("route", is_guess=True)
    # A column of formulas without results must be reported, not passed over as text.
    sizes = [0.0 if cell == UNCALCULATED else size_of(cell) for cell in filled[:CELLS_SAMPLED]]
    is_counter = not heading and len(sizes) > 1 and sizes[0] in (0, 1) and _counts_up(sizes)
    if is_counter or 2 * sizes.count(None) > len(sizes) or not filled:
        return Role("skip", heading)
    return guessed_role(heading, any(map(_is_duration, filled[:CELLS_SAMPLED])))


def _is_duration(cell: Cell) -> bool:
    if isinstance(cell, Measure):
        return bool(time_unit_of(without_per(cell.unit)))
    return isinstance(cell, timedelta) or ":" in str(cell)


def _counts_up(sizes: list[float | None]) -> bool:
    return sizes == [(sizes[0] or 0) + step for step in range(len(sizes))]


def _names_fit(heading: str, cells: Sequence[Cell]) -> tuple[bool, bool, int]:
    names = {cell for cell in cells if cell != ""}
    words = sum(not is_number(name) for name in names)
    found = topics(heading) if names else set()
    return (
        "product" in found and "code" not in found,
        bool(found & {"product", "code"}) and words > 0,
        words or -(not names),
    )


def with_roles(sheet: Sheet, heading_row: int, roles: Sequence[Role]) -> Layout:
    """Sort the rows below the headings, now that the columns are known."""
    layout = Layout(sheet, heading_row, tuple(roles), {})
    if len(roles) > MOST_LIMITS:
        check_size(0, len(layout.columns("time", "use")))
    names, incomes, numbers = layout.columns("product"), layout.columns(*INCOMES), layout.numbers()
    is_strict = layout.is_documented
    kinds: dict[int, RowKind] = {}
    products: list[int] = []
    since_total = 0
    for row in range(heading_row + 1, len(sheet.rows)):
        cells = sheet.rows[row]
        name = text_of(cells[names[0]]) if names else ""
        has_income = any(cells[c] != "" for c in incomes)
        label = (name or " ".join(cell for cell in cells if isinstance(cell, str))).lower()
        kind: RowKind = "product"
        if (word := label.rstrip(":")) in SIDES:
            kind = word
        elif word in SPECIAL_ROWS and not has_income:
            filled = [cells[c] for c in numbers if cells[c] != ""]
            is_remark = filled and not any(cell == UNCALCULATED or is_number(cell) for cell in filled)
            kind = "text" if is_remark else word
        elif not any(is_number(cells[c]) for c in numbers):
            is_aside = (
                not name
                or name.startswith("#")
                or name == layout.heading(names[0])
                or label in ("unit", "units")
            )
            kind = "text" if is_aside or not has_income else "product"
        elif not name or not has_income or (mentions_total(name) and not is_marked(name)):
            # Sums decide nothing for a named row without an income, and a long list has thousands of those.
            groups = [] if name and not has_income else [products, products[since_total:]]
            shares = [_share_summed(sheet, row, group, numbers[:CELLS_SAMPLED]) for group in groups if group]
            kind = _other_kind(name, label, has_income, max(shares, default=0), is_strict)
        kinds[row] = kind
        if kind == "product":
            products.append(row)
        elif kind == "total":
            since_total = len(products)
    # A last row named Total may hold sums that are weighted by the amounts.
    if len(products) > 1 and is_total(layout.label(products[-1])):
        kinds[products[-1]] = "total"
    return replace(layout, row_kinds=kinds)


def _other_kind(name: str, label: str, has_income: bool, share_summed: float, is_strict: bool) -> RowKind:
    if not has_income:
        # Later rows are the more specific: a minimum stock is required, not available.
        for row in reversed(SPECIAL_ROWS.values()):
            is_named = row.synonyms and re.search(rf"\b({row.synonyms})\b", label)
            if is_named and not re.search(r"\b(used|left|remaining)\b", label):
                return row.kind
        if re.search(rf"\b({TOTALS}|used?|usage|lhs|slack|left|remaining)\b", label):
            return "total"
    if share_summed == 1 or (share_summed > 0 and is_total(name)):
        return "total" if has_income or not name else "product"
    return "product" if name or is_strict else "text"


def _share_summed(sheet: Sheet, row: int, group: list[int], columns: list[int]) -> float:
    """The share of this row's numbers that are the sums of the group's."""
    totals = {c: size for c in columns if (size := size_of(sheet.rows[row][c]))}
    sums = {c: sum(size_of(sheet.rows[above][c]) or 0 for above in group[-2000:]) for c in totals}
    return sum(math.isclose(sums[c], total, rel_tol=1e-3) for c, total in totals.items()) / max(
        1, len(totals)
    )
