import io
import json
import random
from contextlib import suppress
from dataclasses import replace

import openpyxl
import pytest

import goalprog
from goalprog.engine.frontiers.anytime import find_frontier
from goalprog.engine.frontiers.pricing import Pricing
from goalprog.engine.goals.further import FurtherGoal
from goalprog.engine.goals.targets import Targets
from goalprog.examples import example_project
from goalprog.importing.intake import Intake, take_in
from goalprog.presentation.exports import table_csv, table_workbook
from goalprog.presentation.results_workbook import results_workbook
from goalprog.project import Project
from goalprog.saving.project_file import project_json
from goalprog.tables.columns import SIDES, Key
from goalprog.tables.units import Units
from models.shop_types import run_as
from tests.conftest import ROOT, seeds
from tests.reference.spreadsheets import CLOTHES, WORKBOOKS, delimited, xlsx
from tests.tables.drafts import FLOOR, draft_in, draft_of

PLAIN_NAMES = [
    "007",
    "NA",
    "Crème",
    "a.b[0]",
    "<b>x</b>",
    "$5 *deal*",
    'the "big" one',
    "a;b",
    "c,d",
    "1.250",
    "Total Care",
]
AWKWARD_NAMES = [
    "=SUM(A1)",
    "+1",
    "-x",
    "@a",
    "'=x",
    "'quoted",
    "Total",
    "available",
    "product",
    "# 5",
    "桌子",
    "_x000D_",
]
# The decimal mark, the thousands separator, the pattern of an income, and what stands between cells.
LOCALES = [
    (".", "", "{}", ","),
    (".", ",", "${}", ","),
    (",", ".", "{} €", ";"),
    (",", "\u00a0", "{} kr", "\t"),
    (".", "'", "CHF {}", ";"),
    (",", "", "{}", ","),
]


def random_draft(seed, names, digits=3):
    dice = random.Random(seed)

    def number(may_be_empty=True, sign=1):
        size = round(dice.uniform(0.1, 1) * 10 ** dice.randint(0, 6), dice.choice([0, 1, digits]))
        return None if may_be_empty and dice.random() < 0.25 else size * dice.choice([1, sign]) + 0.0

    resources = tuple(
        (name, number(), dice.choice([None, -1.5])) for name in dice.sample(names, dice.randint(0, 3))
    )
    products = tuple(
        (
            name,
            number(False, -1),
            (number(), number()),
            tuple(number(sign=-1) for _ in resources),
            dice.choice([None, 0.0]),
            number(),
        )
        for name in dice.sample(names, dice.randint(1, 7))
    )
    return draft_of(products, tuple((name, number()) for name in dice.sample(names, 2)), resources)


def holds_only_sums(rows, row):
    figures = {c: cell for c, cell in enumerate(rows[row]) if isinstance(cell, float) and cell}
    sums = {c: sum(above[c] or 0 for above in rows[:row]) for c in figures}
    return bool(figures) and figures == pytest.approx(sums, rel=1e-3)


@seeds(60)
def test_any_locale_in_any_format_reads_the_same(read, seed):
    draft, dice = random_draft(seed, PLAIN_NAMES), random.Random(seed)
    mark, thousands, money, separator = LOCALES[seed % len(LOCALES)]

    def spelled(cell, column):
        if not isinstance(cell, float):
            return cell
        text = f"{cell:,}".removesuffix(".0").translate({ord(","): thousands, ord("."): mark})
        return money.format(text) if column == 1 else text

    rows = [*draft.rows[: len(draft.products)], *map(draft.special_row, SIDES)]
    table = [list(row) for row in (draft.headings, *rows)]
    for row, cells in enumerate(table[1:]):
        # Such a row cannot be told from a totals row, so its author has to mark it.
        if cells[0] == "Total Care" and holds_only_sums(rows, row):
            cells[0] = "'Total Care"
    typed = [[spelled(cell, c) for c, cell in enumerate(row)] for row in table]
    contents = [delimited(typed, separator, dice.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))]
    contents += [write({"S": dice.choice([typed, table])}) for write in WORKBOOKS.values()]
    for content in contents:
        try:
            assert read(content).draft == draft
        except goalprog.InputError as error:
            assert "--decimal" in str(error)
            assert read(content, decimal="point" if mark == "." else "comma").draft == draft


@seeds(60)
def test_every_export_reads_back_unchanged(read, seed):
    draft = random_draft(seed, PLAIN_NAMES + AWKWARD_NAMES, digits=20)
    project = Project("=A1", draft, Units("€", "day"), "open", True, Targets(0.1 + 0.2, 5, method="minmax"))
    assert read(project_json(project)) == project
    for content in (table_csv(draft), table_workbook(draft)):
        assert (read(content).draft, read.notes) == (draft, "")


@pytest.mark.parametrize("name", ["Total Care", "Dim sum", "'Dim sum", "Gesamt-Paket", "+Total"])
def test_an_exported_product_whose_figures_happen_to_be_sums_is_kept(read, name):
    products = tuple(
        (label, size, (size,), (), None, size) for label, size in (("A", 1.0), ("B", 2.0), (name, 3.0))
    )
    draft = draft_of(products, (("Saw",),), ())
    for content in (table_csv(draft), table_workbook(draft)):
        assert (read(content).draft, read.notes) == (draft, "")


def test_no_name_becomes_a_formula(read):
    kuchta = example_project("Kuchta's 2007 example")
    names = ["=SUM(A1)", "<b>x</b>", "@a.b[0]", "-$5 *deal*"]
    project = replace(kuchta, name="=1+1", draft=kuchta.draft.with_column(Key("product"), names))
    answer = goalprog.solve(project.shop, **project.targets.as_stated())
    content = results_workbook(
        project, answer, find_frontier(run_as(project.shop, "flow"), 5), ["=A1", "=A2"]
    )

    book = openpyxl.load_workbook(io.BytesIO(content))
    assert book.sheetnames == ["Answer", "Plan", "Resources", "Schedule", "Frontier", "Trade-offs", "Inputs"]
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    assert [cell.value for cell in book["Plan"]["A"]][1:] == names
    assert [round(cell.value) for cell in book["Answer"][6][1:4]] == [220_000, 186_956, 33_044]
    assert max(cell.value for cell in book["Schedule"]["E"][1:]) == pytest.approx(100_000)
    assert round(book["Trade-offs"]["C2"].value, 4) == 2.0182
    assert read(content).draft == project.draft
    assert [line[0] for line in table_csv(project.draft).decode().splitlines()[1:5]] == list("'<''")


SAMPLE = ROOT / "tests/samples/project-1.json"


def test_a_project_of_version_1_opens_whole(read):
    project = read(SAMPLE.read_bytes())
    assert project.scenarios == (
        replace(project, name="Flow", shop_type="flow", pricing=Pricing(), scenarios=()),
    )
    assert replace(project, scenarios=()) == Project(
        "Café tables",
        draft_of(
            (
                ("Table", 40, (2, 1.5), (5,), None, 120, "Paint>Saw"),
                ("Shelf", 9, (1, "two"), (None,), 20),
            ),
            (("Saw", 400), ("Paint",)),
            (("Wood", 900, 10),),
        ),
        Units("€", "hour"),
        "open",
        True,
        Targets(
            5000,
            300,
            2,
            0.5,
            "lexicographic",
            "makespan",
            "range",
            2,
            (FurtherGoal("use:Wood", "<=", 800, 3, 1),),
        ),
        Pricing(12.5, None, 30),
    )
    with pytest.raises(
        goalprog.InputError, match=r"Product 2 \(Shelf\), column Paint: 'two' is not a number"
    ):
        goalprog.read_shop(SAMPLE)


def test_a_project_of_version_1_has_no_optional_columns(read):
    document = json.loads(SAMPLE.read_bytes())
    document["shop"]["products"][0] |= {"cost": 7, "price": 50}
    project = read(json.dumps(document))
    assert project == read(SAMPLE.read_bytes()) == read(project_json(project))
    assert json.loads(project_json(project))["version"] == 6


def test_a_project_of_version_2_opens_whole(read, refusal):
    sample = SAMPLE.with_name("project-2.json").read_text("utf-8")
    project = read(sample)
    assert project.draft == draft_in(FLOOR) and project.scenarios[0].shop.counts.tolist() == [2, 3]
    assert "both an 'income' and a 'price'" in refusal(sample.replace('"price": 40.0', '"income": 40.0'))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"version": 99}, "saved by a newer goalprog"),
        ({"format": "other"}, "not a goalprog project"),
        ({"shop": {}}, "'machines' in shop must be a list"),
        ({"shop_type": "batch"}, "'shop_type' must be one of"),
        ({"targets": {"income": 1}}, "the makespan target must be a number"),
    ],
)
def test_a_project_that_cannot_be_opened(refusal, changes, message):
    assert message in refusal(json.dumps(json.loads(SAMPLE.read_bytes()) | changes))


@seeds(8)
def test_a_mangled_file_is_read_or_refused_but_never_crashes(read, seed):
    dice, draft = random.Random(seed), random_draft(seed, PLAIN_NAMES + AWKWARD_NAMES)
    pieces = [
        b"",
        *(text.encode() for text in (*',;"\n:-.e[{', "null", "1:30", "Total", "9" * 400, "€", "true")),
        b"\xff",
        b"\0",
    ]
    sources = [table_csv(draft), SAMPLE.read_bytes(), delimited(CLOTHES, ";"), xlsx({"A": CLOTHES})]
    sources += [FLOOR.encode(), SAMPLE.with_name("project-2.json").read_bytes()]
    outcomes = 0
    for source in sources * 6:
        content = bytearray(source)
        for _ in range(dice.randint(0, 5)):
            start = dice.randrange(len(content) + 1)
            content[start : start + dice.choice([0, 1, 3, 20])] = dice.choice(pieces)
        with suppress(goalprog.InputError):
            outcomes += bool(read(bytes(content)).shop)
        with suppress(goalprog.InputError):
            taken = take_in("x", bytes(content))
            project = taken.project if isinstance(taken, Intake) else taken
            assert read(project_json(project)).draft.headings == project.draft.headings
            outcomes += 1
    assert outcomes
