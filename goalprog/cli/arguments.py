"""Parse the command line. Each command has its own parser, built from the shared groups in `options`."""

import argparse
from difflib import get_close_matches
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from goalprog.cli.options import (
    add_baseline_option,
    add_date_options,
    add_reading_options,
    add_risk_options,
    add_rule_option,
    add_scripting_options,
    add_shop_options,
    add_target_options,
)
from goalprog.whatif.levers import SPELLINGS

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
TARGETS_TABLE = (
    "a table with the columns participant, income, makespan, income_weight, makespan_weight, wish_1, wish_2"
)

DEFAULT_SWEEP_POINTS = 21
# How alike a word and a command must be, from 0 to 1, for the word to count as a misspelling.
MISSPELLING_SIMILARITY = 0.75


def parse_command_line(words: list[str]) -> tuple[str, argparse.Namespace]:
    """Return the command's name, which is "app" if none was typed, and its options."""
    if words:
        first_word, *other_words = words
        if first_word in PARSER_BUILDERS:
            parser = PARSER_BUILDERS[first_word]()
            return first_word, parser.parse_args(other_words)
        _refuse_misspelt_command(first_word)
    return "app", _app_parser().parse_args(words)


def _refuse_misspelt_command(word: str) -> None:
    """Exit with a suggestion if the word resembles a command and is not a file for the app to open."""
    if Path(word).exists():
        return
    similar = get_close_matches(word, PARSER_BUILDERS, n=1, cutoff=MISSPELLING_SIMILARITY)
    if similar:
        _app_parser().error(f"'{word}' is neither a command nor a file. Did you mean {similar[0]}?")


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


def _command_parser(command: str, description: str) -> argparse.ArgumentParser:
    """Return a parser for this command that has no options yet."""
    return argparse.ArgumentParser(f"goalprog {command}", description=description, allow_abbrev=False)


def _solve_parser() -> argparse.ArgumentParser:
    parser = _command_parser("solve", "Print the closest plan and its schedule.")
    add_shop_options(parser)
    add_target_options(parser)
    add_baseline_option(parser)
    add_risk_options(parser)
    add_scripting_options(parser)
    return parser


def _frontier_parser() -> argparse.ArgumentParser:
    parser = _command_parser("frontier", "Print the trade-off between income and makespan.")
    add_shop_options(parser)
    add_scripting_options(parser)
    return parser


def _compromise_parser() -> argparse.ArgumentParser:
    parser = _command_parser("compromise", "Print the fairest plan for several people's targets.")
    add_shop_options(parser)
    parser.add_argument("participants", metavar="TARGETS", help=TARGETS_TABLE)
    add_rule_option(parser)
    add_scripting_options(parser)
    return parser


def _sweep_parser() -> argparse.ArgumentParser:
    parser = _command_parser(
        "sweep", "Solve for each value of one input, and print CSV. The time limit is per point."
    )
    add_shop_options(parser)
    add_target_options(parser)
    add_risk_options(parser)
    group = parser.add_argument_group("sweep")
    group.add_argument("--vary", required=True, metavar="INPUT", help=f"one of {SPELLINGS}")
    group.add_argument(
        "--from",
        dest="lowest",
        required=True,
        metavar="N",
        help="for speed and incomes, 100 is as now; a due date may be a date",
    )
    group.add_argument("--to", dest="highest", required=True, metavar="N")
    group.add_argument(
        "--points", type=int, default=DEFAULT_SWEEP_POINTS, metavar="N", help="default: %(default)s"
    )
    group.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    return parser


def _report_parser() -> argparse.ArgumentParser:
    parser = _command_parser("report", "Write a report as one HTML page, which prints to A4.")
    add_shop_options(parser)
    add_target_options(parser)
    add_baseline_option(parser)
    add_risk_options(parser)
    parser.add_argument(
        "--output",
        metavar="PATH",
        help="default: standard output if that is redirected, or else a new file in this folder",
    )
    parser.add_argument(
        "--what-if", action="store_true", help="report on a project file's open what-if, as the app does"
    )
    parser.add_argument("--participants", metavar="TARGETS", help=f"report a compromise: {TARGETS_TABLE}")
    add_rule_option(parser)
    return parser


def _import_parser() -> argparse.ArgumentParser:
    description = "Print your own tables as a shop table. What is guessed or left out goes to standard error."
    parser = _command_parser("import", description)
    parser.add_argument(
        "files", nargs="+", metavar="FILE", help="workbooks, CSV files or a plant's folder, joined by name"
    )
    parser.add_argument(
        "--output", metavar="PATH", help="write a CSV file, a workbook (.xlsx), a folder or a project (.json)"
    )
    parser.add_argument(
        "--choose",
        action="append",
        metavar="NAME=CHOICE",
        help="answer a question, or correct a guess as in 'column Saha=time', "
        "or point at a table as in 'range Sheet1!A1:D9=products'; repeatable",
    )
    parser.add_argument(
        "--whole-units",
        action=argparse.BooleanOptionalAction,
        help="for a project file: make only whole amounts",
    )
    parser.add_argument(
        "--json", action="store_true", help="print the open questions, or how the files were read, as JSON"
    )
    add_date_options(parser)
    add_reading_options(parser)
    return parser


def _sheets_parser() -> argparse.ArgumentParser:
    parser = _command_parser("sheets", "Write the closest plan for the shop floor.")
    add_shop_options(parser)
    add_target_options(parser)
    add_risk_options(parser)
    parser.add_argument(
        "--output",
        required=True,
        metavar="PATH",
        help=".html for a page for each machine and one for the material, .csv or .ics for the schedule",
    )
    add_scripting_options(parser)
    return parser


def _model_parser() -> argparse.ArgumentParser:
    parser = _command_parser("model", "Write the complete deviation model, for another solver.")
    add_shop_options(parser)
    add_target_options(parser)
    parser.add_argument("--output", required=True, metavar="PATH", help="ends in .lp or .mps")
    parser.add_argument("--horizon", type=float, metavar="N", help="the longest makespan allowed: the big-M")
    # These are accepted and ignored, so that a solve's command line can be used as it is.
    parser.add_argument("--effort", help=argparse.SUPPRESS)
    parser.add_argument("--seed", help=argparse.SUPPRESS)
    parser.add_argument("--json", action="store_true", help=argparse.SUPPRESS)
    return parser


PARSER_BUILDERS = {
    "solve": _solve_parser,
    "frontier": _frontier_parser,
    "compromise": _compromise_parser,
    "sweep": _sweep_parser,
    "report": _report_parser,
    "import": _import_parser,
    "sheets": _sheets_parser,
    "model": _model_parser,
}
