"""Products whose names differ a little between two tables, as "Oak table" and "Oak tbl" do."""

from collections.abc import Mapping, Sequence
from typing import TypeVar

from goalprog.importing.ledger import WHOLE_TABLE, Ledger
from goalprog.importing.names import likeness
from goalprog.importing.survey.tables import Table
from goalprog.reading.sheet import few_of

Product = TypeVar("Product")
# More names than this without a partner are those of other articles.
_MOST_COMPARED = 30
_ALIKE = 0.6


def namesakes(
    table: Table, strangers: Sequence[str], missing: Mapping[str, Product], ledger: Ledger
) -> dict[str, Product]:
    """Return the product that each strange name in a table stands for, among those that it is `missing`."""
    if not 0 < len(strangers) <= _MOST_COMPARED or not 0 < len(missing) <= _MOST_COMPARED:
        return {}
    scores = {(stranger, name): likeness(stranger, name) for stranger in strangers for name in missing}
    pairs: dict[str, str] = {}
    for stranger, name in sorted(scores, key=lambda pair: -scores[pair]):
        if scores[stranger, name] >= _ALIKE and stranger not in pairs and name not in pairs.values():
            pairs[stranger] = name
    if not pairs:
        return {}
    listed = few_of([f"'{stranger}' for '{name}'" for stranger, name in pairs.items()])
    text = f"{table.name} has names that the list of products does not. Does it write {listed}?"
    options = {"yes": "Yes, they are the same", "no": "No, they are other articles"}
    # One answer holds for all tables, so that a user who shortens names is asked once.
    if ledger.ask("", "same names", text, options, reach=WHOLE_TABLE) == "no":
        return {}
    ledger.guesses.append(f"{table.name} writes {listed}.")
    return {stranger: missing[name] for stranger, name in pairs.items()}
