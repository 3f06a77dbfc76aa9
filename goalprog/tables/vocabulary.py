"""The words that give a table's rows and columns their meaning.

A product may happen to be called "Total" or "Available". A file then has an apostrophe before the name, as
a spreadsheet does before text. The functions at the end add and remove that mark.
"""

import re

from goalprog.tables.columns import COLUMNS, SIDES
from goalprog.tables.text import tidy_name

# A regular expression for the words that label a row of totals, in many languages.
TOTALS = (
    "totals?|sub-? ?totals?|grand total|sum|summe|zwischensumme|gesamt|insgesamt|totale|totaal|totalt|totaux|"
    "somme|suma|razem|celkem|итого|всего|合计|总计|合計|합계"
)
# A spreadsheet would run a CSV cell that begins with one of these.
FORMULA_STARTS = ("=", "+", "-", "@")

_LONGEST_HEADING = 1000
# The plain colon, or the full-width one of Chinese and Japanese text.
_COLON = re.compile("[:\uff1a]")
_UNIT_IN_BRACKETS = re.compile(r" ?[(\[].*[)\]]$")
_NO_LIMIT = re.compile(r"(?i)\+?(inf|infinity|∞|unlimited|no limit)")
_FIRM = re.compile(r"(?i)yes|y|true|1|x|✓|✔|firm|confirmed|ja|j|wahr|oui|vrai|s[ií]|sim|tak|да|是")
_NOT_FIRM = re.compile(r"(?i)no|n|false|0|quote|quotation|nein|falsch|non|faux|nee|nej|não|nie|нет|否")


def says_no_limit(text: str) -> bool:
    """Return whether a text is a way of saying that there is no limit."""
    return bool(_NO_LIMIT.fullmatch(text))


def says_firm(text: str) -> bool | None:
    """Return whether an order with this text under "firm" is firm, or None if the text does not say."""
    if not text or _FIRM.fullmatch(text):
        return True
    if _NOT_FIRM.fullmatch(text):
        return False
    return None


def documented_heading(text: str) -> tuple[str, str] | None:
    """Return the kind of column that a heading names, and its machine or resource.

    "time:Saw" gives ("time", "Saw"). A plain heading may have a unit in brackets after it, so "Income (€)"
    gives ("income", ""). A heading that is not one of the documented ones gives None.
    """
    if len(text) > _LONGEST_HEADING:
        return None
    parts = _COLON.split(tidy_name(text), maxsplit=1)
    kind = parts[0].strip().lower().replace("set-up", "setup")

    has_colon = len(parts) > 1
    if has_colon:
        name = parts[1].strip()
        if name and kind in COLUMNS and COLUMNS[kind].per:
            return kind, name
        return None

    kind = _UNIT_IN_BRACKETS.sub("", kind)
    if kind in COLUMNS and not COLUMNS[kind].per:
        return kind, ""
    return None


def is_total(name: str) -> bool:
    """Return whether a name is nothing but a word for a total, perhaps with a colon after it."""
    return bool(re.fullmatch(f"({TOTALS}):?", name.lower()))


def mentions_total(name: str) -> bool:
    """Return whether any whole word of a name is a word for a total."""
    return bool(re.search(rf"(?<!\w)({TOTALS})(?!\w)", name.lower()))


def _could_name_another_row(name: str) -> bool:
    """Return whether a product of this name could be taken for a row of limits or of totals."""
    return name.lower().rstrip(":") in SIDES or mentions_total(name)


def is_marked(text: str) -> bool:
    """Return whether the text begins with an apostrophe that only marks it as a plain name."""
    if not text.startswith("'"):
        return False
    name = text.lstrip("'")
    return name.startswith(FORMULA_STARTS) or _could_name_another_row(name)


def marked_as_text(name: str) -> str:
    """Return a name as a file should have it.

    It gets a leading apostrophe if it could be taken for a limit row, a totals row or a marked name.
    """
    if _could_name_another_row(name) or is_marked(name):
        return f"'{name}"
    return name


def unmarked(text: str) -> str:
    """Return the text without the apostrophe that marks it as a plain name, if it has one."""
    if is_marked(text):
        return text.removeprefix("'")
    return text
