"""The user's own sheet on the Import page, and updating a plant from the next file."""

from dataclasses import replace
from datetime import datetime
from types import SimpleNamespace

import pytest
import streamlit as st
from playwright.sync_api import expect

import goalprog
from goalprog.app import state
from goalprog.app.hosting import held_files
from goalprog.app.pages.importing.questions import _in_steady_order
from goalprog.app.pages.importing.sheet_data import MOST_ROWS_SHOWN, sheet_data
from goalprog.engine.goals.targets import Targets
from goalprog.importing.description import Area
from goalprog.importing.intake import take_in
from goalprog.importing.ledger import DETAIL, WHOLE_COLUMN
from goalprog.importing.updating import UpdateOptions, updated
from goalprog.saving.autosave import Autosave
from goalprog.saving.database import Database
from goalprog.saving.work import Work
from tests.app.steps import choose, drop_file, press, saved_project, settle

SHEET = "Item,Margin,Saw (min),Demand\n<b>Gate</b>,50,4,10\nPost,9,1,30\nOld gate,70,4,5\n"


def test_a_large_sheet_shows_its_top_its_end_and_the_selection():
    rows = "".join(f"P{number},5,1,3\n" for number in range(2, 1001))
    intake = take_in("Large", f"Item,Margin,Saw (min),Demand\n{rows}".encode())
    data = sheet_data("Large", intake.sources[0].sheet.whole, intake.ranges, Area(500, 500, 2, 2))
    shown = {row["number"]: row for row in data["rows"]}
    assert len(shown) == MOST_ROWS_SHOWN and {1, 2, 500, 1000} <= shown.keys()
    assert shown[500]["cells"] == ["P500", "5", "1", "3"] and shown[997]["skipped"] == "493 more rows"


def test_a_calculated_sum_of_money_is_shown_without_its_last_digits():
    intake = take_in("Week", SHEET.replace("Post,9", "Post,4.169999999999999 £").encode())
    data = sheet_data("Week", intake.sources[0].sheet.whole, intake.ranges, None)
    assert data["rows"][2]["cells"][:2] == ["Post", "4.17 £"]


def test_a_question_that_follows_from_an_answer_comes_below_it():
    intake = take_in("Week", SHEET.encode())
    pick = SimpleNamespace(key="pick", reach=DETAIL)
    follow_up = SimpleNamespace(key="meaning", reach=WHOLE_COLUMN)
    try:
        _in_steady_order([pick], intake)
        assert _in_steady_order([follow_up, pick], intake) == [pick, follow_up]
        assert _in_steady_order([pick, follow_up], take_in("Next", SHEET.encode())) == [follow_up, pick]
    finally:
        st.session_state.clear()


def test_the_files_that_were_seen_longest_ago_make_room(monkeypatch):
    monkeypatch.setattr(held_files, "MOST_BYTES", 10)
    files = held_files.HeldFiles()
    for key in "abac":
        files.put(key, held_files.Held(key, [(key, b"1234")], "", {}, {}, None, None))
    assert [bool(files.get(key)) for key in "abc"] == [True, False, True]


def test_undo_brings_a_withdrawn_plan_back_but_never_over_a_later_release(tmp_path):
    plant = take_in("Week", SHEET.encode()).project
    answer = goalprog.solve(plant.shop, income=100, makespan=100)
    plant = replace(plant, targets=Targets.stated(100, 100)).releasing(answer, datetime(2027, 1, 4))
    week = take_in("Week", SHEET.replace("Post,9", "Post,11").encode()).project
    afresh = updated(plant, week, UpdateOptions("Week", withdraws=True)).project
    st.session_state.autosave = Autosave(Database(tmp_path), Work((plant,)))
    try:
        state.update(lambda _: afresh, (*state.PLANT_FIELDS, *state.FILE_FIELDS))
        assert state.project().released is None
        state.step("undo")
        assert state.project() == plant
        state.step("redo")
        state.update(lambda now: now.releasing(answer, datetime(2027, 1, 11)))
        state.step("undo")
        assert state.project().released.released_at == datetime(2027, 1, 11)
    finally:
        st.session_state.clear()


@pytest.mark.importing
def test_a_range_that_was_pointed_at_outlives_a_reload_and_holds_for_the_next_file(page, server):
    drop_file(page, "Broken.xlsx", b"PK\x03\x04")
    expect(page.get_by_text("This file cannot be opened")).to_be_visible()
    settle(page)
    drop_file(page, "Week 1.csv", SHEET.encode())
    expect(page.locator("#sheet-A2")).to_have_text("<b>Gate</b>")
    page.locator("#sheet-A1").click()
    for key in ["ArrowRight"] * 3 + ["ArrowDown"] * 2:
        page.keyboard.press(f"Shift+{key}")
    expect(page.get_by_role("textbox", name="Selected cells")).to_have_value("A1:D3")
    choose(page, "What do these cells hold?", "Products, one to a row")
    expect(page.get_by_text("2 products, 1 station.")).to_be_visible()
    settle(page)
    page.reload()
    expect(page.get_by_text("2 products, 1 station.")).to_be_visible()
    press(page, "Open this plant")

    press(page, "Open your own file")
    press(page, "Update Week 1 from a file")
    drop_file(page, "Week 2.csv", SHEET.replace("Post,9", "Post,11").encode())
    expect(page.get_by_text("Product Post, income: 9 \u2192 11")).to_be_visible()
    for label, incomes in (("Update this plant", [50, 11]), ("Undo the update", [50, 9])):
        press(page, label)
        assert [product.income for product in saved_project(server, page).shop.products] == incomes
