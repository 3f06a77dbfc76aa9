"""The words that give a table's rows and columns their meaning, and how a name avoids being one."""

import re

from goalprog.table.columns import COLUMNS, SIDES
from goalprog.table.draft import tidy_name

TOTALS = (
    "totals?|sub-? ?totals?|grand total|sum|summe|zwischensumme|gesamt|insgesamt|totale|totaal|totalt|totaux|"
    "somme|suma|razem|celkem|итого|всего|合计|总计|合計|합계"
)
# A spreadsheet would run a CSV cell that begins with one of these.
FORMULA_STARTS = ("=", "+", "-", "@")


def documented_heading(text: str) -> tuple[str, str] | None:
    """The kind and, for one like time:Saw, the name. A unit in brackets may follow a plain heading."""
    if len(text) > 1000:
        return None
    kind, *name = re.split("[:\uff1a]", tidy_name(text), maxsplit=1)
    kind = kind.strip().lower().replace("set-up", "setup")
    if name:
        return (kind, name[0].strip()) if kind in COLUMNS and COLUMNS[kind].per and name[0].strip() else None
    kind = re.sub(r" ?[(\[].*[)\]]$", "", kind)
    return (kind, "") if kind in COLUMNS and not COLUMNS[kind].per else None


def is_total(name: str) -> bool:
    return bool(re.fullmatch(f"({TOTALS}):?", name.lower()))


def mentions_total(name: str) -> bool:
    return bool(re.search(rf"(?<!\w)({TOTALS})(?!\w)", name.lower()))


def _could_name_another_row(name: str) -> bool:
    return name.lower().rstrip(":") in SIDES or mentions_total(name)


def is_marked(text: str) -> bool:
    """Whether it begins with an apostrophe that only says: this is a plain name."""
    bare = text.lstrip("'")
    return bare != text and (bare.startswith(FORMULA_STARTS) or _could_name_another_row(bare))


def marked_as_text(name: str) -> str:
    """With a leading apostrophe if it could be taken for a limit row, a totals row or a marked name."""
    return f"'{name}" if _could_name_another_row(name) or is_marked(name) else name


def unmarked(text: str) -> str:
    return text[1:] if is_marked(text) else text
