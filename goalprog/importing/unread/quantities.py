"""The numbers in a text that measure something, as opposed to dates, references and parts of names."""

import re

from goalprog.importing.plant.remark_figures import Said, figures_in
from goalprog.importing.vocabulary import folded
from goalprog.importing.week.words import MONTH_OF, says

_NO_QUANTITY = re.compile(
    r"""(?ix)
    \d+ (?:[./-]\d+){2,}                        # a date or a drawing's number
    | \b\d\d?/\d{1,4}\b                         # a day of a month, or a month of a year
    | \b\d\d?-[^\W\d]{3}-\d+
    | \b\d\d?\ (?:to|till)\ \d\d?\b(?!\ ?(?:[%€$£]|h|min|kg))  # as in "open 8 to 4"
    | \b\d\d?(?::\d\d)+(?:\ ?[ap]m)? | \b\d\d?(?:\.\d\d)?\ ?[ap]m\b
    | (?<![€$£\d.,])\b(?:19[5-9]|20[0-4])\d\b(?![.,]\d|\ ?(?:h|kg|pcs|units|min|%|€))
    | ^\W*\d\d?[.)]\s                           # the number of a paragraph
    | \b\d+(?:st|nd|rd|th)\b
    | \b\d+\ of\ \d+\b | \b\d+[ -]?(?:yr|year|mark)s?\b | \bnet\ (?:14|30|45|60|90)\b(?!\ ?[%a-z])
    | \+?\d{2,}(?:[ -]\d{3,}){2,} | \b0\d{3,}(?:\ \d+)*
    | \w*[^\W\d]-?\d[\w/-]*                     # a code such as PO5521 or T-118
    """
)
# A word, and the number after it or before it.
_NUMBER_AFTER = re.compile(r"([^\W\d_]+)[.:]? ?#?(\d+(?:[.-]\d+)?)\b")
_NUMBER_BEFORE = re.compile(r"\b(\d\d?)\.? ?([^\W\d_]+)")


def quantities_in(text: str) -> list[Said]:
    """Return the figures of a text, without those that only date or name something."""
    text = _NO_QUANTITY.sub(" ", re.sub(r"(?i)\bx(?=\d)", "x ", text))
    text = _NUMBER_BEFORE.sub(lambda found: found[2] if _is_month(found[2]) else found[0], text)
    text = _NUMBER_AFTER.sub(lambda found: found[1] if _is_numbering(found[1], found[2]) else found[0], text)
    return [said for said in figures_in(text) if said.figure.number]


def _is_month(word: str) -> bool:
    return folded(word) in MONTH_OF


def _is_numbering(word: str, number: str) -> bool:
    """Return whether a number only tells which one of something is meant, as in "week 11" and "March 3"."""
    return says(word, "numbering") or (_is_month(word) and len(number) <= 2)
