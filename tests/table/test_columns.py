"""A declaration is all that a column needs. These are declared only here."""

from dataclasses import dataclass, fields

import pytest

from goalprog.presentation.comparison import input_differences
from goalprog.presentation.exports import table_csv, table_workbook
from goalprog.project import Project
from goalprog.reading.intake import take_in
from goalprog.saving.project_file import project_from_json, project_json
from goalprog.table.columns import COLUMNS, GROUPS, SPECIAL_ROWS, Column, Key, declared
from goalprog.table.editing import with_machine_earlier, with_rows
from models.plant.shop import Limit, Product

PLAIN = "product,income,time:Saw (min),time:Paint (min),use:Oak\nA,5,1,2,3\n"
FULL = """product,income,time:Saw (min),time:Paint (min),use:Oak,rinse:Paint (h),bonus
A,5,1,2,3,0.5,€7
crew,4,1,1,1,,
crew,,,2,,,
"""


@dataclass(frozen=True)
class RicherProduct(Product):
    bonus: float = 0.0
    rinses: tuple[float, ...] = ()


@dataclass(frozen=True)
class RicherLimit(Limit):
    crew: float = 1.0


@pytest.fixture
def richer(monkeypatch):
    rinse = Column("rinse", "rinses", "time", presence="added", per="machines", phrase="rinse after {}")
    crew = Column("crew", "crew", "amount", default=1.0, presence="added", groups=("machines",))
    monkeypatch.setitem(COLUMNS, "rinse", rinse)
    monkeypatch.setitem(COLUMNS, "bonus", Column("bonus", "bonus", "money", presence="added"))
    monkeypatch.setitem(SPECIAL_ROWS, "crew", crew)
    monkeypatch.setattr("goalprog.table.draft.Product", RicherProduct)
    monkeypatch.setattr("goalprog.table.draft.Limit", RicherLimit)


def read(content):
    return take_in("", content.encode() if isinstance(content, str) else content).reading


@pytest.mark.parametrize("group", GROUPS)
def test_each_declaration_fills_a_field_of_its_own(group):
    filled = [column.field for column in declared(group)]
    record = Product if group == "products" else Limit
    assert len(set(filled)) == len(filled) and set(filled) <= {field.name for field in fields(record)}


def test_a_table_without_them_is_written_as_before(request):
    def written():
        draft = read(PLAIN).draft
        return table_csv(draft), project_json(Project("", draft))

    before = written()
    request.getfixturevalue("richer")
    assert written() == before


def test_they_are_read_in_their_own_units(richer):
    reading = read(FULL)
    shop = reading.draft.shop
    assert not reading.faults and not reading.questions
    assert [(it.name, it.bonus, it.rinses) for it in shop.products] == [
        ("A", 7, (0, 30)),
        ("crew", 0, (0, 0)),
    ]
    assert [machine.crew for machine in shop.machines] == [1, 2]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("rinse:Paint", "rinse:Oven", "there is no machine of this name."),
        ("crew,,,2,", "crew,,,2,1", "only machines take this row."),
        ("0.5", "-0.5", "is negative."),
    ],
)
def test_their_faults_are_placed(richer, old, new, cause):
    (fault,) = read(FULL.replace(old, new)).faults
    assert fault.endswith(cause)


@pytest.mark.parametrize("added", [None, Key("bonus"), Key("rinse", of=1), Key("crew", "machines")])
def test_they_survive_every_format_even_while_empty(richer, added):
    draft = read(PLAIN).draft.with_column(added) if added else read(FULL).draft
    assert draft != read(PLAIN).draft
    assert project_from_json(project_json(Project("A", draft))).draft == draft
    assert read(table_csv(draft)).draft == read(table_workbook(draft)).draft == draft


def test_a_machines_column_follows_it(richer):
    draft = read(FULL).draft
    keys = draft.keys("machines")
    saw, paint = enumerate(draft.rows_of(keys))
    assert with_machine_earlier(draft, 1).shop.products[0].rinses == (30, 0)
    assert "rinse:Dip" in with_rows(draft, keys, [(1, ("Dip", *paint[1][1:]))]).headings
    assert not any(heading.startswith("rinse") for heading in with_rows(draft, keys, [saw]).headings)


def test_scenarios_are_compared_on_them(richer):
    projects = [Project("", read(text).draft) for text in (FULL, FULL.replace("€7", "€8"))]
    assert input_differences(projects) == [["A: bonus", "7", "8"]]
