import random
import re
from contextlib import suppress

import pytest

from models.errors import InputError
from tests.conftest import seeds
from tests.importing.layouts import LAYOUTS
from tests.importing.plants import assert_plant, taken


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_layout_gives_the_plant_that_it_means(name):
    files, table = LAYOUTS[name]
    assert_plant(taken(files), table)


@seeds(1)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_mangled_cells_give_a_plant_or_a_message(layout, seed):
    dice = random.Random(f"{layout} {seed}")
    files, _ = LAYOUTS[layout]
    junk = [
        None,
        "",
        0,
        -1,
        1e300,
        "<=",
        "=",
        "Total",
        "n/a",
        "12 kg",
        "1,250",
        "%",
        "(min)",
        "Machine",
        "Jan",
    ]

    def mangled(rows):
        rows = [[dice.choice(junk) if dice.random() < 0.08 else it for it in row] for row in rows]
        return [row for row in rows if dice.random() > 0.05]

    def text(content):
        mark = max(",;\t", key=content.count)
        rows = mangled([line.split(mark) for line in content.splitlines()])
        return "\n".join(mark.join(str(it or "") for it in row) for row in rows)

    outcomes = 0
    for _ in range(3):
        changed = {
            name: text(it) if isinstance(it, str) else {sheet: mangled(rows) for sheet, rows in it.items()}
            for name, it in files.items()
        }
        with suppress(InputError):
            intake = taken(changed)
            ledger = intake.ledger
            told = [intake.summary, *intake.notes]
            assert all(told) and not re.search(r"\b(None|nan|inf)\b", " ".join(told)), told
            assert ledger.obstacles or ledger.faults or intake.project.shop.products
            outcomes += 1
    assert outcomes
