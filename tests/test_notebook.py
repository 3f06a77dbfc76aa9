import io
import pickle
import subprocess
import sys

import altair as alt
import pandas as pd
import pytest
import vl_convert

import goalprog
from tests.conftest import KUCHTA, ROOT
from tests.tables.drafts import FLOOR

TABLE = {
    "product": ["<b>A", "007"],
    "income": [4, 5],
    "time:Saw": [1, 3],
    "time:Paint": [2, 1],
    "max": [10, 6],
}


@pytest.mark.filterwarnings("ignore:Times are in minutes")
def test_a_frame_is_read_as_its_file_is(tmp_path):
    (path := tmp_path / "floor.csv").write_text(FLOOR)
    frame, shop = pd.read_csv(io.StringIO(FLOOR)), goalprog.read_shop(path)
    for given in (
        frame,
        frame.set_index("product"),
        frame.convert_dtypes(),
        frame.set_index("product").rename_axis(None),
    ):
        assert goalprog.read_shop(given) == shop
    frame = pd.DataFrame(TABLE | {"income": [4, "lots"]})
    frame.to_csv(path, index=False)
    for source in (frame, path):
        with pytest.raises(
            goalprog.InputError, match=r"^Row 3 \(007\), column B \(income\): 'lots' is not a"
        ):
            goalprog.read_shop(source)
    timed = goalprog.read_shop(
        pd.DataFrame(TABLE | {"max": [10, float("inf")], "time:Saw": pd.to_timedelta([1, 2], "h")}).drop(
            columns="time:Paint"
        )
    )
    assert (timed.times.tolist(), timed.maximums[1]) == ([[60, 120]], float("inf"))
    for wrong in (pd.DataFrame(), TABLE):
        with pytest.raises(goalprog.InputError):
            goalprog.read_shop(wrong)


def test_results_as_tables_html_and_charts():
    shop = goalprog.read_shop(pd.DataFrame(TABLE), time_unit="hour")
    dates = {"start": "2027-01-04"}
    answer, frontier = (
        goalprog.solve(shop, income=70, makespan=40, makespan_weight=0, **dates),
        goalprog.frontier(shop, **dates),
    )
    agreed = goalprog.compromise(shop, [goalprog.Participant("Ann", 70, 60)])
    assert answer.to_frame("quantities").to_numpy().tolist() == [["<b>A", 10, 40], ["007", 6, 30]]
    assert answer.to_frame("schedule")["ends_at"].max() == answer.finishes_at
    assert answer.to_frame("limits").empty and agreed.to_frame("participants")["miss"].tolist() == [0]
    assert frontier.to_frame("supported").iloc[-1][["income", "product:007"]].tolist() == [70, 6]
    assert frontier.to_frame("curve")["income"].max() == 70
    with pytest.raises(goalprog.InputError, match="'supported', 'curve'"):
        frontier.to_frame("schedule")
    for result in (answer, agreed, frontier):
        assert "&lt;b&gt;A" in pickle.loads(pickle.dumps(result))._repr_html_()
    charts = {
        "Plan": frontier.chart(agreed),
        "Target": frontier.chart(answer),
        "Mon 4 Jan": frontier.chart(),
        "007": answer.schedule_chart(),
    }
    for words, chart in charts.items():
        assert isinstance(chart, alt.LayerChart)
        assert f">{words}<" in vl_convert.vegalite_to_svg(
            chart.properties(title="Mine").to_dict(), allowed_base_urls=[]
        )


def test_a_sweep_from_a_plain_script_and_beside_a_models_file(tmp_path):
    script = f"""import sys, goalprog
assert not {{"streamlit", "pandas", "altair"}} & set(sys.modules)
shop = goalprog.read_shop({str(KUCHTA)!r})
wish = {{"income": 1e6, "method": "lexicographic", "first": "makespan"}}
table = goalprog.sweep(shop, "makespan-target", (112_500, -1), **wish)
print(round(table.income[0]), *table.status)
"""
    (tmp_path / "study.py").write_text(script)

    def run():
        return subprocess.run(
            [sys.executable, tmp_path / "study.py"], cwd=ROOT, capture_output=True, text=True
        )

    assert run().stdout == "209423 optimal failed\n"
    (tmp_path / "models.py").write_text("")
    assert f"{tmp_path / 'models.py'} is in goalprog's way" in run().stderr


def test_pandas_dates_and_durations():
    shop = goalprog.read_shop(pd.DataFrame(TABLE), time_unit="hour")
    asked = {"income": 999, "makespan_weight": 999, "start": "2027-01-04", "hours": "One shift"}
    tuesday = pd.Timestamp("2027-01-05")
    with pytest.warns(UserWarning, match="very start of Tue 5 Jan 2027"):
        assert goalprog.solve(shop, finish=tuesday, **asked).makespan == pytest.approx(8)
    assert goalprog.solve(shop, makespan=pd.Timedelta("90min"), **asked).makespan == pytest.approx(1.5)
    with pytest.raises(goalprog.InputError, match="as finish="):
        goalprog.solve(shop, makespan="Tuesday", **asked)
    table = goalprog.sweep(shop, "makespan-target", ["Monday 12:00", tuesday.date()], **asked)
    assert table.makespan.tolist() == pytest.approx([4, 16])
    people = pd.DataFrame(
        {"participant": ["A"], "income": [70], "finish": [tuesday], "income_weight": [0.01]}
    )
    plan = goalprog.compromise(shop, people, start="2027-01-04", hours="One shift")
    assert plan.makespan == pytest.approx(16)
    assert plan.to_frame().equals(plan.to_frame("quantities"))


def test_a_heading_that_lacks_only_its_colon_gets_that_advice():
    with pytest.raises(goalprog.InputError, match="named setup:Saw"):
        goalprog.read_shop(pd.DataFrame(TABLE | {"setup_Saw": [5, 5]}))
