"""Importing files that a test has made, and comparing plants whatever the order of their columns."""

import math

import pytest

from goalprog.importing.intake import take_in_all
from goalprog.importing.ledger import flag_key
from goalprog.tables.stated_units import stated_in
from tests.reference.spreadsheets import xlsx
from tests.tables.drafts import draft_in


def taken(*contents, **answers):
    """Each content is a text, a workbook's sheets, or a dictionary of files by name."""
    files = {}
    for n, content in enumerate(contents):
        is_named = isinstance(content, dict) and all("." in name for name in content)
        files |= content if is_named else {f"file {n}": content}
    packed = [(name, it.encode() if isinstance(it, str) else xlsx(it)) for name, it in files.items()]
    return take_in_all("Plant", packed).choosing({flag_key(name): it for name, it in answers.items()})


def facts(shop):
    """All that a plan depends on. Money is net, so that it does not matter where a cost is written."""
    found = {}
    names = [bare(it.name) for it in shop.limits]
    for k, limit in enumerate(shop.limits):
        found |= {(names[k], it): getattr(limit, it) for it in ("available", "required", "count")}
    for j, product in enumerate(shop.products):
        own = {"income": shop.incomes[j], "min": product.minimum, "max": product.maximum}
        own |= {it: getattr(product, it) for it in ("setup_cost", "min_lot", "step", "transfer")}
        own |= {name: shop.usage[k, j] for k, name in enumerate(names)}
        for kind in ("setups", "waits"):
            own |= {(kind, name): it for name, it in zip(names, getattr(product, kind), strict=False)}
        found |= {(product.name.casefold(), key): value for key, value in own.items()}
    return {key: value for key, value in found.items() if value and math.isfinite(value)}


def bare(name):
    return name.partition(" (")[0].casefold() if "(" in name else stated_in(name).name.casefold()


def assert_plant(intake, table):
    ledger = intake.ledger
    assert not (intake.open_questions or ledger.obstacles or ledger.faults)
    assert facts(intake.project.shop) == pytest.approx(facts(draft_in(table).shop), rel=1e-4)
