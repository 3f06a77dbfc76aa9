"""Limits that only a sentence gives, such as "The saw runs 40 hours a week"."""

import re

from goalprog.importing.headings import Heading
from goalprog.importing.ledger import WHOLE_COLUMN, Ledger
from goalprog.importing.plant.cells import Figure
from goalprog.importing.plant.loads import Load
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.plant.remark_figures import Said, figures_for
from goalprog.importing.plant.remarks import remarks_in
from goalprog.importing.plant.written_figures import hours_of_a_week
from goalprog.tables.draft import shortened

# As in "2 vessels, 105 hours each".
_FOR_EACH_OF_SEVERAL = re.compile(r"(?i)\b([2-9]) [^\d.]{3,30}(\d+(?:\.\d+)?) ?(?:h|hrs|hours) each\b")
_MOST_ASKED = 12
_SHORTEST_LIMIT = 240


def ask_about_remarked_limits(assembly: Assembly) -> None:
    """Ask about each machine or material without a limit that a remark names beside a fitting figure."""
    free = [load for load in assembly.loads.all if "available" not in load.limits]
    if len(free) > _MOST_ASKED or assembly.order_lines:
        return
    remarks = list(remarks_in(assembly.sources))
    found: dict[Load, tuple[str, list[Said]]] = {}
    for load in free:
        for remark in remarks:
            if figures := _limits_in(remark, load):
                found.setdefault(load, (remark, figures))
    assembly.read_remarks.update(remark for remark, _ in found.values())

    firsts = {load: figures[0] for load, (_, figures) in found.items()}
    are_apart = len({(remark, figures[0].text) for remark, figures in found.values()}) == len(found)
    answer = _answer_for_all(firsts, assembly.ledger) if len(found) > 1 and are_apart else "each"
    for load, (remark, figures) in found.items():
        said = firsts[load] if answer == "yes" else None
        if answer == "each":
            said = _chosen(load, remark, figures, assembly.ledger)
        if said:
            load.limits["available"] = said.figure, Heading("available")


def _limits_in(remark: str, load: Load) -> list[Said]:
    """A machine's limit is a time, and one of a few minutes is more likely that of a piece or a set-up."""
    if load.kind != "time":
        return (
            figures_for(load.name, load.unit, remark) if load.unit or "availab" in remark.casefold() else []
        )
    figures = figures_for(load.name, "hour", remark)
    if figures and (hours := hours_of_a_week(remark)):
        figures = [Said(f"{hours:g} hours", Figure(hours, "hour"), 0), *figures]
    if figures and (each := _FOR_EACH_OF_SEVERAL.search(remark)):
        hours = int(each[1]) * float(each[2])
        figures = [Said(f"{hours:g} hours", Figure(hours, "hour"), 0), *figures]
    return [said for said in figures if said.figure.unit == "hour" or said.figure.number > _SHORTEST_LIMIT]


def _answer_for_all(figures: dict[Load, Said], ledger: Ledger) -> str:
    limits = "; ".join(
        f"{load.name} {said.figure.number:,g} {said.figure.unit}".strip() for load, said in figures.items()
    )
    text = f"The remarks seem to say what the whole plan has: {limits}. Is that right?"
    options = {"yes": "Yes, these are the limits", "each": "Ask me about each", "no": "No, leave them out"}
    return ledger.ask("", "limits in remarks", text, options, reach=WHOLE_COLUMN)


def _chosen(load: Load, remark: str, figures: list[Said], ledger: Ledger) -> Said | None:
    by_text = {said.text: said for said in figures}
    options = {text: text for text in by_text} | {"none": "Nothing limits it"}
    text = f"A remark says '{shortened(remark)}'. How much of {load.name} has the whole plan?"
    return by_text.get(ledger.ask("", f"available {load.name}", text, options, reach=WHOLE_COLUMN))
