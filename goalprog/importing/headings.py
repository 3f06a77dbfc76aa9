"""What a heading says: its topics, its unit, and the name that is left without them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from goalprog.importing.heading_tokens import per_in, places_of, tokens_in, without
from goalprog.importing.measures import (
    CONTRACTION,
    HUNDREDTH,
    money_scale,
    noun_after_per,
    noun_counted,
)
from goalprog.importing.vocabulary import SPAN_OF, UNIT_OF, folded, is_time, topics_in
from goalprog.reading.numerals import is_currency
from goalprog.tables.stated_units import units_of

_EVERY = re.compile(r"\w (?:a|each) (shift|day|week|month|year)\b")
_BRACKETS = re.compile(r"[(\[][^()\[\]]*[)\]]")
# They say what kind of figure a column holds, and are no part of a machine's or a material's name.
_UNNAMED = (
    "time",
    "run",
    "setup",
    "wait",
    "rate",
    "available",
    "result",
    "usage",
    "total",
    "quantity",
    "filler",
    "max",
    "basis",
)
_PHRASAL = {"cavities", "aside", "pack", "each", "lot", "base", "setup", "overtime"}
# Beside one of these, "min" is a minimum.
_AMOUNTS = {"demand", "order", "firm", "quantity", "decision", "lot", "available", "required"}
OF_PERIODS = {"month", "period", "factor", "weeks"}
# Words that are a unit only where their place says so, and letters that are not a currency.
_DOUBTFUL_UNITS = ("std", "day", "second", "st", "tag")
_NOT_CURRENCIES = (*UNIT_OF, "ft", "fr", "rs", "cad", "try")
_PERCENT = {"%", "pct", "percent", "percentage", "prozent", "proc"}
_OWN_PERCENTAGE = re.compile(r"^[^%]*(?:\d|(?:\d\d|[4-9]) )(?<!\d{4})(?<!\d{4} )%[^%]*$")
_CLOCK_NOTATION = re.compile(r"(?i)\b(?:hh?|mm|min):(?:mm|ss|sec)(?::ss)?\b")
# This is about the sequence of the columns, and has nothing to do with customers' orders.
_IN_SEQUENCE = re.compile(
    r"(?i)\bin (?:(?:this|that|the|following|same|route|routing|process|running|column) )*order\b"
    r"(?: (?:shown|given|listed|of \w+))?"
)
_SPELLED_OUT = {"m/c": "machine", "w/c": "workcenter", "o/h": "overhead", "o/t": "overtime"}
_SPELLED_OUT |= {
    "c/t": "cycle time",
    "l/t": "lead time",
    "b/o": "backorder",
    "s/u": "setup",
    "c/o": "changeover",
}
_SLASHED = re.compile(r"(?i)(?<![\w/])(m/c|w/c|o/h|o/t|b/o|s/u|c/o)(s?)\b(?! ?\d+ \w)")
# Without a unit of time, these may be cents and litres for a tonne.
_SLASHED_TIME = re.compile(
    r"(?i)(?<![\w/])(c/t|l/t)()\b(?=\W+(?:s|secs?|seconds|mins?|minutes|h|hrs|days|wks|weeks)\b)"
)
# In a remark in brackets, such as "(no part lots)", these topics are just words of the sentence.
_OF_PROSE = {"code", "count", "wait", "description", "sequence"}
_SHORTEST_PROSE = 3
# In "per std min" the word is "standard", and no German hour.
_STANDARD_TIME = re.compile(r"(?i)(?:\bper |/ ?)(?:std\.?|standard) (?=min|h)")
# A system's "VAR_RATE_HR" is for an hour, and is no number of hours.
_RATE_FOR_AN_HOUR = re.compile(r"(?i)(?:(?<=rate)|(?<=cost))[ _](?:hr|hour)$")
# These letters mean other things too, unless they are written just so.
_ABBREVIATIONS = {
    re.compile(r"^tr\b"): "setup",
    re.compile(r"(?<!^)\bMT\b"): "tonnes",
    re.compile(r"\bRs\b\.?"): "₹",
    re.compile(r"\(s/u\)"): "(sec per unit)",
}
_PER_OWN_UNIT = re.compile(r"(?:\b[Pp]er |/ ?)UoM\b")
# "Sell at 12" gives a price, and "Sell at most" an amount.
_SOLD_AT_MOST = re.compile(r"\b(sells?|sold) at (?=most|least|list)")
# What a demand includes does not make it a firm order or a reserved stock.
_INCLUDING = re.compile(
    r" (?:inc|incl|including|includes|inclusive|inkl|inklusive|y compris|incluidos?"
    r"|not in) "
)
_PARTS_OF_DEMAND = {"firm", "reserved", "incoming", "overhead", "safety", "stock", "available"}
# The letters of an article's number, such as CT-144 or DB-193, are neither cents nor a margin.
_ARTICLE_NUMBER = re.compile(r"[A-Z]{1,3}-\d{3,}[A-Z]?")
# Nor are those of SPK-DB or BRK-GM, among others of its shape.
_LETTERED_CODE = re.compile(r"[A-Z]{3,5}-[A-Z\d]{2,5}")
# A "Stock code" numbers the articles, and says nothing of what is in stock.
_STOCK_CODE = re.compile(r"(?i)\bstock[ _]?(?=(?:code|no|number|ref|id)\b)")
# Nor is a "Price after discount" a discount, or a "Time incl. set-up" a set-up.
_ALLOWING_FOR = re.compile(r" (?:in[ck]l?|includ\w+|ex[ck]?l?|exclud\w+|before|after|net of|less|nach|vor) ")
_IN_THE_PRICE = re.compile(r" (?:in|of) (?:the )?(?:selling )?price$")
_PAID_TO_US = re.compile(r"\bpays? us\b")
_MEASURED = {"price", "cost", "income", "time", "available", "usage", "quantity"}
_ALLOWED_FOR = {
    "unmodelled",
    "deduction",
    "scrap",
    "yield",
    "setup",
    "lost",
    "reserved",
    "safety",
    "overtime",
    "aside",
    "incoming",
}
_LONGEST_HEADING = 250
# The currency of a heading that only speaks of pence or cents.
CENTS = "¢"
IN_THOUSANDS = re.compile(
    r"(?i)(?<![\d,.])(?:x ?)?(?:1[,. ]?)?000s?\b|thousand|\btsd\b|\btys\b|milliers|\bmiles\b"
)
# A batch freezer is a kind of machine, and says nothing of the size of a batch.
BATCH_MACHINE = re.compile(r"(?i)^batch (?!number|order|transfer|labor|multiplier|factor)\w{3,}[eo]r\b")


@dataclass(frozen=True)
class Heading:
    """A heading, taken apart."""

    text: str
    topics: frozenset[str] = frozenset()
    # Empty if all of its words only say what kind of figure it is.
    name: str = ""
    unit: str = ""
    # As in "per week" and "per 100".
    span: str = ""
    count: float = 1.0
    currency: str = ""
    is_percent: bool = False
    # As in "per kg".
    per_unit: str = ""
    # The noun for what one figure is for, such as "case", and the heading above that it draws on.
    per: str = ""
    above: str = ""
    # Whether its words are known to name a machine or a material, whatever else they could mean.
    is_a_name: bool = False

    def has(self, *topics: str) -> bool:
        """Return whether it is about one of these topics of vocabulary.toml."""
        return not self.topics.isdisjoint(topics)

    @property
    def is_timed(self) -> bool:
        """Whether its unit or its words speak of time."""
        return is_time(self.unit) or self.has("time")

    @property
    def is_of_outputs(self) -> bool:
        """Whether it speaks of pieces for each length of time, as "Output per hour" does."""
        is_money = self.currency or self.has("cost", "price", "income")
        is_other = is_money or is_time(self.unit) or self.has("labour", "usage")
        is_counted = self.has("rate") or self.unit in ("", "pcs")
        return self.span in ("second", "minute", "hour") and is_counted and not is_other


def headings_of(texts: Sequence[str]) -> list[Heading]:
    """Return a row of headings. Its neighbours tell whether Kiln_s is in seconds."""
    headings = list(map(heading_of, texts, units_of(texts)))
    lowered = {text.casefold() for text in texts}
    are_codes = sum(bool(_LETTERED_CODE.fullmatch(text)) for text in texts) > max(3, len(texts) / 2)
    for place, heading in enumerate(headings):
        if are_codes and _LETTERED_CODE.fullmatch(heading.text):
            headings[place] = replace(heading, topics=heading.topics - {"income"})
        text = heading.text.casefold()
        has_twin = text.startswith("min") and f"max{text[3:]}" in lowered
        if has_twin and heading.unit == "minute" and heading.topics <= OF_PERIODS and text.count("min") == 1:
            # Beside "Max tubs", "Min tubs" is no number of minutes.
            headings[place] = replace(heading, unit="", topics=heading.topics | {"min"})
    return headings


@lru_cache(maxsize=2**14)
def heading_of(text: str, time_unit: str | None = None) -> Heading:
    """Return what a heading says. `time_unit` is the one that its row of headings suggests for it."""
    text = text[:_LONGEST_HEADING].replace("\uff08", "(").replace("\uff09", ")")
    if _ARTICLE_NUMBER.fullmatch(text):
        return Heading(text, name=text)
    if time_unit is None:
        time_unit = units_of([text])[0]
    words = _IN_SEQUENCE.sub("", _CLOCK_NOTATION.sub("time", text))
    words = _STANDARD_TIME.sub("per ", words)
    for abbreviation, spelled_out in _ABBREVIATIONS.items():
        words = abbreviation.sub(spelled_out, words)
    words = _RATE_FOR_AN_HOUR.sub(" per hour", words)
    words = _STOCK_CODE.sub("item ", words)
    words = _PER_OWN_UNIT.sub("per unit", words)
    for slashed in (_SLASHED, _SLASHED_TIME):
        words = slashed.sub(lambda found: _SPELLED_OUT[found[1].lower()] + found[2], words)
    heading = replace(_Words(words, time_unit).heading(), text=text, per=noun_after_per(words))
    if money_scale(text) == HUNDREDTH and not (heading.currency or heading.is_timed):
        heading = replace(heading, currency=CENTS)
    return heading


class _Words:
    """The words of one heading. A `place` is an index into them."""

    def __init__(self, text: str, time_unit: str) -> None:
        self._text, self._time_unit = text, time_unit
        self._tokens = list(tokens_in(text))
        self._words = [token.word for token in self._tokens]
        self._span, self._count, self._after_per = per_in(self._words)
        self._plain = [word for place, word in enumerate(self._words) if place not in self._after_per]
        if not self._span and (every := _EVERY.search(folded(text))):
            self._span = SPAN_OF.get(every[1]) or "day"
            self._plain = [word for word in self._plain if word != every[1]]
        # Phrases such as "per box" and "per machine" are topics, but the product in "per product" is not.
        plain = _SOLD_AT_MOST.sub(r"\1 ", " ".join(self._plain))
        self._topics = topics_in(plain) | (topics_in(" ".join(self._words)) & _PHRASAL)
        before = topics_in(_INCLUDING.split(plain)[0])
        if before & {"max", "demand"}:
            self._topics -= _PARTS_OF_DEMAND - before
        subject, *allowed_for = _ALLOWING_FOR.split(plain)
        if topics_in(subject) & _MEASURED or any(word in UNIT_OF for word in subject.split() if word[1:]):
            self._topics -= _ALLOWED_FOR & topics_in(" ".join(allowed_for)) - topics_in(subject)
        if topics_in(_IN_THE_PRICE.sub("", plain)) & {"expense", "cost"} and _IN_THE_PRICE.search(plain):
            self._topics = self._topics - {"price"} | {"cost"}
        if _PAID_TO_US.search(plain):
            self._topics -= {"cost"}
        for remark in _BRACKETS.findall(text):
            if len(remark.split()) >= _SHORTEST_PROSE and not heading_of(remark[1:-1]).is_timed:
                rest = " ".join(token.word for token in tokens_in(text.replace(remark, " ")))
                self._topics -= _OF_PROSE - topics_in(rest)
        # Among other words, "PE" and "PES" are plastics, and not SAP's unit of a price.
        if re.search(r"/|\bper\b", text) or (len(self._words) > 1 and {"pe", "pes"} & set(self._words)):
            self._topics -= {"price_base"}

    def heading(self) -> Heading:
        words, topics = self._words, self._topics
        units = [place for place in range(len(words)) if self._is_unit(place)]
        # The unit of "Yard space (m²)" is the one in brackets.
        ranked = sorted(
            units, key=lambda place: (UNIT_OF[words[place]] == "pcs", not self._is_bracketed(place))
        )
        unit = UNIT_OF[words[ranked[0]]] if ranked else ""
        dropped = {*self._after_per, *units}
        if unit == "lb" and not any(word.startswith(("min", "low", "least")) for word in words):
            topics -= {"min"}
        if len(words) == 2 and {"station", "group"} <= topics - topics_in(words[0]):
            # A "Press group" is planned as a machine is.
            topics = frozenset({"station"})
        if "gms" in words and "income" not in topics_in(" ".join(word for word in words if word != "gms")):
            # "Gms" are grams, and no plural of a gross margin.
            topics -= {"income"}
        if unit == "cm" and "measure" in topics:
            # "Width cm" is no contribution margin.
            topics -= {"income"}
        if "no more than" in " ".join(words):
            topics -= {"code", "count"}
        if any(word == "min" and place not in dropped for place, word in enumerate(words)):
            topics |= {"min"}
        signs = (sign for sign in re.findall(r"[$€£¥₹]|[^\W\d_]{2,4}", self._text) if is_currency(sign))
        currency = next(
            (sign for sign in signs if sign.lower() not in _NOT_CURRENCIES or self._is_kronor(sign)), ""
        )
        dropped |= {place for place, word in enumerate(words) if word in ("%", "min", folded(currency))}
        if self._span:
            # What a rate counts, as in "Press (bags/h)", is no part of the machine's name.
            dropped |= {
                place - 1
                for place in self._after_per
                if words[place] == "/" and place and self._is_bracketed(place - 1)
            }
        name = without(self._text, self._tokens, dropped | places_of(words, _UNNAMED))
        per_units = (UNIT_OF[words[place]] for place in sorted(self._after_per) if words[place] in UNIT_OF)
        # The 10% of "Price less 10%" is a figure of its own, and does not make the column one of percentages.
        is_percent = not _PERCENT.isdisjoint(words) and not _OWN_PERCENTAGE.search(self._text)
        return Heading(
            self._text, topics, name, unit, self._span, self._count, currency, is_percent, next(per_units, "")
        )

    def _is_kronor(self, word: str) -> bool:
        """Return whether a word is the Swedish currency, and not the German for seconds."""
        return word == "SEK" and bool(self._topics & {"price", "cost", "income"})

    def _is_bracketed(self, place: int) -> bool:
        start = self._tokens[place].start
        return any(found.start() < start < found.end() for found in _BRACKETS.finditer(self._text))

    def _is_unit(self, place: int) -> bool:
        word, token = self._words[place], self._tokens[place]
        # The letters in a code such as PC245 are no unit.
        is_in_a_code = self._text[token.end : token.end + 2].isdigit() and len(self._text) > token.end + 1
        if word not in UNIT_OF or place in self._after_per or is_in_a_code or self._is_a_gauge(place):
            return False
        if self._is_kronor(self._text[token.start : token.end]):
            return False
        if CONTRACTION.fullmatch(self._text, max(0, token.start - 1), token.end):
            return False
        is_bracketed, is_before_per = self._is_bracketed(place), place + 1 in self._after_per
        if word == "min":
            return is_bracketed or is_before_per or not self._means_minimum(place)
        if self._text[token.start : token.end] in ("M2", "M3"):
            return is_bracketed
        if word == "std" and is_before_per:
            return True
        if len(word) > 1 and word not in _DOUBTFUL_UNITS:
            # A leading LB is a lower bound.
            return word != "lb" or place > 0 or is_before_per
        if is_time(UNIT_OF[word]):
            # The "h" of "Available h (month)" ends no name.
            is_of_a_limit = "available" in self._topics and self._text[token.start] == "h"
            is_placed = is_bracketed or is_before_per or is_of_a_limit
            return UNIT_OF[word] == self._time_unit or (word == "h" and is_placed)
        later_places = range(place + 1, len(self._words))
        is_last = all(
            later in self._after_per or self._words[later] in ("each", "ea") for later in later_places
        )
        is_last |= self._text[token.end :].lstrip()[:1] == "(" and not is_bracketed
        return is_bracketed or (
            place > 0 and (is_before_per or (is_last and self._text[token.start].islower()))
        )

    def _is_a_gauge(self, place: int) -> bool:
        """Return whether a unit only tells one material from another, as in "10mm gravel" and "Ply 18 mm"."""
        unit, before = UNIT_OF[self._words[place]], self._words[place - 1] * (place > 0)
        if not before.isdigit() or is_time(unit) or unit == "pcs" or IN_THOUSANDS.search(self._text):
            return False
        has_other_unit = any(
            word in UNIT_OF and at != place and at not in self._after_per and UNIT_OF[word] != "pcs"
            for at, word in enumerate(self._words)
        )
        return unit == "mm" or (has_other_unit and not self._is_bracketed(place))

    def _means_minimum(self, place: int) -> bool:
        """Return whether a "min" is a minimum, rather than minutes."""
        topics, plain = self._topics, self._plain
        if place > 0 and topics & _AMOUNTS == {"lot"} and BATCH_MACHINE.search(self._text):
            return False
        if place > 0 and self._words[place - 1] == "mix":
            return False
        if (
            plain == ["min"]
            or plain[:2] == ["min", "off"]
            or (topics & _AMOUNTS and not topics & {"time", "setup", "available"})
        ):
            return True
        if place > 0:
            # As in "Blanket min (000 pcs)".
            rest = self._text[self._tokens[place].end :]
            return (
                rest.lstrip()[:1] == "("
                and not self._after_per
                and noun_counted(rest) != ""
                and "time" not in topics
            )
        is_alone = not any(topics_in(word) <= _AMOUNTS or word in UNIT_OF for word in plain if word != "min")
        is_of_amounts = topics & (_AMOUNTS | {"income", "price"}) or {"units", "pcs"} & set(plain)
        return bool(is_of_amounts) or (is_alone and topics <= {"filler", "unit"})


@lru_cache(maxsize=2**14)
def stems_of(text: str) -> frozenset[str]:
    """Return the stems of a heading's name, which "Sawing hours used" and "saw (min)" have in common."""
    words = (token.word for token in tokens_in(heading_of(text).name))
    stems = (re.sub(r"(?<=\w{3})(ing|e?s|e)$", "", word.replace("labour", "labor")) for word in words)
    return frozenset(re.sub(r"(\D)\1$", r"\1", stem).lstrip("0") or "0" for stem in stems)
