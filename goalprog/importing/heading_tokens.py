"""The words of a heading, and which of them say what its figures are for."""

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from goalprog.importing.measures import is_pack, is_unit, noun_of
from goalprog.importing.vocabulary import SPAN_OF, UNIT_OF, folded, is_time, spans_of, topics_in

_TOKEN = re.compile(r"(?:[cd]?m|M|ft)[23](?!\d)|[^\W\d_]+|\d+(?:[.,' ]\d{3})*|[/%]")
# As in "per thousand" and "le mille".
_COUNTS = {
    **dict.fromkeys(("thousand", "000", "tausend", "tsd", "mille", "mil", "millar", "tys", "tysiac"), 1000.0),
    **dict.fromkeys(("hundred", "hundert", "cent", "ciento"), 100.0),
}
# As in "per working day".
_WORKING = ("working", "work", "production", "operating", "calendar", "business")
_BEFORE_COUNTS = ("le", "les", "au", "el", "za", "cada")


class Token(NamedTuple):
    """A folded word or number, and where it stands in its text."""

    word: str
    start: int
    end: int


def tokens_in(text: str) -> Iterator[Token]:
    """Yield the words and numbers of a text. A capital within a word begins another, as in runTime."""
    for found in _TOKEN.finditer(text):
        start = found.start()
        for end in range(start + 1, found.end() + 1):
            if end == found.end() or _is_hump(text, end):
                yield Token(folded(text[start:end]), start, end)
                start = end


def _is_hump(text: str, at: int) -> bool:
    following = text[at + 1 : at + 3]
    follows_capitals = text[at - 1].isupper() and following[:1].isalpha() and following.islower()
    if follows_capitals and not following[1:].isalpha():
        # The last two letters are a word in "BOMNo", and none in "PVAc".
        word = folded(text[at : at + 2])
        follows_capitals = word in UNIT_OF or bool(topics_in(word))
    return text[at].isupper() and (text[at - 1].islower() or follows_capitals)


def per_in(words: list[str]) -> tuple[str, float, set[int]]:
    """Return the span of time and the number of units that a figure is for, and the words that say so."""
    span, count, places = "", 1.0, set()
    for place, word in enumerate(words):
        if word in SPAN_OF and word.endswith(("ly", "ph", "al", "lich", "aire", "wo")):
            span = SPAN_OF[word]
            places.add(place)
        if place + 1 == len(words):
            continue
        is_a_date = place > 0 and words[place - 1].isdigit() and words[place + 1].isdigit()
        is_per = (word == "/" and not is_a_date) or "per" in topics_in(word)
        is_percent = is_per and words[place + 1] in ("cent", "ciento")
        if words[place + 1] in _COUNTS and (is_per or word in _BEFORE_COUNTS) and not is_percent:
            count = _COUNTS[words[place + 1]]
            places.update((place, place + 1))
            continue
        if not is_per and not (word in _BEFORE_COUNTS and words[place + 1] in ("100", "1000", "1 000")):
            continue
        last = place + 1
        following = "".join(words[last + 1 : last + 2])
        if words[last][0].isdigit():
            count = float(re.sub(r"\D", "", words[last])) or 1.0
            if is_unit(noun_of(following)) and noun_of("".join(words[last + 2 : last + 3])):
                # "Per 50 lb bag" is for one bag.
                count, last = 1.0, last + 2
            elif following not in ("", "/", "%") and not is_time(UNIT_OF.get(following, "")):
                last += 1
        elif (
            topics_in(words[last]) & {"station", "labour", "run", "process", "overtime"}
            and UNIT_OF.get(following) == "hour"
        ) or (words[last] in _WORKING and (UNIT_OF.get(following) == "day" or following in SPAN_OF)):
            last += 1
        if is_time(UNIT_OF.get(words[last], "")) or words[last] in SPAN_OF:
            span = SPAN_OF.get(words[last]) or UNIT_OF[words[last]]
        elif word == "/" and count == 1 and not _is_ratio(words[max(0, place - 1)], words[last]):
            continue
        places.update(range(place, last + 1))
    return span, count, places


def _is_ratio(before: str, after: str) -> bool:
    """Return whether a slash between two words means "per". In "Cut/fold" it does not."""
    return (
        before in UNIT_OF
        or after in UNIT_OF
        or is_pack(noun_of(after))
        or bool(topics_in(after) & {"filler", "lot", "product", "unit"})
    )


def places_of(words: list[str], topics: Sequence[str]) -> set[int]:
    """Return the places of the words of these topics. A letter at the end is a name, as in "Line A"."""
    starts = [0, *accumulate(len(word) + 1 for word in words)]
    spans = [span for topic in topics for span in spans_of(topic, " ".join(words))]
    found = {
        place for place in range(len(words)) if any(start <= starts[place] < end for start, end in spans)
    }

    def precedes_a_name(place: int) -> bool:
        return place + 1 < len(words) and place + 1 not in found and words[place + 1] not in UNIT_OF

    return {place for place in found if len(words[place]) > 1 or precedes_a_name(place)}


def without(text: str, tokens: list[Token], dropped: set[int]) -> str:
    """Return a text without the tokens at these places, and without the brackets and signs that leaves."""
    for place in sorted(dropped, reverse=True):
        text = f"{text[: tokens[place].start]} {text[tokens[place].end :]}"
    text = re.sub(r"[(\[][\W_]*[)\]]|[$€£¥₹_]|(?<!\w)[.,:'/-]+(?!\w)", " ", text)
    return " ".join(text.split()).strip(" ,:;-/.'")
