import base64
import io
import re
import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import pytest

import goalprog
from goalprog.cli import main
from goalprog.engine.frontiers.anytime import find_frontier
from goalprog.examples import example_project
from goalprog.presentation.report.page import slide_charts
from goalprog.presentation.report.story import own_story
from goalprog.saving.project_file import project_json
from goalprog.tables.editing import with_rows
from goalprog.whatif.scenarios import pinning
from models.shop_types import run_as
from tests.conftest import KUCHTA

PROJECT = example_project("Kuchta's 2007 example")
MARKUP = "<script>alert(1)</script> {{ 7 * 7 }} & 木"


def report(capsysbinary, *words):
    assert main(["report", *map(str, words)]) == 0
    return capsysbinary.readouterr().out.decode()


def charts(page):
    sources = re.findall(r'<img src="data:image/svg\+xml;base64,([^"]+)"', page)
    return [" | ".join(ElementTree.fromstring(base64.b64decode(source)).itertext()) for source in sources]


def test_a_projects_report_has_its_parts_in_order(tmp_path, capsysbinary):
    project = pinning(PROJECT, "As an open shop", replace(PROJECT, shop_type="open"))
    broken = with_rows(PROJECT.draft, PROJECT.draft.keys("products"), [])
    project = pinning(project, "Unfinished", replace(PROJECT, draft=broken))
    (tmp_path / "project.json").write_text(project_json(project))
    page = report(capsysbinary, tmp_path / "project.json")
    parts = ["Recommendation", "Frontier", "In more detail", "What to make", "Schedule", "Trade-offs"]
    parts += ["Scenarios", "Inputs"]
    assert re.findall("<h2>(.*)</h2>", page) == parts
    assert "The closest plan earns 186,956 (15% short) in 100,000 time units" in page
    assert "<td>220,000</td>" in page and "Unfinished: There are no products yet." in page
    frontier, gantt, scenarios = charts(page)
    assert "Meets both targets" in frontier and "P4" in gantt and "As an open shop" in scenarios
    assert set(re.findall(r'(?:src|href)="(\w*)', page)) == {"data"} and "url(" not in page


def test_names_stay_text(tmp_path, capsysbinary):
    shop, people = tmp_path / "shop.csv", tmp_path / "people.csv"
    shop.write_text(f"product,income,time:{MARKUP},time:B,max\n{MARKUP},5,1,2,10\n", "utf-8")
    people.write_text("participant,income,makespan\n<b>Ann,50,10\nBo,20,30\n", "utf-8")
    page = report(capsysbinary, shop, "--participants", people)
    assert "<script" not in page and "<b>" not in page and "&lt;/script&gt; {{ 7 * 7 }} &amp; 木" in page
    assert "<h2>The compromise</h2>" in page and "<b>Ann" in charts(page)[0] and MARKUP in charts(page)[1]


@pytest.mark.parametrize(
    ("output", "message"), [("no/such/folder.html", "Cannot write"), ("shop.csv", "overwrite")]
)
def test_a_bad_output_is_refused(tmp_path, capsys, output, message):
    shop = tmp_path / "shop.csv"
    shop.write_bytes(KUCHTA.read_bytes())
    assert main(["report", str(shop), "--income=1", "--makespan=1", f"--output={tmp_path / output}"]) == 2
    assert message in capsys.readouterr().err and shop.read_bytes() == KUCHTA.read_bytes()


def test_charts_for_slides():
    answer = goalprog.solve(PROJECT.shop, income=220_000, makespan=100_000)
    story = own_story(PROJECT, find_frontier(run_as(PROJECT.shop, "flow"), 10), answer, ["A sentence."])
    archive = zipfile.ZipFile(io.BytesIO(slide_charts(story)))
    assert archive.namelist() == ["frontier.svg", "frontier.png", "schedule.svg", "schedule.png"]
    picture = archive.read("frontier.png")
    assert picture[1:4] == b"PNG" and int.from_bytes(picture[16:20]) > 1600
    assert "Plan" in ElementTree.fromstring(archive.read("frontier.svg")).itertext()
