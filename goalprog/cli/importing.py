"""`goalprog import` turns a planner's own files into a plant's tables or a project file."""

import argparse
import json
import os
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from goalprog.cli.output import check_output, print_notes, write_folder, write_output
from goalprog.dates.calendar import Calendar
from goalprog.importing.intake import Intake, take_in_all
from goalprog.importing.ledger import Question, flag_key
from goalprog.importing.problems import MOST_CHOICES_SHOWN, problems_of
from goalprog.importing.worked_example import worked_example
from goalprog.presentation.exports import calendar_note, csv_files, fits_one_table, table_csv, table_workbook
from goalprog.project import Project
from goalprog.reading.opening import name_for_files, read_files
from goalprog.saving.project_file import project_json
from goalprog.tables.columns import NAMES
from goalprog.tables.draft import Draft
from goalprog.tables.editing import with_rows
from goalprog.tables.files import UNIT_LABELS
from goalprog.tables.stated_units import stated_in
from goalprog.tables.units import Units
from models.errors import InputError, listing

# These questions have a flag of their own. All the others are answered with --choose.
QUESTION_FLAGS = {"decimal": "--decimal", "time unit": "--time-unit"}
_OTHER_OUTPUTS = "--output takes a workbook (.xlsx), a folder or a project file (.json)."


def import_files(options: argparse.Namespace) -> None:
    """Import the files that the options name, and write the result to --output or to standard output."""
    check_output(options.output, options.files)
    taken = _read_files(options)
    account: dict[str, Any]
    if isinstance(taken, Project):
        # A project file leaves nothing to guess.
        units = taken.units.with_dates(options.start, options.hours, options.day_off, options.waits)
        project, account = taken.with_units(units), {"questions": [], "assumed": [], "notes": []}
    else:
        intake = _answered(taken, options)
        project, account = replace(intake.project, imported=intake.draft), _account(intake)
    if options.whole_units is not None:
        project = replace(project, whole_units=options.whole_units)

    if options.output and options.output.lower().endswith(".json"):
        write_output(options.output, project_json(project).encode())
    elif options.output:
        _write_tables(project, options.output)
    elif options.json:
        account["project"] = json.loads(project_json(project))
    else:
        _print_plant(project)
    if options.json:
        _print_json(account)


def _print_plant(project: Project) -> None:
    """Print the plant as a shop table if one can hold it, or else as a project file."""
    if fits_one_table(project.draft):
        _note_what_tables_lack(project)
        content = table_csv(_draft_with_time_unit(project))
        sys.stdout.write(content.decode("utf-8-sig").replace("\r\n", "\n"))
    else:
        print_notes([f"The plant has several tables, so it is printed as a project file. {_OTHER_OUTPUTS}"])
        print(project_json(project))


def _write_tables(project: Project, output: str) -> None:
    """Write the plant's tables as a workbook, as one CSV file, or as a folder of them."""
    draft = _draft_with_time_unit(project)
    path = Path(output)
    _note_what_tables_lack(project)
    if path.suffix.lower() == ".xlsx":
        note = calendar_note(project.draft, project.units)
        write_output(output, table_workbook(draft, project.units.time, note))
    elif path.is_dir() or output.endswith(("/", os.sep)) or not (path.suffix or fits_one_table(draft)):
        write_folder(path, csv_files(draft, project.units.time))
    elif fits_one_table(draft):
        write_output(output, table_csv(draft))
    else:
        raise InputError(f"The plant has several tables, which one CSV file cannot hold. {_OTHER_OUTPUTS}")


def _note_what_tables_lack(project: Project) -> None:
    """Name the options that it takes to plan from the tables, which hold no shop type and no calendar."""
    if project.own_plan:
        print_notes(["Tables do not keep your own plan. A project file does: add --output plant.json."])
    if project.draft.has_routes and not project.draft.has_operations:
        print_notes(["The products have routes. Plan it with --shop job."])
    if note := calendar_note(project.draft, project.units):
        print_notes([note])
    elif project.units.calendar:
        print_notes(["A table holds no calendar. A project file does: add --output plant.json."])


def _read_files(options: argparse.Namespace) -> Project | Intake:
    files = []
    for path in options.files:
        its_files, notes = read_files(path)
        files += its_files
        print_notes(notes)
    return take_in_all(name_for_files([name for name, _ in files]), files, options.encoding, options.sheet)


def _answered(intake: Intake, options: argparse.Namespace) -> Intake:
    """Return the intake with the options' answers, and say on standard error how the files were understood.

    Raise InputError if a question is left open or the files have faults.
    """
    typed_choices = _typed_choices(options)
    intake = intake.choosing(_answers(typed_choices, options)).with_calendar(_calendar(options))
    if options.json and intake.open_questions:
        _print_json({"questions": [_as_json(question) for question in intake.open_questions]})
    problems = _problems(intake, typed_choices)
    if problems:
        raise InputError(listing(problems))

    lines = [intake.summary]
    if example := worked_example(intake.draft, intake.plant.units, intake.plant.cost_terms):
        lines.append(f"For example, {example}.")
    lines += [*_assumptions(intake), *intake.notes, *_column_meanings(intake)]
    if intake.is_counted and options.whole_units is None:
        lines.append("The products seem to be counted in pieces. Add --whole-units to make only whole ones.")
    print("\n".join(lines), file=sys.stderr)
    return intake


def _calendar(options: argparse.Namespace) -> Calendar | None:
    """Return the calendar that the options give. It does not depend on the time unit, so any will do."""
    units = Units(time="minute").with_dates(options.start, options.hours, options.day_off, options.waits)
    return units.calendar


def _account(intake: Intake) -> dict[str, Any]:
    """Return what --json says about a finished import."""
    assumed = [_as_json(question) for question in _assumed(intake)]
    return {"questions": [], "assumed": assumed, "notes": intake.notes}


def _as_json(question: Question) -> dict[str, Any]:
    return {"name": question.name, "text": question.text, "choices": _choices_of(question)}


def _choices_of(question: Question) -> list[str]:
    """Return the answers as --choose takes them, beginning with the one that was assumed, if any."""
    choices = sorted(question.options, key=lambda choice: choice != question.answer)
    # The last equals sign ends the name, and choices are compared without their punctuation.
    return [choice.replace("=", " ") for choice in choices]


def _print_json(content: dict[str, Any]) -> None:
    print(json.dumps(content, indent=2, ensure_ascii=False))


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
    if options.waits:
        answers[flag_key("waits")] = options.waits
    return answers


def _problems(intake: Intake, typed_choices: dict[str, str]) -> list[str]:
    """Return a message for each thing that keeps the import from finishing."""
    forms = "Write NAME=CHOICE, 'column HEADING=MEANING' or 'range SHEET!A1:D9=products'."
    if_unused = {
        key: f"--choose {text}: nothing of that name is asked. {forms}" for key, text in typed_choices.items()
    }
    hints = [
        "--choose 'column HEADING=MEANING' says what a column holds, such as time or income.",
        "--choose 'range SHEET!A1:D9=products' says where a table is, with its headings.",
    ]
    return problems_of(intake, if_unused, _asking, hints)


def _asking(question: Question) -> str:
    return f"{question.text} Say which with {_flag_for(question)}."


def _assumed(intake: Intake) -> list[Question]:
    """Return the questions that the import answered by itself."""
    questions = intake.ledger.questions.values()
    return [question for question in questions if question.answer and not question.is_chosen]


def _assumptions(intake: Intake) -> list[str]:
    """Return a line for each question that the import answered by itself, with the flag that changes it."""
    lines = []
    for question in _assumed(intake):
        assumed = question.options[question.answer or ""]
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
    choices = "|".join(_choices_of(question)[:MOST_CHOICES_SHOWN])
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
