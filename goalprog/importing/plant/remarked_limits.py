"""Limits that only a sentence gives, such as "The saw runs 40 hours a week"."""

import re

from goalprog.importing.headings import Heading, stems_of
from goalprog.importing.ledger import WHOLE_COLUMN
from goalprog.importing.plant.cells import Figure
from goalprog.importing.plant.loads import Load
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.plant.remarks import remarks_in
from goalprog.importing.vocabulary import UNIT_OF, folded, ratio
from goalprog.tables.draft import shortened

# A number with a mark before three digits could be read in two ways, and is passed over.
_MEASURE = re.compile(r"(?<![\d.,])(?<!per )(\d+(?:[.,]\d{1,2})?) ?([^\W\d_]+[23]?)")
_MOST_ASKED = 4


def ask_about_remarked_limits(assembly: Assembly) -> None:
    """Ask about each machine or material without a limit that a remark names beside a fitting figure."""
    free = [load for load in assembly.loads.all if "available" not in load.limits]
    if len(free) > _MOST_ASKED or assembly.order_lines:
        return
    remarks = [(text, folded(text)) for text in remarks_in(assembly.sources)]
    for load in free:
        for text, plain in remarks:
            if figures := _figures_for(load, plain):
                options = {title: title for title in figures} | {"none": "Nothing limits it"}
                question = f"A remark says '{shortened(text)}'. How much of {load.name} has the whole plan?"
                name = f"available {load.name}"
                answer = assembly.ledger.ask("", name, question, options, reach=WHOLE_COLUMN)
                if answer in figures:
                    load.limits["available"] = figures[answer], Heading("available")
                break


def _figures_for(load: Load, remark: str) -> dict[str, Figure]:
    """Return the figures of a remark that could be a load's limit, first those that follow its name."""
    names = [re.search(rf"\b{re.escape(stem)}", remark) for stem in stems_of(load.name)]
    starts = [name.start() for name in names if name]
    if not starts or len(starts) < len(names):
        return {}
    wanted = load.unit
    if load.kind == "time":
        wanted = "hour"
    figures = {}
    for found in sorted(_MEASURE.finditer(remark), key=lambda found: found.start() < starts[0]):
        unit = UNIT_OF.get(found[2], "")
        if unit not in ("", "day", "minute", "second") and wanted and ratio(unit, wanted):
            figures[found[0]] = Figure(float(found[1].replace(",", ".")), unit)
    return figures
