"""Moving the targets. Figures for Kuchta's example follow from its published corners."""

from contextlib import contextmanager

import psutil
import pytest
from playwright.sync_api import expect
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from goalprog.examples import example_project
from tests.app.steps import (
    address_of,
    answer,
    frontier_chart,
    press,
    saved_project,
    settle,
    tick,
    type_target,
)
from tests.reference.driving import PHONE

KUCHTA = example_project("Kuchta's 2007 example")
PROVEN = "The plan is proven optimal."
IS_PLAN_LEFT_OF = """x =>
    document.querySelector('.board path[fill="#14966b"]').getBoundingClientRect().right < x"""


@contextmanager
def paused(server):
    """Whatever the page does meanwhile, it does by itself."""
    process = psutil.Process(server.process.pid)
    process.suspend()
    try:
        yield
    finally:
        process.resume()


def middle_of(part):
    box = part.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def plan_mark(page):
    return frontier_chart(page).locator('.role-mark path[fill="#14966b"]')


def places(page):
    return [page.locator(part).bounding_box() for part in (".plot", ".controls", "[role=tablist]")]


@pytest.mark.kuchta
def test_the_plan_follows_a_dragged_slider_without_the_server_and_is_then_proven_in_place(page, server):
    slider = page.get_by_role("slider", name="Makespan target")
    box, layout = slider.bounding_box(), places(page)
    marks, sentences = [middle_of(plan_mark(page))], {answer(page).inner_text()}
    with paused(server):
        page.mouse.move(*middle_of(slider))
        page.mouse.down()
        for share in (0.3, 0.2, 0.1):
            page.mouse.move(box["x"] + share * box["width"], box["y"] + box["height"] / 2)
            page.wait_for_function(IS_PLAN_LEFT_OF, arg=marks[-1][0])
            marks.append(middle_of(plan_mark(page)))
            sentences.add(answer(page).inner_text())
            assert places(page) == layout
        page.mouse.up()
        expect(page.get_by_text("A preview, read off the frontier.")).to_be_visible()
        previewed = answer(page).inner_text()
    assert len(sentences) == 4
    expect(page.get_by_text(PROVEN)).to_be_visible()
    assert answer(page).inner_text() == previewed and places(page) == layout
    assert saved_project(server, page).targets.makespan < 40_000


@pytest.mark.kuchta
def test_the_cross_is_dragged_to_a_corner_and_moved_on_with_the_keys(page, server):
    cross = page.get_by_role("button", name="Target: drag it")
    corner = frontier_chart(page).locator('.mark-symbol.role-mark path[stroke="#8a8f98"][d^="M6"]').last
    page.mouse.move(*middle_of(cross))
    page.mouse.down()
    page.mouse.move(*middle_of(corner), steps=5)
    page.mouse.up()
    expect(answer(page)).to_contain_text(
        "Both targets are met. The best plan earns 270,000 (on target) in 240,000"
    )
    for key in ("ArrowLeft", "ArrowLeft", "ArrowDown"):
        cross.press(key)
    targets = saved_project(server, page).targets
    assert (targets.income, targets.makespan) == (268_000, 236_000)


def test_a_finger_drags_the_cross_on_a_phone(server, visit):
    page = visit(address_of(server, KUCHTA), PHONE)
    cross = page.get_by_role("button", name="Target: drag it")
    expect(cross).to_be_visible()
    settle(page)
    (x, y), touch = middle_of(cross), page.context.new_cdp_session(page)
    for kind, shift in (("touchStart", 0), ("touchMove", 30), ("touchMove", 70)):
        touch.send(
            "Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x + shift, "y": y + shift}]}
        )
    expect(answer(page)).to_contain_text("Both targets are beaten.")
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    touch.detach()
    targets = saved_project(server, page).targets
    assert targets.income < 170_000 and targets.makespan > 140_000
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollTop") == 0


def test_a_move_sends_neither_the_frontier_nor_the_header_again(server, visit):
    frames = []
    page = visit("about:blank")
    page.once("websocket", lambda socket: socket.on("framereceived", lambda frame: frames.append(frame)))
    page.goto(address_of(server, KUCHTA))
    expect(page.get_by_text(PROVEN)).to_be_visible()
    settle(page)
    assert any(b"segments" in frame for frame in frames) and any(b"Print sheets" in frame for frame in frames)

    frames.clear()
    type_target(page, "Makespan", 102_000)
    expect(page.locator(".accounts")).to_contain_text("97,320")
    settle(page)
    assert not any(b"segments" in frame or b"Print sheets" in frame for frame in frames)
    messages = [ForwardMsg.FromString(frame) for frame in frames]
    endings = {message.script_finished for message in messages if message.HasField("script_finished")}
    assert endings == {ForwardMsg.FINISHED_FRAGMENT_RUN_SUCCESSFULLY}


@pytest.mark.kuchta
def test_the_extremes_are_states_that_outlast_a_move_and_a_reload(page, server):
    tick(page, "As much as possible")
    type_target(page, "Makespan", 112_500)
    settle(page)
    page.reload()
    expect(answer(page)).to_contain_text("The most you can earn within 112,500 time units is 209,423.")
    expect(page.get_by_role("checkbox", name="As much as possible")).to_be_checked()
    tick(page, "As much as possible")
    expect(answer(page)).to_contain_text("Both targets are met.")
    tick(page, "As soon as possible")
    type_target(page, "Income", 270_000)
    expect(answer(page)).to_contain_text("The soonest you can earn 270,000 is in 240,000 time units.")
    assert saved_project(server, page).targets.as_stated()["makespan"] == "min"

    page.get_by_role("tab", name="Why").click()
    expect(
        page.get_by_text("Against the best income within 240,000 time units, which is 270,000.")
    ).to_be_visible()


@pytest.mark.kuchta
def test_a_target_that_is_no_number_is_named_and_stays_in_its_field(page):
    field = page.get_by_label("Income target, typed")
    for text, message in (("2oo", "'2oo' is not a number."), ("1,250", "Which do you mean?")):
        type_target(page, "Income", text)
        expect(page.get_by_role("alert")).to_contain_text(message)
        expect(field).to_have_value(text)
        expect(answer(page)).to_contain_text("that earns 220,000")
    page.get_by_role("button", name="1250", exact=True).click()
    expect(answer(page)).to_contain_text("that earns 1,250")
    type_target(page, "Income", "200 000")
    expect(answer(page)).to_contain_text("that earns 200,000")
    expect(field).to_have_value("200000")
    expect(page.get_by_role("alert")).to_have_count(0)


@pytest.mark.kuchta
def test_a_what_if_is_previewed_with_the_target_that_it_moves(page, server):
    press(page, "What if")
    press(page, "10% more time")
    expect(answer(page)).to_contain_text("It earns 204,930 in 110,000 time units.")
    with paused(server):
        type_target(page, "Makespan", 90_000)
        expect(answer(page)).to_contain_text(
            "With this what-if, the plan earns 185,158 in 99,000 time units."
        )
        expect(answer(page)).to_contain_text("As it is, the plant earns 168,982 in 90,000 time units.")
    expect(answer(page)).to_contain_text("It earns 185,158 in 99,000 time units.")


@pytest.mark.kuchta
def test_lifting_an_extreme_brings_the_number_back(page, server):
    for label, state in (
        ("As much as possible", ("max", 100_000)),
        ("As soon as possible", (220_000, "min")),
    ):
        for expected in (state, (220_000, 100_000)):
            tick(page, label)
            stated = saved_project(server, page).targets.as_stated()
            assert (stated["income"], stated["makespan"]) == expected


@pytest.mark.kuchta
def test_a_typed_target_outlasts_the_click_that_ends_it(page, server):
    field = page.get_by_label("Income target, typed")
    field.fill("210000")
    track = page.get_by_label("Makespan target", exact=True).bounding_box()
    page.mouse.click(track["x"] + 0.8 * track["width"], track["y"] + track["height"] / 2, delay=90)
    targets = saved_project(server, page).targets
    assert targets.income == 210_000 and targets.makespan > 150_000

    page.get_by_role("tab", name="Further goals").click()
    expect(page.get_by_role("button", name="Add a goal")).to_be_visible()
    settle(page)
    field.fill("205000")
    # In one turn of the browser, so that both reach the server as one request.
    page.evaluate("document.activeElement.blur(); document.querySelector('.st-key-add_goal button').click()")
    expect(page.get_by_text("The further goal is").first).to_be_visible()
    targets = saved_project(server, page).targets
    assert targets.income == 205_000 and len(targets.goals) == 1


@pytest.mark.kuchta
def test_the_schedule_of_a_what_if_says_so_in_its_name(page):
    press(page, "What if")
    press(page, "10% more time")
    expect(answer(page)).to_contain_text("in 110,000 time units")
    settle(page)
    page.get_by_role("button", name="Download").click()
    with page.expect_download() as arriving:
        page.get_by_role("button", name="Schedule").click()
    assert "what if" in arriving.value.suggested_filename
