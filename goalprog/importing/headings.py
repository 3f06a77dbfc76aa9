"""What a heading says: its topics, its unit, and the name that is left without them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from goalprog.importing.vocabulary import SPAN_OF, UNIT_OF, folded, is_time, spans_of, topics_in
from goalprog.reading.numerals import is_currency
from goalprog.tables.stated_units import units_of

_TOKEN = re.compile(r"[mM][23](?!\d)|[^\W\d_]+|\d+(?:[.,' ]\d{3})*|[/%]")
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
)
_PHRASAL = {"cavities", "aside", "pack", "each", "lot", "base", "setup"}
# Beside one of these, "min" is a minimum.
_AMOUNTS = {"demand", "order", "firm", "quantity", "decision", "lot", "available", "required"}


class _Token(NamedTuple):
    word: str
    start: int
    end: int


@dataclass(frozen=True)
class Heading:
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

    def has(self, *topics: str) -> bool:
        return not self.topics.isdisjoint(topics)

    @property
    def is_timed(self) -> bool:
        return is_time(self.unit) or self.has("time")

    def under(self, group: "Heading", is_group: bool = True) -> "Heading":
        """A heading above it, or else a title, speaks for what it leaves unsaid."""
        is_silent = not self.topics - {
            "process",
            "station",
            "material",
            "labour",
            "month",
            "period",
            "resting",
            "filler",
            "expense",
            "factor",
            "weeks",
        }
        if (
            is_group
            and not self.name
            and group.name
            and self.has("setup", "time", "run", "rate", "wait")
            and not group.has("cost", "price", "product")
        ):
            return replace(
                self, text=f"{group.text} {self.text}", name=group.name, unit=self.unit or group.unit
            )
        if group.has("cost", "price", "income") and self.unit and not self.currency:
            # "Board feet" is no sum of money, even below "Costs".
            return self
        if not is_silent:
            is_alike = self.topics & group.topics & {"time", "setup"}
            return replace(self, unit=self.unit or group.unit) if is_alike else self
        if (
            self.unit
            and group.is_timed != self.is_timed
            and not (self.is_timed and group.has("setup", "wait"))
        ):
            return self
        return Heading(
            f"{group.text} {self.text}" if self.currency and not self.topics else self.text,
            self.topics | (group.topics - {"product", "code", *(["decision"] if self.unit else [])}),
            self.name or group.name,
            self.unit or group.unit,
            self.span or group.span,
            self.count * group.count,
            self.currency or group.currency,
            self.is_percent or group.is_percent,
        )


def headings_of(texts: Sequence[str]) -> list[Heading]:
    """A row of them, since its neighbours tell whether Kiln_s is in seconds."""
    return [*map(heading_of, texts, units_of(texts))]


@lru_cache(maxsize=2**14)
def heading_of(text: str, time_unit: str | None = None) -> Heading:
    text = text[:250].replace("\uff08", "(").replace("\uff09", ")")
    time_unit = units_of([text])[0] if time_unit is None else time_unit
    tokens = [*_tokens(text)]
    words = [token.word for token in tokens]
    span, count, pers = _per(words)
    bracketed = {
        k for k, it in enumerate(tokens) for b in _BRACKETS.finditer(text) if b.start() < it.start < b.end()
    }
    plain = [word for k, word in enumerate(words) if k not in pers]
    if span == "" and (every := _EVERY.search(folded(text))):
        span = SPAN_OF.get(every[1], every[1])
        plain = [word for word in plain if word != every[1]]
    # Phrases such as "per box" and "per machine" are topics, but the product in "per product" is not.
    topics = topics_in(" ".join(plain)) | (topics_in(" ".join(words)) & _PHRASAL)

    if "price_base" in topics and re.search(r"/|\bper\b", text):
        topics -= {"price_base"}

    def is_unit(k: int) -> bool:
        word, is_last = words[k], all(later in pers for later in range(k + 1, len(words)))
        if word not in UNIT_OF or k in pers:
            return False
        if word == "min":
            is_alone = not any(
                topics_in(other) <= _AMOUNTS or other in UNIT_OF for other in plain if other != word
            )
            is_amount = topics & _AMOUNTS and not topics & {"time", "setup", "available"}
            is_leading = k == 0 and (topics & (_AMOUNTS | {"income", "price"}) or {"units", "pcs"} & {*plain})
            return (
                k in bracketed
                or k + 1 in pers
                or not (
                    is_amount
                    or is_leading
                    or plain == [word]
                    or (is_alone and k == 0 and topics <= {"filler", "unit"})
                )
            )
        if text[tokens[k].start : tokens[k].end] in ("M2", "M3"):
            return k in bracketed
        if len(word) == 1 or word in ("std", "day", "second", "st"):
            if is_time(UNIT_OF[word]):
                return UNIT_OF[word] == time_unit or (word == "h" and (k in bracketed or k + 1 in pers))
            return k in bracketed or (
                k > 0 and (k + 1 in pers or (is_last and text[tokens[k].start].islower()))
            )
        return word != "lb" or k > 0

    units = [k for k in range(len(words)) if is_unit(k)]
    unit = min((UNIT_OF[words[k]] for k in units), key=lambda it: it == "pcs", default="")
    if any(word == "min" and k not in units and k not in pers for k, word in enumerate(words)):
        topics |= {"min"}
    signs = [sign for sign in re.findall(r"[$€£¥]|[^\W\d_]{2,4}", text) if is_currency(sign)]
    currency = next(
        (sign for sign in signs if sign.lower() not in (*UNIT_OF, "ft", "fr", "rs", "cad", "try")), ""
    )
    is_percent = bool({"%", "pct", "percent", "percentage", "prozent", "proc"} & {*words})
    dropped = {*pers, *units, *(k for k, word in enumerate(words) if word in ("%", "min", folded(currency)))}
    name = _without(text, tokens, dropped | _covered(words, _UNNAMED))
    per_unit = next((UNIT_OF[words[k]] for k in sorted(pers) if words[k] in UNIT_OF), "")
    return Heading(text, topics, name, unit, span, count, currency, is_percent, per_unit)


def _tokens(text: str) -> Iterator[_Token]:
    for found in _TOKEN.finditer(text):
        start = found.start()
        for at in range(start + 1, found.end() + 1):
            is_hump = (
                at < found.end()
                and text[at].isupper()
                and (text[at - 1].islower() or (text[at + 1 : at + 3].islower() and text[at - 1].isupper()))
            )
            if is_hump or at == found.end():
                yield _Token(folded(text[start:at]), start, at)
                start = at


def _per(words: list[str]) -> tuple[str, float, set[int]]:
    """The span of time and the number of units that a figure is for, and the words that say so."""
    span, count, places = "", 1.0, set()
    for k, word in enumerate(words):
        if word in SPAN_OF and word.endswith(("ly", "ph", "al", "lich", "aire", "wo")):
            span = SPAN_OF[word]
            places.add(k)
        if (word == "/" or "per" in topics_in(word)) and words[k + 1 :]:
            last = k + 1
            if words[last][0].isdigit():
                count = float(re.sub(r"\D", "", words[last])) or 1.0
                last += (
                    last + 1 < len(words)
                    and words[last + 1] not in ("/", "%")
                    and not is_time(UNIT_OF.get(words[last + 1], ""))
                )
            elif (
                topics_in(words[last]) & {"station", "labour"}
                and UNIT_OF.get("".join(words[last + 1 : last + 2])) == "hour"
            ):
                last += 1
            if is_time(UNIT_OF.get(words[last], "")) or words[last] in SPAN_OF:
                span = SPAN_OF.get(words[last]) or UNIT_OF[words[last]]
            elif word == "/" and not (
                topics_in(words[last]) & {"filler", "lot", "product", "unit"}
                or words[last] in UNIT_OF
                or (k > 0 and words[k - 1] in UNIT_OF)
                or count != 1
            ):
                continue
            places |= {*range(k, last + 1)}
    return span, count, places


def _covered(words: list[str], topics: Sequence[str]) -> set[int]:
    """The words that belong to these topics. A letter at the end is a name, as in "Line A"."""
    starts, joined = [0, *accumulate(len(word) + 1 for word in words)], " ".join(words)
    spans = [span for topic in topics for span in spans_of(topic, joined)]
    found = {k for k in range(len(words)) if any(start <= starts[k] < end for start, end in spans)}
    return {
        k
        for k in found
        if len(words[k]) > 1 or (k + 1 < len(words) and k + 1 not in found and words[k + 1] not in UNIT_OF)
    }


def _without(text: str, tokens: list[_Token], dropped: set[int]) -> str:
    for k in sorted(dropped, reverse=True):
        text = f"{text[: tokens[k].start]} {text[tokens[k].end :]}"
    text = re.sub(r"[(\[][\W_]*[)\]]|[$€£¥_]|(?<!\w)[.,:'/-]+(?!\w)", " ", text)
    return " ".join(text.split()).strip(" ,:;-/.'")


@lru_cache(maxsize=2**14)
def stems_of(text: str) -> frozenset[str]:
    """What "Sawing hours used" and "saw (min)" have in common."""
    words = (token.word for token in _tokens(heading_of(text).name))
    stems = (re.sub(r"(?<=\w{3})(ing|e?s|e)$", "", word.replace("labour", "labor")) for word in words)
    return frozenset(re.sub(r"(\D)\1$", r"\1", stem).lstrip("0") or "0" for stem in stems)
