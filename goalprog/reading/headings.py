"""Guessing what a column holds from a heading of the user's own."""

import re

from goalprog.reading.layout import Role
from goalprog.reading.numerals import is_currency
from goalprog.tables.columns import COLUMNS
from goalprog.tables.stated_units import stated_in, time_unit_of

# A topic is a kind of column, or something else that a heading can be about. Each has a pattern for the
# words that suggest it.
_TOPIC_PATTERNS = {
    **{kind: declaration.synonyms for kind, declaration in COLUMNS.items() if declaration.synonyms},
    "code": "sku|codes?|parts?|description|id|no|nr|number|ref",
    "price": "prices?|revenues?|preis|prix|precio|cena|objective",
    "amount": "qty|quantit(y|ies)|amounts?|build|make|produced?|production|decisions?|solution|menge",
    "result": "totals?|costs?|slack|kosten",
    "labour": "labou?r|staff|workers?|man",
    "process": r"\w{3,}ing|assembly|oven|saw|press|lathe|mill|line|kiln|paint",
}
# The kinds of number that a table has one column of. Where a heading suggests several, the first wins.
_SINGLE_NUMBER_KINDS = (
    "income",
    "price",
    "max",
    *(kind for kind, declaration in COLUMNS.items() if declaration.unit != "text" and not declaration.per),
)
# Words in a time heading that are no part of the machine's name.
_FILLER_WORDS = r"(?i)\b(per|/) ?(unit|piece|item|pc|each)\b|/ ?(unit|piece|item|pc)\b|\btime\b"


def words_in(heading: str) -> list[str]:
    """Return the runs of letters in a heading."""
    return re.findall(r"[^\W\d_]+", heading)


def topics_of(heading: str) -> set[str]:
    """Return the topics that a heading's words suggest, such as "income" for "Margin (€)"."""
    words = words_in(heading.lower())
    topics = {
        topic
        for topic, pattern in _TOPIC_PATTERNS.items()
        if any(re.fullmatch(pattern, word) for word in words)
    }
    if _means_minimum(heading, words, topics):
        topics.discard("max")
        topics.add("min")
    elif _time_unit_in(heading) or _states_time_unit(heading):
        topics.add("time")
    return topics


def _means_minimum(heading: str, words: list[str], topics: set[str]) -> bool:
    """Return whether a heading is about a minimum. "Min order" is, but "Cutting min" is in minutes."""
    if "minimum" in words:
        return True
    if "min" not in words:
        return False
    is_minutes_per_piece = re.match(r"(?i)min\.? ?(/|per\b)", heading)
    if words[0] == "min" and not is_minutes_per_piece:
        return True
    return bool(topics & {"min", "max", "amount"})


def _states_time_unit(heading: str) -> bool:
    stated = stated_in(heading)
    return bool(stated.unit) and (not stated.is_doubtful or stated.word == "h")


def _time_unit_in(heading: str) -> str:
    """Return the first time unit that a whole word of the heading names, or ""."""
    for word in re.findall(r"(?<!['\w])[^\W\d_]+(?!\w)", heading):
        # A lone capital is more likely a name, as in "Machine D".
        is_lone_capital = len(word) == 1 and word.isupper()
        unit = time_unit_of(word)
        if unit and not is_lone_capital:
            return unit
    return ""


def currency_in(heading: str) -> str:
    """Return the first currency that a heading names, or ""."""
    for word in re.findall(r"[^\s()\[\]/,]+", heading):
        if is_currency(word):
            return word
    return ""


def guessed_role(heading: str, has_durations: bool) -> Role:
    """Return the likeliest role of a column of numbers. `has_durations` says if its cells look like times."""
    kind = _guess_kind(heading, has_durations)
    name = _machine_name(heading) if kind == "time" else heading
    return Role(kind, name, _time_unit_in(heading), is_guess=True)


def _guess_kind(heading: str, has_durations: bool) -> str:
    topics = topics_of(heading)
    is_result = "result" in topics and not topics & {"time", "income"}
    if not heading or "%" in heading or is_result:
        return "skip"
    for kind in _SINGLE_NUMBER_KINDS:
        if kind in topics:
            # "Total profit" is not per unit.
            return "skip" if re.search(r"(?i)\btotal\b", heading) else kind
    suggests_machine = topics & {"time", "process"} and "labour" not in topics
    if has_durations or suggests_machine:
        return "time"
    if topics & {"amount", "code", "product"}:
        return "skip"
    # What nothing else explains is taken for a resource.
    return "use"


def _machine_name(heading: str) -> str:
    """Return a time heading without its unit and filler words, or all of it if nothing else is left."""

    def unless_time_unit(word: re.Match[str]) -> str:
        return "" if _time_unit_in(word[0]) else word[0]

    name = re.sub(_FILLER_WORDS, "", heading)
    name = re.sub(r"(\bin )?\b[^\W\d_]+\b\.?", unless_time_unit, name)
    without_empty_brackets = re.sub(r"[(\[][\s/]*[)\]]", "", name)
    return " ".join(without_empty_brackets.split()).strip(" ,:-/") or heading
