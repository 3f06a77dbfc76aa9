"""What keeps an import from finishing, in the words of the command or of Python."""

from collections.abc import Callable, Mapping, Sequence

from goalprog.importing.intake import Intake
from goalprog.importing.ledger import Question

MOST_CHOICES_SHOWN = 15


def problems_of(
    intake: Intake, if_unused: Mapping[str, str], asking: Callable[[Question], str], hints: Sequence[str]
) -> list[str]:
    """Return a message for each open question, unused answer, obstacle and fault.

    `if_unused` has the message for each answer that was given, by its key. `asking` words an open question,
    and the `hints` say how to correct a reading.
    """
    ledger = intake.ledger
    problems = list(map(asking, intake.open_questions))
    # While a question is open, an unused answer may be meant for one that comes after it.
    if not problems:
        problems = [message for key, message in if_unused.items() if key not in ledger.heeded]
    problems += ledger.obstacles
    if ledger.obstacles and not intake.has_further_tables:
        problems += [*intake.notes, *hints]
    return problems + ledger.faults
