"""A plant's further tables in words, so that scenarios can be compared row by row."""

from collections import defaultdict
from collections.abc import Iterator

from goalprog.figures import plain
from goalprog.project import Project
from goalprog.tables.columns import DOWN_MACHINE, Group, Key
from goalprog.tables.draft import Draft, Entry
from goalprog.tables.references import proper_names
from goalprog.tables.stated_units import machine_label
from goalprog.tables.text import shown
from goalprog.tables.vocabulary import says_firm
from models.plant.orders import ANY

INPUT_DIGITS = 6


def further_table_inputs(project: Project) -> dict[str, Entry]:
    """Return a label and a value for each order, time of an operation, changeover and machine's downtime."""
    draft = project.draft
    return dict([*_orders(draft), *_operations(draft), *_changeovers(draft), *_downtime(draft)])


def _cells(draft: Draft, group: Group, *kinds: str) -> list[tuple[Entry, ...]]:
    return draft.rows_of([Key(kind, group) for kind in kinds])


def _text(entry: Entry) -> str:
    return plain(entry, INPUT_DIGITS) if isinstance(entry, float | int) else shown(entry)


def _orders(draft: Draft) -> Iterator[tuple[str, Entry]]:
    """An order is one value, so that one which only some scenarios have takes one row."""
    details = {"due": "due {}", "release": "released {}", "price": "at {}", "late cost": "late cost {}"}
    rows = _cells(draft, "orders", "order", "product", "quantity", "firm", *details)
    for name, product, quantity, firm, *cells in rows:
        words = [f"{_text(quantity)} {shown(product)}"]
        for phrase, cell in zip(details.values(), cells, strict=True):
            if cell is not None:
                words.append(phrase.format(_text(cell)))
        if says_firm(shown(firm)) is False:
            words.append("a quote")
        yield f"Order {shown(name)}", ", ".join(words)


def _operations(draft: Draft) -> Iterator[tuple[str, Entry]]:
    products, machines = (proper_names(draft, Key(kind, "operations")) for kind in ("product", "machine"))
    rows = _cells(draft, "operations", "step", "time", "setup", "wait")
    for product, machine, (step, *times) in zip(products, machines, rows, strict=True):
        for phrase, time in zip(("time on", "set-up on", "wait after"), times, strict=True):
            yield f"{product}, step {_text(step)}: {phrase} {machine_label(machine)}", time or 0.0


def _changeovers(draft: Draft) -> Iterator[tuple[str, Entry]]:
    names = (proper_names(draft, Key(kind, "changeovers")) for kind in ("from", "to", "machine"))
    for old, new, machine, time in zip(*names, draft[Key("time", "changeovers")], strict=True):
        families = " to ".join("any" if family == ANY else family for family in (old, new))
        where = "" if machine in ("", ANY) else f" on {machine_label(machine)}"
        yield f"Changeover from {families}{where}", time


def _downtime(draft: Draft) -> Iterator[tuple[str, Entry]]:
    """All of a machine's downtime is one value, since its rows have no names by which to pair them."""
    stretches = defaultdict(list)
    rows = _cells(draft, "downtime", "from", "to", "unit")
    for machine, (begin, end, unit) in zip(proper_names(draft, DOWN_MACHINE), rows, strict=True):
        stretch = _text(begin) if begin == end else f"{_text(begin)} to {_text(end)}"
        if unit is not None:
            stretch += f" (unit {_text(unit)})"
        stretches[machine].append(stretch)
    for machine, texts in stretches.items():
        yield f"Downtime of {machine_label(machine)}", "; ".join(texts)
