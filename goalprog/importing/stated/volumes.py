"""Reading a budget, whose figures are not for one unit but for each product's whole volume.

Figures for one unit are not added up across the products, so a SUM over a line marks it as totals.
"""

from collections.abc import Iterator

from goalprog.importing.stated.book import Book, Place
from goalprog.importing.stated.column_sums import sums_on
from goalprog.importing.stated.labels import label_of_line
from goalprog.importing.stated.pasted import figures_on, lines_alongside, plans_among


def budgets_on(book: Book, sheet: str) -> Iterator[Book]:
    """Yield the workbook with the summed figures beside a line of volumes as formulas in those volumes."""
    figures = figures_on(book, sheet)
    summed = [line for _, line in sums_on(book, sheet)] if figures else []
    typed = [place for place in figures if summed and not book.has_formula(place)]
    for volumes in plans_among(book, typed):
        if not all(book.number(place) for place in volumes) or _is_bound(book, volumes):
            continue
        lines = [line for line in lines_alongside(book, volumes) if not _is_bound(book, line)]
        sums = [line for line in lines if line in summed and volumes[0] not in book.with_precedents(line)]
        behind = book.with_precedents(place for line in sums for place in line)
        wholes = [line for line in lines if behind.issuperset(line) and not any(map(book.has_formula, line))]
        if len(wholes) > 1 and not any(_is_for_one_unit(book, line) for line in wholes):
            formulas = {
                place: f"{book.number(place) or 0.0!r}/{book.number(volume)!r}*{volume.address}"
                for line in wholes
                for place, volume in zip(line, volumes, strict=True)
            }
            yield Book(list(book.sheets.values()), formulas)


def _is_bound(book: Book, line: list[Place]) -> bool:
    label = label_of_line(book, line)
    if not label:
        return False
    is_sales = (
        label.heading.has("demand") and label.heading.unit == "pcs" and not label.heading.has("quantity")
    )
    return label.heading.has("max", "min", "firm", "past") or is_sales


def _is_for_one_unit(book: Book, line: list[Place]) -> bool:
    label = label_of_line(book, line)
    return not label or label.heading.has("price", "each", "unit", "per") or "/" in label.text
