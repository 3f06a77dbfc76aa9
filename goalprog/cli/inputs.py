"""Turn a command's files and options into a project, targets and participants."""

import argparse
from collections.abc import Iterable
from dataclasses import fields, replace
from typing import Any, get_args

from goalprog.api.judging import variability_for
from goalprog.api.updating import updated_project
from goalprog.checks import check_number
from goalprog.cli.output import print_notes
from goalprog.engine.goals.further import check_subject, parse_goal
from goalprog.engine.goals.participants import Participant
from goalprog.engine.goals.targets import MOST, SOONEST, Criterion, Targets
from goalprog.engine.search.deadline import Deadline
from goalprog.project import ImportNotes, Project
from goalprog.reading.opening import read_project
from goalprog.reading.own_plan import read_own_plan
from goalprog.reading.participants import read_participants
from goalprog.replanning.update import moment_words
from models.errors import InputError
from models.shop_types import follows_routes

# However long reading takes, this share of the time limit is left for solving.
LEAST_SOLVING_SHARE = 0.5


def load_project(options: argparse.Namespace) -> tuple[Project, dict[str, Any]]:
    """Read the command's file, apply the options to it, and print any notes on it.

    Return the project, and the keyword arguments that `solve`, `frontier` and `compromise` all take for it.
    Reading the file counts against the time limit in those arguments.
    """
    check_number("time limit", options.time_limit, least=0)
    deadline = Deadline(options.time_limit)
    project, notes = read_project(
        options.file, options.sheet, options.decimal, options.time_unit, options.encoding
    )
    if notes:
        # A report lists them among its assumptions.
        project = replace(project, import_notes=ImportNotes(guesses=tuple(notes)))
    project = _with_options(project, options)
    if project.draft.has_routes and not follows_routes(project.shop_type):
        notes = [*notes, "The routes were left out. Add --shop job to follow them."]
    print_notes(notes)
    # The tables' faults come first, since the progress table is read against them.
    project.draft.shop_in(project.units)
    project, notes = updated_project(
        project, options.from_plan, options.now, options.progress, options.decimal, options.encoding
    )
    if project.update and options.from_plan is None:
        now = moment_words(project.update.now, project.units)
        notes.insert(0, f"Going on from revision {project.update.revision} of the project's plan, at {now}.")
    print_notes(notes)
    project = _with_own_plan(project, options)
    project = _with_variability(project, options)

    api_arguments = {
        "shop": replace(project.shop, _units=project.units, _draft=project.draft, _project=project),
        "shop_type": project.shop_type,
        "whole_units": project.whole_units,
        "time_limit": max(deadline.remaining, LEAST_SOLVING_SHARE * options.time_limit),
    }
    # Only some of the commands have these options.
    for name in ("effort", "seed"):
        if name in options:
            api_arguments[name] = getattr(options, name)
    return project, api_arguments


def _with_options(project: Project, options: argparse.Namespace) -> Project:
    """Return the project with the shop type, whole units and calendar that were typed in place of its own."""
    if options.shop is not None:
        project = replace(project, shop_type=options.shop)
    if options.whole_units is not None:
        project = replace(project, whole_units=options.whole_units)
    units = project.units.with_dates(options.start, options.hours, options.day_off, options.waits)
    return project.with_units(units)


def _with_own_plan(project: Project, options: argparse.Namespace) -> Project:
    """Return the project with the own plan that was named. A command that compares nothing gets none."""
    if "baseline" not in options:
        return replace(project, own_plan=None)
    if options.baseline is None:
        return project
    own_plan, notes = read_own_plan(options.baseline, project.shop, options.decimal, options.encoding)
    print_notes(notes)
    return replace(project, own_plan=own_plan)


def _with_variability(project: Project, options: argparse.Namespace) -> Project:
    """Return the project with the spread and the confidence that were typed in place of its own."""
    if "spread" in options:
        return replace(project, variability=variability_for(project, options.spread, options.confidence))
    if project.variability and project.variability.confidence is not None:
        print_notes(["This command takes the times as planned, and leaves the project's confidence aside."])
    return replace(project, variability=None)


def input_paths(options: argparse.Namespace) -> list[str | None]:
    """Return the files that the command reads, with None for each that was not given."""
    names = ("file", "from_plan", "progress", "participants", "baseline")
    return [getattr(options, name, None) for name in names]


def load_targets(options: argparse.Namespace, project: Project) -> Targets:
    """Return the targets that the options give. What was not typed comes from the project, if it has any."""
    stored_targets = project.solvable.targets
    values = stored_targets.as_stated() if stored_targets else {}
    # A plant without a trade-off needs no targets, and then gets its best plan.
    if not project.units.has_times:
        values = {"income": MOST, "makespan": 0.0} | values
    elif not project.units.has_money:
        values = {"income": 0.0, "makespan": SOONEST} | values

    # Each argument of `Targets.stated` but the further goals has an option of the same name.
    option_names = [field.name for field in fields(Targets) if field.name != "goals" and not field.kw_only]
    values |= _typed_options(options, option_names)
    if options.finish is not None:
        values["makespan"] = project.units.time_until(options.finish)

    missing_flags = [f"--{name}" for name in get_args(Criterion) if name not in values]
    if missing_flags:
        raise InputError(f"Both targets are needed. Add {' and '.join(missing_flags)}.")
    if options.goal:
        values["goals"] = tuple(parse_goal(text) for text in options.goal)

    targets = Targets.stated(**values).under(project.variability)
    for goal in targets.goals:
        check_subject(project.shop, goal.of)
    return targets


def _typed_options(options: argparse.Namespace, names: Iterable[str]) -> dict[str, Any]:
    """Return the values of those of the named options that the user typed."""
    return {name: getattr(options, name) for name in names if getattr(options, name) is not None}


def load_participants(options: argparse.Namespace, project: Project) -> list[Participant]:
    """Return the people in the command's targets table, and print any notes on it."""
    people, notes = read_participants(
        options.participants, options.decimal, project.units, options.encoding, project.shop
    )
    print_notes(notes)
    return people
