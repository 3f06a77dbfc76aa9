"""The rows below a table of products that work out each machine's hours from several factors."""

from goalprog.importing.headings import Heading, heading_of
from goalprog.importing.survey.blocks import ROWS_SAMPLED, Block, is_figure, is_word, part_of
from goalprog.importing.vocabulary import is_time
from goalprog.reading.sheet import text_of

_FACTORS = ("shifts", "days", "weeks", "efficiency")
_MOST_FOOT_ROWS = 8


def split_at_foot(block: Block) -> list[Block]:
    """Return the block, or its products and its foot, which is a table of machines with the same headings."""
    rows = block.sheet.rows
    labels: list[Heading] = []
    first = len(rows)
    for row in reversed(range(len(rows))[3:][-_MOST_FOOT_ROWS:]):
        if not any(map(is_figure, rows[row])):
            continue
        label = heading_of(text_of(next(filter(is_word, rows[row]), "")))
        if not (_is_factor(label) or _is_hours(label) or (label.has("count") and label.has("station"))):
            break
        labels.append(label)
        first = row
    has_earnings = any(heading_of(text_of(row[0])).has("price", "income") for row in rows[:ROWS_SAMPLED])
    if block.is_list or has_earnings or not (any(map(_is_factor, labels)) and any(map(_is_hours, labels))):
        return [block]
    foot = part_of(block.sheet, range(first, len(rows)))
    kept = [block.sheet.column_numbers.index(number) for number in foot.column_numbers]
    return [
        Block(part_of(block.sheet, range(first)), block.above),
        Block(
            part_of(block.sheet, [0, *range(first, len(rows))], kept),
            part_of(block.sheet, []),
            is_across=True,
        ),
    ]


def _is_hours(label: Heading) -> bool:
    return label.unit == "hour" or (is_time(label.unit) and label.has("available"))


def _is_factor(label: Heading) -> bool:
    return label.has(*_FACTORS) and not _is_hours(label) and not label.has("demand", "total", "result")
