"""Each function here named `run_...` carries out one command, given its parsed options.

What only one command needs is imported inside its function, so that the others start quickly.
"""

import argparse
import json
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from goalprog.api.model_files import MODEL_FORMATS, model_file
from goalprog.api.modelling import build_model
from goalprog.api.solving import compromise, frontier, solve
from goalprog.cli.inputs import input_paths, load_participants, load_project, load_targets
from goalprog.cli.output import check_output, print_notes, write_output
from goalprog.cli.progress import clear_progress, interrupted, interruptible_search, show_progress
from goalprog.dates.clock_changes import notes_on_clocks
from goalprog.engine.goals.slips import slips_among
from goalprog.presentation.replanning import update_sentences
from goalprog.presentation.sentences import answer_sentence
from goalprog.presentation.terminal import answer_text, compromise_text, frontier_text
from goalprog.project import Project
from goalprog.reading.opening import name_for
from goalprog.tables.draft import free_name
from goalprog.whatif.levers import number_for, parse_lever
from goalprog.whatif.sweeps import Setting, Trial, evenly, sweep_notes, sweep_rows
from models.errors import InputError
from models.shop_types import run_as

# However long the sheets may take to write, this share of the time limit is left for solving.
LEAST_SHARE_BESIDE_WRITING = 0.1


def run_app(options: argparse.Namespace) -> None:
    """Serve the app until it is stopped."""
    # Streamlit takes longer to import than most solves take to run.
    from goalprog.app.hosting.launch import launch

    launch(options.file, options.port, not options.no_browser, options.share, options.public_url)


def run_import(options: argparse.Namespace) -> None:
    """Print or write a planner's own files as a shop table."""
    from goalprog.cli.importing import import_files

    import_files(options)


def run_solve(options: argparse.Namespace) -> None:
    """Print the closest plan and its schedule."""
    project, api_arguments = load_project(options)
    targets = load_targets(options, project)
    with interruptible_search(project.units):
        answer = solve(**api_arguments, **targets.as_stated())

    print_notes(answer._notes)
    if options.json:
        print(json.dumps(answer.to_dict()))
    else:
        print(answer_text(answer, targets, project))


def run_frontier(options: argparse.Namespace) -> None:
    """Print the whole trade-off between income and makespan."""
    project, api_arguments = load_project(options)
    with interruptible_search(project.units, "Frontier so far, up to"):
        result = frontier(**api_arguments)

    print_notes(notes_on_clocks(project.units.calendar, [corner.finishes_at for corner in result.supported]))
    if options.json:
        print(json.dumps(result.to_dict()))
    else:
        print(frontier_text(result, result._view.summary(), project.units))


def run_compromise(options: argparse.Namespace) -> None:
    """Print one plan for several people's targets."""
    project, api_arguments = load_project(options)
    people = load_participants(options, project)
    with interruptible_search(project.units):
        plan = compromise(**api_arguments, participants=people, rule=options.rule)

    print_notes(plan._notes)
    if options.json:
        print(json.dumps(plan.to_dict()))
    else:
        print(compromise_text(plan, people, project))


def run_sweep(options: argparse.Namespace) -> None:
    """Solve for each value of one input, and print the results as CSV."""
    from goalprog.presentation.exports import csv_text

    project, _ = load_project(options)
    # This refuses a shop type that cannot be planned, which would otherwise fail at every point.
    run_as(project.shop, project.shop_type)
    lever = parse_lever(options.vary, project)

    # The target that is varied need not be typed. Each point replaces this placeholder with its own value.
    if lever.kind == "income-target":
        options.income = 0.0
    elif lever.kind == "makespan-target":
        options.makespan = 0.0
    project = replace(project, targets=load_targets(options, project))

    first, last = (number_for(lever, text, project.units) for text in (options.lowest, options.highest))
    settings = evenly(lever, first, last, options.points)
    trials = _solve_points(project, settings, options)

    print_notes(sweep_notes(trials, project.units))
    table = csv_text(sweep_rows(trials, project.units))
    print(table.replace("\r\n", "\n"), end="")
    failed = [trial for trial in trials if not trial.answer]
    if failed:
        print(f"{len(failed)} of {len(trials)} points failed. The message column says why.", file=sys.stderr)


def _solve_points(project: Project, settings: Sequence[Setting], options: argparse.Namespace) -> list[Trial]:
    """Return a sweep's trials in the order of the settings. After Ctrl-C, return those that are done."""
    from goalprog.service.sweeping import sweep_on_own_workers

    trials: dict[int, Trial] = {}
    try:
        for index, trial in sweep_on_own_workers(project, settings, options.scheduler, options.time_limit):
            trials[index] = trial
            show_progress(f"{len(trials)} of {len(settings)} points. Ctrl-C takes those.")
    except KeyboardInterrupt:
        if not trials:
            raise
        interrupted.set()
    finally:
        clear_progress()
    return [trials[index] for index in sorted(trials)]


def run_sheets(options: argparse.Namespace) -> None:
    """Write the closest plan for the shop floor, in the format that the output's suffix names."""
    from goalprog.presentation.floor.calendar_file import calendar_notes
    from goalprog.presentation.floor.files import FLOOR_FILES, seconds_to_write

    project, api_arguments = load_project(options)
    targets = load_targets(options, project)
    suffix = Path(options.output).suffix.lower()
    if suffix not in FLOOR_FILES:
        raise InputError(f"--output must end in {', '.join(FLOOR_FILES)}.")
    if suffix == ".ics" and not project.units.calendar:
        raise InputError("A calendar file needs dates. Add --start.")
    check_output(options.output, input_paths(options))

    left_for_solving = api_arguments["time_limit"] - seconds_to_write(project.shop, suffix)
    api_arguments["time_limit"] = max(left_for_solving, LEAST_SHARE_BESIDE_WRITING * options.time_limit)
    with interruptible_search(project.units):
        answer = solve(**api_arguments, **targets.as_stated())
    headline = answer_sentence(project.shop, answer, targets, project.units)
    print_notes([headline, *update_sentences(project, answer), *answer._notes])
    if suffix == ".ics":
        print_notes(calendar_notes(project, answer))
    write_output(options.output, FLOOR_FILES[suffix](project, answer))
    if options.json:
        print(json.dumps(answer.to_dict()))


def run_model(options: argparse.Namespace) -> None:
    """Write the optimisation model as an LP or MPS file."""
    project, api_arguments = load_project(options)
    targets = load_targets(options, project)
    suffix = Path(options.output).suffix.lower()
    if suffix not in MODEL_FORMATS:
        raise InputError(f"--output must end in {' or '.join(MODEL_FORMATS)}.")
    check_output(options.output, input_paths(options))

    model = build_model(
        api_arguments["shop"],
        shop_type=project.shop_type,
        whole_units=project.whole_units,
        horizon=options.horizon,
        **targets.as_stated(),
    )
    stages = len(model.weighted_miss)
    if stages > 1 and not targets.has_extreme:
        print_notes([f"The goals have {stages} stages. The model minimises the first: weighted_miss(1)."])
    write_output(options.output, model_file(model, suffix))


def run_report(options: argparse.Namespace) -> None:
    """Write a printable HTML report, on one pair of targets or on the participants' compromise."""
    from goalprog.cli.report import solved_report

    project, _ = load_project(options)
    if project.what_if and not options.what_if:
        print_notes(["The report is on the plant as it is. Add --what-if for the project's open what-if."])
        project = replace(project, what_if=())
    people = load_participants(options, project) if options.participants else []
    print_notes(slips_among(people, project.shop, project.units))
    if not people:
        project = replace(project, targets=load_targets(options, project))
    check_output(options.output, input_paths(options))

    with interruptible_search(project.units):
        page = solved_report(project, people, options.rule, options.time_limit)

    if options.output:
        write_output(options.output, page)
    elif sys.stdout.isatty():
        write_output(_new_report_path(options.file), page)
    else:
        sys.stdout.buffer.write(page)


def _new_report_path(input_path: str) -> str:
    """Return a file name for the report on this input that is not yet taken in the current folder."""
    taken_names = [path.stem for path in Path().glob("*.html")]
    name = free_name(f"{name_for(input_path)} report", taken_names)
    return f"{name}.html"
