"""The rows of a sheet that have a label and one figure each, and belong to no table."""

import re
from itertools import pairwise, takewhile

from goalprog.importing.headings import Heading, heading_of
from goalprog.importing.survey.blocks import ROWS_SAMPLED, is_word, word_count
from goalprog.importing.week.clock import is_date
from goalprog.importing.week.stacking import states_hours
from goalprog.reading.sheet import Sheet, text_of
from goalprog.reading.special_rows import SIGNS

# A table with so many figures in a row has more than one for whatever it says of its products.
_WIDE = 3
# What a row of a table that has its products across may be about, however few of them it has a number for.
_PER_PRODUCT = ("income", "price", "min", "demand", "order", "firm", "lot", "setup", "pack", "moq")
_OF_SETTINGS = ("available", "max", "cost", "price", "budget", "factor", "tax", "deduction", "fixed")
# Such a heading leaves it to each row's label, or to the table's title, to say what the figure is.
BARE_VALUE = re.compile(r"(?i)values?|val|figure|setting|input|wert|valeur|valor|warto[sś][cć]|0")


def listed_rows(sheet: Sheet, figures: list[list[int]]) -> dict[int, int | None]:
    """Return the rows such as "Oak in stock, 85" that are in no table, each with its title's row."""
    widest = max(map(len, figures), default=0)
    is_narrow = widest < 2
    if is_narrow and _are_settings(sheet, figures, range(len(sheet.rows))):
        return dict.fromkeys(range(len(sheet.rows)), 0)
    if is_narrow and sheet.rows and not figures[0] and word_count(sheet.rows[0]) > 1:
        return {}
    numbers = sheet.row_numbers
    gaps = [row for row in range(1, len(sheet.rows)) if numbers[row] > numbers[row - 1] + 1]
    listed: dict[int, int | None] = {}
    has_table_above = False
    for first, end in pairwise([0, *gaps, len(sheet.rows)]):
        if _are_settings(sheet, figures, range(first, end)):
            listed |= dict.fromkeys(range(first, end), first)
            continue
        labels = _labels(sheet, figures, range(max(first, end - ROWS_SAMPLED), end))
        others = [row for row in range(first, end) if row not in labels]
        if labels and has_table_above:
            others = [row for row in others if not states_hours(sheet.rows[row])]
        title = None
        if others == [first] and not figures[first] and word_count(sheet.rows[first]) == 1:
            title = first
        if labels and not has_table_above and widest >= _WIDE and _are_group_titles(others, labels, figures):
            # A figure above the first table is no part of it, though the table's first title touches it.
            listed |= dict.fromkeys(labels)
            has_table_above = True
            continue
        is_aligned = (not others or title is not None) and len({figures[row][0] for row in labels}) == 1
        # Alone on its sheet, a list with a capacity in it is one of assumptions, whatever else it has.
        has_capacity = any(label.has("available") and label.name for label in labels.values())
        may_be_of_products = has_table_above or (is_narrow and not has_capacity)
        is_lone_sum = len(labels) == 1 and widest >= _WIDE and all(map(_is_sum_of_money, labels.values()))
        if is_aligned and (
            is_lone_sum or _is_list(list(labels.values()), title is not None, may_be_of_products)
        ):
            listed |= dict.fromkeys(range(first, end), title)
        else:
            listed |= {
                row: None for row, label in labels.items() if _is_lone_limit(sheet, figures, row, label)
            }
        has_table_above = has_table_above or any(
            word_count(sheet.rows[row]) > 1 or figures[row] for row in others
        )
    return listed


def _are_settings(sheet: Sheet, figures: list[list[int]], run: range) -> bool:
    """Return whether rows are headed like "Item, Value, Unit", and their labels say what the figures are."""
    columns = {column for row in run[:ROWS_SAMPLED] for column in figures[row]}
    if len(run) > ROWS_SAMPLED or len(columns) != 1:
        return False
    above = takewhile(lambda row: not figures[row], run)
    if not any(BARE_VALUE.fullmatch(text_of(sheet.rows[row][min(columns)])) for row in above):
        return False
    rows = [sheet.rows[row][: min(columns)] for row in run if figures[row]]
    labels = [heading_of(" ".join(text_of(cell) for cell in cells if is_word(cell))) for cells in rows]
    telling = [label for label in labels if label.has(*_OF_SETTINGS) or label.is_timed]
    return all(label.text for label in labels) and 2 * len(telling) > len(labels)


def _is_working_time(labels: list[Heading]) -> bool:
    """Return whether labels are like "Hours per shift" and "Working days"."""
    hours = [label for label in labels if label.unit == "hour" and label.span in ("shift", "day", "week")]
    return len(hours) == 1 < len(labels) and all(label in hours or label.has("factor") for label in labels)


def _are_group_titles(others: list[int], labels: dict[int, Heading], figures: list[list[int]]) -> bool:
    """Return whether a run of rows goes on from labelled figures to a row of text, and then to a table."""
    return bool(others) and max(labels) < others[0] and not figures[others[0]]


def _is_sum_of_money(label: Heading) -> bool:
    """Return whether a label names earnings. Beside many products, one such figure is that of them all."""
    return label.has("income", "revenue") and not label.per_unit


def _labels(sheet: Sheet, figures: list[list[int]], rows: range) -> dict[int, Heading]:
    """Return the words before the figure, for each row that has just one."""
    labels = {}
    for row in rows:
        cells = sheet.rows[row]
        if len(figures[row]) != 1 or any(cell in SIGNS for cell in cells) or _is_a_record(sheet, row, rows):
            continue
        if text := " ".join(text_of(cell) for cell in cells[: figures[row][0]] if is_word(cell)):
            labels[row] = heading_of(text)
    return labels


def _is_a_record(sheet: Sheet, row: int, run: range) -> bool:
    """Return whether a row has several texts, each below a heading, as an order for "Acme Supply" has."""
    places = [place for place, cell in enumerate(sheet.rows[row]) if cell != ""]
    has_code_and_name = len(places) == _WIDE and all(is_word(sheet.rows[row][place]) for place in places[:2])
    if len(places) <= _WIDE and not has_code_and_name:
        return False
    tops = (sheet.rows[top] for top in run[:2] if top < row)
    is_headed = any(all(is_word(top[place]) for place in places) for top in tops)
    return is_headed or any(map(is_date, sheet.rows[row]))


def _is_list(labels: list[Heading], has_title: bool, may_be_of_products: bool) -> bool:
    """Return whether rows with one figure each are a list, rather than a part of the table above."""
    if not may_be_of_products or _is_working_time(labels):
        return True
    if any(label.has(*_PER_PRODUCT) and not (label.has("total") or label.per_unit) for label in labels):
        return False
    return has_title or (
        all(label.name for label in labels)
        and any(label.topics or label.unit or label.span in ("week", "month", "year") for label in labels)
    )


def _is_lone_limit(sheet: Sheet, figures: list[list[int]], row: int, label: Heading) -> bool:
    if not label.name or not label.has("available") or label.has(*_PER_PRODUCT):
        return False
    is_adjacent = row > 0 and sheet.row_numbers[row] == sheet.row_numbers[row - 1] + 1
    is_in_a_column = is_adjacent and len(figures[row - 1]) == 1
    return not is_in_a_column or heading_of(text_of(sheet.rows[row - 1][0])).has("available")
