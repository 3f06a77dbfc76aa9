"""What fits on the report's first page. The rest of the same sentences follows on the second.

Nothing here can measure the reader's font, so lines are counted by their characters, on the safe side. The
page's style lets the chart shrink by what that count misses.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from goalprog.figures import counted, plain
from goalprog.presentation.report.questions import Answered
from goalprog.presentation.report.story import Story
from goalprog.tables.text import shortened
from models.errors import listed

# The page's height beside its headings and its chart, in lines of plain text.
LINES = 29
# The characters in a line of a long title, of the headline, of plain text, of an answer and of its details.
TITLE_WIDTH = 54
HEADLINE_WIDTH = 62
TEXT_WIDTH = 94
ANSWER_WIDTH = 64
DETAIL_WIDTH = 73
# The heights of those larger lines, and of the space around a question, in lines of plain text.
TITLE_HEIGHT = 1.4
HEADLINE_HEIGHT = 1.3
QUESTION_SPACE = 0.7
LONGEST_NOTE_LINES = 6
MOST_PRODUCTS_NAMED = 8
LONGEST_AMOUNTS = 200


class FirstPage(NamedTuple):
    """The text of the first page below its headline, and what is left over for the second."""

    sentences: Sequence[str]
    questions: Sequence[Answered]
    # Whether there is room for the facilitator's note.
    has_note: bool
    further_sentences: Sequence[str]
    # The questions whose details did not all fit. They are whole, since a sentence may lean on the last.
    further_questions: Sequence[Answered]


def first_page(story: Story, opening: Sequence[str]) -> FirstPage:
    """Return the story's text in two parts. `opening` are the sentences that go before the story's own.

    The headline and every answer are always on the page. The recommendation and the questions then take
    turns to add a sentence, for as long as there is room.
    """
    note_lines = sum(_lines(line or " ", TEXT_WIDTH) for line in story.note.splitlines())
    has_note = 0 < note_lines <= LONGEST_NOTE_LINES
    room = LINES - TITLE_HEIGHT * _lines(story.project.name, TITLE_WIDTH)
    room -= HEADLINE_HEIGHT * _lines(" ".join(story.sentences[:1]), HEADLINE_WIDTH)
    room -= sum(QUESTION_SPACE + _lines(answered.answer, ANSWER_WIDTH) for answered in story.questions)
    if has_note:
        room -= note_lines + 1

    sentences = [sentence for sentence in (*opening, *story.sentences[1:]) if sentence]
    paragraphs = [
        (sentences, TEXT_WIDTH),
        *((answered.details, DETAIL_WIDTH) for answered in story.questions),
    ]
    shown, *details_shown = _sentences_that_fit(paragraphs, room)
    questions, further_questions = [], []
    for answered, count in zip(story.questions, details_shown, strict=True):
        questions.append(answered._replace(details=answered.details[:count]))
        if answered.details[count:]:
            further_questions.append(answered)
    return FirstPage(sentences[:shown], questions, has_note, sentences[shown:], further_questions)


def _lines(text: str, width: int) -> int:
    return math.ceil(len(text) / width)


def _sentences_that_fit(paragraphs: Sequence[tuple[Sequence[str], int]], room: float) -> list[int]:
    """Return how many first sentences of each paragraph fit so many lines. A paragraph has its own width."""
    counts = [0] * len(paragraphs)
    for turn in range(max(len(sentences) for sentences, _ in paragraphs)):
        for place, (sentences, width) in enumerate(paragraphs):
            if counts[place] != turn or turn >= len(sentences):
                continue
            before, after = (_lines(" ".join(sentences[:count]), width) for count in (turn, turn + 1))
            if after == before or after - before <= room:
                counts[place] += 1
                room -= after - before
    return counts


def amounts_sentence(story: Story) -> str:
    """Return what to make, with what earns most first. It is "" if the headline or the orders say that."""
    project, amounts = story.project, story.plan.amounts
    shop = project.shop
    if not project.units.has_tradeoff or shop.orders:
        return ""
    by_worth = np.argsort(-shop.incomes * amounts, kind="stable")
    made = [f"{plain(amounts[row])} {shortened(shop.names[row])}" for row in by_worth if amounts[row]]
    named = made[:MOST_PRODUCTS_NAMED]
    while len(", ".join(named)) > LONGEST_AMOUNTS:
        named.pop()
    if len(named) < len(made):
        named.append(counted(len(made) - len(named), "more product"))
    return f"Make {listed(named, len(named))}." if made else ""
