"""Numbers as people write them: with either decimal mark, grouped digits, currencies and units."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from goalprog.figures import exact
from models.errors import InputError

DecimalMark = Literal["point", "comma"]

# The length of each time unit.
SECONDS = {"second": 1, "minute": 60, "hour": 3600, "day": 86_400}
CURRENCY_WORDS = (
    "usd eur gbp chf jpy cny rmb inr cad aud nzd sek nok dkk pln czk huf ron bgn try rub uah brl mxn zar "
    "krw sgd hkd aed ils euro euros zł kr kč ft lei fr sfr rs руб грн 元 円"  # noqa: RUF001
)

# How the accounting format shows a zero.
DASH = re.compile(r"[$€£¥]?\s*[-\u2013\u2014]\s*[$€£¥]?")

_CURRENCIES = frozenset(CURRENCY_WORDS.split())
_CURRENCY_SIGNS = {"eur": "€", "euro": "€", "euros": "€", "gbp": "£", "usd": "$", "inr": "₹", "rs": "₹"}
# A currency sign may have letters before it, as US$ has.
_LONGEST_CURRENCY_SIGN = 3
_UNICODE_CURRENCY_CATEGORY = "Sc"
_DECIMAL_POINT_CURRENCIES = ("$", "£", "¥")

_LONGEST_NUMERAL = 60
_NUMERAL = re.compile(
    # What stands before the digits may end in a full stop of its own, as "Fr." does.
    r"(?P<before>(?:[^\d.,]|(?<=[^\W\d])\.)*)"
    r"(?P<digits>\.?\d(?:[\d.,' ]*\d)?[.,]?(?:[eE][-+]?\d+)?)"
    r"(?P<after>.*)"
)
_CLOCK_TIME = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?")
_HOURS_AND_MINUTES = re.compile(r"(?i)(\d+) ?(?:h|hrs?|hours?|std)\.?,? ?([0-5]?\d) ?(?:m|mins?|minutes?)\.?")
_MINUTES_AND_SECONDS = re.compile(
    r"(?i)(\d+) ?(?:m|mins?|minutes?)\.?,? ?([0-5]?\d) ?(?:s|secs?|seconds?)\.?"
)
# The dash of a round price, such as "12,-".
_DASH_FOR_CENTS = re.compile(r"(?<=\d)([.,])-(?![\d-])")
_SIGN = re.compile(r"[-+()]")
# Accountants put a negative number in brackets.
_FACTOR_OF_SIGNS = {"": 1, "+": 1, "-": -1, "()": -1}
# Typographic dashes and apostrophes become plain ones, and marks of writing direction are dropped.
_PLAIN_PUNCTUATION = str.maketrans(
    {"\u2212": "-", "\u2013": "-", "\u2014": "-", "\u2019": "'", "\u200e": "", "\u200f": ""}
)


@dataclass(frozen=True)
class Numeral:
    """The value of a text with a decimal point and with a decimal comma. None means that it does not fit."""

    point: float | None
    comma: float | None
    # What stands beside the digits: a currency, a unit or a percent sign.
    affix: str = ""

    @property
    def mark(self) -> DecimalMark | None:
        """The decimal mark that this text proves, or None if both fit."""
        if self.comma is None:
            return "point"
        if self.point is None:
            return "comma"
        return None

    @property
    def either(self) -> float | None:
        """The value with a decimal point if that fits, or else with a decimal comma."""
        return self.comma if self.point is None else self.point

    @property
    def is_ambiguous(self) -> bool:
        """Whether both marks fit and give different values, as they do for 1,250."""
        return not self.mark and self.point != self.comma

    def value_with(self, mark: DecimalMark | None, text: str) -> float:
        """Return the value with a table's decimal mark, which is None if the table leaves it in doubt.

        Raises InputError, which quotes `text`, if the value depends on that or does not fit the mark.
        """
        if mark is None and self.is_ambiguous:
            raise InputError(
                f"'{text}' is {exact(self.point or 0)} with a decimal point, and "
                f"{exact(self.comma or 0)} with a decimal comma. Write it without a mark for thousands, "
                "or say which with --decimal point|comma."
            )
        number = self.comma if mark == "comma" else self.point
        if number is None or not math.isfinite(number):
            raise InputError(f"'{text}' does not fit this table's decimal {mark or 'point'}.")
        return number


def decimal_mark_of(numerals: Mapping[str, Numeral], separator: str) -> tuple[DecimalMark | None, str]:
    """Return a table's decimal mark and the text that proves it, which is "" if none is needed.

    If the table leaves the mark in doubt, return None and a text whose value depends on it.
    `separator` is what stands between the cells of a text file.
    """
    proven_marks = {text: parsed.mark for text, parsed in numerals.items() if parsed.mark}
    if proven_marks:
        commonest_mark, _ = Counter(proven_marks.values()).most_common(1)[0]
        proof = next(text for text, mark in proven_marks.items() if mark == commonest_mark)
        return commonest_mark, proof

    ambiguous = [text for text, parsed in numerals.items() if parsed.is_ambiguous]
    with_comma = [text for text in ambiguous if "," in text]
    # 1.125 between commas is the documented format.
    is_documented_format = separator == "," and not with_comma
    # No price is $1,250 to a tenth of a cent, so that comma groups thousands.
    has_grouped_price = any(numerals[text].affix in _DECIMAL_POINT_CURRENCIES for text in with_comma)
    if not ambiguous or is_documented_format or has_grouped_price:
        return "point", ""
    return None, ambiguous[0]


def convert_time(length: float, from_unit: str, to_unit: str) -> float:
    """Return a length of time in another unit."""
    return round_as_spreadsheet(length * SECONDS[from_unit] / SECONDS[to_unit])


def round_as_spreadsheet(number: float) -> float:
    """Return a number to the 15 digits that a spreadsheet keeps, which drops floating-point noise."""
    return float(f"{number:.15g}")


def is_currency(affix: str) -> bool:
    """Return whether a text is a currency's sign, code or name."""
    is_short = 0 < len(affix) <= _LONGEST_CURRENCY_SIGN
    if is_short and unicodedata.category(affix[-1]) == _UNICODE_CURRENCY_CATEGORY:
        return True
    return affix.lower().rstrip(".") in _CURRENCIES


def is_same_currency(first: str, second: str) -> bool:
    """Return whether two currencies are one, as € and EUR are."""
    first, second = first.lower(), second.lower()
    return _CURRENCY_SIGNS.get(first, first) == _CURRENCY_SIGNS.get(second, second)


def numeral(text: str) -> Numeral | None:
    """Return the number that a text spells, or None if it spells none.

    A clock time, such as 1:30 for an hour and a half, comes back in seconds and with the affix "s".
    A length of time in two units, such as "1h 30m", comes back in minutes.
    """
    if len(text) > _LONGEST_NUMERAL:
        return None
    text = _normalised(text)
    clock_time = _CLOCK_TIME.fullmatch(text)
    if clock_time:
        seconds = _seconds_in(clock_time)
        return Numeral(seconds, seconds, "s")

    if duration := _HOURS_AND_MINUTES.fullmatch(text):
        minutes = 60.0 * int(duration[1]) + int(duration[2])
        return Numeral(minutes, minutes, "min")
    if duration := _MINUTES_AND_SECONDS.fullmatch(text):
        minutes = int(duration[1]) + int(duration[2]) / 60
        return Numeral(minutes, minutes, "min")

    parts = _NUMERAL.fullmatch(_DASH_FOR_CENTS.sub(r"\g<1>00", text))
    if not parts:
        return None
    signs = "".join(_SIGN.findall(parts["before"] + parts["after"]))
    prefix = _SIGN.sub("", parts["before"]).strip()
    suffix = _SIGN.sub("", parts["after"]).strip()
    if signs not in _FACTOR_OF_SIGNS or not _can_stand_beside_number(prefix, suffix):
        return None
    point = _POINT_NOTATION.value(parts["digits"], _FACTOR_OF_SIGNS[signs])
    comma = _COMMA_NOTATION.value(parts["digits"], _FACTOR_OF_SIGNS[signs])
    if point is None and comma is None:
        return None
    return Numeral(point, comma, prefix or suffix)


def _normalised(text: str) -> str:
    """Return a text with plain characters and single spaces, and without Excel's leading apostrophe."""
    plain_text = unicodedata.normalize("NFKC", text).translate(_PLAIN_PUNCTUATION)
    return " ".join(plain_text.split()).removeprefix("'")


def _seconds_in(clock_time: re.Match[str]) -> float:
    hours, minutes, seconds = (float(part.replace(",", ".")) for part in clock_time.groups(default="0"))
    return SECONDS["hour"] * hours + SECONDS["minute"] * minutes + seconds


def _can_stand_beside_number(prefix: str, suffix: str) -> bool:
    """Return whether there is at most a currency before the digits, or else one word after them."""
    if prefix:
        return is_currency(prefix) and not suffix
    # The text may be a range, a date or a fraction.
    continues_number = suffix[:1].isdigit() or suffix.startswith(("/", ":"))
    return not continues_number and len(suffix.split()) <= 1


class _Notation:
    """One way of writing digits. The mark that is not the decimal one groups them, as do ' and a space."""

    def __init__(self, decimal_mark: str, group_mark: str) -> None:
        self._decimal_mark = decimal_mark
        self._group_separator = re.compile(f"[{group_mark}' ]")
        groups_of_three = rf"[1-9]\d{{0,2}}(?:([{group_mark}' ])\d{{3}})(?:\1\d{{3}})*"
        # India writes groups of two before the last three digits.
        groups_of_two = rf"[1-9]\d?(?:[{group_mark}]\d\d)+[{group_mark}]\d{{3}}"
        whole_part = rf"(?:{groups_of_three}|{groups_of_two}|\d*)"
        self._pattern = re.compile(rf"(?=.?\d){whole_part}(?:[{decimal_mark}]\d*)?(?:[eE][-+]?\d+)?")

    def value(self, digits: str, sign: int) -> float | None:
        """Return the value of the digits times the sign, or None if they do not fit this notation."""
        if not self._pattern.fullmatch(digits):
            return None
        has_exponent = "e" in digits.lower()
        if has_exponent and self._group_separator.search(digits):
            return None
        number = float(self._group_separator.sub("", digits).replace(self._decimal_mark, "."))
        if not math.isfinite(number):
            return None
        # Adding 0.0 turns -0.0 into 0.0.
        return sign * number + 0.0


_POINT_NOTATION = _Notation(decimal_mark=".", group_mark=",")
_COMMA_NOTATION = _Notation(decimal_mark=",", group_mark=".")
