"""The figures in a sentence, and which of them belongs to a name in it."""

import re
from typing import NamedTuple

from goalprog.importing.headings import stems_of
from goalprog.importing.plant.cells import SHARE, Figure
from goalprog.importing.vocabulary import UNIT_OF, folded, ratio

# The unit of a sum of money, whatever its currency.
MONEY = "money"
_FIGURE = re.compile(
    r"(?P<sign>[€$£] ?)?(?<![\w.,#/-])(?<!per )"
    r"(?:(?P<grouped>[1-9]\d{0,2}(?:[,. ]\d{3})+)|(?P<plain>\d+(?:[.,]\d+)?))(?![.,]?\d)"
    r"(?: ?(?P<after>[%€$£]|[^\W\d_]+[23]?))?"
)
_SMALL_CHANGE = ("p", "pence", "c", "ct", "cent", "cents")
_CURRENCIES = ("€", "$", "£", "eur", "euro", "euros", "usd", "gbp", "dollars")
_CLAUSE_END = re.compile(r"[,;.] | (?:and|but|und|et|y|oraz) ")
_PACK = "(?:sack|bag|drum|roll|box|tub|pack|batch|case|coil)"
_SIZE = re.compile(
    rf"(?i)\b\d[\d.,]* ?[^\W\d]+ {_PACK}(?:e?s)?\b|\b(?:{_PACK}(?:e?s)? of|after|net of) \d[\d.,]*"
    r"|^(?:1 )?[^\W\d]+ = [\d.,]+ ?[^\W\d]+$"
)
# What one piece takes, and what a machine holds at a time.
_NO_LIMIT = re.compile(r"(?i)\b(?:takes|holds(?: at most| up to)?) \d[\d.,]*")
# In "400 final assembly hours" the unit is the third word after the number.
_WORDS_TO_UNIT = 3


class Said(NamedTuple):
    """A figure as a sentence writes it, with its place there."""

    text: str
    figure: Figure
    start: int

    @property
    def is_money_or_share(self) -> bool:
        """Whether it is a sum of money or a percentage, and so no limit."""
        return self.figure.unit in (MONEY, SHARE)


def figures_in(sentence: str) -> list[Said]:
    """Return a sentence's figures. A mark before three digits groups thousands."""
    figures = []
    for found in _FIGURE.finditer(sentence):
        number = float(re.sub(r"\D", "", found["grouped"] or "") or found["plain"].replace(",", "."))
        after = (found["after"] or "").casefold()
        if after == SHARE or after in _SMALL_CHANGE:
            figure = Figure(number / 100, SHARE if after == SHARE else MONEY)
        elif found["sign"] or after in _CURRENCIES:
            figure = Figure(number, MONEY)
        else:
            figure = Figure(
                number, _unit_after(sentence[found.end("grouped" if found["grouped"] else "plain") :])
            )
        figures.append(Said(found[0], figure, found.start()))
    return figures


def _unit_after(rest: str) -> str:
    """Return the unit among the first words of what follows a number."""
    for word in folded(_CLAUSE_END.split(rest)[0]).split()[:_WORDS_TO_UNIT]:
        word = word.strip(".()").partition("/")[0]
        if word in ("a", "an", "per", "each", "every") or word[:1].isdigit():
            break
        if word in UNIT_OF:
            return UNIT_OF[word]
    return ""


def without_sizes(sentence: str) -> str:
    """Return a sentence without the sizes of packs, and without what has been taken off already."""
    return _SIZE.sub("", sentence)


def is_named(name: str, sentence: str) -> bool:
    """Return whether a sentence has each word of a name."""
    stems, plain = stems_of(name), folded(sentence)
    return bool(stems) and all(re.search(rf"\b{re.escape(stem)}", plain) for stem in stems)


def figures_for(name: str, unit: str, sentence: str) -> list[Said]:
    """Return a sentence's figures that could be a limit in this unit, first those beside the name."""
    if not is_named(name, sentence):
        return []
    sentence = _NO_LIMIT.sub("", without_sizes(sentence))
    clauses = [clause for clause in _CLAUSE_END.split(sentence) if is_named(name, clause)]
    near = [said for clause in clauses for said in figures_in(clause)]
    fitting = [said for said in near if said.figure.unit in ("", "pcs") and unit in ("", "pcs")]
    if unit:
        fitting = [said for said in (*near, *figures_in(sentence)) if _is_in(said, unit)] + fitting
    else:
        fitting += [said for said in near if said.figure.unit not in (MONEY, SHARE, "day")]
    return list({said.text: said for said in fitting}.values())


def _is_in(said: Said, unit: str) -> bool:
    # "5 days" is the length of the plan far more often than a machine's time.
    return said.figure.unit not in ("", "day", MONEY, SHARE) and bool(ratio(said.figure.unit, unit))
