"""What each verb does, and the exit codes."""

import argparse
import io
import json
import os
import sys
import warnings
from collections.abc import Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, get_args

from goalprog.api.modelling import FORMATS, build_model, model_file
from goalprog.api.solving import compromise, frontier, solve
from goalprog.checks import check_number
from goalprog.cli.arguments import parse
from goalprog.cli.output import check_output, write_output
from goalprog.cli.progress import interrupted, searching, show
from goalprog.goals.further import parse_goal, per_unit_of
from goalprog.goals.participants import Participant
from goalprog.goals.slips import slips_among
from goalprog.goals.targets import Criterion, Targets
from goalprog.presentation.sentences import answer_sentence
from goalprog.presentation.terminal import answer_text, compromise_text, frontier_text
from goalprog.project import Project
from goalprog.reading.opening import name_for, read_project
from goalprog.reading.participants import read_participants
from goalprog.search.deadline import Deadline
from goalprog.table.draft import free_name
from goalprog.whatif.levers import parse_lever
from goalprog.whatif.sweeps import evenly, sweep_rows
from models.errors import GoalprogError, InputError, NoPlanError, UnboundedError, listing
from models.shop_types import follows_routes, run_as

EXIT_CODES = {InputError: 2, NoPlanError: 3, UnboundedError: 3}
INTERRUPTED = 130
# However long reading takes, this share of the time limit is left for solving.
LEAST_SOLVING_SHARE = 0.5


def _open_app(options: argparse.Namespace) -> None:
    # Streamlit takes longer to import than most solves take to run.
    from goalprog.app.hosting.launch import launch

    launch(options.file, options.port, not options.no_browser, options.share, options.public_url)


def _import(options: argparse.Namespace) -> None:
    from goalprog.cli.importing import run_import

    run_import(options)


def _given(options: argparse.Namespace, **names: str) -> dict[str, Any]:
    """The options that were typed, under new names."""
    return {new: getattr(options, old) for new, old in names.items() if getattr(options, old) is not None}


def _tell(notes: Sequence[str]) -> None:
    if notes:
        print(listing(list(notes)), file=sys.stderr)


def _read_question(options: argparse.Namespace) -> tuple[Project, dict[str, Any]]:
    """The project, and what both questions take. Reading the file counts against the time limit."""
    check_number("time limit", options.time_limit, least=0)
    deadline = Deadline(options.time_limit)
    project, notes = read_project(
        options.file, options.sheet, options.decimal, options.time_unit, options.encoding
    )
    project = replace(project, **_given(options, shop_type="shop", whole_units="whole_units"))
    project = project.with_units(project.units.with_dates(options.start, options.hours, options.day_off))
    if project.draft.has_routes and not follows_routes(project.shop_type):
        notes = [*notes, "The routes were left out. Add --shop job to follow them."]
    _tell(notes)
    return project, {
        "shop": replace(project.shop, _units=project.units),
        "shop_type": project.shop_type,
        "whole_units": project.whole_units,
        "time_limit": max(deadline.remaining, LEAST_SOLVING_SHARE * options.time_limit),
        **{name: getattr(options, name) for name in ("effort", "seed") if name in options},
    }


def _targets(options: argparse.Namespace, project: Project) -> Targets:
    stored = project.solvable.targets
    wishes = dict(vars(stored)) if stored else {}
    wishes |= _given(
        options, **{field.name: field.name for field in fields(Targets) if field.name != "goals"}
    )
    if options.finish is not None:
        wishes["makespan"] = project.units.time_until(options.finish)
    if missing := [f"--{name}" for name in get_args(Criterion) if name not in wishes]:
        raise InputError(f"Both targets are needed. Add {' and '.join(missing)}.")
    if options.goal:
        wishes["goals"] = tuple(map(parse_goal, options.goal))
    targets = Targets(**wishes)
    for goal in targets.goals:
        per_unit_of(project.shop, goal.of)
    return targets


def _solve(options: argparse.Namespace) -> None:
    project, question = _read_question(options)
    targets = _targets(options, project)
    with searching(project.units):
        answer = solve(**question, **vars(targets))
    _tell(answer._notes)
    print(json.dumps(answer.to_dict()) if options.json else answer_text(answer, targets, project))


def _sweep(options: argparse.Namespace) -> None:
    from goalprog.presentation.exports import csv_text
    from goalprog.service.sweeping import swept

    project, _ = _read_question(options)
    run_as(project.shop, project.shop_type)
    lever = parse_lever(options.vary, project)
    if lever.kind.endswith("-target"):
        setattr(options, lever.kind.removesuffix("-target"), 0.0)
    project = replace(project, targets=_targets(options, project))
    settings, rows = evenly(lever, options.lowest, options.highest, options.points), {}
    try:
        for place, trial in swept(project, settings, options.scheduler, options.time_limit):
            rows[place] = trial
            show(f"{len(rows)} of {len(settings)} points. Ctrl-C takes those.")
    except KeyboardInterrupt:
        if not rows:
            raise
        interrupted.set()
    finally:
        show("")
    table = csv_text(sweep_rows([rows[place] for place in sorted(rows)], project.units))
    print(table.replace("\r\n", "\n"), end="")
    if failed := sum(not trial.answer for trial in rows.values()):
        print(f"{failed} of {len(rows)} points failed. The message column says why.", file=sys.stderr)


def _frontier(options: argparse.Namespace) -> None:
    project, question = _read_question(options)
    with searching(project.units, "Frontier so far, up to"):
        found = frontier(**question)
    print(
        json.dumps(found.to_dict())
        if options.json
        else frontier_text(found, project.whole_units, project.units)
    )


def _participants(options: argparse.Namespace, project: Project) -> list[Participant]:
    people, notes = read_participants(options.participants, options.decimal, project.units, options.encoding)
    _tell(notes)
    return people


def _compromise(options: argparse.Namespace) -> None:
    project, question = _read_question(options)
    people = _participants(options, project)
    with searching(project.units):
        plan = compromise(**question, participants=people, rule=options.rule)
    _tell(plan._notes)
    print(json.dumps(plan.to_dict()) if options.json else compromise_text(plan, people, project))


def _sheets(options: argparse.Namespace) -> None:
    from goalprog.presentation.floor.files import FLOOR_FILES

    project, question = _read_question(options)
    targets, suffix = _targets(options, project), Path(options.output).suffix.lower()
    if suffix not in FLOOR_FILES:
        raise InputError(f"--output must end in {', '.join(FLOOR_FILES)}.")
    if suffix == ".ics" and not project.units.calendar:
        raise InputError("A calendar file needs dates. Add --start.")
    check_output(options.output, [options.file])
    with searching(project.units):
        answer = solve(**question, **vars(targets))
    _tell([answer_sentence(answer, targets, project.units), *answer._notes])
    write_output(options.output, FLOOR_FILES[suffix](project, answer))


def _model(options: argparse.Namespace) -> None:
    project, question = _read_question(options)
    targets, suffix = _targets(options, project), Path(options.output).suffix.lower()
    if suffix not in FORMATS:
        raise InputError(f"--output must end in {' or '.join(FORMATS)}.")
    check_output(options.output, [options.file])
    given = {name: question[name] for name in ("shop", "shop_type", "whole_units")}
    model = build_model(**given, **vars(targets), horizon=options.horizon)
    if (stages := len(model.weighted_miss)) > 1:
        _tell([f"The goals have {stages} stages. The model minimises the first: weighted_miss(1)."])
    write_output(options.output, model_file(model, suffix))


def _report(options: argparse.Namespace) -> None:
    from goalprog.cli.report import solved_report

    project, _ = _read_question(options)
    people = _participants(options, project) if options.participants else []
    _tell(slips_among(people, project.shop, project.units))
    project = project if people else replace(project, targets=_targets(options, project))
    check_output(options.output, [options.file, options.participants])
    with searching(project.units):
        page = solved_report(project, people, options.rule, options.time_limit)
    if not options.output and not sys.stdout.isatty():
        sys.stdout.buffer.write(page)
        return
    taken = [path.stem for path in Path().glob("*.html")]
    write_output(options.output or f"{free_name(f'{name_for(options.file)} report', taken)}.html", page)


def _set_encodings() -> None:
    """A Windows code page cannot spell every name. Pipes and files get UTF-8; a terminal keeps its own."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="replace")


def main(arguments: list[str] | None = None) -> int:
    _set_encodings()
    interrupted.clear()
    verb, options = parse(sys.argv[1:] if arguments is None else arguments)
    runs = {
        "app": _open_app,
        "solve": _solve,
        "frontier": _frontier,
        "compromise": _compromise,
        "sweep": _sweep,
        "report": _report,
        "import": _import,
        "sheets": _sheets,
        "model": _model,
    }
    try:
        with warnings.catch_warnings():
            # The command words these itself.
            warnings.filterwarnings("ignore", category=UserWarning, module=__name__)
            runs[verb](options)
        sys.stdout.flush()
    except GoalprogError as error:
        print(error, file=sys.stderr)
        return next((code for kind, code in EXIT_CODES.items() if isinstance(error, kind)), 1)
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough; keep Python from complaining as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return INTERRUPTED if interrupted.is_set() else 0
