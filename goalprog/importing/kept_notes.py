"""What a project keeps of its import, so that a report can say how the files were understood."""

from collections.abc import Iterable, Sequence

from goalprog.importing.ledger import Ledger, Question
from goalprog.project import ImportNotes

# A fault in a long list can have a line for each of its rows.
MOST_LINES = 100


def kept_notes(ledger: Ledger, guesses: Sequence[str]) -> ImportNotes:
    """Return the notes on one reading of the files. `guesses` are those that were made without a question."""
    answered = [question for question in ledger.questions.values() if question.answer is not None]
    chosen = [_with_answer(question) for question in answered if question.is_chosen]
    assumed = [_with_answer(question) for question in answered if not question.is_chosen]
    return ImportNotes(
        answers=_lines(chosen),
        guesses=_lines([*assumed, *guesses]),
        left_out=_lines(ledger.left_out),
        warnings=_lines(ledger.warnings),
    )


def _with_answer(question: Question) -> str:
    assert question.answer is not None
    answer = question.options.get(question.answer, question.answer)
    return f"{question.text} {answer.removesuffix('.')}."


def _lines(lines: Iterable[str]) -> tuple[str, ...]:
    distinct = tuple(dict.fromkeys(lines))
    if len(distinct) <= MOST_LINES + 1:
        return distinct
    return (*distinct[:MOST_LINES], f"And {len(distinct) - MOST_LINES:,} more.")
