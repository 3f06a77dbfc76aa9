"""The public function `import_shop` reads a planner's own files, as `goalprog import` does."""

import os
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import TYPE_CHECKING

from goalprog.api.arguments import warn
from goalprog.project import Project
from goalprog.reading.opening import name_for_files, read_files, shop_of
from goalprog.tables.units import Units
from models.errors import InputError, listing
from models.plant.shop import Shop

if TYPE_CHECKING:
    from goalprog.importing.intake import Intake
    from goalprog.importing.ledger import Question

FilePath = str | os.PathLike[str]


def import_shop(
    path: FilePath | Sequence[FilePath],
    *,
    answers: Mapping[str, str] | None = None,
    start: str | date | None = None,
    hours: str | None = None,
    days_off: Iterable[str | date] = (),
    sheet: str | None = None,
    encoding: str | None = None,
) -> Shop:
    """Read a planner's own workbook, whatever its headings. How it was understood comes as a UserWarning.

    If the files leave questions open, an InputError lists each with its name and its choices.

    Parameters
    ----------
    path : str, path-like or a list of them
        A workbook, a CSV file or a folder of CSV files, or several that make one plant.
    answers : mapping, optional
        A choice under the name of each question, such as {"quotes": "quote"}, as --choose takes it.
    start, hours, days_off
        The calendar, as for `frontier`, in place of what the files say.
    sheet, encoding
        As for `read_shop`.

    Returns
    -------
    Shop
        The plant, with the calendar, the shop type and the own plan that the files have.

    Examples
    --------
    >>> import_shop("shop.csv")
    <Shop: 2 products, 2 machines, 1 resources>
    """
    # The importer is slow to load, and most callers of `import goalprog` never need it.
    from goalprog.importing.intake import take_in_all

    if not isinstance(answers, Mapping | None):
        raise InputError('The answers must be a mapping, such as {"quotes": "quote"}.')
    days_off = [days_off] if isinstance(days_off, str | date) else list(days_off)
    files, notes = _files_at(path)
    taken = take_in_all(name_for_files([name for name, _ in files]), files, encoding, sheet)
    if isinstance(taken, Project):
        if answers:
            raise InputError("A project file has no questions to answer.")
        return shop_of(taken.with_units(taken.units.with_dates(start, hours, days_off)))

    # A calendar does not depend on the time unit, so any will do.
    calendar = Units(time="minute").with_dates(start, hours, days_off).calendar
    intake = _answered(taken.with_calendar(calendar), answers or {})
    shop = shop_of(intake.project)
    if notes or intake.notes or intake.ledger.questions or not intake.is_clear:
        warn(["\n".join([*notes, *_account(intake)])])
    return shop


def _files_at(path: FilePath | Sequence[FilePath]) -> tuple[list[tuple[str, bytes]], list[str]]:
    """Return the name and content of each file, and notes on any in a folder that are left out."""
    paths = path if isinstance(path, list | tuple) and path else [path]
    files, notes = [], []
    for one_path in paths:
        if not isinstance(one_path, str | os.PathLike):
            raise InputError(f"Expected a file's path or a list of paths, not a {type(one_path).__name__}.")
        its_files, its_notes = read_files(one_path)
        files += its_files
        notes += its_notes
    return files, notes


def _answered(intake: "Intake", answers: Mapping[str, str]) -> "Intake":
    """Return the intake with these answers. Raise InputError for open questions, or for faults."""
    from goalprog.importing.ledger import flag_key
    from goalprog.importing.problems import problems_of

    intake = intake.choosing({flag_key(str(name)): str(choice) for name, choice in answers.items()})
    if_unused = {
        flag_key(str(name)): f"The answer for {name!r} is not used, since nothing of that name is asked."
        for name in answers
    }
    hint = (
        "An answer such as {'column HEADING': 'time'} says what a column holds, "
        "and {'range SHEET!A1:D9': 'products'} says where a table is."
    )
    try:
        problems = problems_of(
            intake, if_unused, lambda asked: f"{asked.text}\n    {_choices(asked)}", [hint]
        )
    except InputError as error:
        # The importer names an answer that does not fit by the command's flag.
        raise InputError(str(error).replace("--choose ", "The answer ")) from None
    if intake.open_questions:
        problems.insert(
            0, "The files leave questions open. Give one choice for each, as answers={NAME: CHOICE}."
        )
    if problems:
        raise InputError(listing(problems))
    return intake


def _choices(question: "Question") -> str:
    """Return the question's name and choices as they are typed, and what the choices mean."""
    from goalprog.importing.problems import MOST_CHOICES_SHOWN

    shown = list(question.options.items())[:MOST_CHOICES_SHOWN]
    choices = [repr(choice) if words == choice else f"{choice!r} ({words})" for choice, words in shown]
    return f"{question.name!r}: {' | '.join(choices)}"


def _account(intake: "Intake") -> list[str]:
    """Return the lines that say how the files were understood, what was assumed and what was left out."""
    from goalprog.importing.worked_example import worked_example

    lines = [intake.summary]
    if example := worked_example(intake.draft, intake.plant.units, intake.plant.cost_terms):
        lines.append(f"For example, {example}.")
    for question in intake.ledger.questions.values():
        if question.answer and not question.is_chosen:
            lines.append(f"{question.text} Assumed: {question.answer!r}.\n    {_choices(question)}")
    lines += intake.notes
    if intake.is_counted and not intake.is_whole:
        lines.append("The products seem to be counted in pieces. Plan with whole_units=True for whole ones.")
    return lines
