"""One outcome of the closest plan, against the input that was varied."""

from collections.abc import Sequence
from functools import lru_cache

import altair as alt
import pandas as pd

from goalprog.figures import plain
from goalprog.goals.targets import Criterion
from goalprog.presentation.charts.frontier_design import GREEN, ORANGE, RED
from goalprog.presentation.charts.picture import TEXT, Picture, Spec, design_of, layer_of, number_axis
from goalprog.project import Project
from goalprog.whatif.levers import Lever
from goalprog.whatif.sweeps import Trial


def sweep_picture(project: Project, lever: Lever, trials: Sequence[Trial], outcome: Criterion) -> Picture:
    units, rows = project.units, []
    say = units.money if outcome == "income" else units.when
    top = max((abs(getattr(trial.answer, outcome)) for trial in trials if trial.answer), default=0)
    for trial in trials:
        value, reached = trial.setting[1], getattr(trial.answer, outcome, None)
        target = value if lever.kind == f"{outcome}-target" else getattr(project.targets, outcome)
        # On a level line, the axis would blow rounding error up to its full height.
        reached = reached and float(f"{reached:.7g}")
        result = trial.message if reached is None else say(reached)
        rows.append(
            (value, reached, target if abs(target) <= 3 * top else None, f"At {plain(value, 6)}: {result}")
        )
    table = pd.DataFrame(rows, columns=["value", "reached", "target", "title"]).astype(
        {"reached": float, "target": float}
    )
    title = units.income_label if outcome == "income" else units.makespan_label
    return Picture(
        _design(lever.label(units), title), {"points": table.assign(failed=table["reached"].isna())}
    )


@lru_cache(maxsize=16)
def _design(x_title: str, y_title: str) -> Spec:
    points = layer_of("points").encode(
        alt.X("value:Q").scale(zero=False, nice=False, padding=12).axis(number_axis(x_title))
    )
    y = alt.Y("reached:Q").scale(zero=False, padding=24).axis(number_axis(y_title, "height"))
    target = points.encode(y="target:Q")
    return design_of(
        alt.layer(
            target.mark_line(color=ORANGE, strokeDash=[6, 4]),
            target.transform_window(place="row_number()")
            .transform_filter("datum.place === 1")
            .mark_text(text="Target", color=TEXT, align="left", dy=-10, fontSize=13, fontWeight=600),
            points.mark_line(color=GREEN, strokeWidth=2.5).encode(y),
            points.mark_point(color=GREEN, shape="diamond", filled=True, size=90, opacity=1).encode(
                y, tooltip="title:N"
            ),
            points.transform_filter("datum.failed")
            .mark_text(text="\u00d7", color=RED, fontSize=24, dy=-10)
            .encode(y=alt.value("height"), tooltip="title:N", description="title:N"),
        )
    )
