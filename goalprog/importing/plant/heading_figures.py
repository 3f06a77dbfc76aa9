"""A figure in the heading of a column that is used, as in "Price (less 5%)" or "Paint min (x2)"."""

import re

from goalprog.importing.ledger import WHOLE_COLUMN, Ledger
from goalprog.importing.plant.typed_numbers import ask_for_number
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.vocabulary import folded

_CHANGED = ("price", "income", "cost", "max", "min", "available", "time", "rate", "use", "quantity")
_SHARE = re.compile(r"(\d+(?:[.,]\d+)?) ?%")
# A figure after one of these has been allowed for.
_ALLOWED_FOR = re.compile(r"\b(?:after|net of|nach|apres)\b")
_INCLUDED = re.compile(r"\b(?:in[ck]l?|includ\w+|with)\b")
_TO_ALLOW_FOR = re.compile(r"\b(?:less|minus|before|plus|add|excl?|excluding|off|at|abzgl|zzgl)\b|[+@]")
_TO_ADD = re.compile(r"\b(?:plus|add|zzgl)\b|\+")
_TIMES = re.compile(
    r"(?<![\w.] )(?<!\w)[x\u00d7] ?([2-9])\b(?![.,]\d)"
    r"|(?:\(|, )([2-9]) ?(?:[x\u00d7]\)|(?:coats|passes|sides)\b)"
)
_FOR_ONE_OF_SEVERAL = re.compile(r"(?:\bper |/ ?|\beach )(coat|pass|side|face|end|layer|dip)\b")
_AS_WRITTEN = "as written"


def heading_factor(table: Table, column: Column, ledger: Ledger) -> float:
    """Return what to multiply a column by. The user is asked about a figure that nothing else reads."""
    if table.kind not in ("products", "limits") or column.meaning not in _CHANGED:
        return 1.0
    plain, name = folded(column.heading.text), table.column_name(column)
    flag = f"factor of {column.title}"
    if (share := _SHARE.search(plain)) and _is_open(plain, column):
        factors = _factors_for(float(share[1].replace(",", ".")), plain, column)
        options = {key: words for key, (words, _) in factors.items()}
        text = f"{name}: what does the {share[0]} do to the figures?"
        return factors[ledger.ask(table.key, flag, text, options, reach=WHOLE_COLUMN)][1]
    if column.meaning not in ("time", "use", "quantity"):
        return 1.0
    if times := _TIMES.search(plain):
        count = times[1] or times[2]
        options = {count: f"Yes, each counts {count} times", "1": "No, they are for the whole piece"}
        return ask_for_number(ledger, table.key, flag, f"{name}: are the figures multiplied?", options)
    part = _FOR_ONE_OF_SEVERAL.search(plain)
    if part and not table.having("repeats") and not _is_sold_by(part[1], table):
        text = f"{name} is for one {part[1]}. How many has a piece?"
        return ask_for_number(ledger, table.key, flag, text, {count: count for count in "2134"})
    return 1.0


def _is_sold_by(noun: str, table: Table) -> bool:
    return any(noun in folded(column.heading.text) for column in table.having("price", "income", "max"))


def _is_open(plain: str, column: Column) -> bool:
    """Return whether a percentage may still have to be allowed for. In "Cocoa 70%" it is part of a name."""
    if _ALLOWED_FOR.search(plain) or (column.heading.has("tax") and column.meaning != "cost"):
        return False
    if _INCLUDED.search(plain):
        # A price may include what the plant does not keep. A cost or a use is meant to hold everything.
        return column.meaning == "price" or column.heading.has("tax")
    is_named = column.meaning in ("use", "quantity", "cost") and not column.heading.has("scrap", "deduction")
    return not column.heading.has("tax") and (bool(_TO_ALLOW_FOR.search(plain)) or not is_named)


def _factors_for(percent: float, plain: str, column: Column) -> dict[str, tuple[str, float]]:
    share = percent / 100
    factors = {
        "less": (f"Take {percent:g}% off", 1 - share),
        "plus": (f"Add {percent:g}%", 1 + share),
        _AS_WRITTEN: ("Nothing: take them as they are written", 1.0),
        "included": (f"They include {percent:g}% that does not count", 1 / (1 + share)),
        "times": (f"Only {percent:g}% of them counts", share),
    }
    likeliest = "less"
    if _INCLUDED.search(plain):
        likeliest = "included"
    elif _TO_ADD.search(plain) or column.meaning in ("time", "use", "quantity"):
        likeliest = "plus"
    elif percent >= 50:
        likeliest = "times"
    return {likeliest: factors[likeliest]} | factors
