"""A bill of materials that shows by levels what goes into what, and has no column of parents."""

import re
from dataclasses import replace

from goalprog.importing.headings import heading_of
from goalprog.reading.sheet import Cell, Sheet, text_of

_HEADING = re.compile(r"(?i)(?:bom[ _])?(?:level|lvl|stufe|ebene|niveau|nivel|poziom)")
_LEVEL = re.compile(r"[. ]*(\d)")


def with_parents(sheet: Sheet) -> Sheet:
    """Return the sheet with each row's parent in the place of its level, if it is such a list."""
    texts = [text_of(cell) for row in sheet.rows[:1] for cell in row]
    place = next((place for place, text in enumerate(texts) if _HEADING.fullmatch(text)), None)
    if place is None or re.search(r"(?i)parent|assembly", " ".join(texts)):
        return sheet
    headings = list(map(heading_of, texts))
    naming = [at for at, it in enumerate(headings) if at != place and it.has("product", "code", "material")]
    found = [_LEVEL.fullmatch(text_of(row[place])) for row in sheet.rows[1:]]
    levels = [int(level[1]) for level in found if level]
    is_tree = len(levels) == len(found) > 1 and min(levels) == levels[0] == levels[1] - 1
    is_listing = any(heading.has("income", "demand", "selling", "net") for heading in headings)
    if (
        not (is_tree and naming and any(heading.has("quantity", "usage") for heading in headings))
        or is_listing
    ):
        return sheet
    rows: list[list[Cell]] = [list(sheet.rows[0])]
    rows[0][place] = f"Parent by {texts[place]}"
    latest: dict[int, Cell] = {}
    is_repeated: dict[int, bool] = {}
    seen: set[Cell] = set()
    for level, row in zip(levels, sheet.rows[1:], strict=True):
        latest[level] = row[naming[0]]
        # A part that several products contain is spelled out below each of them, and counts once.
        is_repeated[level] = is_repeated.get(level - 1, False) or latest[level] in seen
        seen.add(latest[level])
        cells = list(row)
        if level == levels[0] or is_repeated.get(level - 1):
            cells = [""] * len(row)
        cells[place] = latest.get(level - 1, latest[level])
        rows.append(cells)
    return replace(sheet, rows=tuple(map(tuple, rows)))
