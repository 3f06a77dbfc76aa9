"""Declare the groups of options that several commands share, with their help."""

import argparse
from collections.abc import Callable
from typing import get_args

from goalprog.dates.calendar import Waits
from goalprog.engine.goals.compromise import Rule
from goalprog.engine.goals.targets import MOST, SOONEST, Criterion, Method, Scale
from goalprog.engine.search.deadline import DEFAULT_TIME_LIMIT
from goalprog.reading.opening import OPTIONS
from models.shop_types import SHOP_TYPES


def add_shop_options(parser: argparse.ArgumentParser) -> None:
    """Add what every command that plans takes: the file, how the shop is run, the time limit and dates.

    They include the earlier plan, if any, that the new one goes on from.
    """
    parser.add_argument(
        "file",
        metavar="FILE",
        help="a shop table or a workbook (CSV, TSV, xlsx, xls, ods), a folder of tables as CSV files, "
        "or a project file, which sets the defaults",
    )
    parser.add_argument(
        "--shop",
        metavar="|".join(SHOP_TYPES),
        help="each lot visits the machines in column order (flow, the default), in any order (open), "
        "or along its route (job, the default with an operations table); "
        "with job-common all machines keep one order of the products",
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
    add_date_options(parser)
    _add_update_options(parser)
    add_reading_options(parser)


def add_date_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that give a plant its calendar."""
    group = parser.add_argument_group("dates", "They need the table's time unit.")
    group.add_argument("--start", metavar="DATE", help="when work begins, such as '2027-01-04 07:00'")
    group.add_argument(
        "--hours",
        help="such as 'Mon-Thu 07:00-12:00,12:30-16:00; Fri 07:00-13:00' (default: around the clock)",
    )
    group.add_argument("--day-off", action="append", default=[], metavar="DATE", help="repeatable")
    group.add_argument(
        "--waits",
        choices=get_args(Waits),
        help="waits pause while the plant is closed (working, the default), or go on by the clock",
    )


def _add_update_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("planning again", "Repeat the earlier start, hours and days off.")
    group.add_argument(
        "--from-plan", metavar="FILE", help="an earlier --json result; what it began before --now stays"
    )
    group.add_argument(
        "--now", metavar="MOMENT", help="nothing new begins before this date, or this time without --start"
    )
    group.add_argument(
        "--progress",
        metavar="FILE",
        help="a table of lot, step and done (a quantity, yes or no), where the floor is not on plan",
    )


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that say how a file is read."""
    group = parser.add_argument_group("reading, where the file leaves it open")
    group.add_argument("--sheet", metavar="NAME", help="the workbook's sheet")
    group.add_argument(
        "--decimal", choices=OPTIONS["decimal"], help="the decimal mark: is 1,250 above a thousand?"
    )
    group.add_argument(
        "--time-unit", choices=OPTIONS["time_unit"], help="of plain times; durations are converted to it"
    )
    group.add_argument("--encoding", metavar="NAME", help="of a text file, such as cp1250")


def add_target_options(parser: argparse.ArgumentParser) -> None:
    """Add the two targets, how their misses are weighed, and the further goals.

    None of these has a default here, so that one which is not typed can come from a project file.
    """
    group = parser.add_argument_group(
        "targets", "--income and --makespan are needed unless a project file has them."
    )
    group.add_argument(
        "--income", type=_number_or(MOST), metavar="N", help="earn at least this, or max: as much as possible"
    )
    makespan_or_finish = group.add_mutually_exclusive_group()
    makespan_or_finish.add_argument(
        "--makespan",
        type=_number_or(SOONEST),
        metavar="N",
        help="finish within this time, or min: as soon as possible",
    )
    makespan_or_finish.add_argument("--finish", metavar="DATE", help="or by this date and time, with --start")
    for criterion in get_args(Criterion):
        group.add_argument(
            f"--{criterion}-weight", type=float, metavar="W", help="how much it matters (default: 1)"
        )
    group.add_argument(
        "--method",
        choices=get_args(Method),
        help="smallest total miss (default), share the miss fairly, or one target comes first",
    )
    group.add_argument("--first", choices=get_args(Criterion), help="for lexicographic (default: income)")
    group.add_argument(
        "--scale",
        choices=get_args(Scale),
        help="measure a miss as a share of its target (default) or of the frontier's range",
    )
    _add_further_goal_options(parser)


def _add_further_goal_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("further goals")
    group.add_argument(
        "--goal",
        action="append",
        metavar="GOAL",
        help="such as 'product:Table>=20', 'time:Saw=400', 'use:Wood<=40,weight=2,priority=3', "
        "'lateness:A1<=0' or, for all orders, 'lateness:*<=60'; repeatable",
    )
    group.add_argument(
        "--priority", type=int, metavar="N", help="of the two targets; 1 comes first (default)"
    )


def add_baseline_option(parser: argparse.ArgumentParser) -> None:
    """Add the planner's own plan, which the best plans are compared with."""
    parser.add_argument(
        "--baseline",
        metavar="FILE",
        help="compare with your own plan: a table of product and amount, and optionally sequence and machine",
    )


def add_risk_options(parser: argparse.ArgumentParser) -> None:
    """Add how much the times vary, and how sure the plan is to be."""
    group = parser.add_argument_group("when times vary")
    group.add_argument(
        "--spread",
        type=_share,
        metavar="S",
        help="say how sure the plan is if each operation's time varies by this much, such as 0.15 or 15%%",
    )
    group.add_argument(
        "--confidence",
        type=_share,
        metavar="P",
        help="judge a plan by the makespan that it keeps in this share of runs, such as 0.9 or 90%%",
    )


def add_rule_option(parser: argparse.ArgumentParser) -> None:
    """Add the choice of what a compromise minimises."""
    parser.add_argument(
        "--rule",
        choices=get_args(Rule),
        default="minmax",
        help="the compromise has the smallest worst miss (default), or the smallest total miss",
    )


def add_scripting_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that make a result repeatable, and readable by a program."""
    parser.add_argument(
        "--effort",
        type=float,
        metavar="N",
        help="in place of the time limit: stop after N thousand linear programs, for a repeatable result",
    )
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="for the search's random choices")
    parser.add_argument("--json", action="store_true", help="print JSON for a program to read")


def _number_or(word: str) -> Callable[[str], float | str]:
    """Return the reader of an option that takes a number, or this word in its place."""

    def read(text: str) -> float | str:
        if text.strip().lower() == word:
            return word
        try:
            return float(text)
        except ValueError:
            raise argparse.ArgumentTypeError(f"give a number or {word}, not {text!r}") from None

    return read


def _share(text: str) -> float:
    """Return the share that is typed as a fraction or in percent."""
    number = text.strip()
    try:
        if number.endswith("%"):
            return float(number.removesuffix("%")) / 100
        return float(number)
    except ValueError:
        raise argparse.ArgumentTypeError(f"give a share such as 0.15 or 15%, not {text!r}") from None
