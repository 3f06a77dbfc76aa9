"""What a column can mean, and the guess at it from its heading and its cells."""

import re
from collections.abc import Sequence

from goalprog.importing.headings import Heading
from goalprog.importing.vocabulary import is_time
from goalprog.tables.columns import COLUMNS
from goalprog.tables.vocabulary import documented_heading

MEANINGS = {
    "skip": "Leave out",
    **{kind: column.meaning for kind, column in COLUMNS.items() if kind not in ("family", "lots")},
    "step": "Pack size",
    "rate": "Pieces per time on a machine",
    "share": "Margin as a share of the price",
    "markup": "Mark-up on the cost",
    "code": "Article number",
    "station": "Name of a machine",
    "material": "Name of a material",
    "sequence": "Number of the operation",
    "quantity": "Quantity of the material",
    "base": "Pieces that the figures are for",
    "unit": "Unit",
    "period": "Period",
    "available": "Available",
    "required": "Required at least",
    "machines": "Number of machines",
    "own cost": "Cost of the machine or material",
    "factor": "Shifts, days or efficiency",
}
OF_TEXT = ("product", "code", "station", "material", "sequence", "unit", "period", "route")
OF_PRODUCTS = tuple(it for it in MEANINGS if it not in ("required", "factor"))
OF_LIMITS = (
    "skip",
    "station",
    "material",
    "code",
    "available",
    "required",
    "machines",
    "cost",
    "factor",
    "unit",
    "period",
)
_MONEY = ("income", "price", "revenue", "cost", "markup")
_OF_STEPS = {"sequence", "operation", "route", "order", "code", "count", "filler", "product"}
_PERIOD = re.compile(r"(?i)(?<![a-z])(q|w|wk|kw|cw|m|p|t|s)[ _-]?\d{1,2}(?!\d)|\d{4}|^\d{1,2}$")


def names_a_period(heading: Heading) -> bool:
    is_numbered = heading.has("period") and any(map(str.isdigit, heading.text))
    return heading.has("month") or is_numbered or (heading.count == 1 and bool(_PERIOD.search(heading.text)))


def is_rate(heading: Heading) -> bool:
    is_short = heading.span in ("second", "minute", "hour")
    if heading.has(*_MONEY) or heading.currency or (is_time(heading.unit) and heading.span):
        return False
    return (
        is_short
        or (bool(heading.span) and heading.has("rate"))
        or (
            heading.has("rate")
            and not heading.name
            and not heading.is_timed
            and not heading.is_percent
            and not heading.has("labour")
        )
    )


def is_machine(heading: Heading) -> bool:
    """By its name alone."""
    if (
        heading.has("labour", "material")
        or (heading.unit and not is_time(heading.unit))
        or heading.name.endswith(")")
    ):
        return False
    return heading.has("station", "process", "operation", "resting") or bool(
        re.search(r"\w{3}ing\b", heading.name)
    )


def of_product_figures(heading: Heading, others: Sequence[str]) -> str:
    """For a column of numbers. `others` are the meanings of the table's columns of text."""
    has, is_long = heading.has, "station" in others or "material" in others
    documented = documented_heading(heading.text)
    if documented and documented[1]:
        return documented[0]
    if not heading.text or has("unmodelled") or (has("aside") and not heading.has("setup")):
        return "skip"
    if (
        "station" in others
        and has("sequence")
        and others.count("station") == 1
        and heading.topics <= _OF_STEPS
        and not heading.unit
    ):
        return "sequence"
    if "station" in others and (kind := of_limit_figures(heading)) != "skip":
        if kind == "cost" and heading.span:
            return "own cost"
        if (has("available") and not is_rate(heading)) or (
            kind == "machines" and has("station") and has("count")
        ):
            return kind
    if has(*_MONEY) or heading.currency:
        return _of_money(heading)
    if heading.is_percent:
        return "skip"
    if kind := _of_lots(heading, is_long):
        return kind
    if has("setup"):
        return "setup"
    if has("wait") or (has("resting") and "station" in others):
        return "wait"
    if is_rate(heading):
        return "rate"
    if not heading.is_timed and (kind := _of_amounts(heading, others)):
        return kind
    if has("total", "available") and not (has("total") and heading.name and not heading.is_timed):
        return "skip"
    if has("labour"):
        return "use"
    if heading.is_timed or (is_machine(heading) and not is_long):
        return "time"
    if is_long and has("station") and not heading.unit:
        # As in the line number of a recipe.
        return "skip"
    if (
        has("code", "sequence", "description", "period")
        and len(heading.name.split()) < 3
        and not heading.unit
    ):
        return "period" if has("period") else "skip"
    return "use"


def _of_money(heading: Heading) -> str:
    has = heading.has
    if has("setup") or (
        has("cost") and (has("lot") or (has("fixed") and not re.search(r"(?i)unit|piece", heading.text)))
    ):
        return "setup cost"
    if heading.span and not (heading.count > 1):
        return "skip"
    if has("markup"):
        return "markup"
    if has("income"):
        is_share = (
            heading.is_percent or has("rate") or bool(re.search(r"(?i)ratio|share|quote|taux", heading.text))
        )
        return "skip" if has("total") else "share" if is_share else "income"
    if heading.is_percent:
        return "skip"
    if has("cost", "purchase"):
        return "cost"
    if has("price", "revenue", "demand"):
        return "skip" if has("total") else "price"
    return "skip" if has("total", "available", "decision") else "cost"


def _of_lots(heading: Heading, is_long: bool) -> str:
    has = heading.has
    if heading.is_timed or is_rate(heading):
        return ""
    if has("transfer"):
        return "transfer"
    if has("moq") or (has("min") and (has("lot", "run") or (has("order") and has("quantity")))):
        return "min lot"
    if has("pack") or heading.text.casefold() == "step":
        return "step"
    if has("base") or (is_long and heading.text.casefold() == "per"):
        return "base"
    if (has("lot") and not heading.unit.strip("pcs")) or (
        has("lot") and not heading.name.partition(" ")[2] and "per" not in heading.text.casefold()
    ):
        return "skip" if has("max", "code") else "base" if is_long else "step"
    return ""


def _of_amounts(heading: Heading, others: Sequence[str]) -> str:
    has = heading.has
    is_in_recipe = "material" in others and not has("max", "min", "order", "available", "code", "sequence")
    if is_in_recipe and (has("quantity", "usage") or heading.unit or not heading.name):
        return "quantity"
    if (
        has("available")
        and not has("max", "demand", "decision")
        and not re.search(r"(?i)limit", heading.text)
    ):
        return "available"
    if has("min", "firm") and not has("max"):
        return "min"
    if has("max", "demand", "order", "available") or (
        names_a_period(heading) and has("month", "period", "quantity")
    ):
        return "skip" if has("total") and has("result") else "max"
    is_bare = not heading.name or has("decision", "product") or (heading.unit == "pcs" and has("count"))
    return (
        "skip"
        if is_bare
        and (has("quantity", "decision", "unit", "count") or heading.unit == "pcs")
        and not has("usage")
        else ""
    )


def of_limit_figures(heading: Heading) -> str:
    has = heading.has
    if has("aside", "unmodelled") or (has("result") and not has("available")) or not heading.text:
        return "skip"
    if (
        has("cost", "price")
        or heading.currency
        or (has("rate") and heading.span in ("", "hour", "minute") and not heading.unit)
    ):
        return "skip" if has("total", "setup") or (has("decision") and not has("cost")) else "cost"
    if (
        heading.is_percent
        or (
            has("factor")
            and heading.unit in ("", "day")
            and not has("max", "available", "quantity")
            and not names_a_period(heading)
        )
        or (heading.unit == "day" and not has("max"))
    ):
        return "factor" if has("factor", "available") else "skip"
    if has("min", "required") and not has("available"):
        return "required"
    if has("min", "required", "order"):
        return "skip"
    if has("available", "max") or heading.is_timed or names_a_period(heading):
        return "machines" if has("station") and has("count") and not heading.is_timed else "available"
    if has("count") or heading.unit == "pcs":
        return "machines"
    return "available" if has("quantity") or heading.unit else "skip"
