"""Whether a product of a mix may be shared out among the machines that can each do one of its steps."""

import re
from collections import Counter

from goalprog.importing.plant.parts import Assembly
from goalprog.importing.plant.remarks import remarks_in
from goalprog.importing.week.words import says
from goalprog.tables.columns import NAMES, Key

_ANSWERS = {"no": "No, each is made in one lot", "yes": "Yes, in a lot on each"}
_MOST_LOTS = 20


def settle_splitting(assembly: Assembly) -> None:
    """Allow a product a lot on each machine of its choice. That matters where their hours are limited."""
    columns = assembly.columns
    products, steps = (columns.get(Key(kind, "operations"), []) for kind in ("product", "step"))
    if assembly.order_lines or Key("available", "machines") not in columns:
        return
    lots: Counter[object] = Counter()
    for (product, _), machines in Counter(zip(products, steps, strict=True)).items():
        lots[product] += machines - 1
    if not any(lots.values()):
        return
    clauses = (clause for remark in remarks_in(assembly.sources) for clause in re.split(r"[.;]", remark))
    is_allowed = any(says(clause, "split") and not says(clause, "negated", "never") for clause in clauses)
    text = "May a product's amount be split between the machines that can make it?"
    if assembly.ledger.ask("", "split", text, _ANSWERS, "yes" if is_allowed else "no") == "yes":
        names = columns[NAMES["products"]]
        columns[Key("lots")] = [float(min(1 + lots[name], _MOST_LOTS)) for name in names]
