"""The words in words.toml, and finding them in a heading, a title or a cell."""

import re
import tomllib
from functools import lru_cache
from pathlib import Path

from goalprog.importing.vocabulary import folded

_DATA = tomllib.loads(Path(__file__).with_name("words.toml").read_text(encoding="utf-8"))
_LONGEST_TEXT = 300
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")


def _pattern(phrases: str) -> re.Pattern[str]:
    choices = "|".join(phrases.split()).replace("_", " ").replace("*", r"\w*")
    return re.compile(rf"(?<!\w)(?:{choices})s?(?!\w)")


def _numbered(names: list[str], first: int) -> dict[str, int]:
    return {word: number for number, words in enumerate(names, first) for word in words.split()}


_TOPICS = {topic: _pattern(phrases) for topic, phrases in _DATA["topics"].items()}
WEEKDAY_OF = _numbered(_DATA["names"]["weekdays"], 0)
MONTH_OF = _numbered(_DATA["names"]["months"], 1)
RUNS_OF_DAYS = {run: _pattern(phrases) for run, phrases in _DATA["runs"].items()}


@lru_cache(maxsize=2**14)
def plain_words(text: str) -> str:
    """Return a text's words and numbers in lower case, without accents, and with one space between them."""
    parted = _CAMEL_HUMP.sub(" ", text[:_LONGEST_TEXT])
    return " ".join(re.findall(r"[^\W\d_]+|\d+", folded(parted)))


@lru_cache(maxsize=2**14)
def topics_of(text: str) -> frozenset[str]:
    """Return the topics that have a word in this text."""
    words = plain_words(text)
    return frozenset(topic for topic, pattern in _TOPICS.items() if pattern.search(words))


def digits_in(text: str) -> str:
    """Return a text's digits, which tell "Qty 2" from "Qty 1"."""
    return "".join(filter(str.isdigit, text))


def says(text: str, *topics: str) -> bool:
    """Return whether a text has a word of any of these topics."""
    return not topics_of(text).isdisjoint(topics)


def says_only(text: str, *topics: str) -> bool:
    """Return whether a text is one word or phrase of any of these topics, and nothing else."""
    words = plain_words(text)
    return any(_TOPICS[topic].fullmatch(words) for topic in topics)
