"""One outcome of the closest plan, against the input that was varied."""

from functools import lru_cache

import altair as alt
import pandas as pd

from goalprog.figures import plain
from goalprog.goals.targets import Criterion
from goalprog.presentation.charts.frontier_design import BAND, GREEN, ORANGE, PICK, RED
from goalprog.presentation.charts.picture import TEXT, Picture, Spec, design_of, layer_of, number_axis
from goalprog.table.units import Units
from goalprog.whatif.studies import Study


def sweep_picture(study: Study, units: Units, outcome: Criterion) -> Picture:
    lever, rows = study.trials[0].setting[0], []
    say = units.money if outcome == "income" else units.when
    top = max((abs(getattr(trial.answer, outcome)) for trial in study.trials if trial.answer), default=0)
    for place, trial in enumerate(study.trials):
        value, reached = trial.setting[1], getattr(trial.answer, outcome, None)
        target = value if lever.kind == f"{outcome}-target" else getattr(study, f"{outcome}_target")
        # On a level line, the axis would blow rounding error up to its full height.
        reached = reached and float(f"{reached:.7g}")
        title = f"At {plain(value, 6)}: {trial.message if reached is None else say(reached)}"
        is_open = outcome == "income" and trial.answer and trial.answer.status != "optimal"
        ceiling = (
            reached + abs(reached) * min(trial.answer.gap, 1)
            if trial.answer and reached and is_open
            else reached
        )
        rows.append((place, value, reached, ceiling, target if abs(target) <= 3 * top else None, title))
    table = pd.DataFrame(rows, columns=["place", "value", "reached", "ceiling", "target", "title"])
    table = table.astype({"reached": float, "ceiling": float, "target": float})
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
            points.mark_area(color=BAND.fill, aria=False).encode(y, y2="ceiling"),
            target.mark_line(color=ORANGE, strokeDash=[6, 4]),
            target.transform_window(row="row_number()")
            .transform_filter("datum.row === 1")
            .mark_text(text="Target", color=TEXT, align="left", dy=-10, fontSize=13, fontWeight=600),
            points.mark_line(color=GREEN, strokeWidth=2.5).encode(y),
            points.mark_point(
                color=GREEN, shape="diamond", filled=True, size=140, opacity=1, cursor="pointer"
            )
            .encode(y, tooltip="title:N")
            .add_params(alt.selection_point(PICK, fields=["place"], toggle=False)),
            points.transform_filter("datum.failed")
            .mark_text(text="\u00d7", color=RED, fontSize=24, dy=-10)
            .encode(y=alt.value("height"), tooltip="title:N", description="title:N"),
        )
    )
