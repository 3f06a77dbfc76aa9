"""Guessing what a column holds from a heading of the user's own."""

import re

from goalprog.reading.layout import Role
from goalprog.reading.numerals import is_currency, time_unit_of
from goalprog.reading.stated_units import stated_in
from goalprog.table.columns import COLUMNS

_PATTERNS = {kind: column.synonyms for kind, column in COLUMNS.items() if column.synonyms} | {
    "code": "sku|codes?|parts?|description|id|no|nr|number|ref",
    "price": "prices?|revenues?|preis|prix|precio|cena|objective",
    "amount": "qty|quantit(y|ies)|amounts?|build|make|produced?|production|decisions?|solution|menge",
    "result": "totals?|costs?|slack|kosten",
    "labour": "labou?r|staff|workers?|man",
    "process": r"\w{3,}ing|assembly|oven|saw|press|lathe|mill|line|kiln|paint",
}
# Where a heading suggests several of these, the first wins.
_PLAIN_NUMBERS = (
    "income",
    "price",
    "max",
    *(k for k, it in COLUMNS.items() if it.unit != "text" and not it.per),
)
_FILLERS = r"(?i)\b(per|/) ?(unit|piece|item|pc|each)\b|/ ?(unit|piece|item|pc)\b|\btime\b"


def topics(heading: str) -> set[str]:
    words = re.findall(r"[^\W\d_]+", heading.lower())
    found = {topic for topic, pattern in _PATTERNS.items() if any(re.fullmatch(pattern, w) for w in words)}
    # "Min order" is a minimum, "Cutting min" is minutes.
    is_minimum = words[:1] == ["min"] and not re.match(r"(?i)min\.? ?(/|per\b)", heading)
    if is_minimum or "minimum" in words or ("min" in words and found & {"min", "max", "amount"}):
        return found - {"max"} | {"min"}
    return found | ({"time"} if _unit_in(heading) or _ends_in_unit(heading) else set())


def _ends_in_unit(heading: str) -> bool:
    stated = stated_in(heading)
    return bool(stated.unit) and (not stated.is_doubtful or stated.word == "h")


def _unit_in(heading: str) -> str:
    words = re.findall(r"(?<!['\w])[^\W\d_]+(?!\w)", heading)
    # A lone capital is more likely a name, as in "Machine D".
    return next(
        (unit for word in words if not (len(word) == 1 and word.isupper()) and (unit := time_unit_of(word))),
        "",
    )


def currency_in(heading: str) -> str:
    return next(filter(is_currency, re.findall(r"[^\s()\[\]/,]+", heading)), "")


def guessed_role(heading: str, has_durations: bool) -> Role:
    """For a column of numbers. What nothing else explains is taken for a resource."""
    found = topics(heading)
    if not heading or "%" in heading or ("result" in found and "time" not in found and "income" not in found):
        kind = "skip"
    elif named := [kind for kind in _PLAIN_NUMBERS if kind in found]:
        kind = "skip" if re.search(r"(?i)\btotal\b", heading) else named[0]
    elif has_durations or (found & {"time", "process"} and "labour" not in found):
        kind = "time"
    else:
        kind = "skip" if found & {"amount", "code", "product"} else "use"
    return Role(kind, _without_unit(heading) if kind == "time" else heading, _unit_in(heading), is_guess=True)


def _without_unit(heading: str) -> str:
    name = re.sub(_FILLERS, "", heading)
    name = re.sub(r"(\bin )?\b[^\W\d_]+\b\.?", lambda word: "" if _unit_in(word[0]) else word[0], name)
    return " ".join(re.sub(r"[(\[][\s/]*[)\]]", "", name).split()).strip(" ,:-/") or heading
