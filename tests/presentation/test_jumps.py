import io

import openpyxl
import pytest

from goalprog.presentation.charts.comparison import comparison_picture
from goalprog.presentation.charts.frontier import Overlay, frontier_picture
from goalprog.presentation.charts.room import room_picture
from goalprog.presentation.report.story import own_story
from goalprog.presentation.results_workbook import results_workbook
from goalprog.presentation.sentences import tradeoff_sentence
from tests.presentation.plants import FLAT, JUMP, frontier_of, planned

STAIRCASE = [[0, 0], [10, 0], [10, 100], [20, 200]]


def solved(table):
    project, plan = planned(table, 200, 15)
    return project, frontier_of(project), plan


def points(picture, kind=None):
    lines = picture.frame("lines")
    lines = lines[lines["kind"] == kind] if kind else lines
    return lines.sort_values("step")[["makespan", "income"]].round(2).to_numpy().tolist()


def layers(picture):
    return {layer.get("name") for layer in picture.design["layer"]}


def test_the_main_chart_and_the_rooms_draw_a_flat_stretch_a_jump_and_a_piece():
    project, snapshot, plan = solved(JUMP)
    main = own_story(project, snapshot, plan, []).picture
    for picture in (main, room_picture(snapshot, project.units)):
        drawn = {kind: points(picture, kind) for kind in ("bridge", "jump", "curve")}
        assert drawn == {"bridge": STAIRCASE[:2], "jump": STAIRCASE[1:3], "curve": STAIRCASE[2:]}
        assert layers(picture) >= drawn.keys() and "chords" not in layers(picture)
    assert points(main, "corners") == [[0, 0], [20, 200]]


def test_no_chord_crosses_a_flat_stretch_that_ends_without_a_jump():
    project, snapshot, plan = solved(FLAT)
    picture = own_story(project, snapshot, plan, []).picture
    assert points(picture, "bridge") == [[0, 0], [10, 0]]
    assert points(picture, "corners") == [[0, 0], [30, 200]] and "chords" not in layers(picture)


def test_a_frontier_in_one_piece_keeps_its_chords():
    project, snapshot, plan = solved("product,income,time:Saw,max\nA,10,1,20")
    assert layers(own_story(project, snapshot, plan, []).picture) & {"chords", "bridge", "jump"} == {"chords"}


def test_compared_frontiers_are_staircases():
    project, snapshot, plan = solved(JUMP)
    assert points(comparison_picture([(project, snapshot.frontier, plan)], project.units)) == STAIRCASE
    overlaid = frontier_picture(snapshot, project.targets, plan, project.units, Overlay("Other", snapshot))
    assert points(overlaid, "other") == STAIRCASE


def test_a_proven_frontier_in_the_tables_steps_has_no_divisible_ceiling():
    project, snapshot, plan = solved("product,income,time:Saw,step,max\nA,10,1,10,20")
    picture = own_story(project, snapshot, plan, []).picture
    assert points(picture, "plans") == [[0, 0], [10, 100], [20, 200]] and "ceiling" not in layers(picture)


def test_the_workbooks_line_breaks_at_the_jump():
    project, snapshot, plan = solved(JUMP)
    book = openpyxl.load_workbook(io.BytesIO(results_workbook(project, plan, snapshot, ["A sentence."])))
    cells = [cell for row in [*book["Chart line"].values][1:] for cell in row]
    assert cells == pytest.approx([0, 0, 10, 0, None, None, 10, 100, 20, 200], abs=0.01)


def test_more_time_is_priced_from_the_plan_and_not_along_the_chord():
    """The chord rises by 200 in 30, but from 50 at 15 each time unit earns 10."""
    project, snapshot, _ = solved(FLAT)
    assert "earns 10.00 on average, up to 30 " in tradeoff_sentence(snapshot, 15, project.units)
