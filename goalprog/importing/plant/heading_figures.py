"""What is left in the heading of a used column that could change its figures, as in "Price (less 5%)".

A percentage, a sum, a count or an odd unit that nothing else has read is always a question.
"""

import re
from typing import NamedTuple

from goalprog.importing.ledger import WHOLE_COLUMN, Ledger
from goalprog.importing.measures import PIECE, is_pack, is_unit, scale_of, sizes_stated, without_own_rate
from goalprog.importing.plant.typed_numbers import ask_for_number
from goalprog.importing.qualifiers import bracketed
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.vocabulary import UNIT_OF, folded, ratio

_OF_MONEY = ("price", "income", "cost")
_OF_WORK = ("time", "use", "quantity")
_OF_AMOUNTS = ("max", "min")
_CHANGED = (*_OF_MONEY, *_OF_WORK, *_OF_AMOUNTS, "available", "rate")

_SHARE = re.compile(r"(\d+(?:[.,]\d+)?) ?%")
# A figure after one of these has been allowed for.
_ALLOWED_FOR = re.compile(r"\b(?:after|net of|nach|apres)\b")
_INCLUDED = re.compile(r"\b(?:in[ck]l?|includ\w+|with)\b")
_TO_ALLOW_FOR = re.compile(r"\b(?:less|minus|before|plus|add|excl?|excluding|off|at|abzgl|zzgl)\b|[+@]")
_AT = re.compile(r"(?:\bat|@) ?\d")
_TO_ADD = re.compile(r"\b(?:plus|add|zzgl)\b|\+")
_TERM = re.compile(
    r"(?:\b(?:in[ck]l?|includ\w+|less|minus|before|plus|add|excl?|excluding)\.? |\+ ?)"
    r"[€$£]? ?(?P<number>\d+(?:[.,]\d+)?)(?![\d.,]* ?%) ?(?P<unit>[a-z]+|€)?"
)
_TIMES = re.compile(
    r"(?<!\d )(?<!\w)[x\u00d7] ?([2-9])\b(?![.,]\d)|\b([2-9]) ?(?:x\)|(?:coats|passes|sides)\b)"
)
_SHARED = re.compile(
    r"\b(?:for|(?:sets?|lots?|strips?) of) (\d{1,3})(?: (?:pcs|pieces|units))?(?:\)|$)"
    r"|\b(\d{1,3})[ -]?(?:up|off|at a time|at once|pack)\b|\b1/(10+)\b"
)
_EACH_OF = re.compile(r"\beach of (?:the )?([2-9])\b")
_NUMBERS = {"two": "2", "three": "3", "four": "4", "five": "5", "six": "6", "eight": "8", "ten": "10"}
_NUMBERS |= {"twice": "x2", "tenths": "1/10", "hundredths": "1/100"}
_NUMBER_WORD = re.compile(rf"\b(?:{'|'.join(_NUMBERS)})\b")
_FOR_ONE_OF_SEVERAL = re.compile(r"(?:\bper |/ ?|\beach )(coat|pass|side|face|end|layer|dip)\b")
_PAIR = re.compile(r"\bpairs?\b")
_SINGLE = re.compile(r"\b(?:each|ea|pieces?|pcs?|singles?)\b")
# The units of work study, in minutes.
_ODD_TIME_UNITS = {"cmin": 0.01, "centiminutes": 0.01, "hm": 0.01, "dmh": 0.006, "tmu": 0.0006}


class Correction(NamedTuple):
    """A column's figures are multiplied by the factor, and the term is added. They may then get a unit."""

    factor: float = 1.0
    term: float = 0.0
    unit: str = ""


def correction_for(table: Table, column: Column, ledger: Ledger) -> Correction:
    """Return how a column's figures change by what the user says about the rest of its heading."""
    if table.kind not in ("products", "limits") or column.meaning not in _CHANGED:
        return Correction()
    return _Rest(table, column, ledger).correction()


class _Rest:
    """The questions about one heading. Each returns None if the heading gives no cause for it."""

    def __init__(self, table: Table, column: Column, ledger: Ledger) -> None:
        self._table, self._column, self._ledger = table, column, ledger
        self._heading, self._name = column.heading, table.column_name(column)
        plain = folded(without_own_rate(column.heading.text))
        self._plain = _NUMBER_WORD.sub(lambda found: _NUMBERS[found[0]], plain)

    def correction(self) -> Correction:
        questions = (self._share, self._term, self._count, self._repeats, self._pair, self._unit, self._each)
        return next((found for question in questions if (found := question())), Correction())

    def _choose(self, text: str, options: dict[str, tuple[str, Correction]], likeliest: str) -> Correction:
        options |= {"as written": ("Nothing: take them as they are written", Correction())}
        words = {key: options[key][0] for key in (likeliest, "as written", *options)}
        name = f"figures of {self._column.title}"
        answer = self._ledger.ask(self._table.key, name, f"{self._name}: {text}", words, reach=WHOLE_COLUMN)
        return options[answer][1]

    def _number(self, text: str, options: dict[str, str]) -> float:
        name = f"count for {self._column.title}"
        return ask_for_number(self._ledger, self._table.key, name, f"{self._name} {text}", options)

    def _others(self, *meanings: str) -> list[str]:
        return [folded(other.title) for other in self._table.having(*meanings) if other is not self._column]

    def _share(self) -> Correction | None:
        found = _SHARE.search(self._plain)
        if not found or not self._is_share_open():
            return None
        percent = float(found[1].replace(",", "."))
        share = percent / 100
        if share in (0, 1):
            return None
        options = {
            "less": (f"Take {percent:g}% off", Correction(1 - share)),
            "plus": (f"Add {percent:g}%", Correction(1 + share)),
            "included": (f"They include {percent:g}% that does not count", Correction(1 / (1 + share))),
            "times": (f"Only {percent:g}% of them counts", Correction(share)),
        }
        likeliest = "times" if percent >= 50 else "less"
        if _INCLUDED.search(self._plain):
            likeliest = "included"
        elif _AT.search(self._plain):
            likeliest = "as written"
        elif _TO_ADD.search(self._plain) or self._column.meaning in _OF_WORK:
            likeliest = "plus"
        return self._choose(f"what does the {found[0]} do to the figures?", options, likeliest)

    def _is_share_open(self) -> bool:
        """Return whether a percentage may have to be allowed for. In "Cocoa 70%" it is part of a name."""
        heading, meaning = self._heading, self._column.meaning
        is_included = bool(_INCLUDED.search(self._plain))
        if heading.has("tax"):
            # The tax in a price has a question of its own.
            return is_included and meaning == "cost"
        if is_included or _ALLOWED_FOR.search(self._plain):
            # A price may include what the plant does not keep. A cost or a use is meant to hold everything.
            return is_included and meaning == "price"
        return bool(_TO_ALLOW_FOR.search(self._plain)) or meaning not in ("use", "quantity", "cost")

    def _term(self) -> Correction | None:
        found, meaning = _TERM.search(self._plain), self._column.meaning
        if not found or (_INCLUDED.match(found[0]) and meaning not in ("price", "available", "max")):
            return None
        term = float(found["number"].replace(",", "."))
        if meaning in _OF_MONEY and found["unit"] in ("p", "c"):
            term /= 100
        term *= ratio(UNIT_OF.get(found["unit"], ""), self._heading.unit) or 1
        options = {
            "less": (f"Take {term:g} off each", Correction(term=-term)),
            "plus": (f"Add {term:g} to each", Correction(term=term)),
        }
        is_added = _TO_ADD.match(found[0]) or meaning in (*_OF_WORK, "cost")
        return self._choose(f"what does '{found[0].strip()}' do?", options, "plus" if is_added else "less")

    def _count(self) -> Correction | None:
        heading = self._heading
        found = _TIMES.search(self._plain) or _SHARED.search(self._plain)
        if self._column.meaning == "available":
            found = None if self._table.having("machines") else _EACH_OF.search(self._plain)
        if not found or self._column.meaning == "rate" or scale_of(heading.text) != 1:
            return None
        count = int(found[found.lastindex or 0])
        is_a_size = any(
            size.amount == count and size.outer == heading.per for size in sizes_stated(heading.text)
        )
        is_a_fraction = found[0].startswith("1/")
        if (
            count < 2
            or is_a_size
            or heading.count == count
            or (self._column.meaning == "use" and "pack" in found[0])
        ):
            return None
        if not is_a_fraction and any(found[0].strip(")") in other for other in self._others("price", "max")):
            # The product itself is sold so.
            return None
        options = {
            "times": (f"Multiply them by {count}", Correction(count)),
            "over": (f"Divide them by {count}", Correction(1 / count)),
        }
        is_multiplied = found.re is not _SHARED or self._column.meaning in _OF_AMOUNTS
        return self._choose(f"what does the {count} do?", options, "times" if is_multiplied else "over")

    def _repeats(self) -> Correction | None:
        part = _FOR_ONE_OF_SEVERAL.search(self._plain)
        if not part or self._column.meaning not in _OF_WORK or self._table.having("repeats"):
            return None
        if any(part[1] in other for other in self._others(*_OF_MONEY, "max")):
            return None
        return Correction(
            self._number(f"is for one {part[1]}. How many has a piece?", {n: n for n in "2134"})
        )

    def _pair(self) -> Correction | None:
        """Shoes are planned in pairs throughout. It is a question only beside figures for single pieces."""
        if not _PAIR.search(self._plain) or self._column.meaning in ("available", "use", "quantity"):
            return None
        sold = self._others("price", "income", "max")
        is_sold_singly = any(_SINGLE.search(other) for other in sold)
        is_only_work = self._column.meaning == "time" and sold and not any(map(_PAIR.search, sold))
        if not (is_sold_singly or is_only_work):
            return None
        factor = 2.0 if self._column.meaning in (*_OF_AMOUNTS, "rate") else 0.5
        options = {"two": ("A pair is two of what is sold", Correction(factor))}
        return self._choose("what does 'pair' do to the figures?", options, "two")

    def _unit(self) -> Correction | None:
        heading = self._heading
        if heading.unit or heading.span:
            return None
        minutes = _ODD_TIME_UNITS.get(bracketed(self._plain))
        if minutes and self._column.meaning == "time":
            options = {f"{minutes:g}": f"{minutes:g} minutes", "1": "One minute"}
            return Correction(self._number("has an unusual unit. How long is one?", options), unit="minute")
        if self._column.meaning == "available" and heading.has("shifts") and not heading.is_timed:
            options = {hours: f"{hours} hours" for hours in ("8", "7.5", "10", "12")}
            return Correction(self._number("counts shifts. How many hours has one?", options), unit="hour")
        return None

    def _each(self) -> Correction | None:
        """A demand "per shop" is not the whole demand."""
        per = self._heading.per
        if self._column.meaning not in _OF_AMOUNTS or f"per {per}" not in self._plain or self._table.is_long:
            return None
        if per in ("", PIECE, "fortnight", "season", "annum") or is_pack(per) or is_unit(per):
            return None
        text = f"is for one {per}. How many of those is the plan for?"
        return Correction(self._number(text, {"1": "One"}))
