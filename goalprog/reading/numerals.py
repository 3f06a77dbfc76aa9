"""Numbers as people write them."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

Decimal = Literal["point", "comma"]

SECONDS = {"second": 1, "minute": 60, "hour": 3600, "day": 86_400}
TIME_WORDS = {
    "second": "s sec secs second seconds sek sekunden secondes segundos",
    "minute": "min mins minute minutes minuten minutos minuty minuti мин 分 分钟",
    "hour": "h hr hrs hour hours std stunde stunden heure heures hora horas godz uur ч 小时",
    "day": "d day days tage jours",
}
CURRENCY_WORDS = (
    "usd eur gbp chf jpy cny rmb inr cad aud nzd sek nok dkk pln czk huf ron bgn try rub uah brl mxn zar "
    "krw sgd hkd aed ils euro euros zł kr kč ft lei fr sfr rs руб грн 元 円"  # noqa: RUF001
)

# How the accounting format shows a zero.
DASH = re.compile(r"[$€£¥]?\s*[-\u2013\u2014]\s*[$€£¥]?")

_UNIT_OF = {word: unit for unit, words in TIME_WORDS.items() for word in words.split()}
# What stands before the digits may end in a full stop of its own, as "Fr." does.
_NUMERAL = re.compile(r"((?:[^\d.,]|(?<=[^\W\d])\.)*)(\.?\d(?:[\d.,' ]*\d)?[.,]?(?:[eE][-+]?\d+)?)(.*)")
_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?")
_SIGNS = str.maketrans(
    {"\u2212": "-", "\u2013": "-", "\u2014": "-", "\u2019": "'", "\u200e": "", "\u200f": ""}
)


@dataclass(frozen=True)
class Numeral:
    """What a text comes to with either decimal mark; None where that mark does not fit it."""

    point: float | None
    comma: float | None
    # What stands beside the digits: a currency, a unit or a percent sign.
    affix: str = ""

    @property
    def mark(self) -> Decimal | None:
        """The decimal mark that this text proves."""
        return "point" if self.comma is None else "comma" if self.point is None else None

    @property
    def either(self) -> float | None:
        return self.comma if self.point is None else self.point

    @property
    def is_ambiguous(self) -> bool:
        return not self.mark and self.point != self.comma


def decimal_mark_of(numerals: Mapping[str, Numeral], separator: str) -> tuple[Decimal | None, str]:
    """A table's mark and the text that proves it, if any. Or else None, and a text that is in doubt."""
    proofs = {text: found.mark for text, found in numerals.items() if found.mark}
    for mark, _ in Counter(proofs.values()).most_common(1):
        return mark, next(text for text in proofs if proofs[text] == mark)
    doubts = {text: found for text, found in numerals.items() if found.is_ambiguous}
    # 1.125 between commas is the documented format, and no price is $1,250 to a tenth of a cent.
    is_documented = separator == "," and not any("," in text for text in doubts)
    is_priced = any("," in text and found.affix in ("$", "£", "¥") for text, found in doubts.items())
    return ("point", "") if not doubts or is_documented or is_priced else (None, next(iter(doubts)))


def time_unit_of(word: str) -> str:
    return _UNIT_OF.get(word.lower().rstrip("."), "")


def is_currency(affix: str) -> bool:
    has_sign = 0 < len(affix) <= 3 and unicodedata.category(affix[-1]) == "Sc"
    return has_sign or affix.lower().rstrip(".") in CURRENCY_WORDS.split()


def numeral(text: str) -> Numeral | None:
    if len(text) > 60:
        return None
    text = " ".join(unicodedata.normalize("NFKC", text).translate(_SIGNS).split()).removeprefix("'")
    if clock := _CLOCK.fullmatch(text):
        hours, minutes, seconds = (float(part.replace(",", ".")) for part in clock.groups("0"))
        length = 3600 * hours + 60 * minutes + seconds
        return Numeral(length, length, "s")
    # "12,-" is a round price.
    text = re.sub(r"(?<=\d)([.,])-(?![\d-])", r"\g<1>00", text)
    if not (match := _NUMERAL.fullmatch(text)):
        return None
    before, digits, after = match.groups()
    signs = "".join(re.findall(r"[-+()]", before + after))
    before, after = (re.sub(r"[-+()]", "", side).strip() for side in (before, after))
    if signs not in ("", "+", "-", "()") or (before and (after or not is_currency(before))):
        return None
    if after[:1].isdigit() or len(after.split()) > 1 or after.startswith(("/", ":")):
        return None
    sign = -1 if signs in ("-", "()") else 1
    point, comma = (_value(digits, mark, sign) for mark in ".,")
    return None if point is None and comma is None else Numeral(point, comma, before or after)


def _value(digits: str, mark: str, sign: int) -> float | None:
    other = "," if mark == "." else r"\."
    # Groups of three, or of two as in India.
    grouped = (
        rf"[1-9]\d{{0,2}}(?:([{other}' ])\d{{3}})(?:\1\d{{3}})*|[1-9]\d?(?:[{other}]\d\d)+[{other}]\d{{3}}"
    )
    if not re.fullmatch(rf"(?=.?\d)(?:{grouped}|\d*)(?:[{mark}]\d*)?(?:[eE][-+]?\d+)?", digits):
        return None
    if "e" in digits.lower() and re.search(f"[{other}' ]", digits):
        return None
    number = float(re.sub(f"[{other}' ]", "", digits).replace(mark, "."))
    return sign * number + 0.0 if math.isfinite(number) else None
