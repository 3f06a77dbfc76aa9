"""The command's arguments and help."""

import argparse
from difflib import get_close_matches
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import get_args

from goalprog.goals.compromise import Rule
from goalprog.goals.targets import Criterion, Method, Scale
from goalprog.reading.opening import OPTIONS
from goalprog.search.deadline import DEFAULT_TIME_LIMIT
from goalprog.whatif.levers import SPELLINGS
from models.shop_types import SHOP_TYPES

OVERVIEW = """\
Find the production plan that comes closest to an income target and a makespan target.

  goalprog [FILE]                    open the app, on an example or on your own table
  goalprog import FILE...            print your own workbook or files as a shop table
  goalprog solve FILE                print the closest plan and its schedule
  goalprog frontier FILE             print the whole trade-off between income and makespan
  goalprog compromise FILE TARGETS   print the fairest plan for several people's targets
  goalprog sweep FILE                vary one input, and print the results as CSV
  goalprog sheets FILE               write each machine's list, or the schedule as CSV or iCalendar
  goalprog model FILE                write the optimisation model as LP or MPS
  goalprog report FILE               write a printable HTML report

Add --help to any of them for its options.
The app saves work in your user data folder, or in the one that GOALPROG_DATA names."""
TARGETS_TABLE = "a table with the columns participant, income, makespan, income_weight, makespan_weight"


def _installed_version() -> str:
    try:
        return version("goalprog")
    except PackageNotFoundError:
        return "(not installed)"


def _app_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "goalprog",
        description=OVERVIEW,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument(
        "file", nargs="?", metavar="FILE", help="a shop table or project file to open the app on"
    )
    parser.add_argument("--port", type=int, metavar="N", help="default: the first free one from 8501")
    parser.add_argument("--no-browser", action="store_true", help="only print the app's address")
    parser.add_argument(
        "--share", action="store_true", help="let others on the local network in, as for a workshop"
    )
    parser.add_argument("--public-url", metavar="URL", help="the address at which a proxy offers the app")
    parser.add_argument("--version", action="version", version=f"goalprog {_installed_version()}")
    return parser


def _shop_parser(verb: str, description: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(f"goalprog {verb}", description=description, allow_abbrev=False)
    parser.add_argument(
        "file",
        metavar="FILE",
        help="a shop table (CSV, TSV, xlsx, xls, ods), or a project file, which sets the defaults",
    )
    parser.add_argument(
        "--shop",
        metavar="|".join(SHOP_TYPES),
        help="each lot visits the machines in column order (flow, the default), in any order (open), "
        "or along its route (job); with job-common all machines keep one order of the products",
    )
    parser.add_argument(
        "--whole-units", action=argparse.BooleanOptionalAction, help="make only whole amounts"
    )
    parser.add_argument(
        "--time-limit",
        type=float,
        default=DEFAULT_TIME_LIMIT,
        metavar="SECONDS",
        help="then stop with the best result so far and its proven gap (default: %(default)g)",
    )
    dates = parser.add_argument_group("dates", "They need the table's time unit.")
    dates.add_argument("--start", metavar="DATE", help="when work begins, such as '2027-01-04 07:00'")
    dates.add_argument(
        "--hours",
        help="such as 'Mon-Thu 07:00-12:00,12:30-16:00; Fri 07:00-13:00' (default: around the clock)",
    )
    dates.add_argument("--day-off", action="append", default=[], metavar="DATE", help="repeatable")
    return _with_reading(parser)


def _with_reading(parser: argparse.ArgumentParser) -> argparse.ArgumentParser:
    reading = parser.add_argument_group("reading, where the file leaves it open")
    reading.add_argument("--sheet", metavar="NAME", help="the workbook's sheet")
    reading.add_argument(
        "--decimal", choices=OPTIONS["decimal"], help="the decimal mark: is 1,250 above a thousand?"
    )
    reading.add_argument(
        "--time-unit", choices=OPTIONS["time_unit"], help="of plain times; durations are converted to it"
    )
    reading.add_argument("--encoding", metavar="NAME", help="of a text file, such as cp1250")
    return parser


def _import_parser() -> argparse.ArgumentParser:
    description = "Print your own tables as a shop table. What is guessed or left out goes to standard error."
    parser = argparse.ArgumentParser("goalprog import", description=description, allow_abbrev=False)
    parser.add_argument(
        "files", nargs="+", metavar="FILE", help="workbooks or CSV files, which are joined by name"
    )
    parser.add_argument("--output", metavar="PATH", help="write this CSV file, or a project file for .json")
    parser.add_argument(
        "--choose",
        action="append",
        metavar="NAME=CHOICE",
        help="answer a question, or correct a guess as in 'column Saha=time'; repeatable",
    )
    parser.add_argument(
        "--whole-units",
        action=argparse.BooleanOptionalAction,
        help="for a project file: make only whole amounts",
    )
    return _with_reading(parser)


def _targets_parser(verb: str, description: str) -> argparse.ArgumentParser:
    parser = _shop_parser(verb, description)
    goals = parser.add_argument_group(
        "targets", "--income and --makespan are needed unless a project file has them."
    )
    goals.add_argument("--income", type=float, metavar="N", help="earn at least this")
    time = goals.add_mutually_exclusive_group()
    time.add_argument("--makespan", type=float, metavar="N", help="finish within this time")
    time.add_argument("--finish", metavar="DATE", help="or by this date and time, with --start")
    for name in get_args(Criterion):
        goals.add_argument(
            f"--{name}-weight", type=float, metavar="W", help="how much it matters (default: 1)"
        )
    goals.add_argument(
        "--method",
        choices=get_args(Method),
        help="smallest total miss (default), share the miss fairly, or one target comes first",
    )
    goals.add_argument("--first", choices=get_args(Criterion), help="for lexicographic (default: income)")
    goals.add_argument(
        "--scale",
        choices=get_args(Scale),
        help="measure a miss as a share of its target (default) or of the frontier's range",
    )
    further = parser.add_argument_group("further goals")
    further.add_argument(
        "--goal",
        action="append",
        metavar="GOAL",
        help="such as 'product:Table>=20', 'time:Saw=400' or 'use:Wood<=40,weight=2,priority=3'; repeatable",
    )
    further.add_argument(
        "--priority", type=int, metavar="N", help="of the two targets; 1 comes first (default)"
    )
    return parser


def _sweep_parser() -> argparse.ArgumentParser:
    parser = _targets_parser(
        "sweep", "Solve for each value of one input, and print CSV. The time limit is per point."
    )
    sweep = parser.add_argument_group("sweep")
    sweep.add_argument("--vary", required=True, metavar="INPUT", help=f"one of {SPELLINGS}")
    sweep.add_argument(
        "--from",
        dest="lowest",
        type=float,
        required=True,
        metavar="N",
        help="for speed and incomes, 100 is as now",
    )
    sweep.add_argument("--to", dest="highest", type=float, required=True, metavar="N")
    sweep.add_argument("--points", type=int, default=21, metavar="N", help="default: %(default)s")
    sweep.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    return parser


def _with_rule(parser: argparse.ArgumentParser) -> argparse.ArgumentParser:
    parser.add_argument(
        "--rule",
        choices=get_args(Rule),
        default="minmax",
        help="the compromise has the smallest worst miss (default), or the smallest total miss",
    )
    return parser


def _compromise_parser() -> argparse.ArgumentParser:
    parser = _shop_parser("compromise", "Print the fairest plan for several people's targets.")
    parser.add_argument("participants", metavar="TARGETS", help=TARGETS_TABLE)
    return _as_question(_with_rule(parser))


def _report_parser() -> argparse.ArgumentParser:
    parser = _targets_parser("report", "Write a report as one HTML page, which prints to A4.")
    parser.add_argument(
        "--output",
        metavar="PATH",
        help="default: standard output if that is redirected, or else a new file in this folder",
    )
    parser.add_argument("--participants", metavar="TARGETS", help=f"report a compromise: {TARGETS_TABLE}")
    return _with_rule(parser)


def _sheets_parser() -> argparse.ArgumentParser:
    parser = _targets_parser("sheets", "Write the closest plan for the shop floor.")
    parser.add_argument(
        "--output",
        required=True,
        metavar="PATH",
        help=".html for a page for each machine and one for the material, .csv or .ics for the schedule",
    )
    return parser


def _model_parser() -> argparse.ArgumentParser:
    parser = _targets_parser("model", "Write the complete deviation model, for another solver.")
    parser.add_argument("--output", required=True, metavar="PATH", help="ends in .lp or .mps")
    parser.add_argument("--horizon", type=float, metavar="N", help="the longest makespan allowed: the big-M")
    # So that a solve's command line can be used as it is.
    for flag, action in (("--effort", "store"), ("--seed", "store"), ("--json", "store_true")):
        parser.add_argument(flag, action=action, help=argparse.SUPPRESS)
    return parser


def _as_question(parser: argparse.ArgumentParser) -> argparse.ArgumentParser:
    parser.add_argument(
        "--effort",
        type=float,
        metavar="N",
        help="in place of the time limit: stop after N thousand linear programs, for a repeatable result",
    )
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="for the search's random choices")
    parser.add_argument("--json", action="store_true", help="print JSON for a program to read")
    return parser


def parse(words: list[str]) -> tuple[str, argparse.Namespace]:
    """The verb, which is "app" if there is none, and the options."""
    parsers = {
        "solve": lambda: _as_question(_targets_parser("solve", "Print the closest plan and its schedule.")),
        "frontier": lambda: _as_question(
            _shop_parser("frontier", "Print the trade-off between income and makespan.")
        ),
        "compromise": _compromise_parser,
        "sweep": _sweep_parser,
        "report": _report_parser,
        "import": _import_parser,
        "sheets": _sheets_parser,
        "model": _model_parser,
    }
    if words and words[0] in parsers:
        return words[0], parsers[words[0]]().parse_args(words[1:])
    if words and not Path(words[0]).exists() and (meant := get_close_matches(words[0], parsers, 1, 0.75)):
        _app_parser().error(f"'{words[0]}' is neither a command nor a file. Did you mean {meant[0]}?")
    return "app", _app_parser().parse_args(words)
