"""goalprog import: a planner's own files as a shop table."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

from goalprog.cli.output import check_output, write_output
from goalprog.importing.intake import Intake, take_in_all
from goalprog.importing.ledger import Question, flag_key
from goalprog.presentation.exports import table_csv
from goalprog.project import Project
from goalprog.reading.opening import name_for, read_bytes
from goalprog.reading.stated_units import stated_in
from goalprog.saving.project_file import project_json
from goalprog.table.columns import NAMES
from goalprog.table.draft import Draft
from goalprog.table.editing import with_rows
from models.errors import InputError, listing

SHORT_UNITS = {"second": "sec", "minute": "min", "hour": "hours", "day": "days"}
OWN_FLAGS = {"decimal": "--decimal", "time unit": "--time-unit"}


def run_import(options: argparse.Namespace) -> None:
    check_output(options.output, options.files)
    files = [(Path(path).name, read_bytes(path)) for path in options.files]
    taken = take_in_all(name_for(options.files[0]), files, options.encoding, options.sheet)
    project = taken if isinstance(taken, Project) else _settled(taken, options)
    if options.whole_units is not None:
        project = replace(project, whole_units=options.whole_units)
    if (options.output or "").lower().endswith(".json"):
        content = project_json(project).encode()
    else:
        content = table_csv(_with_units(project))
        if project.draft.has_routes:
            print("The products have routes. Plan it with --shop job.", file=sys.stderr)
    if options.output:
        write_output(options.output, content)
    else:
        sys.stdout.write(content.decode("utf-8-sig").replace("\r\n", "\n"))


def _settled(intake: Intake, options: argparse.Namespace) -> Project:
    typed = {flag_key(text.rpartition("=")[0]): text for text in options.choose or ()}
    own = {flag_key(name): it for name in OWN_FLAGS if (it := getattr(options, name.replace(" ", "_")))}
    intake = intake.choosing({key: text.rpartition("=")[2] for key, text in typed.items()} | own)
    ledger = intake.ledger
    asked = [f"{it.text} Say which with {_flag(it)}." for it in intake.open_questions]
    asked += [
        f"--choose {text}: nothing of that name is asked. Write NAME=CHOICE, or 'column HEADING=MEANING'."
        for key, text in typed.items()
        if key not in ledger.heeded and not asked
    ]
    if ledger.obstacles:
        asked += [
            *ledger.obstacles,
            *intake.notes,
            "--choose 'column HEADING=MEANING' says what a column holds, such as time or income.",
        ]
    if asked or ledger.faults:
        raise InputError(listing([*asked, *ledger.faults]))
    assumed = [
        f"{it.text} Assumed: {it.options[it.answer]}. To change it: {_flag(it)}."
        for it in ledger.questions.values()
        if it.answer and not it.is_chosen
    ]
    read = [
        f"{table.column_name(column)}: {column.meaning}."
        for table in ([] if intake.documented else intake.tables)
        for column in table.columns
        if column.meaning != "skip"
    ]
    hint = ["The products seem to be counted in pieces. Add --whole-units to make only whole ones."]
    lines = [
        intake.summary,
        *assumed,
        *intake.notes,
        *read,
        *hint * (intake.is_counted and options.whole_units is None),
    ]
    print("\n".join(lines), file=sys.stderr)
    return intake.project


def _flag(question: Question) -> str:
    choices = "|".join([*question.options][:15])
    return (
        f"{OWN_FLAGS[question.name]} {choices}"
        if question.name in OWN_FLAGS
        else f'--choose "{question.name}={choices}"'
    )


def _with_units(project: Project) -> Draft:
    """A CSV file has no other place for its time unit than the machines' names."""
    draft, unit = project.draft, project.units.time
    if unit not in SHORT_UNITS:
        return draft
    keys = draft.keys("machines")
    assert keys[0] == NAMES["machines"]
    names = (
        it if stated_in(it).unit == unit and not stated_in(it).word else f"{it} ({SHORT_UNITS[unit]})"
        for it in draft.machines
    )
    rows = [(name, *cells[1:]) for name, cells in zip(names, draft.rows_of(keys), strict=True)]
    return with_rows(draft, keys, [*enumerate(rows)])
