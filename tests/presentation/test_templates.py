"""The templates open and solve as they are, and with the changes that their notes invite."""

import io

import openpyxl
import pytest

import goalprog
from goalprog.examples import full_template, template
from goalprog.importing.intake import take_in
from goalprog.presentation.templates import template_workbook

SIMPLE = template_workbook(template())
FULL = template_workbook(full_template(), "minute")


def opened(content):
    intake = take_in("template", content)
    assert intake.is_clear and not intake.notes
    return intake.project


@pytest.mark.parametrize(
    ("content", "sheets"),
    [(SIMPLE, ["Shop"]), (FULL, ["Products", "Machines", "Operations", "Changeovers", "Orders", "Downtime"])],
    ids=["simple", "full"],
)
def test_every_heading_has_a_note_and_every_table_has_examples(content, sheets):
    book = openpyxl.load_workbook(io.BytesIO(content))
    assert book.sheetnames == sheets
    # An example of downtime that was left in would close a real machine.
    assert all(sheet.max_row > 2 for sheet in book if sheet.title != "Downtime")
    assert all(cell.comment.text.endswith(".") for sheet in book for cell in sheet[1])


def test_the_simple_template_opens_without_a_question():
    assert goalprog.frontier(opened(SIMPLE).shop).status == "optimal"


def test_the_full_template_opens_without_a_question():
    project = opened(FULL)
    assert (project.draft, project.units.time, project.shop_type) == (full_template(), "minute", "job")
    plan = goalprog.solve(project.shop, income="max", makespan=2_400, shop_type="job", effort=0.5)
    assert plan.lateness == 0 and [order.accepted for order in plan.orders] == [True, True, True]


@pytest.mark.parametrize("sheet", ["Machines", "Changeovers", "Orders"])
@pytest.mark.parametrize("is_deleted", [True, False], ids=["deleted", "emptied"])
def test_a_sheet_that_is_not_needed_can_go(sheet, is_deleted):
    book = openpyxl.load_workbook(io.BytesIO(FULL))
    if is_deleted:
        del book[sheet]
    else:
        book[sheet].delete_rows(2, 10)
    book.save(content := io.BytesIO())
    shop = opened(content.getvalue()).shop
    has = {"Machines": shop.machines[0].cost, "Changeovers": shop.changeovers, "Orders": shop.orders}
    assert [name for name, found in has.items() if not found] == [sheet]
