"""`goalprog import` turns a planner's own files into a plant's tables or a project file."""

import argparse
import os
import sys
from dataclasses import replace
from pathlib import Path

from goalprog.cli.output import check_output, print_notes, write_output
from goalprog.importing.intake import Intake, take_in_all
from goalprog.importing.ledger import Question, flag_key
from goalprog.presentation.exports import calendar_note, csv_files, fits_one_table, table_csv, table_workbook
from goalprog.project import Project
from goalprog.reading.opening import name_for_files, read_files
from goalprog.reading.table_set import table_named
from goalprog.saving.project_file import project_json
from goalprog.tables.columns import NAMES
from goalprog.tables.draft import Draft
from goalprog.tables.editing import with_rows
from goalprog.tables.files import UNIT_LABELS
from goalprog.tables.stated_units import stated_in
from models.errors import InputError, listing

# These questions have a flag of their own. All the others are answered with --choose.
QUESTION_FLAGS = {"decimal": "--decimal", "time unit": "--time-unit"}
MOST_CHOICES_SHOWN = 15
_OTHER_OUTPUTS = "--output takes a workbook (.xlsx), a folder or a project file (.json)."


def import_files(options: argparse.Namespace) -> None:
    """Import the files that the options name, and write the result to --output or to standard output."""
    check_output(options.output, options.files)
    project = _read_files(options)
    if options.whole_units is not None:
        project = replace(project, whole_units=options.whole_units)

    if options.output and options.output.lower().endswith(".json"):
        write_output(options.output, project_json(project).encode())
    elif options.output:
        _write_tables(project, options.output)
    elif fits_one_table(project.draft):
        _note_routes(project)
        content = table_csv(_draft_with_time_unit(project))
        sys.stdout.write(content.decode("utf-8-sig").replace("\r\n", "\n"))
    else:
        print_notes([f"The plant has several tables, so it is printed as a project file. {_OTHER_OUTPUTS}"])
        print(project_json(project))


def _write_tables(project: Project, output: str) -> None:
    """Write the plant's tables as a workbook, as one CSV file, or as a folder of them."""
    draft = _draft_with_time_unit(project)
    path = Path(output)
    _note_routes(project)
    note = calendar_note(project.draft, project.units)
    if note:
        print_notes([note])
    if path.suffix.lower() == ".xlsx":
        write_output(output, table_workbook(draft, project.units.time, note))
    elif path.is_dir() or output.endswith(("/", os.sep)) or not (path.suffix or fits_one_table(draft)):
        _write_folder(path, csv_files(draft, project.units.time))
    elif fits_one_table(draft):
        write_output(output, table_csv(draft))
    else:
        raise InputError(f"The plant has several tables, which one CSV file cannot hold. {_OTHER_OUTPUTS}")


def _write_folder(folder: Path, files: dict[str, bytes]) -> None:
    """Write the files, unless the folder has another table, which would become a part of the plant."""
    try:
        folder.mkdir(exist_ok=True)
        others = [path for path in folder.iterdir() if table_named(path.stem) and path.name not in files]
    except OSError as error:
        raise InputError(f"Cannot write {folder}: {error.strerror}.") from None
    if others:
        raise InputError(f"{others[0]} would be read as a part of this plant. Choose another folder.")
    for name, content in files.items():
        write_output(str(folder / name), content)


def _note_routes(project: Project) -> None:
    if project.draft.has_routes and not project.draft.has_operations:
        print_notes(["The products have routes. Plan it with --shop job."])


def _read_files(options: argparse.Namespace) -> Project:
    """Return the project that the files describe, and say on standard error how they were understood.

    Raise InputError if a question is left open or the files have faults.
    """
    files = []
    for path in options.files:
        its_files, notes = read_files(path)
        files += its_files
        print_notes(notes)
    intake = take_in_all(name_for_files([name for name, _ in files]), files, options.encoding, options.sheet)
    if isinstance(intake, Project):
        # A project file leaves nothing to guess.
        return intake

    typed_choices = _typed_choices(options)
    intake = intake.choosing(_answers(typed_choices, options))
    problems = _problems(intake, typed_choices)
    if problems:
        raise InputError(listing(problems))

    lines = [intake.summary, *_assumptions(intake), *intake.notes, *_column_meanings(intake)]
    if intake.is_counted and options.whole_units is None:
        lines.append("The products seem to be counted in pieces. Add --whole-units to make only whole ones.")
    print("\n".join(lines), file=sys.stderr)
    return intake.project


def _typed_choices(options: argparse.Namespace) -> dict[str, str]:
    """Return each NAME=CHOICE that was typed after --choose, under the key of the question that it names."""
    typed_choices = {}
    for text in options.choose or ():
        name, _, _ = text.rpartition("=")
        typed_choices[flag_key(name)] = text
    return typed_choices


def _answers(typed_choices: dict[str, str], options: argparse.Namespace) -> dict[str, str]:
    """Return the user's answer under each question's key. A question's own flag wins over --choose."""
    answers = {}
    for key, text in typed_choices.items():
        _, _, choice = text.rpartition("=")
        answers[key] = choice
    if options.decimal:
        answers[flag_key("decimal")] = options.decimal
    if options.time_unit:
        answers[flag_key("time unit")] = options.time_unit
    return answers


def _problems(intake: Intake, typed_choices: dict[str, str]) -> list[str]:
    """Return a message for each thing that keeps the import from finishing."""
    ledger = intake.ledger
    problems = [
        f"{question.text} Say which with {_flag_for(question)}." for question in intake.open_questions
    ]

    # While a question is open, an unused choice may be meant for one that comes after it.
    if not problems:
        for key, text in typed_choices.items():
            if key not in ledger.heeded:
                problems.append(
                    f"--choose {text}: nothing of that name is asked. "
                    "Write NAME=CHOICE, or 'column HEADING=MEANING'."
                )

    if intake.has_further_tables:
        problems.extend(ledger.obstacles)
    elif ledger.obstacles:
        problems.extend(ledger.obstacles)
        problems.extend(intake.notes)
        problems.append("--choose 'column HEADING=MEANING' says what a column holds, such as time or income.")
    problems.extend(ledger.faults)
    return problems


def _assumptions(intake: Intake) -> list[str]:
    """Return a line for each question that the import answered by itself, with the flag that changes it."""
    lines = []
    for question in intake.ledger.questions.values():
        if question.answer and not question.is_chosen:
            assumed = question.options[question.answer]
            lines.append(f"{question.text} Assumed: {assumed}. To change it: {_flag_for(question)}.")
    return lines


def _column_meanings(intake: Intake) -> list[str]:
    """Return a line for each column that was used, with its meaning. The documented layout needs none."""
    if intake.documented:
        return []
    lines = []
    for table in intake.tables:
        for column in table.columns:
            if column.meaning != "skip":
                lines.append(f"{table.column_name(column)}: {column.meaning}.")
    return lines


def _flag_for(question: Question) -> str:
    """Return the flag that answers the question, with its choices, such as `--decimal point|comma`."""
    choices = "|".join(list(question.options)[:MOST_CHOICES_SHOWN])
    if question.name in QUESTION_FLAGS:
        return f"{QUESTION_FLAGS[question.name]} {choices}"
    return f'--choose "{question.name}={choices}"'


def _draft_with_time_unit(project: Project) -> Draft:
    """Return the draft with the time unit in its machines' names, since CSV has no other place for it."""
    draft = project.draft
    unit = project.units.time
    # A table of operations states the unit in its own headings.
    if unit not in UNIT_LABELS or not draft.has_own_times:
        return draft

    keys = draft.keys("machines")
    assert keys[0] == NAMES["machines"]
    rows = []
    for machine, (_old_name, *other_cells) in zip(draft.machines, draft.rows_of(keys), strict=True):
        rows.append((_name_with_unit(machine, unit), *other_cells))
    return with_rows(draft, keys, list(enumerate(rows)))


def _name_with_unit(machine: str, unit: str) -> str:
    """Return the machine's name with the time unit after it, unless the name already states it clearly."""
    stated = stated_in(machine)
    # A bare last word, as in "Saw min", may be part of the name, so it does not count.
    if stated.unit == unit and not stated.word:
        return machine
    return f"{machine} ({UNIT_LABELS[unit]})"
